"""Tags that share one cell, as in GDAL's `other_tags`: `"key"=>"value",...`, JSON, or Parquet's maps."""

import re
from collections.abc import Set

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.tables.table import TEXT, Table, text_array

GDAL_COLUMNS = ("other_tags", "all_tags")
COLUMNS = (*GDAL_COLUMNS, "tags")

# Every pair is matched whole, so that nothing inside a value can pass for a key.
_QUOTED = r""""[^"\\]*+(?:\\.[^"\\]*+)*+"|'[^'\\]*+(?:\\.[^'\\]*+)*+'"""
_PAIR = re.compile(rf"(?<!\\)({_QUOTED})\s*(?:=>|[:,])\s*({_QUOTED}|[-\w.]+)", re.DOTALL)
_STARTS_WITH_PAIR = r"""^\s*(\{\s*["'].*["']\s*:|".*"\s*=>|\(["'].*["'],)"""


def packed_column(table: Table) -> str | None:
    """A column that is merely called `tags` may hold anything, so it has to show a pair."""
    for column in table.columns:
        if column.lower() in GDAL_COLUMNS:
            return column
        if (
            column.lower() in COLUMNS
            and pc.match_substring_regex(_cells(table, column), _STARTS_WITH_PAIR).true_count
        ):
            return column
    return None


def unpack(table: Table, column: str, keys: Set[str]) -> dict[str, pa.Array]:
    """A column for each of the keys that some cell has."""
    cells = pc.dictionary_encode(_cells(table, column))
    quoted_keys = {f"{quote}{key}{quote}": key for key in keys for quote in "\"'"}
    kinds: dict[tuple, int] = {}  # cells differ mostly in tags that are not wanted
    kind_of_cell = []
    for cell in cells.dictionary.to_pylist():
        wanted = tuple([pair for pair in _PAIR.findall(cell) if pair[0] in quoted_keys])
        kind_of_cell.append(kinds.setdefault(wanted, len(kinds)))
    records = [{quoted_keys[key]: _bare(value) for key, value in pairs} for pairs in kinds]
    rows = pa.array(kind_of_cell, pa.int64()).take(cells.indices)
    return {
        key: text_array(record.get(key) for record in records).take(rows)
        for key in dict.fromkeys(key for record in records for key in record)
    }


def _cells(table: Table, column: str) -> pa.Array:
    values = table.columns[column]
    if values.type == pa.list_(TEXT):  # a map arrives as a list of pairs
        return pc.binary_join(values, pa.scalar(",", TEXT))
    return table.texts(column)


def _bare(value: str) -> str | None:
    return None if value in ("NULL", "null", "None") else value.strip("\"'")
