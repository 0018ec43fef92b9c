"""Tags that share one cell, as in GDAL's `other_tags`: `"key"=>"value",...`, JSON, or Parquet's maps."""

from collections.abc import Set

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.tables.table import TEXT, Table, mask, text_array

_GDAL_COLUMNS = ("other_tags", "all_tags")
COLUMNS = (*_GDAL_COLUMNS, "tags")

_STARTS_WITH_PAIR = r"""^\s*(\{\s*["'].*["']\s*:|".*"\s*=>)"""
_AFTER_KEY = r"^\s*(?:=>|:)\s*(?:(?P<number>-?[\d.]+)|$)"


def packed_column(table: Table) -> str | None:
    """A column that is merely called `tags` may hold anything, so it has to show a pair."""
    for column in table.columns:
        if column.lower() in _GDAL_COLUMNS:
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
    owners, found, values = _pairs(cells.dictionary, keys)
    columns = {}
    for key in found.unique().to_pylist():
        own = mask(pc.equal(found, key))
        places = np.full(len(cells.dictionary), -1)
        places[owners[own]] = np.flatnonzero(own)
        columns[key] = values.take(pa.array(places, mask=places < 0).take(cells.indices))
    return columns


def _pairs(cells: pa.Array, keys: Set[str]) -> tuple[np.ndarray, pa.Array, pa.Array]:
    """The cell, key and value of each. Split at its quotes, a pair is a key, a mark and a value in a row."""
    quote = "'" if pc.starts_with(cells, "{'").true_count else '"'
    cells = pc.replace_substring_regex(cells, r"\\.", "_")  # an escaped quote ends nothing
    split = pc.split_pattern(cells, quote)
    parts, offsets = split.flatten(), split.offsets.to_numpy()
    at = np.flatnonzero(mask(pc.is_in(parts, text_array(keys))))
    owners = offsets.searchsorted(at, side="right") - 1
    marks = pc.extract_regex(parts.take(np.minimum(at + 1, len(parts) - 1)), _AFTER_KEY)
    numbers = pc.struct_field(marks, "number")
    is_number = mask(pc.not_equal(numbers, ""))
    is_whole = at + np.where(is_number, 1, 3) < offsets[owners + 1]  # a shapefile cuts long cells short
    values = pc.if_else(is_number, numbers, parts.take(np.minimum(at + 2, len(parts) - 1)))
    kept = mask(marks.is_valid()) & is_whole & mask(pc.not_equal(values, ""))
    return owners[kept], parts.take(at[kept]), values.filter(kept)


def _cells(table: Table, column: str) -> pa.Array:
    values = table.columns[column]
    if values.type == pa.list_(TEXT):  # a map arrives as a list of pairs
        pairs = pc.binary_join(values, pa.scalar(",", TEXT))
        return pc.replace_substring_regex(pc.replace_substring(pairs, "', ", "': "), r"^\(", "{")
    return table.texts(column)
