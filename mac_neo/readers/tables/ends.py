"""Finds the two columns that hold the ends of friendships or roads."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table, mask


def end_columns(table: Table, role: Role, reading: Reading) -> tuple[str, str]:
    """The columns named as a pair, or else the first two after a column of row numbers."""
    columns = list(table.columns)
    if len(columns) < 2:
        raise InputError(
            f"{table.name} has {'one column' if columns else 'no rows'}. "
            "Give two ids on each line, with a comma, semicolon, tab or space between them."
        )
    own = {names.plain(column): column for column in reversed(columns)}
    named = ((own[first], own[second]) for first, second in names.ENDS if first in own and second in own)
    ends = next(named, None) or _by_position(table, role, reading)
    _check_not_another_shape(table, ends, reading)
    return ends


def _by_position(table: Table, role: Role, reading: Reading) -> tuple[str, str]:
    columns = list(table.columns)
    if table.has_header:
        columns = sorted(columns, key=lambda column: names.is_cost(column))
    start = int(len(table.columns) > 2 and _starts_with_row_ids(table, columns, role))
    unchecked = start and not len(role.known_ids)
    if len(columns) > 2 and (table.has_header or unchecked):
        reading.warn(
            f"{table.name}: took {quoted(columns[start])} and {quoted(columns[start + 1])} for the two ends. "
            "If they are others, call those source and target in a header."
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


def _starts_with_row_ids(table: Table, columns: list[str], role: Role) -> bool:
    """As in .cedge files, whose rows are `id u v length`."""
    if table.has_header and names.plain(columns[0]) in (*names.ROW_ID, "column1", "unnamed0"):
        return True
    first, second, third = (table.texts(column) for column in columns[:3])
    if pc.count_distinct(first).as_py() < 0.9 * len(table):
        return False
    like_cedge = role.name == "roads" and len(table.columns) == 4
    if len(role.known_ids):
        first_fits, *others_fit = (ids.share_known(each, role.known_ids) for each in (first, second, third))
        if first_fits < 0.5 or min(others_fit) < 0.9:
            return min(others_fit) >= 0.9
    # Nearly every road starts where another ends, which costs do only by chance.
    meet = ids.share_known(third, second) >= ids.share_known(first, second) / 2
    counted = first[:1000].to_pylist() in ([str(n + s) for n in range(min(len(first), 1000))] for s in (0, 1))
    whole = not pc.match_substring_regex(third, r"\d[.,]\d").true_count
    return like_cedge and whole and (counted or meet)


def _check_not_another_shape(table: Table, ends: tuple[str, str], reading: Reading) -> None:
    """Adjacency matrices and lists of friends look like pairs at first sight."""
    columns = list(table.columns)
    if len(columns) > 3 and len(columns) - len(table) in (0, 1):
        cells = {cell for column in columns[1:] for cell in table.texts(column).unique().to_pylist()}
        if cells <= {"0", "1", "0.0", "1.0", None}:
            raise InputError(f"{table.name} is an adjacency matrix. Give one pair of ids on each line.")
    first, second = (mask(pc.match_substring_regex(table.texts(end)[:1000], "[,;|]")) for end in ends)
    if second.any() and not first.any():
        reading.warn(
            f"{table.where(second.argmax())}: {quoted(ends[1])} looks like a list, but is read as one id."
        )
