"""Matrix Market's coordinate format, also as Network Repository bends it."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.formats.text.words import table_of_words
from mac_neo.readers.tables.table import Table, mask


def read(lines: pa.Array, name: str) -> Table:
    """The entries as pairs, with their values as weights."""
    lines = pc.utf8_trim_whitespace(lines)
    numbers = np.flatnonzero(mask(pc.match_substring_regex(lines, r"^[^%#]")))
    above = "\n".join(lines[: numbers[0] if len(numbers) else len(lines)].to_pylist()).lower()
    banner = above.strip().partition("\n")[0]
    if "array" in banner:
        raise InputError(f"{name} is a dense matrix. Save it in Matrix Market's coordinate format.")
    if len(numbers) and _is_size_line(lines[numbers[0]].as_py(), len(numbers) - 1, above, name):
        numbers = numbers[1:]
    columns = {"source": 0, "target": 1}
    if len(numbers) and len(lines[numbers[0]].as_py().split()) > 2 and "pattern" not in banner:
        columns["weight"] = 2
    return replace(
        table_of_words(lines, numbers, name, columns), directed=False if "symmetric" in banner else None
    )


def _is_size_line(line: str, entries_below: int, above: str, name: str) -> bool:
    """The size line may be commented out or absent, and then the first line is an entry."""
    size = re.fullmatch(r"(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})", line)
    commented = re.findall(r"(?m)^%+ *\d+ +\d+ +(\d+)$", above)
    if size is None or str(entries_below + 1) in commented:
        return False
    rows, columns, entries = map(int, size.groups())
    if rows == columns and entries > entries_below:
        raise InputError(
            f"{name} has {entries_below:,} entries, but its size line says {entries:,}. "
            "Get a whole copy, or correct the line."
        )
    if rows != columns and entries == entries_below:
        raise InputError(
            f"{name} is a {rows} by {columns} matrix, so its rows and columns are different things. "
            "Give a square one, with its size line."
        )
    return rows == columns
