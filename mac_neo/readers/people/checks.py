"""Looks at the users and friendships that were read, for signs that a file was misread."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.engine.language.plain import as_name
from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.header import header_flag
from mac_neo.readers.tables.ids import has_character
from mac_neo.readers.tables.summaries import SUMMARY
from mac_neo.readers.tables.table import Table, mask
from mac_neo.spelling import storing

_MARKS = ("0", "1", "0.0", "1.0", "x", "✓", "✔", "true", "false", "yes", "no")
_STRENGTHS = r"weight|sign|strength|rating|score|value|count|trust|column3"
_SAMPLE = 2000
_COMPARISONS = 1_000_000  # of one name with another


def check_unused(table: Table, columns: list[str], is_matrix: bool, reading: Reading) -> None:
    """Columns beside the two ends, which may say that a row is no friendship."""
    if not columns:
        return
    if not is_matrix:
        reading.took("friends", "unused", columns)
        reading.warn(
            f"{table.name}: every row is a friendship, whatever is in {quoted(*columns)}. "
            f"{storing('friend_filter')} keeps only some."
        )
    for column in columns:
        is_strength = re.search(_STRENGTHS, names.plain(column)) or len(columns) == 1
        if not is_strength or any(map(numeric.is_word, table.sample(column).to_pylist())):
            continue
        cells = pc.value_counts(table.columns[column]) if _has_few_values(table, column) else None
        texts = table.texts(column) if cells is None else cells.field("values").cast(pa.string())
        counts = np.ones(len(texts), int) if cells is None else cells.field("counts").to_numpy()
        is_zero = mask(pc.is_in(texts, pa.array(["0", "0.0", "0,0", "0.00", "-0"])))
        negative, zero = counts[mask(pc.starts_with(texts, "-")) & ~is_zero].sum(), counts[is_zero].sum()
        if negative or zero:
            found = [f"{negative:,} negative value{'s' if negative > 1 else ''}"] if negative else []
            found += [f"{zero:,} zeros" if zero > 1 else "one 0"] if zero else []
            reading.warn(
                f"{table.name}: {quoted(column)} has {' and '.join(found)}. If such rows are no friendships, "
                f"give {storing('friend_filter').set_to(f'{as_name(column)} > 0')}."
            )


def _has_few_values(table: Table, column: str) -> bool:
    return len(pc.unique(table.sample(column))) < 50


def check_ends(file: str, ends: tuple[str, str], pairs: np.ndarray, described: int, reading: Reading) -> None:
    """The two ends of friendships hold the same kind of thing. `described` users are in a file of users."""
    first, second = (np.bincount(end, minlength=pairs.max(initial=0) + 1) > 0 for end in pairs.T)
    overlap, is_told = (first & second).any(), reading.friend_columns is not None
    for end, other in (ends, ends[::-1]):
        if names.is_group(end) and (names.is_person(other) or names.plain(other) == "id") and not is_told:
            raise InputError(
                f"{file}: {quoted(end)} names groups, and not users. To make friends of those who "
                f"share one, give {storing('friends_by').set_to(end)}. If it does name users, give "
                f"{storing('friend_columns').set_to(','.join(ends))}."
            )
        if names.is_against(end) and not is_told:
            raise InputError(
                f"{file}: {quoted(end)} sounds like people to keep apart. If they are friends, give "
                f"{storing('friend_columns').set_to(','.join(ends))}."
            )
    known = [side[:described].any() for side in (first, second)]
    is_one_sided = known[0] != known[1] and len(pairs) > 2
    has_groups = len(pairs) > 3 and 1 < min(first.sum(), second.sum()) < len(pairs) and not all(known)
    # Where ids are small numbers, those of groups are users' by chance.
    is_lopsided = (
        len(pairs) > 3 and 1 < second.sum() <= first.sum() / 2 and pairs[:, 1].max() < 2 * second.sum()
    )
    if overlap and is_lopsided and not is_told and not names.are_ends(*ends):
        reading.warn(
            f"{file}: {quoted(ends[1])} has only {second.sum():,} values. If they name groups, give "
            f"{storing('friends_by').set_to(ends[1])}."
        )
    if not overlap and (is_one_sided or has_groups):
        group = ends[int(known[0] if is_one_sided else second.sum() <= first.sum())]
        reading.warn(
            f"{file}: nobody is in both {quoted(ends[0])} and {quoted(ends[1])}, so they may be "
            f"different things. If {quoted(group)} names groups, give "
            f"{storing('friends_by').set_to(group)}. {storing('friend_columns')} names other columns."
        )


def check_ids(file: str, everyone: pa.Array, described: int, degrees: np.ndarray, reading: Reading) -> None:
    """Ids that are not like people's. Those after the first `described` have no row of their own."""
    strangers = everyone[described:][:_SAMPLE].to_pylist()
    some = everyone[:_SAMPLE].to_pylist()
    odd = [own for own in (*some, *strangers) if looks_like_a_date(own)]
    if sum(map(numeric.is_word, some)) >= max(2, len(some) / 2):
        odd += [
            own for own in strangers if own.lower() in _MARKS and (len(own) > 1 or own.isdigit() or described)
        ]
    if odd:
        reading.warn(
            f"{file}: some users are called {quoted(*list(dict.fromkeys(odd))[:3])}, so a column may have "
            f"been misread. Give {storing('friend_columns')} the columns of people, or "
            f"{storing('matrix').set_to(True)} for a matrix."
        )
    if any(has_character(everyone, mark) for mark in ";|\n"):
        lists = everyone.filter(pc.match_substring_regex(everyone, "[;|\n]"))
        if 0 < len(lists) < len(everyone) / 2 and reading.friend_separator is None:
            reading.warn(
                f"{file}: {quoted(lists[0].as_py())} looks like a list, but is read as one id. "
                f"If it is a list, give {storing('friend_separator')} its mark."
            )
    for at in np.flatnonzero(degrees[:described] == 0)[:_SAMPLE]:
        if re.match(SUMMARY, own := everyone[at].as_py()):
            reading.warn(
                f"The user {quoted(own)} has no friends, and sounds like a row of totals. If so, remove it."
            )
    if slips := list(_slips(everyone, described, degrees)):
        shown = "; ".join(f"{quoted(own)} may be {quoted(meant)}" for own, meant in slips[:10])
        reading.warn(
            f"{file}: {shown}. Names that differ by a letter are two users, so correct any that is misspelt."
        )


def check_first_user(users: Table, has_friends: np.ndarray, reading: Reading) -> None:
    """A header that was taken for a user has no friends. `has_friends` is by row."""
    if not users.has_header and len(has_friends) > 2 and not has_friends[0] and has_friends[1:].mean() > 0.9:
        reading.warn(
            f"{users.where(0)}: this user alone has no friends. "
            f"If it is the header, give {header_flag('users', users.lines[0])}."
        )


def _slips(everyone: pa.Array, described: int, degrees: np.ndarray) -> Iterator[tuple[str, str]]:
    """Names one letter from a user's: those that have no row or, if nobody has one, rare whole names."""
    others = everyone[:described] if described else everyone
    suspects = everyone[described:] if described else everyone.filter(degrees == 1)
    if not described and len(everyone) > _SAMPLE:
        return
    long_enough = (
        own for own in suspects[:_SAMPLE].to_pylist() if len(own) > 3 and (described or " " in own)
    )
    tried = [own for own in long_enough if not numeric.is_number(own)][: max(5, _COMPARISONS // len(others))]
    for own in tried[:200]:
        half = len(own) // 2  # one change leaves one half as it is
        near = others.filter(
            pc.or_(pc.starts_with(others, own[:half]), pc.ends_with(others, own[half + 1 :]))
        )
        meant = (other for other in near[:_SAMPLE].to_pylist() if _differ_by_a_letter(own, other))
        if found := next(meant, None):
            yield own, found


def _differ_by_a_letter(one: str, other: str) -> bool:
    """One is added, left out or changed, or two change places. `user17` and `user18` are meant to differ."""
    if abs(len(one) - len(other)) > 1 or one.lower() == other.lower():
        return False
    at = next(
        (at for at, (own, theirs) in enumerate(zip(one, other)) if own != theirs), min(len(one), len(other))
    )
    one, other = one[at:], other[at:]
    is_near = one[1:] in (other, other[1:]) or one == other[1:] or one[1::-1] + one[2:] == other
    return is_near and not any(map(str.isdigit, one[:1] + other[:1]))
