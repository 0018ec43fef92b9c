"""What every older model returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mac_neo.engine.answer.community import Community
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.graph import Graph


class Valued(Community):
    """A read-only set of ids, with the `value` that its model gives it."""

    def __init__(self, graph: Graph, members: np.ndarray, value: Any) -> None:
        self._graph, self._members, self._rank = graph, members, 0
        self.value = value

    @cached_property
    def positions(self) -> np.ndarray:
        return np.sort(self._members)

    @cached_property
    def _ranks(self) -> np.ndarray:  # type: ignore[override]
        ranks = np.full(len(self._graph), -1, np.int8)
        ranks[self._members] = 0
        return ranks


@dataclass
class Found:
    """A model's communities. They are true ones even when time ran out, but then some may be missing."""

    communities: list[Valued]
    complete: bool
    seconds: float


def gather(communities: Iterable[Valued], budget: Budget) -> Found:
    found = Found([], True, 0.0)
    try:
        for community in communities:
            found.communities.append(community)
    except OutOfTime:
        found.complete = False
    found.seconds = budget.elapsed
    return found


def check_time(budget: Budget) -> None:
    if budget.elapsed > budget.seconds:
        raise OutOfTime
