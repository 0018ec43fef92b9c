"""Finds who joins a community when one more node of the dominance graph is let in, looking only near it."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.cohesion.peel import PeelGraph
from mac_neo.engine.paper.dominance.arcs import Dominance
from mac_neo.engine.paper.dominance.frontier import Frontier, toggle
from mac_neo.kernels import leaf_kernel

UNSEEN, SEEN, FALLEN, JOINS, HOPELESS = range(5)
FORESIGHT = 16  # how many nodes the horizon is put beyond the one that reaches it


class Log(NamedTuple):
    """The nodes that have been let in, so that a waiting piece of a cell can go back to an earlier rank."""

    nodes: np.ndarray
    depths: np.ndarray  # how many ranks were known at the time
    length: np.ndarray  # one number


class Vicinity(NamedTuple):
    """Scratch, with a place for each user. Between two calls everybody is UNSEEN or HOPELESS."""

    states: np.ndarray
    slack: np.ndarray
    touches: np.ndarray  # whether a user has a friend in the community
    seen: np.ndarray
    found: np.ndarray  # who falls, and afterwards who joins
    horizon: np.ndarray  # one number: no node from this on has been passed


def new_log(nodes: int) -> Log:
    return Log(np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.zeros(1, np.int64))


def new_vicinity(users: int) -> Vicinity:
    lists = np.empty((2, users), np.uint32)
    states, slack, touches = np.zeros(users, np.uint8), np.empty(users, np.int32), np.empty(users, bool)
    return Vicinity(states, slack, touches, lists[0], lists[1], np.zeros(1, np.int64))


@leaf_kernel
def let_in(dominance: Dominance, outsiders: Frontier, log: Log, node: int, depth: int) -> None:
    toggle(dominance, outsiders, node)
    log.nodes[log.length[0]], log.depths[log.length[0]] = node, depth
    log.length[0] += 1


@leaf_kernel
def turn_away(dominance: Dominance, outsiders: Frontier, log: Log, node: int) -> None:
    """Put a node back among the outsiders. No earlier rank needs it in, so the log forgets it."""
    toggle(dominance, outsiders, node)
    place = log.length[0] - 1
    while place >= 0 and log.nodes[place] != node:
        place -= 1
    if place >= 0:
        log.length[0] -= 1
        for later in range(place, log.length[0]):
            log.nodes[later], log.depths[later] = log.nodes[later + 1], log.depths[later + 1]


@leaf_kernel
def joiners(
    graph: PeelGraph, dominance: Dominance, passed: np.ndarray, ranks: np.ndarray, node: int, near: Vicinity
) -> int:
    """List in near.found who joins the users with a rank, and return how many.

    The node has just been passed, and before that nobody of the passed nodes could join.
    """
    look_beyond(graph, dominance, node, near)
    seen, fallen = _explore(graph, dominance, passed, ranks, node, near)
    count = 0
    if fallen < seen:
        _drop_the_weak(graph, near, fallen)
        count = _connect(graph, near, seen)
    for user in near.seen[:seen]:
        near.states[user] = UNSEEN
    return count


@leaf_kernel
def look_beyond(graph: PeelGraph, dominance: Dominance, node: int, near: Vicinity) -> None:
    """Keep the horizon beyond a passed node. Whoever falls without the nodes past it is not worth a visit."""
    if node < near.horizon[0]:
        return
    near.horizon[0], fallen = node + FORESIGHT, as_int(0)
    for user in range(len(near.states)):
        near.states[user], near.slack[user] = SEEN, graph.slack[user]
        if near.horizon[0] <= dominance.nodes[user] < len(dominance.layers):
            near.states[user], near.found[fallen] = FALLEN, user
            fallen += 1
    _drop_the_weak(graph, near, fallen)
    for user in range(len(near.states)):
        near.states[user] = HOPELESS if near.states[user] == FALLEN else UNSEEN


@leaf_kernel
def _explore(
    graph: PeelGraph, dominance: Dominance, passed: np.ndarray, ranks: np.ndarray, node: int, near: Vicinity
) -> tuple[int, int]:
    """Go outward from the node's users, through passed outsiders who have k passed friends.

    Returns how many were seen, and how many of them have too few.
    """
    states, slack, touches, seen, found, _ = near
    done = count = fallen = 0
    for user in dominance.users[dominance.starts[node] : dominance.starts[node + 1]]:
        if ranks[user] < 0 and states[user] == UNSEEN:
            states[user], seen[count] = SEEN, user
            count += 1
    while done < count:
        user, before = seen[done], count
        done += 1
        friends = graph.friends[graph.offsets[user] : graph.offsets[user + 1]]
        spare, touching = as_int(graph.slack[user]), False
        for friend in friends:
            if ranks[friend] >= 0:
                touching = True
            elif states[friend] == HOPELESS or not passed[dominance.nodes[friend]]:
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
    return count, fallen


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
