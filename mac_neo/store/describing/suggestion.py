"""A first question for a dataset, which is checked to have an answer."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mac_neo.engine.cohesion.core import find_core
from mac_neo.engine.graph import Graph
from mac_neo.engine.kinds import kind_of
from mac_neo.engine.question import Question, ask
from mac_neo.store.describing.merits import sounds_like_a_merit
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.fetch import Fetch

_WIDENINGS = 15
_WORTH_SEEING = 20  # users in a core
_UNLIKE = 3  # attributes whose spans differ by more are scaled, or the widest would decide alone
_WITHOUT_NUMBERS: dict[str, Any] = {"weights": ["mutual_friends()", "friends()"], "scale": "rank"}
_PATIENCE = 20_000_000  # operations
_GROUP_SIZES = (*range(6, 13), 5, 4, 3)


def suggest(
    connection: Connection, reader: DatasetReader, seed: dict[str, Any], ranges: dict[str, Any]
) -> dict[str, Any] | None:
    """Widen t until the seed's core is worth seeing or has stopped growing. Without places, leave t out."""
    query, k, computed = [seed["user"]], seed["k"], reader.dataset.fragments.attribute_names
    # A seed that an earlier release stored may weigh anything.
    merits = [name for name in seed["weights"] if name in computed or sounds_like_a_merit(name)]
    stored = merits or seed["weights"]
    question = Question(k, dict.fromkeys(stored, (0.0, 1.0)), query=tuple(query))
    fetch = Fetch(connection, reader, question)

    def core_at(t: float | None) -> Graph:
        near = None if t is None else fetch.range.around_users(fetch.nodes, t)
        return find_core(fetch.among(near)[0], query, k).graph

    best, core = None, Graph([], [])
    for t in _round_numbers(seed["road"]) if seed["road"] else ():
        found = core_at(t)
        grew = len(found) > len(core)
        if grew:
            best, core = t, found
        if len(core) >= _WORTH_SEEING or (len(core) and not grew):
            break
    if not len(core) and not len(core := core_at(None)):
        return None
    spans = [ranges[name]["max"] - ranges[name]["min"] for name in stored]
    scale = "minmax" if stored and max(spans) > _UNLIKE * min(spans) else "none"
    weighing = {"weights": stored, "scale": scale} if stored else _WITHOUT_NUMBERS
    return {"query": query, "k": k, "t": best, **weighing, "size": _group_size(core, query[0], k)}


def _group_size(core: Graph, user: str, k: int) -> int | None:
    """The first size at which a brief search finds a group around the user."""
    for size in (size for size in _GROUP_SIZES if size > k):
        question = ask(user, k=k, size=size)
        if kind_of(question).size_of_any(core, np.ones(len(core), bool), question, _PATIENCE):
            return size
    return None


def _round_numbers(start: float) -> Iterator[float]:
    """1, 2, 5, 10, 20 and so on, from above `start`."""
    first = math.floor(3 * math.log10(start)) + 2
    for step in range(first, first + _WIDENINGS):
        yield float(f"{'125'[step % 3]}e{step // 3}")
