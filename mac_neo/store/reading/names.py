"""What users are called on screen, and who is called so."""

from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from functools import partial
from typing import NamedTuple

from mac_neo.engine.question import Question
from mac_neo.engine.why.names import Extent, Names
from mac_neo.store.datasets.arguments import as_asked
from mac_neo.store.datasets.dataset import Dataset, get_dataset, id_values
from mac_neo.store.driver.connection import Connection, Transaction

_SHORTLIST = 200
_LEAST_LIKENESS = 0.6


class NameMatches(NamedTuple):
    """Each holds names by id."""

    exact: dict[str, str]
    nearest: dict[str, str]  # of the others, the likest first


def user_names(
    connection: Connection, dataset: Dataset | str, ids: Iterable[str], question: Question | None = None
) -> dict[str, str]:
    """The name of each of these users who has one, in their order."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, str]:
        asked = as_asked(tx, get_dataset(tx, dataset) if isinstance(dataset, str) else dataset, question)
        (row,) = tx.rows(asked.reading("reading/names/of_users"), values=id_values(wanted))
        names = dict(zip(row["ids"], row["names"]))
        return {user: names[user] for user in wanted if user in names}

    return connection.read(read)


def users_called(connection: Connection, dataset: Dataset, names: list[str]) -> dict[str, list[str]]:
    """The ids of all who have each of these names, for those that anybody has."""
    (row,) = connection.read(lambda tx: tx.rows(dataset.reading("reading/names/called"), names=names))
    found: dict[str, list[str]] = {}
    for user, name in sorted(zip(row["ids"], row["names"])):
        found.setdefault(name, []).append(user)
    return found


def answer_names(connection: Connection, dataset: str, names: Mapping[str, str], extent: Extent) -> Names:
    """Names for an answer to hold. The dataset is not asked until somebody is looked for by name."""
    return Names(names, extent, partial(_users_meant, connection, dataset))


def _users_meant(connection: Connection, name: str, given: str) -> list[str]:
    dataset = connection.read(lambda tx: get_dataset(tx, name))
    if connection.read(lambda tx: dataset.find_users(tx, [given])):
        return [given]
    return users_called(connection, dataset, [given]).get(given, [])


def with_namesakes(
    connection: Connection, dataset: Dataset, core: list[str], known: Mapping[str, str], question: Question
) -> Names:
    """The known names, those of the rest of the core, and those of all who share one of them."""
    names = dict(known)
    if dataset.name_property != dataset.names.user_id:
        if unread := [user for user in core if user not in names]:
            read = user_names(connection, dataset, unread, question)
            names |= {user: name for user, name in read.items() if name != user}
        if names:
            for name, users in users_called(connection, dataset, sorted(set(names.values()))).items():
                names |= {user: name for user in users if user not in names and user != name}
    return Names(names, "core and namesakes")


def find_by_name(connection: Connection, dataset: str, name: str, limit: int = 8) -> NameMatches:
    """The users who have exactly this name, and those with one like it: up to `limit` of each."""
    typed = name.lower()
    pairs = sorted({typed[start : start + 2] for start in range(min(max(len(typed) - 1, 1), 100))})

    def read(tx: Transaction) -> dict[str, str]:
        query = get_dataset(tx, dataset).reading("reading/names/alike")
        rows = tx.rows(query, name=name, pairs=pairs, limit=_SHORTLIST + limit)
        return {row["id"]: row["name"] for row in rows}

    found = connection.read(read)
    likeness = {user: _likeness(typed, theirs.lower()) for user, theirs in found.items() if theirs != name}
    nearest = sorted(
        (user for user in likeness if likeness[user] >= _LEAST_LIKENESS), key=lambda user: -likeness[user]
    )
    exact = [user for user in found if found[user] == name]
    return NameMatches(*({user: found[user] for user in users[:limit]} for users in (exact, nearest)))


def _likeness(typed: str, name: str) -> float:
    """A part of a name, such as a surname, counts for more than a slip in the whole."""
    return SequenceMatcher(None, typed, name).ratio() + (typed in name)
