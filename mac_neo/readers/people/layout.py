"""Chooses the column of a row's user, and those that name their friends. In doubt, it refuses."""

import re
from typing import NamedTuple

from mac_neo.errors import InputError
from mac_neo.readers.people.evidence import Evidence
from mac_neo.readers.people.splitting import WHOLE, flagged_mark
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.ends import named_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_FRIENDS = ("friend", "contact")
_CHOICES = r"(choice|pick|nomination|nominee|preference|partner|teammate|peer|buddy|alter)(id)?"
_MOST_OWNERS = 30


class Layout(NamedTuple):
    owner: str
    marks: dict[str, str]  # the columns of friends, each with what parts its cells
    is_pairs: bool  # whether a row names one friend


def find_layout(table: Table, role: Role, reading: Reading) -> Layout | None:
    """None if the rows are plain pairs, and nothing here tells which columns hold them."""
    if len(table.columns) < 2 or not len(table):
        return None
    evidence = Evidence(table, role.known_ids)
    chosen = _flagged(table, reading) or _found(evidence, role, reading)
    if len(chosen) < 2:
        if reading.friend_separator in (None, "none"):
            return None
        chosen = list(table.columns)[:2]
    owner, *listed = chosen
    if reading.friend_separator is None:
        marks = {own: evidence.mark(own, owner, is_list=reading.adjacency, is_end=True) for own in listed}
    else:
        marks = dict.fromkeys(listed, flagged_mark(reading.friend_separator))
    return Layout(owner, marks, list(marks.values()) == [WHOLE] and not reading.adjacency)


def _flagged(table: Table, reading: Reading) -> list[str]:
    chosen = table.each_named(reading.friend_columns, storing("friend_columns"))
    if reading.friend_columns is not None and not 2 <= len(set(chosen)) == len(chosen):
        raise InputError(
            f"{table.name}: give {storing('friend_columns')} two of {quoted(*table.columns)}, as in A,B, "
            "or a user's column and several of their friends."
        )
    return chosen


def _found(evidence: Evidence, role: Role, reading: Reading) -> list[str]:
    table = evidence.table
    named = list(named_ends(table, role) or ())
    is_numbered = any(len(_numbered_friends(table, owner)) for owner in list(table.columns)[:_MOST_OWNERS])
    if not reading.adjacency and not is_numbered:
        if named and evidence.is_words(named[0]) >= evidence.is_words(named[1]):
            return named
        if len(table.columns) == 2:
            return list(table.columns)
    owners = _owners(evidence, reading)
    for owner in owners:
        if listed := _listing(evidence, owner):
            return [owner, *_one_reading(evidence, owner, listed, reading)]
    if reading.adjacency and owners:
        return [owners[0], *(own for own in table.columns if own != owners[0] and not evidence.is_dates(own))]
    return named


def owner_rank(column: str) -> int:
    """By name alone, low for the likeliest column of a row's user."""
    order = (*names.USER_ID[1:], "id", "username")
    return order.index(names.plain(column)) if names.plain(column) in order else 99 - names.is_person(column)


def _owners(evidence: Evidence, reading: Reading) -> list[str]:
    """The columns that may name a row's user, the likeliest first."""
    table = evidence.table
    columns = [column for column in table.columns if _may_own(evidence, column)][:_MOST_OWNERS]
    columns = columns or list(table.columns)[:1]
    if not any(evidence.is_words(column) or evidence.may_be_lists(column) for column in table.columns):
        return sorted(columns, key=lambda column: owner_rank(column))[:1]
    known = [own for own in columns if evidence.share(own, None) >= (0.1 if names.is_person(own) else 0.5)]
    flagged = table.all_named([reading.id_column]) if reading.id_column and not len(evidence.known) else None
    return sorted(
        known or columns,
        key=lambda own: ([own] != flagged, not evidence.is_distinct(own), owner_rank(own)),
    )


def _may_own(evidence: Evidence, column: str) -> bool:
    cells, family = evidence.cells[column], names.family(column)
    if not cells or evidence.is_nested(column) or evidence.is_dates(column):
        return False
    is_choice = (
        family in _FRIENDS or re.fullmatch(_CHOICES, family) or names.plain(column) in names.FRIEND_LIST
    )
    return not is_choice and not any(re.search("[;|\n]", cell) for cell in cells)


def _numbered_friends(table: Table, owner: str) -> list[str]:
    """Just two, beside no user's column, are rather the ends of a pair."""
    columns = [
        column
        for column in table.columns
        if names.family(column) in _FRIENDS and names.family(column) != names.plain(column)
    ]
    return columns if len(columns) > 2 or (len(columns) == 2 and names.is_person(owner)) else []


def _listing(evidence: Evidence, owner: str) -> list[str]:
    """The columns that name users, if the rows are `owner`'s."""
    table, listed = evidence.table, _numbered_friends(evidence.table, owner)
    numbers: list[str] = []
    is_words = evidence.is_words(owner)
    if listed and (
        is_words != any(map(evidence.is_words, listed)) or _has_better_owner(evidence, owner, listed[0])
    ):
        listed = []
    for column in table.columns:
        if column in (owner, *listed) or evidence.is_dates(column):
            continue
        mark = evidence.mark(column, owner)
        if (
            mark
            and names.plain(column) in names.FRIEND_LIST
            and not _has_better_owner(evidence, owner, column)
        ):
            listed.append(column)
        elif not (is_words or mark or re.fullmatch(_CHOICES, names.family(column))):
            continue  # small numbers are ids by chance
        elif evidence.share(column, owner, mark) >= 0.5 and not evidence.is_copy(column, owner):
            is_decimals = mark and all(map(numeric.is_number, evidence.cells[column]))
            (numbers if is_decimals else listed).append(column)
    others = (column for column in table.columns if column not in (owner, *numbers))
    if (
        numbers
        and evidence.is_distinct(owner)
        and not any(evidence.share(own, owner) >= 0.5 for own in others)
    ):
        listed += numbers  # `2,3` is two friends only where the rows are no pairs
    families = {names.family(column) for column in listed} - {"column", "", "q", "x", "v"}
    return [own for own in table.columns if own != owner and (own in listed or names.family(own) in families)]


def _has_better_owner(evidence: Evidence, owner: str, column: str) -> bool:
    """Whether a column that is named for friends names the values of another column, and not of this one."""

    def share(own: str) -> float:
        return evidence.share(column, own, evidence.mark(column, own))

    others = (own for own in list(evidence.cells)[:_MOST_OWNERS] if names.family(own) != names.family(column))
    return not share(owner) and any(share(own) >= 0.5 for own in others if not evidence.is_nested(own))


def _one_reading(evidence: Evidence, owner: str, listed: list[str], reading: Reading) -> list[str]:
    """Columns such as `Choice 1` and `Choice 2` are one reading. Of several, only `friends` is plain."""
    readings: dict[str, list[str]] = {}
    for column in listed:
        family = names.family(column)
        readings.setdefault(column if family in ("column", "q", "x", "v") else family, []).append(column)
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
