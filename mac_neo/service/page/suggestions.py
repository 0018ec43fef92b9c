"""The datasets that the page offers, each with a first question."""

from typing import Any

from mac_neo.database import Database
from mac_neo.readers.town import DEMO_QUESTION
from mac_neo.store.users import find_by_prefix

UNEVEN = 3  # attributes whose spans differ by more are scaled, or the map would be one patch


def offered_datasets(db: Database) -> list[dict[str, Any]]:
    return [
        {
            "name": dataset["name"],
            "roads": bool(dataset.get("roads")),
            "attributes": dataset.get("attributes", {}),
            "problem": dataset.get("problem"),
            "suggestion": DEMO_QUESTION if _is_demo_town(db, dataset) else _suggestion(dataset),
        }
        for dataset in db.datasets()
    ]


def _is_demo_town(db: Database, dataset: dict[str, Any]) -> bool:
    if not dataset.get("roads") or not DEMO_QUESTION["weights"].keys() <= dataset["attributes"].keys():
        return False
    return all(
        find_by_prefix(db.connection, dataset["name"], user, 1) == [user] for user in DEMO_QUESTION["query"]
    )


def _suggestion(dataset: dict[str, Any]) -> dict[str, Any] | None:
    if not (suggested := dataset.get("suggestion")):
        return None
    extents = [dataset["attributes"][name] for name in suggested["weights"]]
    spans = [extent["max"] - extent["min"] for extent in extents]
    scale = "minmax" if spans and max(spans) > UNEVEN * min(spans) else "none"
    return suggested | {"weights": dict.fromkeys(suggested["weights"]), "scale": scale}
