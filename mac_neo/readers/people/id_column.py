"""Chooses the users' column of ids: that which holds the friends' ids, going by names where several do."""

from dataclasses import replace
from itertools import permutations, product

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, as_texts, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.spelling import storing

_HANDLES = ("username", "name", "login", "handle", "screenname", "email")


def by_name(table: Table, reading: Reading, *, has_friends: bool) -> tuple[Table, str]:
    """The column that the flag names, and the table, which has a new one if the flag names several."""
    if reading.id_column is None:
        groups = [column for text in as_texts(reading.friends_by) for column in table.all_named(text) or []]
        others = table.without(*groups)
        return table, _likeliest(others if others.columns else table, has_friends)
    columns = table.all_named(reading.id_column) or [table.named(reading.id_column, storing("id_column"))]
    return (table, columns[0]) if len(columns) == 1 else _with_joined(table, columns, " ")


def with_whole_names(table: Table) -> Table:
    """With one more column, if there are two that are called like a first and a last name."""
    first, last = table.find(names.FIRST_NAME), table.find(names.LAST_NAME)
    return _with_joined(table, [first, last], " ")[0] if first and last else table


def _with_joined(table: Table, columns: list[str], between: str) -> tuple[Table, str]:
    name, parts = " + ".join(columns), map(table.texts, columns)
    joined = pc.binary_join_element_wise(*parts, pa.scalar(between, TEXT), null_handling="replace")
    joined = pc.utf8_trim(joined, between)
    return replace(
        table, columns={name: pc.if_else(pc.equal(joined, ""), None, joined)} | table.columns
    ), name


def _likeliest(table: Table, has_friends: bool) -> str:
    """The column that the format names, the one named as an id, or else the first."""
    if not table.columns:
        raise InputError(
            f"{table.name} holds no users. Give a row for each, or leave out {storing('users')}."
        )
    places = (*names.LATITUDE, *names.LONGITUDE, *names.GEOMETRY, "junction")
    columns = [column for column in table.columns if names.plain(column) not in places] or list(table.columns)
    if named := table.key or table.find(names.USER_ID):
        return named
    is_stamp = any(map(looks_like_a_date, table.sample(columns[0])[:1].to_pylist()))
    if (is_stamp or not has_friends) and (person := next(filter(names.is_person, columns), None)):
        return person
    if not table.has_header or _is_names(table, columns[0]):
        return columns[0]
    if len(columns) > 1 and is_row_numbers(table, columns[0]) and _is_names(table, columns[1]):
        return columns[1]
    return table.find(["username", "name"]) or columns[0]


def by_evidence(
    table: Table, named: str, friend_ids: pa.Array, end_columns: tuple[str, str], reading: Reading
) -> tuple[Table, str]:
    """The named column, unless another that could hold ids, or two together, have more of the friends'."""
    share = ids.share_known(friend_ids, table.texts(named))
    if not len(friend_ids):
        return table, named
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
        return _by_two_columns(table, named, friend_ids, reading) if share < 0.5 else (table, named)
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
    return table, chosen


def _by_two_columns(table: Table, named: str, friend_ids: pa.Array, reading: Reading) -> tuple[Table, str]:
    """As a first and a last name, if the friends have whole names."""
    words = [own for own in table.columns if any(map(numeric.is_word, table.sample(own)[:20].to_pylist()))]
    if reading.id_column is not None:
        words = table.all_named(reading.id_column) or []
    first = table.head(200)
    for columns, between in product(permutations(words[:8], 2), (" ", ", ")):
        sample, column = _with_joined(first, list(columns), between)
        if pc.is_in(friend_ids, sample.texts(column)).true_count >= 0.5 * min(len(first), len(friend_ids)):
            reading.warn(
                f"{table.name}: took {quoted(columns[0])} and {quoted(columns[1])} together for the users' "
                "ids."
            )
            return _with_joined(table.without(named) if " + " in named else table, list(columns), between)
    unknown = friend_ids.filter(pc.invert(pc.is_in(friend_ids, table.texts(named))))
    reading.warn(
        f"{table.name}: only {ids.share_known(friend_ids, table.texts(named)):.0%} of the friends' ids are "
        f"in the column {quoted(named)}, which lacks {quoted(*unknown[:3].to_pylist())}. "
        f"{storing('id_column')} names another, and {storing('friend_columns')} the columns of friends."
    )
    return table, named


def _is_likely(table: Table, column: str, named: str, end_columns: tuple[str, str]) -> bool:
    """Whether a column is called like users' ids, or like any id while the named one just counts the rows."""
    if names.is_person(column) or names.plain(column) in (
        *names.USER_ID,
        *_HANDLES,
        *map(names.stem, end_columns),
    ):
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
