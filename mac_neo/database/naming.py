"""Whom the names in a question mean."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from mac_neo.engine.name_words import has_every_word
from mac_neo.errors import InputError, NotFoundError, listed
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.name_search import find_by_name
from mac_neo.store.reading.names import users_called

_tell: ContextVar[Callable[[str], object] | None] = ContextVar("tell", default=None)


@contextmanager
def taking_loose_names(tell: Callable[[str], object]) -> Iterator[None]:
    """Let a name mean the one user who has all its words, and `tell` who that is.

    It is for a person who reads what is told. A program's id that has gone must not become somebody else.
    """
    before = _tell.set(tell)
    try:
        yield
    finally:
        _tell.reset(before)


def ids_of(connection: Connection, dataset: Dataset, names: list[str]) -> dict[str, str]:
    """A name that is like nobody's gets no id, for the reading of the core to say what is wrong with it."""
    namesakes = users_called(connection, dataset, names)
    for name, found in namesakes.items():
        if len(found) > 1:
            raise InputError(
                f"Several users of {dataset.name!r} are called {name!r}. Give one's id: {listed(found, 7)}."
            )
    ids, tell = {name: found[0] for name, found in namesakes.items()}, _tell.get()
    for name in [name for name in names if name not in ids]:
        if not (nearest := find_by_name(connection, dataset, name).nearest):
            break
        meant = {user: theirs for user, theirs in nearest.items() if has_every_word(theirs, name)}
        if len(meant) != 1 or not tell:
            offer = _either(meant or nearest)
            raise NotFoundError(f"The dataset {dataset.name!r} has no user {name!r}. Did you mean {offer}?")
        (ids[name],) = meant
        tell(f"Took {name!r} to mean {_either(meant)}.")
    return ids


def _either(names: dict[str, str]) -> str:
    shown = [repr(name) if user == name else f"{name!r} (id {user!r})" for user, name in names.items()]
    return " or ".join(shown[:5])
