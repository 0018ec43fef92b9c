"""A question, its core and its region, in the form that every algorithm searches."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mac_neo.engine.answer.community import Community, chain_of
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.cohesion.core import peel_graph
from mac_neo.engine.cohesion.dense import dense_ranks
from mac_neo.engine.cohesion.peel import PeelGraph, new_trace, peel_at
from mac_neo.engine.graph import Graph, positions
from mac_neo.engine.question import Question
from mac_neo.engine.weights.comparable import comparable_values
from mac_neo.engine.weights.region import Region
from mac_neo.engine.weights.ties import levels_at
from mac_neo.errors import MacNeoError
from mac_neo.kernels import kernel


@dataclass
class Problem:
    question: Question
    graph: Graph  # the maximal community
    values: np.ndarray  # (users, d), scaled and inverted
    region: Region

    @cached_property
    def comparable(self) -> np.ndarray:
        return comparable_values(self.graph, self.question, self.region)

    @cached_property
    def peel_graph(self) -> PeelGraph:
        query = positions(self.graph, self.question.query)
        return peel_graph(self.graph, query, self.question.least_friends, self.comparable)

    def levels_at(self, weights: np.ndarray) -> np.ndarray:
        """Numbers that are in the order of the users' scores, and equal for those who tie."""
        return levels_at(self.comparable, np.ascontiguousarray(weights))

    def ranks_at(self, weights: np.ndarray, budget: Budget | None = None) -> np.ndarray:
        """The rank from 0 at which each user joins the chain; negative for the others."""
        if self.question.cohesion != "core":
            return dense_ranks(self.graph, self.question, self.levels_at(weights), budget)
        return _ranks(self.peel_graph, np.ascontiguousarray(weights), self.question.top)

    def chain_at(self, weights: np.ndarray, settled: Iterable[Any], budget: Budget) -> list[Community]:
        """The communities at exact weights. A peel is quicker than a look at the `settled` partitions."""
        try:
            return chain_of(self.graph, self.ranks_at(weights, budget))
        except OutOfTime:
            late = f"Time ran out before the {self.question.cohesion} at these weights was found."
            raise MacNeoError(f"{late} Allow more seconds.") from None


@kernel
def _ranks(graph: PeelGraph, weights: np.ndarray, top: int) -> np.ndarray:
    trace = new_trace(len(graph.slack))
    peel_at(graph, weights, np.empty(len(graph.slack)), top, trace)
    return trace.ranks.copy()
