"""A (k,d)-truss: connected, each friendship in k - 2 triangles, all within d hops of every query user."""

import numpy as np

from mac_neo.engine.cancelling import check
from mac_neo.engine.cohesion.truss import Mesh, remove_users
from mac_neo.kernels import leaf_kernel

UNREACHED = 1 << 30


class HopTruss:
    """The maximal (k,d)-truss within a k-truss, kept up as users are removed.

    Each user counts their friends who are a hop nearer to a query user. Only when a count reaches zero can
    a distance have grown, and only then are distances measured again.
    """

    def __init__(self, mesh: Mesh, slack: np.ndarray, query: np.ndarray, hops: int, halt: np.ndarray) -> None:
        self._mesh, self._slack, self._query, self._hops, self._halt = mesh, slack.copy(), query, hops, halt
        self._degrees = np.diff(mesh.offsets)
        self._distances, self._nearer = np.empty((2, len(query), len(self._degrees)), np.int32)
        self._queue = np.empty(max(len(slack), len(self._degrees)), np.int32)
        self.remove(self._too_far())

    @property
    def members(self) -> np.ndarray:
        return self._degrees > 0

    @property
    def holds_query(self) -> bool:
        return bool(self._degrees[self._query].all())

    def remove(self, users: np.ndarray) -> None:
        while len(users):
            count = remove_users(self._mesh, self._slack, users.astype(np.int32), 0, self._queue, self._halt)
            check(self._halt)
            moved = _book_losses(
                self._mesh, self._queue[:count], self._degrees, self._distances, self._nearer
            )
            users = self._too_far() if moved and self.holds_query else users[:0]

    def _too_far(self) -> np.ndarray:
        for start, distances, nearer in zip(self._query.tolist(), self._distances, self._nearer):
            _measure(self._mesh, self._slack, start, distances, nearer, self._queue)
            check(self._halt)
        return np.flatnonzero(self.members & (self._distances.max(axis=0) > self._hops))


@leaf_kernel
def _measure(
    mesh: Mesh, slack: np.ndarray, start: int, distances: np.ndarray, nearer: np.ndarray, queue: np.ndarray
) -> None:
    """Breadth first along the friendships that stand."""
    for user in range(len(distances)):
        distances[user], nearer[user] = UNREACHED, 0
    distances[start], queue[0], done, count = 0, start, 0, 1
    while done < count:
        user = queue[done]
        done += 1
        for arc in range(mesh.offsets[user], mesh.offsets[user + 1]):
            friend = mesh.friends[arc]
            if distances[friend] > distances[user] and slack[mesh.edge_of[arc]] >= 0:
                if distances[friend] == UNREACHED:
                    distances[friend], queue[count] = distances[user] + 1, friend
                    count += 1
                nearer[friend] += 1


@leaf_kernel
def _book_losses(
    mesh: Mesh, fallen: np.ndarray, degrees: np.ndarray, distances: np.ndarray, nearer: np.ndarray
) -> bool:
    """Take the fallen friendships off the counts. Returns whether a member lost their last nearer friend."""
    for edge in fallen:
        degrees[mesh.edges[edge, 0]] -= 1
        degrees[mesh.edges[edge, 1]] -= 1
    moved = False
    for edge in fallen:
        for end in range(2):
            user, friend = mesh.edges[edge, end], mesh.edges[edge, 1 - end]
            for asked in range(len(distances) if degrees[user] else 0):
                if distances[asked, friend] < distances[asked, user]:
                    nearer[asked, user] -= 1
                    moved |= nearer[asked, user] == 0
    return moved
