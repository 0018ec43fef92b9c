"""Finds who joins a community when one more node of the dominance graph is let in, looking only near it."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.dominance_arcs import Dominance
from mac_neo.engine.peel import PeelGraph
from mac_neo.kernels import leaf_kernel

UNSEEN, SEEN, FALLEN, JOINS = 0, 1, 2, 3


class Vicinity(NamedTuple):
    """Scratch, with a place for each user. Between two calls everybody is UNSEEN."""

    states: np.ndarray
    slack: np.ndarray
    touches: np.ndarray  # whether a user has a friend in the community
    seen: np.ndarray
    found: np.ndarray  # who falls, and afterwards who joins


def new_vicinity(users: int) -> Vicinity:
    lists = np.empty((2, users), np.uint32)
    return Vicinity(np.zeros(users, np.uint8), np.empty(users, np.int32), np.empty(users, bool), *lists)


@leaf_kernel
def joiners(
    graph: PeelGraph, dominance: Dominance, passed: np.ndarray, ranks: np.ndarray, node: int, near: Vicinity
) -> tuple[int, int]:
    """List in near.found who joins the users with a rank. Returns how many, and the work done.

    The node has just been passed, and before that nobody of the passed nodes could join.
    """
    seen, fallen, work = _explore(graph, dominance, passed, ranks, node, near)
    count = 0
    if fallen < seen:
        _drop_the_weak(graph, near, fallen)
        count = _connect(graph, near, seen)
    for user in near.seen[:seen]:
        near.states[user] = UNSEEN
    return count, work


@leaf_kernel
def _explore(
    graph: PeelGraph, dominance: Dominance, passed: np.ndarray, ranks: np.ndarray, node: int, near: Vicinity
) -> tuple[int, int, int]:
    """Go outward from the node's users, through passed outsiders who have k passed friends."""
    states, slack, touches, seen, found = near
    done = count = fallen = work = 0
    for user in dominance.users[dominance.starts[node] : dominance.starts[node + 1]]:
        if ranks[user] < 0:
            states[user], seen[count] = SEEN, user
            count += 1
    while done < count:
        user, before = seen[done], count
        done += 1
        friends = graph.friends[graph.offsets[user] : graph.offsets[user + 1]]
        spare, touching = np.int64(graph.slack[user]), False
        work += len(friends)
        for friend in friends:
            if ranks[friend] >= 0:
                touching = True
            elif not passed[dominance.nodes[friend]]:
                spare -= 1
            elif states[friend] == UNSEEN:
                states[friend], seen[count] = SEEN, friend
                count += 1
        slack[user], touches[user] = spare, touching
        if spare < 0:
            for friend in seen[before:count]:  # no path leads through this user after all
                states[friend] = UNSEEN
            states[user], found[fallen], count = FALLEN, user, before
            fallen += 1
    return count, fallen, work


@leaf_kernel
def _drop_the_weak(graph: PeelGraph, near: Vicinity, fallen: int) -> None:
    done = 0
    while done < fallen:
        user = near.found[done]
        done += 1
        for friend in graph.friends[graph.offsets[user] : graph.offsets[user + 1]]:
            if near.states[friend] == SEEN:
                near.slack[friend] -= 1
                if near.slack[friend] < 0:
                    near.states[friend], near.found[fallen] = FALLEN, friend
                    fallen += 1


@leaf_kernel
def _connect(graph: PeelGraph, near: Vicinity, seen: int) -> int:
    """List the survivors who are connected to the community, and count them."""
    done = count = survivors = 0
    for user in near.seen[:seen]:
        survivors += near.states[user] == SEEN
        if near.states[user] == SEEN and near.touches[user]:
            near.states[user], near.found[count] = JOINS, user
            count += 1
    while done < count < survivors:
        user = near.found[done]
        done += 1
        for friend in graph.friends[graph.offsets[user] : graph.offsets[user + 1]]:
            if near.states[friend] == SEEN:
                near.states[friend], near.found[count] = JOINS, friend
                count += 1
    return count
