"""Reads the users' columns whose cells are lists, such as `1B|DH` or `SQL, Python`."""

import ast
import json
import re
from collections.abc import Collection
from contextlib import suppress

import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.spelling import storing

SEPARATORS = "|;\n,"  # the first that a column holds parts it, so `Law, civil|Tax` has two items
WHOLE_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}")
ITEM = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^,\s][^,]*""")
NOTHING = ("null", "NULL", "None", "nan", "NaN")


def list_columns(table: Table, reading: Reading, taken: Collection[str | None]) -> list[str]:
    option, given = storing("list_column"), reading.list_column or []
    names = [given] if isinstance(given, str) else given
    columns = [column for name in names for column in table.all_named(name) or [table.named(name, option)]]
    for column in columns:
        if column in taken:
            raise InputError(
                f"{table.name}: {quoted(column)} is the users' id, name or place, so it cannot be a list. "
                f"Give {option} another column."
            )
    return columns


def read_lists(table: Table, column: str, reading: Reading) -> pa.Array:
    """Items are text, unless all of the column's are whole numbers. An empty cell is an empty list."""
    if pa.types.is_nested(table.columns[column].type):
        return table.columns[column]
    cells = ["" if cell in (None, *NOTHING) else cell for cell in table.texts(column).to_pylist()]
    plain = "".join(cell for cell in cells if not _is_bracketed(cell))
    separator = next((each for each in SEPARATORS if each in plain), ",")
    if separator != "," and "," in plain:
        reading.warn(
            f"{table.name}: {quoted(column)} is split at {separator!r}, so its commas are inside items."
        )
    reading.took("users", "lists", [column])
    items = {cell: _items(cell, separator) for cell in set(cells)}
    if all(WHOLE_NUMBER.fullmatch(item) for some in items.values() for item in some):
        return pa.array([list(map(int, items[cell])) for cell in cells], pa.list_(pa.int64()))
    return pa.array([items[cell] for cell in cells], pa.list_(TEXT))


def _is_bracketed(cell: str) -> bool:
    return cell[:1] + cell[-1:] in ("[]", "{}")


def _items(cell: str, separator: str) -> list[str]:
    parts = _bracketed_items(cell) if _is_bracketed(cell) else cell.split(separator)
    return [item for part in parts if (item := part.strip())]


def _bracketed_items(cell: str) -> list[str]:
    """A list as JSON, Python, NumPy, Neo4j Browser or PostgreSQL writes it."""
    inner = cell[1:-1].strip()
    if re.fullmatch(r"[-\d.\s]+", inner):
        return inner.split()
    return [_unquoted(item) for item in ITEM.findall(inner) if item.strip() not in NOTHING]


def _unquoted(item: str) -> str:
    for parse in (json.loads, ast.literal_eval) if item[0] in "'\"" else ():
        with suppress(ValueError, SyntaxError):
            return str(parse(item))
    return item
