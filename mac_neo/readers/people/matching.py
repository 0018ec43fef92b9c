"""Reads the users and the friendships, and finds how the one refer to the other."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.formats import detect
from mac_neo.readers.people import checks, friends, groups, id_column
from mac_neo.readers.people.groups import Memberships
from mac_neo.readers.people.layout import find_layout
from mac_neo.readers.people.matrix import read_matrix
from mac_neo.readers.people.repeats import without_repeats
from mac_neo.readers.people.row_filter import RowFilter
from mac_neo.readers.reading import Reading, as_texts, quoted
from mac_neo.readers.tables import ids
from mac_neo.readers.tables.ends import end_columns
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.summaries import without_summaries
from mac_neo.readers.tables.table import Content, Table, make_table
from mac_neo.spelling import storing

_ENDS = ("source", "target")


@dataclass
class People:
    """A table of friendships and, if there is one, a table of users."""

    pairs: Table
    end_columns: tuple[str, str] = _ENDS
    alone: pa.Array = field(
        default_factory=lambda: ids.NO_IDS
    )  # those whom the friends file names in no pair
    users: Table | None = None
    id_column: str = ""
    groups: list[Memberships] = field(default_factory=list)
    owners: pa.Array | None = None  # the rows' users, if the pairs were made of lists, a matrix or groups

    headings: tuple[str, str] | None = None  # what the file calls the two ends
    has_roster: bool = True  # false if the users are known only from the rows of the friends file

    def named(self) -> pa.Array:
        """All whom the friendships name."""
        ends = [self.pairs.texts(end).drop_null() for end in self.end_columns]
        return pa.concat_arrays([*ends, self.alone, *(own.members for own in self.groups)])


def read_people(source: Any, user_source: Any, junction_ids: pa.Array, reading: Reading) -> People:
    """If the friends show that `header` is true of the users file too, that is read again."""
    before, role = deepcopy(reading), Role("users", junction_ids)
    users = detect.read_nodes(user_source, role, reading)
    people = _read(source, users, reading)
    if users is None or (line := _header_line(users, people, reading)) is None:
        return people
    vars(reading).update(vars(before), header_was_needed=reading.header_was_needed)
    reading.header_row = reading.by_file("header_row") | {"users": line}
    return _read(source, detect.read_nodes(user_source, role, reading), reading)


def _header_line(users: Table, people: People, reading: Reading) -> int | None:
    """Where the users' header is, if not where it was guessed to be. 0 is for none."""
    if reading.header in (None, users.has_header) or not users.has_guessed_header:
        return None
    if people.id_column not in users.columns or not len(users):
        return None
    named, own = people.named(), users.texts(people.id_column)
    if people.owners is not None:
        named = pa.concat_arrays([named, people.owners])
    if users.has_header:
        return 0 if pc.equal(named, people.id_column).true_count else None
    has_friends = pc.is_in(own, named)
    stands_out = not has_friends[0].as_py() and has_friends.true_count >= 0.7 * (len(own) - 1)
    return int(users.lines[0]) if stands_out and not reading.header_was_needed else None


def _read(source: Any, users: Table | None, reading: Reading) -> People:
    """A whole graph brings its own users, unless there is a file of them."""
    column, whole = "", users
    if users is not None:
        users = without_summaries(users, reading.quiet())
        users, column = id_column.by_name(users, reading, has_friends=source is not None)
    known = ids.NO_IDS if users is None else users.texts(column).drop_null()
    row_filter, shared = RowFilter(reading), as_texts(reading.friends_by)
    if source is None:
        assert users is not None
        people = People(make_table(users.name, dict.fromkeys(_ENDS, ids.NO_IDS)), owners=ids.NO_IDS)
    else:
        content = detect.read(source, role := Role("friends", known), reading)
        own, shared = _shared_columns(content, users, reading)
        if own:
            people = _memberships(content.table, own, known, row_filter, reading)
        else:
            people = _friendships(content, role, users, row_filter, reading)
    if whole is not None:
        named = friends.real_ids(people.named())
        users = without_summaries(whole, reading, named)
        users, column = id_column.by_name(users, reading, has_friends=source is not None)
        if source is not None:
            users, column = id_column.by_evidence(users, column, named, people.end_columns, reading)
        if users.name == people.pairs.name:
            users = _without_friends(users, column, reading)
        people.users, people.id_column = users, column
    elif people.users is None:
        _check_none_needs_users(reading)
    if shared:
        _add_groups_of_users(people, shared, row_filter, reading)
    row_filter.check_all_were_used()
    if people.users is not None:
        known = people.users.texts(people.id_column)
    people.pairs, alone = friends.without_gaps(people.pairs, people.end_columns, known, reading)
    people.alone = pa.concat_arrays([alone, people.alone])
    return people


def _shared_columns(
    content: Content, users: Table | None, reading: Reading
) -> tuple[list[list[str]], list[str]]:
    """What `friends_by` names in the friends file, and the texts that name columns of the users."""
    own, others, users = [], [], content.nodes if users is None else users
    for text in as_texts(reading.friends_by):
        if users is not None and users.all_named(text) and not content.table.all_named(text):
            others.append(text)
        elif users is None or content.table.all_named(text):
            own.append(content.table.each_named(text, storing("friends_by")))
        else:
            raise InputError(
                f"No file has the column {quoted(text)}. Give {storing('friends_by')} one of "
                f"{quoted(*content.table.columns)}, or one of the users' {quoted(*users.columns)}."
            )
    return own, others


def _friendships(
    content: Content, role: Role, users: Table | None, row_filter: RowFilter, reading: Reading
) -> People:
    table, known = content.table, role.known_ids
    spread = layout = None
    if content.nodes is None:
        spread = read_matrix(table, known, reading)
        layout = None if spread else find_layout(table, role, reading)
        if layout and not layout.is_pairs:
            spread = friends.spread_lists(layout.table, layout.owner, layout.marks, known, reading)
    else:
        _check_none_needs_a_table(table, reading)
    kept = row_filter.passing(table)
    if spread and (users is None or users.name == table.name) and reading.repeated_users != "refuse":
        # Of two answers by one person, only one counts.
        kept &= np.isin(
            table.lines, without_repeats(spread.users, str(spread.users.key), reading.quiet()).lines
        )
    if spread:
        content, kept = Content(spread.pairs, spread.users), kept[spread.rows]
        if "weight" in spread.pairs.columns:
            kept &= row_filter.passing(spread.pairs.without(*_ENDS))
    if content.nodes is not None and content.nodes.key:
        content = _relabel(content, _node_column(content.nodes, None if users is None else known, reading))
    table = content.table
    found = (layout.owner, *layout.marks) if layout else None
    ends = _ENDS if spread else end_columns(table, role, reading, found)
    tested = reading.columns.get("friends", {}).get("tested", ())
    checks.check_unused(
        table, [own for own in table.columns if own not in (*ends, *tested)], bool(spread), reading
    )
    people = People(table, ends, users=content.nodes)
    people.headings = (
        (layout.owner, next(iter(layout.marks))) if spread and layout else None if spread else ends
    )
    people.has_roster = users is not None or (content.nodes is not None and not spread)
    if spread:
        people.owners = spread.users.texts(str(spread.users.key))
    people.id_column = "" if content.nodes is None else content.nodes.key or "id"
    if not kept.all():
        people.pairs = table.take(np.flatnonzero(kept))
        people.alone = friends.real_ids(
            pa.concat_arrays([table.texts(end).filter(~kept) for end in ends]).drop_null()
        )
    return people


def _memberships(
    table: Table, shared: list[list[str]], known: pa.Array, row_filter: RowFilter, reading: Reading
) -> People:
    besides = [column for columns in shared for column in columns]
    for name in ("matrix", "adjacency"):
        if getattr(reading, name):
            raise InputError(
                f"{table.name} is read as memberships, for {storing('friends_by')}. Leave out "
                f"{storing(name)}."
            )
    table, member = groups.one_member_a_row(table, besides, known, reading)
    ids.check_not_rounded(table, member)
    reading.took("friends", "groups", besides)
    kept = table.take(np.flatnonzero(row_filter.passing(table)))
    return People(
        make_table(table.name, dict.fromkeys(_ENDS, ids.NO_IDS)),
        alone=pc.unique(table.ids(member)),
        users=friends.described_users(table, member, [], reading),
        id_column=member,
        groups=[groups.memberships(kept, member, columns, reading) for columns in shared],
        owners=ids.NO_IDS,
    )


def _without_friends(users: Table, column: str, reading: Reading) -> Table:
    """A file that is given twice. Its groups can stay a column only if each user has one row."""
    has_repeats = pc.count_distinct(users.texts(column)).as_py() < len(users)
    purposes = ["their friends", "matrix", *(["groups"] if has_repeats else [])]
    taken = {own for purpose in purposes for own in reading.columns.get("friends", {}).get(purpose, ())}
    return users.without(*taken - {column})


def _add_groups_of_users(people: People, shared: list[str], row_filter: RowFilter, reading: Reading) -> None:
    users = people.users
    assert users is not None
    kept = users.take(np.flatnonzero(row_filter.passing(users, "users")))
    people.users = without_repeats(users, people.id_column, reading)
    has_repeats = pc.count_distinct(users.texts(people.id_column)).as_py() < len(people.users)
    for text in shared:
        columns = users.each_named(text, storing("friends_by"))
        people.groups.append(groups.memberships(kept, people.id_column, columns, reading))
        reading.read_as("users", "groups", *columns)
        if has_repeats:  # a row for each membership
            people.users = people.users.without(*set(columns) - {people.id_column})


def _check_none_needs_users(reading: Reading) -> None:
    for name in ("id_column", "name_column", "list_column", "text_column"):
        if getattr(reading, name) not in (None, [], ()):
            raise InputError(
                f"{storing(name)} names a column of the users file. Give {storing('users')} too."
            )


def _check_none_needs_a_table(table: Table, reading: Reading) -> None:
    for name in ("adjacency", "matrix", "friend_separator"):
        if getattr(reading, name):
            raise InputError(
                f"{table.name} is a whole graph, whose pairs are given. Leave out {storing(name)}."
            )


def _node_column(nodes: Table, user_ids: pa.Array | None, reading: Reading) -> str:
    """What a graph's nodes go by: the flagged column, or that which a file of users refers to."""
    key = str(nodes.key)
    if user_ids is None:
        if reading.id_column == key == "id" and "user_id" in nodes.text_only:
            return "user_id"  # the nodes' own attribute `id`
        return key if reading.id_column is None else nodes.named(reading.id_column, storing("id_column"))
    if ids.share_known(nodes.texts(key), user_ids) >= 0.5:
        return key
    distinct = [
        column for column in nodes.columns if pc.count_distinct(nodes.texts(column)).as_py() == len(nodes)
    ]
    column = next((own for own in distinct if ids.share_known(nodes.texts(own), user_ids) >= 0.9), key)
    if column != key:
        reading.warn(f"{nodes.name}: its nodes go by {quoted(column)}, since that holds the users' ids.")
    return column


def _relabel(content: Content, column: str) -> Content:
    """A graph whose nodes go by another of their columns."""
    table, nodes = content.table, content.nodes
    assert nodes is not None and nodes.key is not None
    if column == nodes.key:
        return content
    old, new = nodes.ids(nodes.key), nodes.ids(column)
    if len(pc.unique(new)) < len(new):
        row = (ids.positions(new, new) != np.arange(len(new))).argmax()
        raise InputError(
            f"{nodes.where(row)}: two users have the {quoted(column)} {quoted(new[row].as_py())}. "
            f"Give {storing('id_column')} a column that tells them apart."
        )
    ends = {end: table.texts(end) for end in ("source", "target")}
    ends = {end: pc.coalesce(new.take(pc.index_in(own, old)), own) for end, own in ends.items()}
    return Content(
        replace(table, columns=table.columns | ends), replace(nodes.without(nodes.key), key=column)
    )
