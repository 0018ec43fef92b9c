"""The k-truss, in which every friendship lies in k - 2 triangles, and how it falls apart as users leave."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.cancelling import check
from mac_neo.kernels import kernel, leaf_kernel

# A friendship's slack is how many triangles it can lose and stay. Below zero it is one of these:
FALLING = -1  # its triangles are still counted
FALLEN = -2  # or less: FALLEN - i when it fell with the i-th user of a peel's order


class Mesh(NamedTuple):
    """An Adjacency that knows which friendship each arc belongs to."""

    offsets: np.ndarray  # int64
    friends: np.ndarray  # int32, ascending for each user
    edge_of: np.ndarray  # int32: each arc's row in `edges`
    edges: np.ndarray  # int32 (m, 2)


def truss_of(edges: np.ndarray, users: int, k: int, halt: np.ndarray) -> tuple[Mesh, np.ndarray]:
    """The k-truss of a Graph's edges, and the slack of each of its friendships."""
    mesh = _mesh_of(edges, users)
    slack = _count_triangles(mesh, halt) - np.int32(k - 2)
    weak = np.flatnonzero(slack < 0)
    queue = np.empty(len(slack), np.int32)
    slack[weak], queue[: len(weak)] = FALLING, weak
    _cascade(mesh, slack, queue, 0, len(weak), FALLEN, halt)
    check(halt)
    return (_mesh_of(edges[slack >= 0], users), slack[slack >= 0]) if len(weak) else (mesh, slack)


def _mesh_of(edges: np.ndarray, users: int) -> Mesh:
    offsets = np.concatenate([[0], np.bincount(edges.ravel(), minlength=users).cumsum()])
    friends, edge_of = np.empty((2, edges.size), np.int32)
    mesh = Mesh(offsets, friends, edge_of, np.ascontiguousarray(edges, np.int32))
    _fill_arcs(mesh, offsets.copy())
    return mesh


@leaf_kernel
def _fill_arcs(mesh: Mesh, free: np.ndarray) -> None:
    """A Graph's edges are sorted, lower end first, so each user's friends come in ascending order."""
    for edge in range(len(mesh.edges)):
        for end in range(2):
            user = mesh.edges[edge, end]
            mesh.friends[free[user]], mesh.edge_of[free[user]] = mesh.edges[edge, 1 - end], edge
            free[user] += 1


@kernel
def _count_triangles(mesh: Mesh, halt: np.ndarray) -> np.ndarray:
    """Each friendship is counted from its end with more friends, by walking the other's."""
    offsets, friends = mesh.offsets, mesh.friends
    counts, friend_of = np.zeros(len(mesh.edges), np.int32), np.zeros(len(offsets), np.int32)
    for user in range(len(offsets) - 1):
        degree = offsets[user + 1] - offsets[user]
        for arc in range(offsets[user], offsets[user + 1]):
            friend_of[friends[arc]] = user + 1
        for arc in range(offsets[user], offsets[user + 1]):
            start, end = offsets[friends[arc]], offsets[friends[arc] + 1]
            if end - start < degree + (friends[arc] < user) and not halt[0]:
                shared = 0
                for other in range(np.uint64(start), np.uint64(end)):
                    shared += friend_of[np.uint32(friends[other])] == user + 1
                counts[mesh.edge_of[arc]] = shared
    return counts


@leaf_kernel
def remove_users(
    mesh: Mesh, slack: np.ndarray, order: np.ndarray, kept: int, queue: np.ndarray, halt: np.ndarray
) -> int:
    """Remove order[kept:], last first. Lists the friendships that fell in `queue`, and returns how many."""
    count = 0
    for place in range(len(order) - 1, kept - 1, -1):
        first = count
        for arc in range(mesh.offsets[order[place]], mesh.offsets[order[place] + 1]):
            if slack[mesh.edge_of[arc]] >= 0:
                slack[mesh.edge_of[arc]], queue[count] = FALLING, mesh.edge_of[arc]
                count += 1
        count = _cascade(mesh, slack, queue, as_int(first), as_int(count), FALLEN - place, halt)
    return count


@leaf_kernel
def _cascade(
    mesh: Mesh, slack: np.ndarray, queue: np.ndarray, first: int, count: int, fallen: int, halt: np.ndarray
) -> int:
    """Let queue[first:count] fall, and whatever then lies in too few triangles. Returns the new count."""
    offsets, friends, edge_of, edges = mesh
    while first < count and not halt[0]:
        few, many = edges[queue[first], 0], edges[queue[first], 1]
        slack[queue[first]] = fallen
        first += 1
        if offsets[few + 1] - offsets[few] > offsets[many + 1] - offsets[many]:
            few, many = many, few
        twin, last = offsets[many], offsets[many + 1] - 1
        for arc in range(offsets[few], offsets[few + 1]):
            if slack[edge_of[arc]] <= FALLEN:
                continue
            twin = _seek(friends, twin, last, friends[arc])
            if friends[twin] == friends[arc] and slack[edge_of[twin]] > FALLEN:
                for edge in (edge_of[arc], edge_of[twin]):
                    if slack[edge] == 0:
                        queue[count] = edge
                        count += 1
                    slack[edge] = max(slack[edge] - 1, FALLING)
    return count


@leaf_kernel
def _seek(friends: np.ndarray, low: int, last: int, wanted: int) -> int:
    """The first arc from `low` whose friend is not below `wanted`, or `last`. Gallops, for hubs' sake."""
    step = 1
    while low + step < last and friends[low + step] < wanted:
        low, step = low + step, 2 * step
    high = min(low + step, last)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if friends[middle] < wanted else (low, middle)
    return low
