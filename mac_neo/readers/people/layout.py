"""Chooses the column of a row's user, and those that name their friends. In doubt, it refuses."""

import re
from itertools import pairwise, takewhile
from typing import NamedTuple

from mac_neo.errors import InputError
from mac_neo.readers.people.evidence import Evidence
from mac_neo.readers.people.id_column import with_whole_names
from mac_neo.readers.people.splitting import WHOLE
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.ends import named_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_FRIENDS = ("friend", "contact")
_CHOICES = r"(choice|pick|nomination|nominee|preference|partner|teammate|peer|buddy|alter)(id)?"
_MOST_OWNERS = 30


class Layout(NamedTuple):
    table: Table  # which may have gained a column of whole names
    owner: str
    marks: dict[str, str]  # the columns of friends, each with what parts its cells
    is_pairs: bool  # whether a row names one friend


def find_layout(table: Table, role: Role, reading: Reading) -> Layout | None:
    """None if the rows are plain pairs, and nothing here tells which columns hold them."""
    if len(table.columns) < 2 or not len(table):
        return None
    chosen, tried = _flagged(table, reading), with_whole_names(table)
    evidence = Evidence(tried, role.known_ids, reading.friend_separator)
    chosen = chosen or _found(evidence, role, reading)
    if len(chosen) < 2:
        if reading.friend_separator in (None, "none"):
            return None
        chosen = list(table.columns)[:2]
    owner, *listed = chosen
    marks = {own: evidence.mark(own, owner, is_list=reading.adjacency, is_end=True) for own in listed}
    is_joined = owner not in table.columns
    is_pairs = list(marks.values()) == [WHOLE] and not reading.adjacency and not is_joined
    return Layout(tried if is_joined else table, owner, marks, is_pairs)


def _flagged(table: Table, reading: Reading) -> list[str]:
    chosen = table.each_named(reading.friend_columns, storing("friend_columns"))
    if reading.friend_columns is not None and not 2 <= len(set(chosen)) == len(chosen):
        raise InputError(
            f"{table.name}: give {storing('friend_columns')} two of {quoted(*table.columns)}, as in A,B, "
            "or a user's column and several of their friends."
        )
    return chosen


def _found(evidence: Evidence, role: Role, reading: Reading) -> list[str]:
    """Two ends by their names, or else columns that name users, or else columns named as friends."""
    table = evidence.table
    named = list(named_ends(table, role) or ())
    if len(table.columns) == 2 and not reading.adjacency:
        return named or list(table.columns)
    owners = _owners(evidence, reading)
    if named and not reading.adjacency and _are_the_ends(evidence, named, owners):
        return named
    if not named and not reading.adjacency and _starts_with_pairs(evidence):
        return list(table.columns)[:2]
    with_evidence = (owner for owner in owners if _is_followed_by_users(evidence, owner))
    owner = next(with_evidence, None) or next(
        (own for own in owners if _named_as_friends(evidence, own)), None
    )
    if owner:
        listed = {*_naming_users(evidence, owner), *_named_as_friends(evidence, owner)}
        listed = {column for own in listed for column in _numbered_alike(table, own)} - {owner}
        return [
            owner,
            *_one_reading(evidence, owner, [own for own in table.columns if own in listed], reading),
        ]
    if reading.adjacency and owners:
        return [owners[0], *(own for own in table.columns if own != owners[0] and not evidence.is_dates(own))]
    return named


def _are_the_ends(evidence: Evidence, named: list[str], owners: list[str]) -> bool:
    """Not `ID` and `Friend` of a survey, nor `Friend 1` and `Friend 2` after a pupil's own name."""
    if evidence.is_words(named[0]) < evidence.is_words(named[1]):
        return False
    if named[1] not in _numbered_alike(evidence.table, named[0]):
        return True
    before = takewhile(lambda column: column != named[0], evidence.table.columns)
    return not any(
        named[0] in (*_naming_users(evidence, owner), *_named_as_friends(evidence, owner))
        for owner in {*before, *filter(names.is_person, owners)} & set(owners)
    )


def _starts_with_pairs(evidence: Evidence) -> bool:
    """The first two columns hold one person each, and since the first repeats, a row is a tie and no user."""
    first, second = list(evidence.table.columns)[:2]
    if (
        evidence.is_distinct(first)
        or not _may_own(evidence, first)
        or evidence.mark(second, first, is_end=True)
    ):
        return False
    is_choice = len(_numbered_alike(evidence.table, second)) > 1
    overlaps = evidence.share(second, first) > 0 and not evidence.is_copy(second, first)
    has_friends = _named_as_friends(evidence, first)
    return (
        overlaps and evidence.is_words(first) == evidence.is_words(second) and not (is_choice or has_friends)
    )


def _is_followed_by_users(evidence: Evidence, owner: str) -> bool:
    """Friends may also come first, if the user's column is called like one."""
    columns = list(evidence.table.columns)
    naming = _naming_users(evidence, owner)
    return any(names.is_person(owner) or columns.index(own) > columns.index(owner) for own in naming)


def owner_rank(column: str) -> int:
    """By name alone, low for the likeliest column of a row's user."""
    order = (*names.USER_ID[1:], "id", "username")
    if names.plain(column) in order:
        return order.index(names.plain(column))
    return len(order) + (not names.is_person(column) and " + " not in column)


def _owners(evidence: Evidence, reading: Reading) -> list[str]:
    """The columns that may name a row's user: those of known users first, and then by name."""
    table = evidence.table
    columns = [column for column in table.columns if _may_own(evidence, column)][:_MOST_OWNERS]
    if not any(evidence.is_words(column) or evidence.may_be_lists(column) for column in table.columns):
        return sorted(columns, key=owner_rank)[:1]
    flagged = table.all_named([reading.id_column]) if reading.id_column and not len(evidence.known) else None
    order = sorted(columns, key=lambda own: ([own] != flagged, not evidence.is_known(own), owner_rank(own)))
    return order or list(table.columns)[:1]


def _may_own(evidence: Evidence, column: str) -> bool:
    cells = evidence.cells[column]
    if not cells or evidence.is_nested(column) or evidence.is_dates(column):
        return False
    is_for_friends = (
        names.plain(column) in names.FRIEND_LIST or len(_numbered_alike(evidence.table, column)) > 1
    )
    return not is_for_friends and not any(re.search("[;|\n]", cell) for cell in cells)


def _numbered_alike(table: Table, column: str) -> list[str]:
    """Such as `Choice 1` and `Choice 2`. `Q1` and `Q2` are different questions."""
    family = names.family(column)
    if family in ("column", "q", "x", "v") or (column.isalpha() and not family):
        return [column]
    return [other for other in table.columns if names.family(other) == family]


def _named_as_friends(evidence: Evidence, owner: str) -> list[str]:
    """Lists called `friends`, and `Friend 1` to `Friend 3`. Two of those alone may be a pair."""
    columns = [column for column in evidence.table.columns if column != owner]
    numbered = [
        own for own in columns if names.family(own) in _FRIENDS and names.family(own) != names.plain(own)
    ]
    if len(numbered) < (2 if names.is_person(owner) else 3):
        numbered = []
    return numbered + [
        own for own in columns if names.plain(own) in names.FRIEND_LIST and evidence.mark(own, owner)
    ]


def _naming_users(evidence: Evidence, owner: str) -> list[str]:
    """The columns of which at least half names users, if the rows are `owner`'s."""
    marks = {
        column: mark
        for column in evidence.table.columns
        if column != owner and not evidence.is_dates(column) and not evidence.is_copy(column, owner)
        if evidence.share(column, owner, mark := evidence.mark(column, owner)) >= 0.5
    }
    if evidence.is_words(owner):
        return list(marks)
    # Small numbers are ids by chance, and `2,3` may be one number.
    plain = [column for column, mark in marks.items() if not mark]
    lists = [
        column
        for column, mark in marks.items()
        if mark and (evidence.is_words(column) or (evidence.is_distinct(owner) and not plain))
    ]
    is_choice = [own for own in plain if _is_a_choice(evidence, own, owner)]
    after_owner = dict(pairwise(evidence.table.columns)).get(owner)
    return lists + is_choice + [own for own in plain if lists and own == after_owner]


def _is_a_choice(evidence: Evidence, column: str, owner: str) -> bool:
    """Whether numbered columns of numbers are plainly people: by their name, or since their ids are long."""
    if len(_numbered_alike(evidence.table, column)) < 2:
        return False
    is_long = min(map(len, evidence.cells[column]), default=0) > 2 and evidence.is_known(owner)
    is_a_rank = not names.family(column) and names.is_person(owner)  # such as `1st`
    return is_long or is_a_rank or bool(re.fullmatch(_CHOICES, names.family(column)))


def _one_reading(evidence: Evidence, owner: str, listed: list[str], reading: Reading) -> list[str]:
    """Columns such as `Choice 1` and `Choice 2` are one reading. Of several, only `friends` is plain."""
    families = (
        [own for own in _numbered_alike(evidence.table, column) if own in listed] for column in listed
    )
    readings = {columns[0]: columns for columns in families}
    wanted = [columns for columns in readings.values() if not names.is_against(columns[0])]
    plain = [
        own for own in wanted if names.plain(own[0]) in names.FRIEND_LIST or names.family(own[0]) in _FRIENDS
    ]
    name, option = evidence.table.name, storing("friend_columns")
    if len(wanted) == len(readings) and (len(wanted) == 1 or (reading.adjacency and not plain)):
        return listed
    if len(plain) == 1:
        others = [column for column in listed if column not in plain[0]]
        reading.warn(
            f"{name}: took the friends from {quoted(*plain[0])}, not {quoted(*others)}. {option} names "
            "others."
        )
        return plain[0]
    flags = [option.set_to(",".join([owner, *columns])) for columns in list(readings.values())[:6]]
    if len(readings) == 1:
        raise InputError(
            f"{name}: {quoted(listed[0])} sounds like people to keep apart. If they are friends, give "
            f"{flags[0]}."
        )
    raise InputError(
        f"{name}: {quoted(*listed)} all name users, and may mean different things. Say which are friends: "
        f"{' or '.join(flags)}. It takes several too."
    )
