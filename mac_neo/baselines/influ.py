"""Influ: influential communities (Li, Qin, Yu and Mao 2015), found by one peel."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mac_neo.baselines.found import Found, Valued, check_time, gather
from mac_neo.baselines.levels import Attribute, Axis, components, peelable
from mac_neo.engine.budget import DEFAULT_SECONDS, Budget
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import check_count


def influential(
    graph: Graph,
    influence: Attribute,
    *,
    k: int,
    top: int = 1,
    non_contained: bool = False,
    seconds: float | None = DEFAULT_SECONDS,
) -> Found:
    """The `top` connected k-cores that are maximal for their lowest influence, which is their `value`.

    Args:
        influence: an attribute's name, or one number a user. Users who lack it are left out.
        non_contained: give only the communities that hold no other.

    >>> graph = Graph("abc", [(0, 1), (1, 2)], {"fame": [9, 8, 2]})
    >>> [(found, found.value) for found in influential(graph, "fame", k=1, top=2).communities]
    [({'a', 'b'}, 8.0), ({'a', 'b', 'c'}, 2.0)]
    """
    budget, top = Budget(seconds), check_count("top", top, least=1)
    return gather(islice(_best_first(graph, Axis(graph, influence), k, non_contained, budget), top), budget)


def _best_first(graph: Graph, axis: Axis, k: int, non_contained: bool, budget: Budget) -> Iterator[Valued]:
    """Only the rounds that are asked for pay for finding their component."""
    whole = peelable(graph, k)
    leaves_at = axis.peel(whole, axis.known)
    rounds = _final_rounds(graph, leaves_at, k) if non_contained else np.bincount(leaves_at + 1)[1:]
    for level in np.flatnonzero(rounds)[::-1].tolist():
        check_time(budget)
        for members in components(whole, leaves_at >= level, leaves_at == level):
            if not non_contained or leaves_at[members].max() == level:
                yield Valued(graph, members, axis.values.item(level))


def _final_rounds(graph: Graph, leaves_at: np.ndarray, k: int) -> np.ndarray:
    """Marks the rounds that may take a whole component: over k users leave whom no friend outlasts."""
    first, second = graph.edges.T
    last = leaves_at >= 0
    last[first[leaves_at[first] < leaves_at[second]]] = False
    last[second[leaves_at[second] < leaves_at[first]]] = False
    return np.bincount(leaves_at[last]) > k
