"""A question, its core and its region, in the form that every algorithm searches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mac_neo.engine.cohesion.core import peel_graph
from mac_neo.engine.cohesion.dense import dense_ranks
from mac_neo.engine.cohesion.peel import PeelGraph, new_trace, peel, score_at
from mac_neo.engine.graph import Graph, positions
from mac_neo.engine.question import Question
from mac_neo.engine.weights.region import Region
from mac_neo.engine.weights.scaling import tied_scores, unit_sized
from mac_neo.kernels import kernel


@dataclass
class Problem:
    question: Question
    graph: Graph  # the maximal community
    values: np.ndarray  # (users, d), scaled and inverted
    region: Region

    @cached_property
    def peel_graph(self) -> PeelGraph:
        """Its values are in the region's coordinates, and equal for users who tie throughout the region.

        They are measured from a query user's, where precision matters most, and are below 1 in size.
        """
        query = positions(self.graph, self.question.query)
        values = tied_scores(self.values, self.region.basis)
        values = unit_sized(values - values[:, query[:1]])
        return peel_graph(self.graph, query, self.question.least_friends, np.ascontiguousarray(values))

    def ranks_at(self, point: np.ndarray) -> np.ndarray:
        """The rank from 0 at which each user joins the chain at a generic point; negative for the others."""
        scores = np.empty(len(self.graph))
        score_at(self.peel_graph.values, np.ascontiguousarray(point), scores)
        return self.ranks_by(scores)

    def ranks_by(self, scores: np.ndarray) -> np.ndarray:
        if self.question.cohesion != "core":
            return dense_ranks(self.graph, self.question, scores)
        return _ranks(self.peel_graph, scores, self.question.top)


@kernel
def _ranks(graph: PeelGraph, scores: np.ndarray, top: int) -> np.ndarray:
    trace = new_trace(len(scores))
    peel(graph, scores, top, trace)
    return trace.ranks.copy()
