"""The dataset that the page opens on, with a first question."""

from typing import Any

from mac_neo.database import Database
from mac_neo.engine.rules import USER
from mac_neo.errors import MacNeoError, NotFoundError
from mac_neo.readers.synthetic.town import DEMO_QUESTION, DEMO_SIZE
from mac_neo.store.datasets.dataset import dataset_names, get_dataset
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.properties import DatasetCatalogue
from mac_neo.store.reading.users import find_by_prefix


def offer(db: Database, name: str | None) -> dict[str, Any]:
    """All the names, and what the form needs to know of one dataset: by default the demo, or the first."""
    names = db.connection.read(dataset_names)
    if not names:
        raise NotFoundError("There is no dataset yet. Run mac-neo demo or mac-neo load, and reload the page.")
    if name is None:
        name = "demo" if "demo" in names else names[0]
    try:
        [dataset] = db.datasets(name)
    except MacNeoError as error:  # the others can still be chosen
        return {"names": names, "name": name, "attributes": {}, "problem": str(error)}
    return {
        "names": names,
        "name": name,
        "has_user_column": _has_user_column(db, name),
        **{
            key: dataset[key]
            for key in (
                "attributes",
                "derived_attributes",
                "param",
                "distance",
                "one_way",
                "unit",
                "geographic",
            )
        },
        "suggestion": {"size": DEMO_SIZE} | DEMO_QUESTION
        if _is_demo_town(db, dataset)
        else _suggestion(dataset),
    }


def _has_user_column(db: Database, name: str) -> bool:
    """A rule then cannot name a user, since `user` means that column."""
    return db.connection.read(
        lambda tx: DatasetCatalogue(DatasetReader(tx, get_dataset(tx, name))).holds(USER, "value")
    )


def _is_demo_town(db: Database, dataset: dict[str, Any]) -> bool:
    if not dataset["roads"] or not DEMO_QUESTION["weights"].keys() <= dataset["attributes"].keys():
        return False
    return all(
        find_by_prefix(db.connection, dataset["name"], user, 1) == [user] for user in DEMO_QUESTION["query"]
    )


def _suggestion(dataset: dict[str, Any]) -> dict[str, Any] | None:
    suggested = dataset["suggestion"]
    return suggested and suggested | {"weights": dict.fromkeys(suggested["weights"])}
