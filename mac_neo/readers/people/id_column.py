"""Chooses the users' column of ids: that which holds the friends' ids, going by names where several do."""

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_HANDLES = ("username", "name", "login", "handle", "screenname", "email")


def by_name(table: Table, reading: Reading) -> str:
    """The column that the flag or the format names, the one named as an id, or else the first."""
    if reading.id_column is not None:
        return table.named(reading.id_column, storing("id_column"))
    if not table.columns:
        raise InputError(
            f"{table.name} holds no users. Give a row for each, or leave out {storing('users')}."
        )
    places = (*names.LATITUDE, *names.LONGITUDE, *names.GEOMETRY, "junction")
    columns = [column for column in table.columns if names.plain(column) not in places] or list(table.columns)
    if named := table.key or table.find(names.USER_ID):
        return named
    if not table.has_header or _is_names(table, columns[0]):
        return columns[0]
    if len(columns) > 1 and is_row_numbers(table, columns[0]) and _is_names(table, columns[1]):
        return columns[1]
    return table.find(["username", "name"]) or columns[0]


def by_evidence(
    table: Table, named: str, friend_ids: pa.Array, end_columns: tuple[str, str], reading: Reading
) -> str:
    """The named column, unless another that could hold ids has more of the friends'."""
    share = ids.share_known(friend_ids, table.texts(named))
    if not len(friend_ids):
        return named
    # A measure may hold small whole numbers by chance, so it counts only where the named column fails.
    others = [other for other in table.columns if other != named and reading.id_column is None]
    likely = [other for other in others if _is_likely(table, other, named, end_columns)]
    shares = {
        other: ids.share_known(friend_ids, table.texts(other))
        for other in (others if share < 0.5 else likely)
        if _could_be_ids(table, other, named)
    }
    echoed = {
        column: names.plain(column) in map(names.stem, end_columns) and names.plain(column) != "id"
        for column in table.columns
    }
    best = max(shares, key=lambda other: (shares[other], echoed[other], other in likely), default=None)
    if best is None or shares[best] <= 0.5:
        if share < 0.5:
            reading.warn(
                f"{table.name}: only {share:.0%} of the friends' ids are in the column {quoted(named)}."
            )
        return named
    has_own_ids = names.plain(named) in names.USER_ID and not _counts_rows(table, named)
    if best not in likely and (shares[best] < 0.9 or has_own_ids):  # which would the user ask by?
        raise InputError(
            f"{table.name}: most friends' ids are not in the column {quoted(named)}, but in "
            f"{quoted(best)}. Give {storing('id_column').set_to_literal(quoted(best))}."
        )
    shares[named] = share
    chosen, rival = (best, named) if (shares[best], echoed[best]) > (share, echoed[named]) else (named, best)
    reading.warn(
        f"{table.name}: took {quoted(chosen)} for the users' ids. It holds {shares[chosen]:.0%} of the "
        f"friends' ids, and {quoted(rival)} holds {shares[rival]:.0%}. "
        f"{storing('id_column')} names another column."
    )
    return chosen


def _is_likely(table: Table, column: str, named: str, end_columns: tuple[str, str]) -> bool:
    """Whether a column is called like users' ids, or like any id while the named one just counts the rows."""
    if names.plain(column) in (*names.USER_ID, *_HANDLES, *map(names.stem, end_columns)):
        return True
    return _counts_rows(table, named) and names.is_id(column)


def _counts_rows(table: Table, column: str) -> bool:
    first = table.sample(column).to_pylist()
    return any(first == [str(start + row) for row in range(len(first))] for start in (0, 1))


def _could_be_ids(table: Table, column: str, named: str) -> bool:
    values, own = table.texts(column), table.texts(named)
    distinct = pc.count_distinct(values).as_py()
    return (
        not values.null_count and distinct >= 0.9 * pc.count_distinct(own).as_py() and not values.equals(own)
    )


def is_row_numbers(table: Table, column: str) -> bool:
    """The unnamed index that pandas and R write."""
    return names.plain(column) in ("column1", "unnamed0", "indexlevel0") and not _is_names(table, column)


def _is_names(table: Table, column: str) -> bool:
    sample = table.texts(column)[:200].drop_null().to_pylist()
    return any(map(numeric.is_word, sample)) and len(set(sample)) == len(sample)
