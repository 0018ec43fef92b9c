"""Finds the two columns that hold the ends of friendships or roads."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers import ids, names
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.table import Table


def end_columns(table: Table, known: pa.Array, reading: Reading) -> tuple[str, str]:
    """The columns named as a pair, or else the first two after a column of row numbers."""
    columns = list(table.columns)
    if len(columns) < 2:
        raise InputError(
            f"{table.name} has {'one column' if columns else 'no rows'}. "
            "Give two ids on each line, with a comma, semicolon, tab or space between them."
        )
    own = {names.plain(column): column for column in reversed(columns)}
    for first, second in names.ENDS:
        if first in own and second in own:
            return own[first], own[second]
    if table.has_header:
        columns = [column for column in columns if names.plain(column) not in names.COST] + columns
    start = int(len(table.columns) > 2 and _starts_with_row_ids(table, columns, known))
    if len(table.columns) > 2 and table.has_header:
        reading.warn(
            f"{table.name}: took {quoted(columns[start])} and {quoted(columns[start + 1])} for the two ends. "
            "If they are others, call those source and target."
        )
    return columns[start], columns[start + 1]


def read_ends(
    table: Table, columns: tuple[str, str], known: pa.Array, reading: Reading
) -> tuple[np.ndarray, pa.Array]:
    """The pairs as positions, and the known ids followed by those that only the pairs have."""
    found, everyone = ids.join(both_ends(table, columns), known, table.name, reading)
    return found.reshape(2, -1).T, everyone


def both_ends(table: Table, columns: tuple[str, str]) -> pa.Array:
    return pa.concat_arrays([table.ids(column) for column in columns])


def _starts_with_row_ids(table: Table, columns: list[str], known: pa.Array) -> bool:
    """As in .cedge files, whose rows are `id u v length`."""
    first, second, third = (table.texts(column) for column in columns[:3])
    if table.has_header and (names.plain(columns[0]) in (*names.ROW_ID, "column1", "unnamed0")):
        return True
    if pc.count_distinct(first).as_py() < 0.9 * len(table):
        return False
    if len(known):
        first_fits, third_fits = ids.share_known(first, known), ids.share_known(third, known)
        if first_fits != third_fits:
            return third_fits > max(first_fits, 0.9) and (len(table.columns) > 3 or first_fits < 0.5)
    could_be_end = ids.share_known(third, pa.concat_arrays([first, second, known])) > 0.5
    counted = first[:1000].to_pylist() in ([str(n + s) for n in range(min(len(first), 1000))] for s in (0, 1))
    whole = not pc.match_substring_regex(third, r"\d[.,]\d").true_count
    return len(table.columns) == 4 and whole and (counted or could_be_end)
