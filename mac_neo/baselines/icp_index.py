"""Influ+: the ICP-index, which holds the influential communities of every k as a forest."""

from itertools import count
from typing import NamedTuple

import numpy as np

from mac_neo.baselines.found import Found, Valued, gather
from mac_neo.baselines.levels import Attribute, Axis, peelable
from mac_neo.engine.budget import DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.disjoint_sets import find
from mac_neo.engine.cohesion.peel import PeelGraph
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import check_count, check_k
from mac_neo.kernels import kernel, leaf_kernel


class Forest(NamedTuple):
    """Each user is stored once, in an order that makes every subtree one slice."""

    users: np.ndarray
    nodes: np.ndarray  # rows (start, size, level, highest level within), best first
    leaves: np.ndarray  # the rows of the communities that hold no other


class InfluenceIndex:
    """Gives the same communities as `influential`, in time that depends only on how many are asked for.

    It serves one influence. `build` indexes every k; otherwise each k is indexed when it is first asked.

    >>> index = InfluenceIndex(Graph("abc", [(0, 1), (1, 2)], {"fame": [9, 8, 2]}), "fame")
    >>> index.build(), index.influential(k=1).communities
    (True, [{'a', 'b'}])
    """

    def __init__(self, graph: Graph, influence: Attribute) -> None:
        self._graph, self._axis = graph, Axis(graph, influence)
        self._forests: dict[int, Forest] = {}

    def build(self, seconds: float | None = DEFAULT_SECONDS) -> bool:
        """Index every k that has a core. Returns False if time ran out; call it again to go on."""
        budget, usable = Budget(seconds), self._axis.known
        for k in count(1):
            fresh = k not in self._forests
            users = self._forest(k, usable).users
            if not len(users) or (fresh and budget.elapsed > budget.seconds):
                break
            usable = np.zeros(len(usable), bool)
            usable[users] = True
        return not len(users)

    def influential(self, *, k: int, top: int = 1, non_contained: bool = False) -> Found:
        """The `top` communities, best first."""
        budget, top = Budget(None), check_count("top", top, least=1)
        users, nodes, leaves = self._forest(check_k(k), self._axis.known)
        communities = (
            Valued(self._graph, users[start : start + size], self._axis.values.item(level))
            for start, size, level, _ in (leaves if non_contained else nodes)[:top].tolist()
        )
        return gather(communities, budget)

    def _forest(self, k: int, usable: np.ndarray) -> Forest:
        if k not in self._forests:
            whole = peelable(self._graph, k)
            leaves_at = self._axis.peel(whole, usable)
            core = np.flatnonzero(leaves_at >= 0)
            users, nodes = _grow_forest(whole, leaves_at, core[np.argsort(-leaves_at[core], kind="stable")])
            self._forests[k] = Forest(users, nodes, nodes[nodes[:, 2] == nodes[:, 3]])
        return self._forests[k]


class Trees(NamedTuple):
    """Union-find whose sets are linked lists that start at their root. Joining keeps each list in one run."""

    parents: np.ndarray
    nexts: np.ndarray
    lasts: np.ndarray
    sizes: np.ndarray
    peaks: np.ndarray  # the highest level in each set


@kernel
def _grow_forest(graph: PeelGraph, leaves_at: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Undo the peel's rounds, last first. Each component that a round touches is a node."""
    arrays, nodes = np.empty((6, len(leaves_at)), np.int32), np.empty((len(order), 4), np.int32)
    trees, noted = Trees(arrays[0], arrays[1], arrays[2], arrays[3], arrays[4]), arrays[5]
    for user in order:
        trees.parents[user] = trees.lasts[user] = user
        trees.sizes[user], trees.peaks[user], noted[user] = 1, leaves_at[user], -1
    first = found = 0
    for index, user in enumerate(order):
        level = leaves_at[user]
        _join_friends(graph, leaves_at, user, trees)
        if index + 1 == len(order) or leaves_at[order[index + 1]] != level:
            for earlier in range(first, index + 1):
                root = find(trees.parents, np.int32(order[earlier]))
                if noted[root] != level:
                    nodes[found, 0], nodes[found, 1] = root, trees.sizes[root]
                    nodes[found, 2], nodes[found, 3] = level, trees.peaks[root]
                    noted[root], found = level, found + 1
            first = index + 1
    users, places = np.empty(len(order), np.int32), noted
    _lay_out(trees, order, users, places)
    for node in range(found):
        nodes[node, 0] = places[nodes[node, 0]]
    return users, nodes[:found]


@leaf_kernel
def _join_friends(graph: PeelGraph, leaves_at: np.ndarray, user: int, trees: Trees) -> None:
    root = find(trees.parents, np.int32(user))
    for arc in range(graph.offsets[user], graph.offsets[user + 1]):
        friend = np.int32(graph.friends[arc])
        other = find(trees.parents, friend) if leaves_at[friend] >= leaves_at[user] else root
        if other != root:
            if trees.sizes[other] > trees.sizes[root]:
                root, other = other, root
            trees.parents[other], trees.nexts[trees.lasts[root]] = root, other
            trees.lasts[root] = trees.lasts[other]
            trees.sizes[root] += trees.sizes[other]
            trees.peaks[root] = max(trees.peaks[root], trees.peaks[other])


@leaf_kernel
def _lay_out(trees: Trees, core: np.ndarray, users: np.ndarray, places: np.ndarray) -> None:
    place = 0
    for root in core:
        user = root
        for _ in range(trees.sizes[root] if trees.parents[root] == root else 0):
            users[place], places[user] = user, place
            user, place = trees.nexts[user], place + 1
