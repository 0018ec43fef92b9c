"""The paper's Verify: judge a candidate at one weight, then keep the part of the cell where that holds."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.cohesion.core import core_members
from mac_neo.engine.cohesion.peel import Chain, PeelGraph, Trace, peel
from mac_neo.engine.paper.arrangement import cuts, next_rival
from mac_neo.engine.paper.dominance.arcs import Dominance
from mac_neo.engine.paper.dominance.frontier import NOBODY, Frontier, copy_of, toggle
from mac_neo.engine.paper.local.growth import (
    Log,
    Vicinity,
    joiners,
    let_in,
    look_beyond,
    new_log,
    new_vicinity,
    turn_away,
)
from mac_neo.engine.weights.ties import score_at, sort_into_levels
from mac_neo.kernels import leaf_kernel


class Rank(NamedTuple):
    """A rank that was found at the witness, and how far the insertion of its half-spaces has come."""

    depth: int  # how many ranks come before it
    key: int  # its lowest node; NOBODY if the chain has ended
    holds: bool  # False where a candidate was rejected
    uppers: int  # how many of bench.uppers are still to come
    rival: int  # the latest outsider


class Bench(NamedTuple):
    """What one task works with."""

    outsiders: Frontier  # the top layer of the nodes that must stay below the key
    log: Log
    near: Vicinity
    candidate: np.ndarray  # a mask of users
    above: np.ndarray  # a mask of the users who must stay above the key
    uppers: np.ndarray  # a list of the nodes that stand for them
    covered: np.ndarray  # for each node, whether it or one that it dominates has such a user
    order: np.ndarray  # the users by their latest scores
    scores: np.ndarray
    witness: np.ndarray
    plane: np.ndarray


def new_bench(graph: PeelGraph, top_layer: Frontier, candidate: np.ndarray) -> Bench:
    width, users = graph.values.shape
    return Bench(
        copy_of(top_layer),
        new_log(users),
        new_vicinity(users),
        candidate.copy(),
        np.empty(users, bool),
        np.empty(users, np.int64),
        np.empty(users, bool),
        np.arange(users, dtype=np.uint32),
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
    """List the members' nodes that dominate no other member, lowest last, and return how many."""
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
    for low in range(count // 2):  # the lowest cut the most off a cell, and are inserted first
        leaves[low], leaves[count - 1 - low] = leaves[count - 1 - low], leaves[low]
    return count


@leaf_kernel
def judge(
    graph: PeelGraph, dominance: Dominance, bench: Bench, trace: Trace, amend: bool
) -> tuple[Chain, Rank]:
    """Whether the candidate is rank 1 at the witness. The chain is the one that is.

    Outsiders who outscore its lowest member may join it, or that member may be an anchor. To amend it is to
    let those in and to delete anchors until the lowest is none; the amended candidate always holds.
    """
    scores, candidate, lowest = bench.scores, bench.candidate, as_int(graph.query[0])
    score_at(graph.values, bench.witness, scores)
    sort_into_levels(graph.values, bench.witness, bench.order, len(scores), scores, trace.queue)
    for user in range(len(scores)):
        if candidate[user] and scores[user] < scores[lowest]:
            lowest = user
    threshold, holds = scores[lowest], True
    for user in range(len(scores)):  # users with one score leave in one step
        if scores[user] < threshold:
            scores[user] = threshold - 1
        elif scores[user] > threshold and not amend:
            scores[user] = threshold + 1
    chain = peel(graph, scores, as_int(1), trace)
    for user in range(len(scores)):
        member = trace.ranks[user] == 0
        candidate[user] = member if amend else candidate[user]
        bench.above[user] = member or candidate[user]
        holds &= member == candidate[user]
    key = as_int(trace.keys[0]) if amend else lowest
    _pass_down_to(graph, dominance, bench, scores[key])
    uppers = bottom_layer(dominance, bench.above, bench.covered, bench.uppers)
    return chain, Rank(as_int(0), dominance.nodes[key], holds, uppers, as_int(NOBODY))


@leaf_kernel
def _pass_down_to(graph: PeelGraph, dominance: Dominance, bench: Bench, threshold: float) -> None:
    last = as_int(0)
    for node in range(len(dominance.layers)):
        passes = bench.scores[dominance.users[dominance.starts[node]]] >= threshold
        last = node if passes else last
        if bench.outsiders.passed[node] != passes:
            toggle(dominance, bench.outsiders, node)
    look_beyond(graph, dominance, last, bench.near)


@leaf_kernel
def next_competitor(
    graph: PeelGraph, dominance: Dominance, bench: Bench, ranks: np.ndarray, corners: np.ndarray, rank: Rank
) -> tuple[Rank, bool]:
    """Write the rank's next half-space that cuts the cell in bench.plane, and tell whether there is one.

    The members' bottom layer must outscore the key, and the key the outsiders' top layer. An outsider who is
    bound, because nobody joins when they are let in, gives way to the next layer (Corollary 3).
    """
    depth, key, holds, uppers, rival = rank
    found = False
    while uppers > 0 and not found:
        uppers -= 1
        found = cuts(dominance.values, bench.uppers[uppers], key, corners, bench.plane)
    while holds and key != NOBODY and not found:
        rival = next_rival(dominance.values, bench.outsiders.bits, key, rival, corners, bench.plane)
        if rival == NOBODY:
            break
        let_in(dominance, bench.outsiders, bench.log, rival, depth)
        found = joiners(graph, dominance, bench.outsiders.passed, ranks, rival, bench.near) > 0
        if found:
            turn_away(dominance, bench.outsiders, bench.log, rival)
    return Rank(depth, key, holds, uppers, rival), found
