"""Reads that are not torn by other people's edits, and for how long a memo serves them.

Neo4j lets a transaction see commits that others make while it runs. The bookmark tells whether any were.
"""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import NamedTuple, TypeVar

from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.own_commits import Bookmark
from mac_neo.store.reading.memo import Memo, OutdatedError

_ATTEMPTS = 5
_MOST_BYTES = 200 * 2**20  # in each of a connection's two memos
EXACT, AGING = "memo", "aging memo"  # their keys in `Connection.kept`

T = TypeVar("T")


class _Kept(NamedTuple):
    bookmark: Bookmark
    memo: Memo
    clock: float  # when the bookmark was last the database's, on the steady clock
    as_of: str  # and on the calendar


def read_settled(
    connection: Connection,
    work: Callable[[Transaction, Memo], T],
    same: Callable[[T, T], bool],
    confirm: Callable[[T], bool | None] = lambda _: None,
) -> tuple[T, bool]:
    """Read until nothing was committed meanwhile, or the outcome stands. Also tells whether it got there.

    `confirm` says whether it stands. Where that gives None, two whole readings must agree.
    """
    earlier: T | InputError | None = None
    for _ in range(_ATTEMPTS):
        kept = _current(connection, EXACT)
        outcome, settled = _attempt(connection, work, kept)
        if isinstance(outcome, InputError):
            settled = settled or repr(outcome) == repr(earlier)
        elif not settled:
            verdict = confirm(outcome)
            comparable = verdict is None and earlier is not None and not isinstance(earlier, InputError)
            settled = same(earlier, outcome) if comparable else bool(verdict)  # type: ignore[arg-type]
        if settled:
            break
        earlier = outcome
    if isinstance(outcome, InputError):
        raise outcome
    return outcome, settled


def read_recent(
    connection: Connection,
    work: Callable[[Transaction, Memo], T],
    max_age: float,
    doubtful: Callable[[T], bool],
) -> tuple[T, str] | None:
    """Read with what was read in the last `max_age` seconds, and tell how old the oldest of that may be.

    None if old rows may be to blame for a refusal or a `doubtful` outcome, or contradict new ones.
    """
    held: _Kept | None = connection.kept.get(AGING)
    kept = held if held and time.monotonic() - held.clock <= max_age else _current(connection, AGING)
    start = _now()
    try:
        outcome, exact = _attempt(connection, work, kept)
    except OutdatedError:
        connection.kept.pop(AGING, None)
        return None
    if exact and connection.kept.get(AGING) is kept:
        kept = connection.kept[AGING] = _Kept(kept.bookmark, kept.memo, *start)
    if not isinstance(outcome, InputError):
        return (outcome, kept.as_of) if exact or not doubtful(outcome) else None
    if exact:
        raise outcome
    return None


def latest_memo(connection: Connection, as_of: str | None) -> Memo:
    """The memo that a reading has just used, given the `as_of` that it told, if any. It may be a new one."""
    kept = connection.kept.get(AGING if as_of else EXACT)
    return kept.memo if kept and as_of in (None, kept.as_of) else Memo(is_aging=bool(as_of))


def timestamp() -> str:
    """The present, as `as_of` gives it."""
    return datetime.now(UTC).isoformat(timespec="seconds")


def _current(connection: Connection, slot: str) -> _Kept:
    """The memo in a slot, less whatever may have been changed since it was read."""
    start, kept = _now(), connection.kept.get(slot)
    _, bookmark = connection.read_marked(lambda tx: None)
    memo = Memo(is_aging=slot == AGING)
    if kept and bookmark and bookmark == kept.bookmark:
        memo = kept.memo
    elif kept and connection.own_commits.are_all(kept.bookmark, bookmark):
        memo = kept.memo.after_own_commits()
    kept = connection.kept[slot] = _Kept(bookmark, memo, *start)
    return kept


def _attempt(
    connection: Connection, work: Callable[[Transaction, Memo], T], kept: _Kept
) -> tuple[T | InputError, bool]:
    """The outcome, and whether all that it was read from is of one moment."""

    def refusing(tx: Transaction) -> T | InputError:
        try:
            return work(tx, kept.memo)
        except InputError as error:  # such as an unknown user, who was only being replaced
            return error

    try:
        outcome, after = connection.read_marked(refusing)
    finally:
        if kept.memo.nbytes > _MOST_BYTES:
            _forget(connection, kept.memo)
    only_ours = not kept.memo.met_fragments and connection.own_commits.are_all(kept.bookmark, after)
    return outcome, after == kept.bookmark or only_ours


def _forget(connection: Connection, memo: Memo) -> None:
    """It is not emptied, as other threads may be reading with it."""
    for slot in (EXACT, AGING):
        if (kept := connection.kept.get(slot)) and kept.memo is memo:
            connection.kept.pop(slot, None)


def _now() -> tuple[float, str]:
    return time.monotonic(), timestamp()
