"""Shortest paths between spots on a road network, or on the part of one that has been read."""

from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

TOLERANCE = 1e-9  # relative: roads of 0.1 and 0.2 in a row are within 0.3
_SAME_SPOT = 1e-7  # of a road: rounding must not put somebody past their own door on a one-way road


class Spots(NamedTuple):
    """Where users stand. A user on a junction has it for both ends."""

    users: np.ndarray  # (n,)
    ends: np.ndarray  # (n, 2) junctions, the lower number first
    fractions: np.ndarray  # (n, 2) the part of the road between the user and each end

    def take(self, which: np.ndarray | slice) -> "Spots":
        """Some of them, by mask, positions or slice."""
        return Spots(self.users[which], self.ends[which], self.fractions[which])


def locate(known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The position of each wanted number in the sorted `known`, or -1."""
    if not len(known):
        return np.full(wanted.shape, -1)
    found = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where(known[found] == wanted, found, -1)


def distinct(numbers: np.ndarray) -> np.ndarray:
    """Like `np.unique`, which hashes and is several times slower, for numbers of 0 or more."""
    if _are_close(numbers):
        return np.flatnonzero(_marks(numbers)) + numbers.min()
    ordered = np.sort(numbers)
    return ordered[np.diff(ordered, prepend=-1) != 0]


class RoadMap:
    """Roads between numbered junctions. Loops go, and of parallel roads the cheapest stays.

    `lone` names junctions that belong to the map even if none of its roads touches them.
    With `one_way`, a road leads from its first end to its second only. Searches then run against the
    traffic: a cost "from" a source is that of getting to it.
    """

    def __init__(self, ends: np.ndarray, costs: np.ndarray, lone: np.ndarray, one_way: bool = False) -> None:
        self.junctions, numbered = _renumbered(np.concatenate([ends.ravel(), lone.ravel()]))
        first, second = numbered[: ends.size].reshape(-1, 2).T
        proper = first != second
        keys = (np.minimum(first, second) * len(self.junctions) + np.maximum(first, second))[proper]
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        self._keys = keys[order[starts]]
        costs = costs[proper][order] + 0.0  # no negative zero
        self.costs = np.minimum.reduceat(costs, starts)
        self.ends = np.column_stack(
            np.divmod(self._keys, max(len(self.junctions), 1))
        )  # positions, lower first
        ways = [self.costs, self.costs]
        if one_way:
            rising = (first < second)[proper][order]
            ways = [np.minimum.reduceat(np.where(way, costs, np.inf), starts) for way in (rising, ~rising)]
        self.ways = np.column_stack(ways)  # the cost from each end to the other, infinite against the traffic

    @cached_property
    def arcs(self) -> csr_array:
        """Each way of each road, backwards. Costs of 0 are kept."""
        heads, tails = np.concatenate([self.ends, self.ends[:, ::-1]], dtype=np.int32).T
        return csr_array((self.ways.T.ravel(), (tails, heads)), shape=(len(self.junctions),) * 2)

    def holds(self, spots: Spots) -> np.ndarray:
        """Whether each spot is on a junction, or on a road of the map."""
        return np.isfinite(self.ways_between(spots.ends)).any(axis=1)

    def offsets(self, spots: Spots) -> np.ndarray:
        """The cost from each spot to its two ends: infinite where the map has no such road."""
        return _parts(spots.fractions, self.ways_between(spots.ends)[:, ::-1])

    def departures(self, sources: Spots) -> np.ndarray:
        """Like `offsets`, in the direction of a search from them."""
        return _parts(sources.fractions, self.ways_between(sources.ends))

    def ways_between(self, ends: np.ndarray) -> np.ndarray:
        """The cost from each end to the other, for pairs of junctions with the lower number first."""
        low, high = locate(self.junctions, ends).T
        road = np.where(np.minimum(low, high) < 0, -1, locate(self._keys, low * len(self.junctions) + high))
        ways = np.full(ends.shape, np.inf)
        ways[road >= 0] = self.ways[road[road >= 0]]
        ways[ends[:, 0] == ends[:, 1]] = 0
        return ways

    def from_junctions(self, junctions: np.ndarray) -> np.ndarray:
        """The cost from each of these junctions of the map to all of its junctions."""
        if not len(junctions):
            return np.empty((0, len(self.junctions)))
        return dijkstra(self.arcs, indices=locate(self.junctions, junctions))

    def from_spots(self, sources: Spots, limit: float, nearest: bool = False) -> np.ndarray:
        """The cost from each source, or in one row from the nearest, to every junction, up to `limit`."""
        count = len(self.junctions)
        starts = count + np.arange(len(sources.users))
        costs = dijkstra(self._with_sources(sources), indices=starts, limit=limit, min_only=nearest)
        return np.atleast_2d(costs)[:, :count]

    def hops_from_roots(self) -> np.ndarray:
        """How many roads each junction is from the first one of its piece of the map."""
        roots = np.unique(connected_components(self.arcs)[1], return_index=True)[1]
        return dijkstra(self.arcs, indices=roots, unweighted=True, min_only=True)

    def _with_sources(self, sources: Spots) -> csr_array:
        """The arcs, with a node for each source after the junctions."""
        arcs = self.arcs
        return _matrix(
            np.append(arcs.data, self.departures(sources)),
            np.append(arcs.indices, locate(self.junctions, sources.ends).clip(0)),  # off the map: infinite
            np.append(arcs.indptr, arcs.indptr[-1] + 2 * np.arange(1, len(sources.users) + 1)),
        )

    def onward(self, to_junctions: np.ndarray, spots: Spots) -> np.ndarray:
        """Continue rows of costs to the map's junctions on to spots."""
        ends, offsets = locate(self.junctions, spots.ends), self.offsets(spots)
        offsets[ends < 0] = np.inf
        return np.minimum(
            to_junctions[:, ends[:, 0]] + offsets[:, 0], to_junctions[:, ends[:, 1]] + offsets[:, 1]
        )

    def between(self, sources: Spots, to_junctions: np.ndarray, spots: Spots) -> np.ndarray:
        """The cost to each spot, in the rows that `from_spots` gave. Two on one road may walk along it."""
        costs = self.onward(to_junctions, spots)
        for row, ends, (part, _), (up, down) in zip(
            cycle(costs), sources.ends, sources.fractions, self.ways_between(sources.ends)
        ):
            if min(up, down) < np.inf:
                same = np.flatnonzero((spots.ends[:, 0] == ends[0]) & (spots.ends[:, 1] == ends[1]))
                ahead = part - spots.fractions[same, 0]
                prices = np.select([ahead > _SAME_SPOT, ahead < -_SAME_SPOT], [up, down], 0.0)
                row[same] = np.minimum(row[same], np.abs(ahead) * prices)
        return costs


def _renumbered(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct numbers in order, and the position of each among them."""
    if not _are_close(numbers):
        return np.unique(numbers, return_inverse=True)
    marks, least = _marks(numbers), numbers.min()
    return np.flatnonzero(marks) + least, (marks.cumsum() - 1)[numbers - least]


def _are_close(numbers: np.ndarray) -> bool:
    """Whether marking them in a table is quicker than sorting them."""
    return bool(len(numbers) and np.ptp(numbers) < 8 * len(numbers))


def _marks(numbers: np.ndarray) -> np.ndarray:
    marks = np.zeros(np.ptp(numbers) + 1, bool)
    marks[numbers - numbers.min()] = True
    return marks


def _parts(fractions: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Parts of costs. Even no part of a way that is missing is infinite."""
    return np.multiply(fractions, costs, out=np.full(costs.shape, np.inf), where=np.isfinite(costs))


def _matrix(costs: np.ndarray, heads: np.ndarray, offsets: np.ndarray) -> csr_array:
    size = len(offsets) - 1
    return csr_array((costs, heads.astype(np.int32), offsets.astype(np.int32)), shape=(size, size))
