"""The peel without query users, which influential and skyline communities are both built on."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from mac_neo.engine.bits import as_int
from mac_neo.engine.cohesion.core import peel_graph
from mac_neo.engine.cohesion.peel import ABSENT, APART, PeelGraph, cascade, flood, new_trace
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import check_k
from mac_neo.errors import InputError
from mac_neo.kernels import kernel

Attribute = str | ArrayLike  # a name, or one number a user


class Axis:
    """An attribute as whole-number levels, which count its distinct values from 0."""

    def __init__(self, graph: Graph, attribute: Attribute) -> None:
        column = _column(check_graph(graph), attribute)
        self.known = ~np.isnan(column)
        self.order = column.argsort()
        ascending = column[self.order]
        rises = np.concatenate([[True], ascending[1:] != ascending[:-1]])[: len(column)]
        self.values = ascending[rises]
        self.levels = np.empty(len(column), np.int32)
        self.levels[self.order] = rises.cumsum() - 1

    def peel(self, graph: PeelGraph, usable: np.ndarray) -> np.ndarray:
        """The level at which each user leaves the k-core of the usable users, or -1 for those outside it."""
        return _peel_to_the_end(graph, usable, self.order, self.levels)


def check_graph(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise InputError(f"Cannot search a {type(graph).__name__}. Build a mac_neo.Graph from it.")
    return graph


def peelable(graph: Graph, k: int) -> PeelGraph:
    return peel_graph(graph, np.empty(0, np.uint32), check_k(k))


def components(graph: PeelGraph, present: np.ndarray, seeds: np.ndarray) -> Iterator[np.ndarray]:
    """The components among the present users that hold a seed, in the order of their first seeds."""
    members, borders = _flood_from(graph, present, np.flatnonzero(seeds))
    return (members[start:end].copy() for start, end in pairwise(borders.tolist()))


def _column(graph: Graph, attribute: Attribute) -> np.ndarray:
    if isinstance(attribute, str):
        if attribute not in graph.attributes:
            raise InputError(f"There is no attribute {attribute!r}. Choose from {list(graph.attributes)}.")
        return graph.attributes[attribute]
    column = np.asarray(attribute)
    if column.shape != (len(graph),) or column.dtype.kind not in "biuf":
        raise InputError(f"Give an attribute's name, or one number for each of the {len(graph):,} users.")
    return column.astype(np.float64)


@kernel
def _peel_to_the_end(
    graph: PeelGraph, usable: np.ndarray, order: np.ndarray, levels: np.ndarray
) -> np.ndarray:
    """Slack is counted from the usable side, so a small part of a large graph costs little."""
    trace, leaves_at, count = new_trace(len(usable)), np.empty(len(usable), np.int32), as_int(0)
    for user in range(len(usable)):
        leaves_at[user] = slack = -1
        if usable[user]:
            slack = graph.slack[user]
            for arc in range(graph.offsets[user], graph.offsets[user + 1]):
                slack -= not usable[graph.friends[arc]]
            trace.gone[count] = user
            count += slack < 0
        trace.slack[user] = slack
    count = cascade(graph, trace, as_int(0), count)
    for user in order:
        if trace.slack[user] >= 0:
            trace.slack[user], trace.gone[count] = -1, user
            first, count = count, cascade(graph, trace, count, count + 1)
            for index in range(first, count):
                leaves_at[trace.gone[index]] = levels[user]
    return leaves_at


@kernel
def _flood_from(graph: PeelGraph, present: np.ndarray, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    trace, apart = new_trace(len(present)), as_int(0)
    for user in range(len(present)):
        trace.ranks[user] = APART if present[user] else ABSENT
        apart += present[user]
    members, borders, count = np.empty(apart, np.int32), np.zeros(len(seeds) + 1, np.int64), 0
    for seed in seeds:
        if trace.ranks[seed] == APART:
            apart = flood(graph, trace, np.uint32(seed), as_int(0), apart)[0]
            borders[count + 1] = len(members) - apart
            for index in range(borders[count + 1] - borders[count]):
                members[borders[count] + index] = trace.queue[index]
            count += 1
    return members, borders[: count + 1]
