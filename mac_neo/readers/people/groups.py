"""Makes friends of those who share a value, such as a team or a project."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import coo_array, triu

from mac_neo.engine.language.plain import as_name
from mac_neo.errors import InputError
from mac_neo.network import MOST_FRIENDSHIPS, MOST_NEIGHBOURS
from mac_neo.readers.people.friends import NO_VALUE
from mac_neo.readers.people.layout import owner_rank
from mac_neo.readers.people.splitting import WHOLE, flagged_mark, split
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, numeric
from mac_neo.readers.tables.table import TEXT, Table, mask
from mac_neo.spelling import storing


class Memberships(NamedTuple):
    file: str
    members: pa.Array  # ids
    groups: np.ndarray  # a number for each one's group


def member_column(table: Table, besides: list[str], known: pa.Array, reading: Reading) -> str:
    """In a table of memberships, that which the flag names, or which holds the users."""
    option = storing("friend_columns")
    chosen = [own for own in table.each_named(reading.friend_columns, option) if own not in besides]
    others = chosen or [column for column in table.columns if column not in besides]
    if len(chosen) > 1 or not others:
        raise InputError(
            f"{table.name}: with {storing('friends_by')}, give {option} the one column of members, "
            f"out of {quoted(*table.columns)}."
        )
    if not chosen and not len(known) and reading.id_column is not None:
        return table.named(reading.id_column, storing("id_column"))
    # In a table of memberships, a bare `id` is the row's.
    return min(
        others,
        key=lambda own: (
            ids.share_known(table.sample(own), known) < 0.5,
            own.lower() == "id",
            owner_rank(own),
        ),
    )


def memberships(table: Table, member: str, columns: list[str], reading: Reading) -> Memberships:
    """A group is those who share the values of all these columns. An empty cell is no group."""
    rows, groups = np.arange(len(table)), np.zeros(len(table), np.int64)
    names: list[pa.Array] = []
    for column in columns:
        at, items = _values(table.take(rows), column, reading)
        codes = pc.dictionary_encode(items).indices.to_numpy()
        groups = np.unique(groups[at] * (len(items) + 1) + codes, return_inverse=True)[1]
        rows, names = rows[at], [*(own.take(at) for own in names), items]
    members = table.ids(member).take(rows)
    _, firsts = np.unique(groups * (len(rows) + 1) + ids.positions(members, members), return_index=True)
    sizes = np.bincount(groups[firsts], minlength=1)
    if sizes.max() > MOST_NEIGHBOURS:
        row = int((groups == sizes.argmax()).argmax())
        raise _too_crowded(
            table, {column: own[row].as_py() for column, own in zip(columns, names)}, sizes.max()
        )
    if (count := int((sizes * (sizes - 1) // 2).sum())) > MOST_FRIENDSHIPS:
        raise InputError(
            f"{table.name}: sharing {quoted(*columns)} makes {count:,} friendships, and the limit is "
            f"{MOST_FRIENDSHIPS:,}. Choose smaller groups, or fewer rows with {storing('friend_filter')}."
        )
    if sizes.max() < 2:
        reading.warn(f"{table.name}: no two users share a value of {quoted(*columns)}.")
    reading.count("groups whose members are friends", (sizes > 1).sum())
    return Memberships(table.name, members.take(firsts), groups[firsts])


def _values(table: Table, column: str, reading: Reading) -> tuple[np.ndarray, pa.Array]:
    is_nested = pa.types.is_nested(table.columns[column].type)
    cells = table.columns[column] if is_nested else table.texts(column)
    rows, items = split(cells, WHOLE if is_nested else _mark(table, column, reading))
    kept = ~mask(pc.is_in(items, NO_VALUE))
    return rows[kept], items.filter(kept)


def _mark(table: Table, column: str, reading: Reading) -> str:
    """Commas part a cell only if a part also stands alone, since `Leeds, UK` is one place."""
    if reading.friend_separator is not None:
        return flagged_mark(reading.friend_separator)
    cells = pc.unique(table.texts(column)).drop_null()
    if pc.match_substring_regex(cells, "[;|\n]").true_count:
        return "[;|\n]"
    if not len(several := cells.filter(pc.match_substring_regex(cells, r",|^\["))):
        return WHOLE
    is_listed = column in (table.all_named(reading.list_column or []) or [])
    if (
        is_listed
        or pc.starts_with(several, "[").true_count
        or pc.is_in(split(several, ",")[1], cells).true_count
    ):
        return ","
    reading.warn(
        f"{table.name}: took {quoted(several[0].as_py())} for one value of {quoted(column)}. "
        f"If it is a list, give {storing('friend_separator').set_to(',')}."
    )
    return WHOLE


def _too_crowded(table: Table, values: dict[str, str], size: int) -> InputError:
    def literal(column: str, value: str) -> str:
        is_numbers = not any(map(numeric.is_word, table.sample(column).to_pylist()))
        return value if is_numbers else '"' + value.replace("\\", "\\\\").replace('"', '""') + '"'

    is_whole = all(
        pc.equal(table.texts(own), pa.scalar(value, TEXT)).true_count >= size for own, value in values.items()
    )
    test = " OR ".join(f"{as_name(column)} != {literal(column, value)}" for column, value in values.items())
    return InputError(
        f"{table.name}: {size:,} users share {quoted(*values.values())} as {quoted(*values)}, and the limit "
        f"is {MOST_NEIGHBOURS:,} friends through one group. "
        + (
            f"Leave it out with {storing('friend_filter').set_to(test)}."
            if is_whole
            else "Take it out of the lists."
        )
    )


def pairs_among(users: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Each two users who share a group, once."""
    if not len(users):
        return np.empty((0, 2), np.int64)
    incidence = coo_array((np.ones(len(users), bool), (users, groups))).tocsr()
    shared = triu(incidence @ incidence.T, 1)
    return np.column_stack([shared.row, shared.col])
