"""The extension to top-j: let outsiders in from the top of the dominance graph until the community grows."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int, mix
from mac_neo.engine.cohesion.peel import ABSENT, PeelGraph
from mac_neo.engine.paper.dominance.arcs import Dominance
from mac_neo.engine.paper.dominance.frontier import NOBODY, highest
from mac_neo.engine.paper.local.growth import joiners, let_in, turn_away
from mac_neo.engine.paper.local.verify import Bench, Rank
from mac_neo.engine.weights.ties import compare
from mac_neo.kernels import leaf_kernel


class History(NamedTuple):
    """How the chain grew, so that a waiting piece can go back to it. Place j describes its first j ranks."""

    joined: np.ndarray  # the users of ranks 2 and up, in order
    sizes: np.ndarray  # how many of them
    marks: np.ndarray  # the sum of the members' marks
    names: np.ndarray  # as Chain.name


def new_history(users: int, top: int) -> History:
    places = min(top, users) + 1
    return History(np.empty(users, np.uint32), np.zeros(places, np.int64), *np.zeros((2, places), np.uint64))


@leaf_kernel
def next_rank(
    graph: PeelGraph, dominance: Dominance, bench: Bench, history: History, ranks: np.ndarray, depth: int
) -> Rank:
    """Find the rank after the first `depth` at the witness, and give it to its users.

    Nodes with whom nobody joins are let in without a half-space, so at another witness one may score below
    the key. It then goes back among the outsiders.
    """
    outsiders, key, count = bench.outsiders, as_int(NOBODY), as_int(0)
    while True:
        if count == 0:
            key = highest(dominance.values, outsiders.bits, bench.witness)
            if key == NOBODY:
                break
            let_in(dominance, outsiders, bench.log, key, depth)
        count = joiners(graph, dominance, outsiders.passed, ranks, key, bench.near)
        lowest = _lowest(dominance, bench.near.found[:count], key, bench.witness)
        if lowest != key:
            turn_away(dominance, outsiders, bench.log, lowest)
        elif count > 0:
            break
    uppers = _join(graph, dominance, bench.near.found[:count], depth, history, ranks, bench.uppers)
    return Rank(depth, key, True, uppers, as_int(NOBODY))


@leaf_kernel
def _lowest(dominance: Dominance, users: np.ndarray, lowest: int, witness: np.ndarray) -> int:
    for user in users:
        node = dominance.nodes[user]
        if node < len(dominance.layers) and compare(dominance.values, node, lowest, witness) < 0:
            lowest = node
    return lowest


@leaf_kernel
def _join(
    graph: PeelGraph,
    dominance: Dominance,
    users: np.ndarray,
    depth: int,
    history: History,
    ranks: np.ndarray,
    nodes: np.ndarray,
) -> int:
    """Put users in the rank after the first `depth`. Lists their nodes, and returns how many those are."""
    size, marks, count = history.sizes[depth], history.marks[depth], 0
    for user in users:
        ranks[user], history.joined[size], nodes[count] = depth, user, dominance.nodes[user]
        marks += graph.marks[user]
        size += 1
        count += dominance.nodes[user] < len(dominance.layers)
    history.sizes[depth + 1], history.marks[depth + 1] = size, marks
    history.names[depth + 1] = mix(history.names[depth] ^ marks)
    return count


@leaf_kernel
def go_back(
    dominance: Dominance, bench: Bench, history: History, ranks: np.ndarray, known: int, depth: int
) -> None:
    """Go back from `known` ranks to the first `depth`."""
    for user in history.joined[history.sizes[depth] : history.sizes[known]]:
        ranks[user] = ABSENT
    log = bench.log
    while log.length[0] > 0 and log.depths[log.length[0] - 1] >= depth:
        turn_away(dominance, bench.outsiders, log, log.nodes[log.length[0] - 1])
