"""Every operation that writes, with the state of a dataset, its index and its result before and after it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mac_neo.store.datasets.dataset import find_dataset
from mac_neo.store.results.catalog import find_result
from mac_neo.store.results.lifecycle import delete_result
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.index import build_index
from mac_neo.store.writing.load import write_network
from tests.store import versions
from tests.store.results import saved

OLD = replace(versions.OLD, attributes={"x": np.array([5.0, 1, 2, 3]), "y": np.array([5.0, 3, 2, 0])})
TOPS = {"old": 1, "new": 2}  # tell two results apart


class State(NamedTuple):
    """Each is "old", "new" or None."""

    dataset: str | None
    index: str | None
    result: str | None


NOTHING, UNSAVED, SAVED = State(None, None, None), State("old", None, None), State("old", None, "old")
INDEXED, FULL = State("old", "old", None), State("old", "old", "old")


def load_new(connection, name, **options):
    write_network(connection, name, versions.NEW, index=False, **options)


def answer(connection, name, which):
    return saved.search(connection, name, query=["a"], k=1, top=TOPS[which], weights={"x": None, "y": None})


def save(connection, name, which, **options):
    save_result(connection, answer(connection, name, which), name, **options)


def index_of(connection, name):
    dataset = connection.read(lambda tx: find_dataset(tx, name))
    return dataset and dataset.index


def prepare(connection, name, state):
    if state.dataset:
        write_network(connection, name, OLD, index=bool(state.index))
    if state.result:
        save(connection, name, state.result)


def result_version(connection, cypher, name, answers):
    """Which answer the result is, both when it is opened and by plain Cypher."""
    if not find_result(connection, name):
        return None
    opened = saved.chains_of(open_result(connection, name, check=False).partitions)
    assert saved.chains_in(cypher, name) == opened, name
    return next((which for which in answers if answers[which] == opened), opened)


class Operation(NamedTuple):
    run: Callable  # takes a connection, and the name of a dataset and its result
    before: State
    after: State


OPERATIONS = {
    "drop": Operation(drop, FULL, NOTHING),
    "load": Operation(load_new, NOTHING, State("new", None, None)),
    "load --replace": Operation(partial(load_new, replace=True), FULL, State("new", None, "old")),
    "index": Operation(build_index, INDEXED, State("old", "new", None)),
    "save": Operation(partial(save, which="new"), UNSAVED, State("old", None, "new")),
    "save --replace": Operation(partial(save, which="new", replace=True), SAVED, State("old", None, "new")),
    "delete": Operation(delete_result, SAVED, UNSAVED),
}
