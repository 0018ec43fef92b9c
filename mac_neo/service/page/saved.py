"""The saved results as the page lists them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from mac_neo.browser import find_browser
from mac_neo.database import Database
from mac_neo.errors import MacNeoError
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.names import user_names
from mac_neo.store.results.catalog import get_result

AT_ONCE = 20


def saved_results(db: Database, offset: int) -> dict[str, Any]:
    """The next few, newest first. One that is linked to nobody has no `address` until it is opened."""
    found, browser = db.results(limit=AT_ONCE + 1, offset=offset), find_browser()
    results = [
        each
        | _people(db.connection, each)
        | {"address": browser.link(each["name"]) if each["links"] and each["partition_count"] else None}
        for each in found[:AT_ONCE]
    ]
    return {"results": results, "more": len(found) > AT_ONCE}


def _people(connection: Connection, result: Mapping[str, Any]) -> dict[str, list[str]]:
    """Its `query` and `around`, by name where they have one."""
    people, names = {"query": result["query"], "around": []}, {}
    with suppress(MacNeoError):  # a result can outlive its dataset, and may just have been deleted
        people["around"] = connection.read(lambda tx: get_result(tx, result["name"])).get("around", [])
        names = user_names(connection, result["dataset"], [*people["query"], *people["around"]])
    return {option: [names.get(user, user) for user in users] for option, users in people.items()}
