"""Reads that are not torn by other people's edits, and what may be kept from one to the next.

Neo4j lets a transaction see commits that others make while it runs. The bookmark tells whether any were.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Connection, Transaction

_ATTEMPTS = 5

T = TypeVar("T")
Memo = dict[Any, Any]  # things that were read, and are still true because nothing has been committed since


def read_settled(
    connection: Connection, work: Callable[[Transaction, Memo], T], same: Callable[[T, T], bool]
) -> tuple[T, bool]:
    """Read until nothing was committed meanwhile, or two readings agree. Also tells whether it got there."""
    _, before = connection.read_marked(lambda tx: None)
    earlier: T | InputError | None = None
    for _ in range(_ATTEMPTS):
        outcome, after = _attempt(connection, work, before)
        if isinstance(outcome, InputError) or isinstance(earlier, InputError):
            agree = repr(outcome) == repr(earlier)
        else:
            agree = earlier is not None and same(earlier, outcome)
        settled = after == before or agree
        if settled:
            break
        earlier, before = outcome, after
    if isinstance(outcome, InputError):
        raise outcome
    return outcome, settled


def _attempt(
    connection: Connection, work: Callable[[Transaction, Memo], T], bookmark: frozenset[str]
) -> tuple[T | InputError, frozenset[str]]:
    valid_at, memo = connection.kept.get("memo", (None, {}))
    if valid_at != bookmark or not bookmark:
        memo = {}
        connection.kept["memo"] = bookmark, memo

    def refusing(tx: Transaction) -> T | InputError:
        try:
            return work(tx, memo)
        except InputError as error:  # such as an unknown user, who was only being replaced
            return error

    return connection.read_marked(refusing)
