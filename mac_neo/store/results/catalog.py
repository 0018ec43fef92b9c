"""Finds results by name or by tag, and says what each holds without opening it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from mac_neo.engine.question import check_count
from mac_neo.errors import InputError, NotFoundError, listed
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.formats import check_format

Summary = dict[str, Any]
Tags = str | Iterable[str] | None
Names = str | Iterable[str] | None

MOST_TAGS, LONGEST_TAG = 64, 200
_ALL = 2**31 - 1
_SUMMARISED = ["name", "dataset", "created", "format", "query", "k", "t", "top", "attributes", "algorithm"]
_SUMMARISED += ["cohesion", "users", "partition_count", "stored_partitions", "coverage", "stored_share"]
_SUMMARISED += ["extras", "size", "unit", "distance"]


def check_tags(given: Tags) -> list[str]:
    tags = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
    tags = [given] if isinstance(given, str) else tags
    for tag in tags:
        if not (isinstance(tag, str) and tag.strip() and tag.isprintable() and len(tag) <= LONGEST_TAG):
            raise InputError(
                f"{tag!r:.60} cannot be a tag. Give a text of 1 to {LONGEST_TAG} printable characters."
            )
    if len(tags) > MOST_TAGS:
        raise InputError(f"There are over {MOST_TAGS} tags. Give fewer.")
    return list(dict.fromkeys(tags))


def list_results(
    connection: Connection, dataset: str | None = None, tags: Tags = None, limit: int = 0, offset: int = 0
) -> list[Summary]:
    """Those that have all the tags, newest first. A `limit` of 0 is none."""
    page = {
        "skip": min(check_count("offset", offset, least=0), _ALL),
        "limit": min(check_count("limit", limit, least=0) or _ALL, _ALL),
    }
    wanted = check_tags(tags)
    rows = connection.read(lambda tx: tx.rows("results/list", dataset=dataset, tags=wanted, **page))
    return [summary_of(row["result"]) for row in rows]


def select_results(tx: Transaction, dataset: str | None = None, tags: Tags = None) -> list[Row]:
    """Like `list_results`, but by name, and with only what tells them apart."""
    return [row["result"] for row in tx.rows("results/names", dataset=dataset, tags=check_tags(tags))]


def choose_results(
    connection: Connection, names: Names = None, dataset: str | None = None, tags: Tags = None
) -> list[Row]:
    """The named results, or all for None, as far as they have the dataset and the tags. It refuses a slip."""
    wanted = list(dict.fromkeys([names] if isinstance(names, str) else () if names is None else names))
    if names is not None and not wanted:
        return []

    def choose(tx: Transaction) -> list[Row]:
        if not wanted:
            return select_results(tx, dataset, tags)
        found = [tx.value("results/get", name=name) or get_result(tx, name) for name in wanted]
        found = [held for held in found if dataset in (None, held["dataset"])]
        return [held for held in found if set(check_tags(tags)) <= set(held.get("tags", ()))]

    chosen = connection.read(choose)
    if not chosen and (wanted or dataset is not None or check_tags(tags)):
        raise NotFoundError(_none_like(connection.read(select_results), dataset, check_tags(tags)))
    return chosen


def _none_like(results: list[Row], dataset: str | None, tags: list[str]) -> str:
    asked = [
        *(f"the tag {tag!r}" for tag in tags),
        *([] if dataset is None else [f"the dataset {dataset!r}"]),
    ]
    known = sorted({tag for result in results for tag in result["tags"] or ()})
    unknown = next((tag for tag in tags if tag not in known), None)
    remedy = "See `mac-neo results list`."
    if unknown and known:
        remedy = f"Choose from {listed(get_close_matches(unknown, known) or known, 20)}."
    return f"No such result has {' and '.join(asked)}. {remedy}"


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
        newest = tx.rows("results/list", dataset=None, tags=[], skip=0, limit=20)
        others = ", ".join(repr(row["result"]["name"]) for row in newest)
        remedy = f"Choose one of {others}." if others else "Save the answer of a search first."
        raise NotFoundError(f"There is no result {name!r}. {remedy}")
    check_readable(held)
    return held


def check_readable(held: Row) -> None:
    check_format(f"The result {held['name']!r}", held.get("format"))


def summary_of(held: Row) -> Summary:
    counted: int = held.get("member_count", 0) if held.get("links", True) else 0
    linked: int = held.get("linked_members", counted)
    return {key: held.get(key) for key in _SUMMARISED} | {
        "links": held.get("links", True),
        "tags": held.get("tags", []),
        "lost_members": max(counted - linked, 0),
        "refresh_error": held.get("refresh_error"),
    }
