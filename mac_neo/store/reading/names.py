"""What users are called on screen, and who is called so."""

from collections.abc import Iterable, Mapping
from functools import partial

from mac_neo.engine.question import Question
from mac_neo.engine.why.names import Extent, Names
from mac_neo.store.datasets.arguments import as_asked
from mac_neo.store.datasets.dataset import Dataset, get_dataset, id_values
from mac_neo.store.driver.connection import Connection, Transaction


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
