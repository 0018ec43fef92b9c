"""The saved results as the page lists them."""

from typing import Any

from mac_neo.browser import find_browser
from mac_neo.database import Database

AT_ONCE = 20


def saved_results(db: Database, offset: int) -> dict[str, Any]:
    """The next few, newest first. One that is linked to nobody has no `address` until it is opened."""
    found, browser = db.results(limit=AT_ONCE + 1, offset=offset), find_browser()
    results = [
        each | {"address": browser.link(each["name"]) if each["links"] and each["partition_count"] else None}
        for each in found[:AT_ONCE]
    ]
    return {"results": results, "more": len(found) > AT_ONCE}
