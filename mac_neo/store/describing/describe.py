"""What `datasets` shows."""

import json
from datetime import UTC, datetime
from typing import Any

from mac_neo.engine.meaning import offered_attributes
from mac_neo.engine.question.option import as_json
from mac_neo.errors import InputError, MacNeoError
from mac_neo.store.datasets.dataset import Dataset, dataset_names, get_dataset
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.describing.census import LARGE, Census, distance_of, read_census
from mac_neo.store.describing.suggestion import suggest
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.copying import differ_now
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Entry, Memo
from mac_neo.store.reading.properties import DatasetCatalogue
from mac_neo.store.reading.settling import read_settled

DESCRIBED = Entry(dict[bool, str], Part.ALL, may_age=False)  # as JSON, by `refresh`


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
        reader = DatasetReader(tx, get_dataset(tx, name), memo)
        dataset, kept = reader.dataset, reader.kept(DESCRIBED)
        if refresh not in kept:
            stored = None if refresh else dataset.summary
            figures: dict[str, Any] = (
                json.loads(stored)
                if stored
                else {**read_census(DatasetReader(tx, dataset)).figures(), "as_of": None}
            )
            seed = figures.pop("seed")
            try:
                suggestion = seed and suggest(connection, reader, seed, figures["attributes"])
            except InputError:  # a stored seed was edited away, or users near it share an id
                suggestion = None
            distance = distance_of(figures)
            derived = offered_attributes(DatasetCatalogue(reader).lists(), has_distance=bool(distance))
            figures |= {"derived_attributes": derived, "suggestion": suggestion}
            if reader.copy:  # comparing a large map takes seconds
                differ = None if stored and figures["junctions"] > LARGE else differ_now(reader)
                figures["fixed_roads"] = {"at": reader.copy.fixing.at, "differ": differ}
            kept[refresh] = json.dumps({**_outline(dataset), "distance": distance, **figures})
        return kept[refresh]

    return json.loads(read_settled(connection, read, str.__eq__)[0])


def _outline(dataset: Dataset) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "attached": dataset.attached,
        "geographic": dataset.geographic,
        "indexed": dataset.index is not None,
        "one_way": dataset.one_way,
        "fixed_roads": None,
        "unit": dataset.unit,
        "param": as_json(dataset.fragments.defaults),
    }
