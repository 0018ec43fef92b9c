"""The paper's Verify: judge a candidate at one weight, then keep the part of the cell where that holds."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.arrangement import cuts, insert, next_rival
from mac_neo.engine.cell import Cell
from mac_neo.engine.core import core_members
from mac_neo.engine.dominance_arcs import Dominance
from mac_neo.engine.frontier import NOBODY, Frontier, copy_of, toggle
from mac_neo.engine.local_search_growth import Vicinity, joiners, new_vicinity
from mac_neo.engine.peel import Chain, PeelGraph, Trace, peel, score_at
from mac_neo.kernels import kernel, leaf_kernel

# Splitting one cell pauses after about this many operations, so that budgets and Ctrl-C are noticed.
MOST_WORK = 100_000_000
Waiting = tuple[int, list[Cell], list[int]]  # the depth at which pieces wait, the pieces, and their depths


class Bench(NamedTuple):
    """What one task works with."""

    outsiders: Frontier  # the top layer of the nodes that must stay below the key
    near: Vicinity
    candidate: np.ndarray  # a mask of users
    above: np.ndarray  # a mask of the users who must stay above the key
    uppers: np.ndarray  # a list of the nodes that stand for them
    covered: np.ndarray  # for each node, whether it or one that it dominates has such a user
    scores: np.ndarray
    witness: np.ndarray
    plane: np.ndarray


def new_bench(graph: PeelGraph, top_layer: Frontier, candidate: np.ndarray) -> Bench:
    width, users = graph.values.shape
    return Bench(
        copy_of(top_layer),
        new_vicinity(users),
        candidate.copy(),
        np.empty(users, bool),
        np.empty(users, np.int64),
        np.empty(users, bool),
        np.empty(users),
        np.empty(width),
        np.empty(width),
    )


def is_promising(graph: PeelGraph, dominance: Dominance, candidate: np.ndarray) -> bool:
    """Corollary 2: every outsider who dominates a member must fall by cascade."""
    covered = np.ones(len(dominance.layers) + 1, bool)
    bottom_layer(dominance, candidate, covered, np.empty(len(covered), np.int64))
    return np.array_equal(core_members(graph, covered[dominance.nodes]), candidate)


@leaf_kernel
def bottom_layer(dominance: Dominance, members: np.ndarray, covered: np.ndarray, leaves: np.ndarray) -> int:
    """List the members' nodes that dominate no other member, lowest first, and return how many."""
    count = 0
    for node in range(len(dominance.layers) - 1, -1, -1):
        arc, place = dominance.offsets[node], dominance.starts[node]
        while arc < dominance.offsets[node + 1] and not covered[dominance.children[arc]]:
            arc += 1
        while place < dominance.starts[node + 1] and not members[dominance.users[place]]:
            place += 1
        dominates_one, holds_one = arc < dominance.offsets[node + 1], place < dominance.starts[node + 1]
        covered[node] = dominates_one or holds_one
        if holds_one and not dominates_one:
            leaves[count] = node
            count += 1
    return count


@leaf_kernel
def judge(
    graph: PeelGraph, dominance: Dominance, bench: Bench, trace: Trace, amend: bool
) -> tuple[Chain, int, bool]:
    """Whether the candidate is rank 1 at the witness. Returns rank 1, the node of the key, and the verdict.

    Outsiders who outscore its lowest member may join it, or that member may be an anchor. To amend it is to
    let those in and to delete anchors until the lowest is none; the amended candidate always holds.
    """
    scores, candidate, lowest = bench.scores, bench.candidate, np.int64(graph.query[0])
    score_at(graph.values, bench.witness, scores)
    for user in range(len(scores)):
        if candidate[user] and scores[user] < scores[lowest]:
            lowest = user
    threshold, holds = scores[lowest], True
    for user in range(len(scores)):  # users with one score leave in one step
        if scores[user] < threshold:
            scores[user] = threshold - 1
        elif scores[user] > threshold and not amend:
            scores[user] = threshold + 1
    chain = peel(graph, scores, np.int64(1), trace)
    for user in range(len(scores)):
        member = trace.ranks[user] == 0
        candidate[user] = member if amend else candidate[user]
        bench.above[user] = member or candidate[user]
        holds &= member == candidate[user]
    key = np.int64(trace.keys[0]) if amend else lowest
    for node in range(len(dominance.layers)):
        if bench.outsiders.passed[node] != (scores[dominance.users[dominance.starts[node]]] >= scores[key]):
            toggle(dominance, bench.outsiders, node)
    return chain, dominance.nodes[key], holds


@kernel
def keep_above(
    cell: Cell, values: np.ndarray, uppers: np.ndarray, key: int, plane: np.ndarray, waiting: Waiting
) -> tuple[Cell, int]:
    """Cut the cell down to where these nodes outscore the key. Unfinished if the work reaches MOST_WORK."""
    work = 0
    for upper in uppers:
        if work < MOST_WORK and cuts(values, upper, key, cell.corners, plane):
            work += len(cell.corners) ** 2
            cell = insert(cell, plane, *waiting)
    return cell, work


@kernel
def keep_below(
    cell: Cell,
    graph: PeelGraph,
    dominance: Dominance,
    bench: Bench,
    ranks: np.ndarray,
    key: int,
    toggled: list[int],
    waiting: Waiting,
) -> tuple[Cell, int]:
    """Likewise to where the key outscores the outsiders' top layer.

    A node that is bound, because nobody joins when it is let in, gives way to its next layer (Corollary 3).
    """
    values, outsiders, rival, work = dominance.values, bench.outsiders, np.int64(NOBODY), 0
    while work < MOST_WORK:
        rival = next_rival(values, outsiders.bits, key, rival, cell.corners, bench.plane)
        if rival == NOBODY:
            break
        toggle(dominance, outsiders, rival)
        count, spent = joiners(graph, dominance, outsiders.passed, ranks, rival, bench.near)
        if count:
            toggle(dominance, outsiders, rival)
            work += spent + len(cell.corners) ** 2
            cell = insert(cell, bench.plane, *waiting)
        else:
            toggled.append(rival)
    return cell, work
