"""The extension to top-j: let outsiders in from the top of the dominance graph until the community grows."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import mix
from mac_neo.engine.dominance_arcs import Dominance
from mac_neo.engine.frontier import NOBODY, highest, score_of, toggle
from mac_neo.engine.local_search_growth import joiners
from mac_neo.engine.local_search_verify import Bench
from mac_neo.engine.peel import ABSENT, PeelGraph
from mac_neo.kernels import kernel, leaf_kernel


class History(NamedTuple):
    """How the chain grew, so that a waiting piece can go back to it. Place j describes its first j ranks."""

    joined: np.ndarray  # the users of ranks 2 and up, in order
    sizes: np.ndarray  # how many of them
    toggles: np.ndarray  # how many nodes had been toggled
    marks: np.ndarray  # the sum of the members' marks
    names: np.ndarray  # as Chain.name


def new_history(users: int, top: int) -> History:
    counts, names = (
        np.zeros((2, min(top, users) + 1), np.int64),
        np.zeros((2, min(top, users) + 1), np.uint64),
    )
    return History(np.empty(users, np.uint32), *counts, *names)


@kernel
def next_rank(
    graph: PeelGraph, dominance: Dominance, bench: Bench, ranks: np.ndarray, toggled: list[int]
) -> tuple[int, int, int]:
    """The next key at the witness or NOBODY, how many join with it in bench.near.found, and the work done.

    Nodes with whom nobody joins are passed without a half-space, so at another witness one may score below
    the key. It then goes back among the outsiders.
    """
    outsiders, key, count, work = bench.outsiders, np.int64(NOBODY), 0, 0
    node = key
    while node != key or count == 0:
        if count == 0:
            node = key = highest(dominance.values, outsiders.bits, bench.witness)
            if key == NOBODY:
                break
        toggle(dominance, outsiders, node)
        toggled.append(node)
        count, spent = joiners(graph, dominance, outsiders.passed, ranks, key, bench.near)
        node = _lowest(dominance, bench.near.found[:count], key, bench.witness)
        work += 2 * spent + len(outsiders.bits) + 200
    return key, count, work


@leaf_kernel
def _lowest(dominance: Dominance, users: np.ndarray, lowest: int, witness: np.ndarray) -> int:
    for user in users:
        node = dominance.nodes[user]
        if node < len(dominance.layers) and (
            score_of(dominance.values, node, witness) < score_of(dominance.values, lowest, witness)
        ):
            lowest = node
    return lowest


@leaf_kernel
def add_rank(
    graph: PeelGraph,
    dominance: Dominance,
    users: np.ndarray,
    depth: int,
    history: History,
    ranks: np.ndarray,
    nodes: np.ndarray,
) -> int:
    """Put users in the rank after the first `depth`. Lists their nodes, and returns how many that are."""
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
def forget_ranks(history: History, known: int, depth: int, ranks: np.ndarray) -> None:
    """Go back from `known` ranks to the first `depth`."""
    for user in history.joined[history.sizes[depth] : history.sizes[known]]:
        ranks[user] = ABSENT
