"""What `datasets` shows."""

import json
import math
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from mac_neo.engine.cohesion.core import find_core
from mac_neo.errors import InputError, MacNeoError
from mac_neo.store.datasets.dataset import Dataset, dataset_names, get_dataset
from mac_neo.store.describing.census import Census, read_census
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.core import Fetch
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Memo, read_settled

_WIDENINGS = 15
_WORTH_SEEING = 20  # users in a core


def describe(
    connection: Connection, name: str | None = None, *, refresh: bool = False
) -> list[dict[str, Any]]:
    """The figures of one dataset or of all, each with a question that has an answer now.

    They are counted afresh, but for a large dataset, which shows those of the time in `as_of` unless
    `refresh` is set. In a list of all, one that cannot be read has only its `name` and a `problem`.
    """
    if name is not None:
        return [_describe(connection, name, refresh)]
    described = []
    for each in connection.read(dataset_names):
        try:
            described.append(_describe(connection, each, refresh))
        except MacNeoError as error:
            if each in connection.read(dataset_names):
                described.append({"name": each, "problem": str(error)})
    return described


def summary_of(census: Census) -> str | None:
    """The figures to store with a dataset, if it is large."""
    if not census.is_large:
        return None
    return json.dumps({**census.figures(), "as_of": datetime.now(UTC).isoformat(timespec="seconds")})


def _describe(connection: Connection, name: str, refresh: bool) -> dict[str, Any]:
    def read(tx: Transaction, memo: Memo) -> str:
        if ("described", name, refresh) not in memo:
            reader = DatasetReader(tx, get_dataset(tx, name))
            stored = None if refresh else reader.dataset.summary
            figures = json.loads(stored) if stored else {**read_census(reader).figures(), "as_of": None}
            seed = figures.pop("seed")
            try:
                suggestion = seed and _suggest(connection, DatasetReader(tx, reader.dataset, memo), seed)
            except InputError:  # a stored seed was edited away, or users near it share an id
                suggestion = None
            memo["described", name, refresh] = json.dumps(
                {**_outline(reader.dataset), **figures, "suggestion": suggestion}
            )
        return memo["described", name, refresh]

    return json.loads(read_settled(connection, read, str.__eq__)[0])


def _outline(dataset: Dataset) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "attached": dataset.attached,
        "geographic": dataset.geographic,
        "indexed": dataset.index is not None,
    }


def _suggest(connection: Connection, reader: DatasetReader, seed: dict[str, Any]) -> dict[str, Any] | None:
    """Widen t until the seed's core is worth seeing or has stopped growing. Without roads, leave t out."""
    query, k = [seed["user"]], seed["k"]
    fetch = Fetch(connection, reader, query, seed["weights"])

    def size(t: float | None) -> int:
        near = None if t is None else fetch.near(fetch.nodes, t)
        return len(find_core(fetch.among(near, k)[0], query, k).graph)

    best, largest = None, 0
    for t in _round_numbers(seed["road"]) if seed["road"] else ():
        found = size(t)
        grew = found > largest
        if grew:
            best, largest = t, found
        if largest >= _WORTH_SEEING or (largest and not grew):
            break
    if not largest and not size(None):
        return None
    return {"query": query, "k": k, "t": best, "weights": seed["weights"]}


def _round_numbers(start: float) -> Iterator[float]:
    """1, 2, 5, 10, 20 and so on, from above `start`."""
    first = math.floor(3 * math.log10(start)) + 2
    for step in range(first, first + _WIDENINGS):
        yield float(f"{'125'[step % 3]}e{step // 3}")
