"""Finds results by name, and says what each holds without opening it."""

from typing import Any

from mac_neo.errors import NotFoundError
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.formats import check_format

Summary = dict[str, Any]

_SUMMARISED = ["name", "dataset", "created", "format", "query", "k", "t", "top", "attributes", "algorithm"]
_SUMMARISED += ["cohesion", "users", "partition_count", "stored_partitions", "coverage", "stored_share"]
_SUMMARISED += ["extras", "size", "unit", "distance"]


def list_results(connection: Connection, dataset: str | None = None) -> list[Summary]:
    """All results, or those of one dataset, newest first."""
    rows = connection.read(lambda tx: tx.rows("results/list", dataset=dataset))
    return [summary_of(row["result"]) for row in rows]


def find_result(connection: Connection, name: str) -> Summary | None:
    """The summary of the result of that name, if there is one."""
    held = connection.read(lambda tx: tx.value("results/get", name=name))
    return summary_of(held) if held else None


def get_result(tx: Transaction, name: str, *, lock: bool = False) -> Row:
    """The properties of a result that must exist, in a format that we can read."""
    query = "results/lock" if lock else "results/get"
    # A look-up that coincides with the commit of a replacement can miss both the old and the new one.
    held = tx.value(query, name=name) or tx.value(query, name=name)
    if not held:
        others = ", ".join(repr(row["result"]["name"]) for row in tx.rows("results/list", dataset=None)[:20])
        remedy = f"Choose one of {others}." if others else "Save the answer of a search first."
        raise NotFoundError(f"There is no result {name!r}. {remedy}")
    check_readable(held)
    return held


def check_readable(held: Row) -> None:
    check_format(f"The result {held['name']!r}", held.get("format"))


def summary_of(held: Row) -> Summary:
    return {key: held.get(key) for key in _SUMMARISED} | {"links": held.get("links", True)}
