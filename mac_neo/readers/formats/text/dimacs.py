"""The DIMACS shortest-path formats: arcs in .gr files, and coordinates in .co files."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.formats.text.words import table_of_words
from mac_neo.readers.tables.table import Table, mask

PROBLEM_LINE = re.compile(rb"(?m)^p[ \t]+(sp[ \t]+\d+[ \t]+\d+|aux[ \t]+sp[ \t]+co[ \t]+\d+)\s")


def read(lines: pa.Array, name: str) -> Table:
    """The arcs or the coordinates, whichever the file holds."""
    lines = pc.utf8_trim_whitespace(lines)
    problem = (
        lines.filter(pc.match_substring_regex(lines, r"^p\s+(sp|aux\s+sp\s+co)\s+\d"))[0].as_py().split()
    )
    letter = "v" if problem[1] == "aux" else "a"
    strays = mask(pc.invert(pc.match_substring_regex(lines, rf"^({letter}\s|[cp#%]|$)")))
    if strays.any():
        raise InputError(
            f"{name}, line {strays.argmax() + 1}: it starts with none of {letter}, c, p. Remove it."
        )
    numbers = np.flatnonzero(mask(pc.starts_with(lines, letter)))
    promised = problem[4 if letter == "v" else 3]
    if len(promised) > 18 or len(numbers) < int(promised):
        raise InputError(
            f"{name} has {len(numbers):,} rows, fewer than its p line says. "
            "Get a whole copy, or correct the line."
        )
    if letter == "a":
        return replace(
            table_of_words(lines, numbers, name, {"source": 1, "target": 2, "cost": 3}), directed=True
        )
    return _in_degrees(table_of_words(lines, numbers, name, {"id": 1, "x": 2, "y": 3}))


def _in_degrees(table: Table) -> Table:
    """The road networks give millionths of a degree. Other numbers are left as they are."""
    try:
        x, y = (table.columns[axis].cast(pa.int64()).to_numpy() / 1e6 for axis in "xy")
    except pa.ArrowInvalid:
        return table
    if 1 < np.abs([x, y]).max(initial=0) <= 180 and np.abs(y).max() <= 90:
        table.columns = {"id": table.columns["id"], "lon": pa.array(x), "lat": pa.array(y)}
    return table
