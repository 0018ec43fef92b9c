"""Who ranks above whom, at one weighting or somewhere in a cell."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.graph import Graph, adjacency, id_order
from mac_neo.engine.question import Question
from mac_neo.engine.weights.cell import BORDER
from mac_neo.engine.weights.ties import compare
from mac_neo.kernels import inline_kernel, leaf_kernel

NOBODY = -1


class Contest(NamedTuple):
    """The users who compete for a group's seats, and the rules."""

    offsets: np.ndarray  # as in Adjacency
    friends: np.ndarray
    values: np.ndarray  # (d, users)
    id_order: np.ndarray  # each user's place when ids are sorted: the first wins a tie
    origins: np.ndarray  # each user's position in the core: this may be a part of it
    k: int
    least: int
    most: int
    halt: np.ndarray  # a flag that makes kernels give up


def contest_among(graph: Graph, values: np.ndarray, question: Question, halt: np.ndarray) -> Contest:
    assert question.size
    origins = np.arange(len(graph), dtype=np.int32)
    return Contest(*adjacency(graph), values, id_order(graph), origins, question.k, *question.size, halt)


class Bar(NamedTuple):
    """Lets in who ranks above the key at the witness, or at one of the corners."""

    key: int  # NOBODY lets everybody in
    witness: np.ndarray
    corners: np.ndarray


@inline_kernel
def ranks_above(contest: Contest, first: int, second: int, weights: np.ndarray) -> bool:
    lead = compare(contest.values, first, second, weights)
    return lead > 0 if lead else contest.id_order[first] < contest.id_order[second]


@inline_kernel
def clears(contest: Contest, bar: Bar, user: int) -> bool:
    """It judges corners as `side` does, so whoever clears the bar only there can be cut off."""
    if bar.key == NOBODY or ranks_above(contest, user, bar.key, bar.witness):
        return True
    values, corners = contest.values, bar.corners
    for corner in range(len(corners)):
        lead = size = 0.0
        for axis in range(len(values)):
            term = (values[axis, user] - values[axis, bar.key]) * corners[corner, axis]
            lead += term
            size += abs(term)
        if lead > 1.001 * BORDER * size:
            return True
    return False


@leaf_kernel
def weakest(contest: Contest, users: np.ndarray, weights: np.ndarray) -> int:
    """The place in `users` of the one who ranks lowest."""
    lowest = 0
    for place in range(1, len(users)):
        if ranks_above(contest, users[lowest], users[place], weights):
            lowest = place
    return lowest
