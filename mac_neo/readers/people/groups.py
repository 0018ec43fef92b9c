"""Makes friends of those who share a value, such as a team or a project."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import coo_array, triu

from mac_neo.engine.language.plain import as_name
from mac_neo.errors import InputError
from mac_neo.network import MOST_FRIENDSHIPS, MOST_NEIGHBOURS
from mac_neo.readers.people.evidence import Evidence
from mac_neo.readers.people.friends import NO_VALUE
from mac_neo.readers.people.layout import owner_rank
from mac_neo.readers.people.repeats import OF_ALL_TEAMS
from mac_neo.readers.people.splitting import WHOLE, flagged_mark, split
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.table import TEXT, Table, mask
from mac_neo.spelling import storing


class Memberships(NamedTuple):
    file: str
    members: pa.Array  # ids
    groups: np.ndarray  # a number for each one's group


def one_member_a_row(
    table: Table, besides: list[str], known: pa.Array, reading: Reading
) -> tuple[Table, str]:
    """A table of memberships, and its column of members. A row that lists several is repeated for each."""
    evidence = Evidence(table.without(*besides), known, reading.friend_separator)
    columns = _member_columns(table, evidence, besides, reading)
    marks = {column: evidence.mark(column, None, is_end=True) for column in columns}
    reading.took("friends", "user", columns)
    if list(marks.values()) == [WHOLE] or (
        not any(map(evidence.may_be_lists, columns)) and len(columns) == 1
    ):
        return table, columns[0]
    parts = [
        split(table.columns[own] if evidence.is_nested(own) else table.texts(own), mark)
        for own, mark in marks.items()
    ]
    rows, members = np.concatenate([at for at, _ in parts]), pa.concat_arrays([items for _, items in parts])
    kept = ~mask(pc.is_in(members, NO_VALUE))
    long = table.without(*columns).take(rows[kept])
    return replace(long, columns={columns[0]: members.filter(kept)} | long.columns), columns[0]


def _member_columns(table: Table, evidence: Evidence, besides: list[str], reading: Reading) -> list[str]:
    """Those that a flag names, or else that hold the users, or else that are called like people."""
    option, others = storing("friend_columns"), list(evidence.table.columns)
    if chosen := [own for own in table.each_named(reading.friend_columns, option) if own not in besides]:
        return chosen
    if not len(evidence.known) and reading.id_column is not None:
        return [table.named(reading.id_column, storing("id_column"))]
    holding = [own for own in others if evidence.share(own, None, evidence.mark(own, None)) >= 0.5]
    called = [
        own for own in holding or others if names.is_person(names.family(own)) or names.plain(own) == "uid"
    ]
    # In a table of memberships, a bare `id` is the row's.
    likely = called or [own for own in holding or others if own.lower() != "id"] or others
    if not likely or (not called and len({names.family(own) for own in likely}) > 1):
        raise InputError(
            f"{table.name}: say which of {quoted(*others or table.columns)} names the members, with {option}."
        )
    best = min(likely, key=owner_rank)
    return [
        own for own in others if own == best or (table.has_header and names.family(own) == names.family(best))
    ]


def memberships(table: Table, member: str, columns: list[str], reading: Reading) -> Memberships:
    """A group is those who share the values of all these columns. An empty cell is no group."""
    rows, groups = np.arange(len(table)), np.zeros(len(table), np.int64)
    values: list[pa.Array] = []
    for column in columns:
        at, items = _values(table.take(rows), column, reading)
        codes = pc.dictionary_encode(items).indices.to_numpy()
        groups = np.unique(groups[at] * (len(items) + 1) + codes, return_inverse=True)[1]
        rows, values = rows[at], [*(own.take(at) for own in values), items]
    members = table.ids(member).take(rows)
    _, firsts = np.unique(groups * (len(rows) + 1) + ids.positions(members, members), return_index=True)
    sizes = np.bincount(groups[firsts], minlength=1)
    if sizes.max() > MOST_NEIGHBOURS:
        row = int((groups == sizes.argmax()).argmax())
        raise _too_crowded(
            table, {column: own[row].as_py() for column, own in zip(columns, values)}, sizes.max()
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
    distinct = pc.unique(items)
    ids.warn_of_twins(distinct, 0, table.name, reading)
    sums = distinct.filter(pc.match_substring_regex(distinct, OF_ALL_TEAMS))
    kept = ~mask(pc.is_in(items, pa.concat_arrays([NO_VALUE, sums])))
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
