"""Lists a dataset's columns with their values, for somebody who chooses among them."""

import math
from collections import Counter
from datetime import date
from typing import Any

from mac_neo.engine.language.meaning import as_written
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.properties import DatasetCatalogue, read_properties

SAMPLE = 5_000  # users
MOST_VALUES = 200  # of one column; the commonest are kept
_KINDS = {bool: "truth", int: "number", float: "number", str: "text", list: "list", date: "date"}

Column = dict[str, Any]


def read_columns(connection: Connection, name: str) -> list[Column]:
    """Each has a `name`, a `kind` and some `values`, and is `complete` if no user has a value beyond those.

    The values of numbers and dates are the least and the greatest, and those of lists are their items.
    """

    def read(tx: Transaction) -> list[Column]:
        reader = DatasetReader(tx, get_dataset(tx, name))
        users, names = reader.nodes("reading/users/sample", limit=SAMPLE), DatasetCatalogue(reader).names()
        hidden = {reader.dataset.names.user_id, *map(as_written, names)}
        held = read_properties(reader, users, [each for each in names if each not in hidden])
        columns = (_column(each, values.tolist(), len(users) < SAMPLE) for each, values in held.items())
        return [column for column in columns if column]

    return connection.read(read)


def _column(name: str, values: list[Any], has_all_users: bool) -> Column | None:
    """A column of several types counts as its commonest. One of points, say, cannot be tested."""
    kinds = Counter(filter(None, map(_kind, values)))
    if not kinds:
        return None
    [(kind, _)] = kinds.most_common(1)
    values = [value for value in values if _kind(value) == kind]
    if kind in ("number", "date"):
        ordered = values if kind == "number" else [value.isoformat()[:10] for value in values]
        return {"name": name, "kind": kind, "values": [min(ordered), max(ordered)], "complete": has_all_users}
    if kind == "list":
        values = [item for items in values for item in items if _kind(item) in ("text", "number")]
    counts = Counter(values)
    commonest = [value for value, _ in counts.most_common(MOST_VALUES)]
    return {
        "name": name,
        "kind": kind,
        "values": sorted(commonest, key=lambda value: str(value).casefold()),
        "complete": has_all_users and len(counts) <= MOST_VALUES,
    }


def _kind(value: Any) -> str | None:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return next((kind for held, kind in _KINDS.items() if isinstance(value, held)), None)
