"""Dijkstra's search from some spots, over the roads that are known."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from mac_neo.kernels import inline_kernel, kernel
from mac_neo.roads.known import UNKNOWN, Arcs, KnownRoads
from mac_neo.roads.paths import RoadMap, Spots, distinct

_WORTH_A_THREAD = 20_000  # junctions


class Reach(NamedTuple):
    """The cheapest ways within a limit: a row a source, and a column a position of `known`.

    There is one row in all if only the nearest source counts. On one-way roads they lead *to* the sources.
    """

    known: KnownRoads
    one_way: bool
    costs: np.ndarray  # infinite beyond the limit
    previous: np.ndarray  # the position before, or UNKNOWN

    @property
    def reached(self) -> np.ndarray:
        """Whether any source reaches each position."""
        return np.isfinite(self.costs.min(axis=0))

    def to(self, junctions: np.ndarray) -> np.ndarray:
        """The cost from each source to each of these junctions."""
        positions = self.known.positions(junctions)
        return np.where(positions == UNKNOWN, np.inf, self.costs[:, positions])

    def road_map(self, junctions: np.ndarray) -> RoadMap:
        """These distinct junctions, with the roads that are known at them."""
        return road_map(self.known.arcs(junctions), junctions, self.one_way)

    def between(self, sources: Spots, spots: Spots) -> np.ndarray:
        """The cost from each source to each spot. It is exact up to the limit."""
        roads = self.road_map(distinct(np.append(sources.ends, spots.ends)))
        return roads.between(sources, self.to(roads.junctions), spots)

    def routes(self, junctions: np.ndarray) -> np.ndarray:
        """The ends of the roads on the way from each source to each of these junctions, the lower first."""
        goals = self.known.positions(junctions.ravel())
        keys, count = [], len(self.known.junctions)
        for previous in self.previous:
            here = np.flatnonzero(_passed(previous, goals[goals != UNKNOWN]))
            keys.append(np.minimum(here, previous[here]) * count + np.maximum(here, previous[here]))
        ends = np.column_stack(np.divmod(distinct(np.concatenate(keys)), count))
        return np.sort(self.known.junctions[ends], axis=1)


def road_map(arcs: Arcs, junctions: np.ndarray, one_way: bool) -> RoadMap:
    """These distinct junctions, and those of the arcs from them that have a cost."""
    # A road has an arc from each end that was read, and some of the junctions may not have been.
    once = (arcs.near < arcs.far) | ~np.isin(arcs.far, arcs.near)
    near, far, costs, inward = arcs.take(once & np.isfinite(arcs.costs))
    ends = np.column_stack([np.where(inward, far, near), np.where(inward, near, far)])
    return RoadMap(ends, costs, junctions, one_way)


def reach(known: KnownRoads, sources: Spots, limit: float, one_way: bool, nearest: bool = False) -> Reach:
    """The roads at the sources must be known. Costs are exact if so are those at all that is reached."""
    shape = 1 if nearest else len(sources.users), len(known.junctions)
    found = Reach(known, one_way, np.full(shape, np.inf), np.full(shape, UNKNOWN, np.int32))
    ends = known.positions(sources.ends).reshape(shape[0], -1)
    first_costs = found.road_map(np.unique(sources.ends)).departures(sources).reshape(shape[0], -1)

    def search(source: int) -> None:
        costs, previous = found.costs[source], found.previous[source]
        _dijkstra(known, ends[source], first_costs[source], float(limit), one_way, costs, previous)

    if min(shape) > 1 and shape[1] > _WORTH_A_THREAD:
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(search, range(shape[0])))
    else:
        for source in range(shape[0]):
            search(source)
    return found


def part_within(known: KnownRoads, sources: Spots, limit: float, one_way: bool) -> KnownRoads:
    """Only the roads at what any source reaches. They must all be known."""
    reached = known.junctions[np.isfinite(reach(known, sources, limit, one_way, nearest=True).costs[0])]
    kept = distinct(np.append(reached, sources.ends))
    return KnownRoads().with_roads(kept, known.arcs(kept))


@kernel
def _dijkstra(
    known: KnownRoads,
    ends: np.ndarray,
    first_costs: np.ndarray,
    limit: float,
    one_way: bool,
    costs: np.ndarray,
    previous: np.ndarray,
) -> None:
    """Roads with no cost or a negative one are passed over. A junction that gets cheaper is queued again."""
    room = len(known.heads) + len(ends)
    keys, queued, size = np.empty(room), np.empty(room, np.int32), 0
    for side in range(len(ends)):
        if first_costs[side] <= limit and first_costs[side] < costs[ends[side]]:
            costs[ends[side]] = first_costs[side]
            _push(keys, queued, size, first_costs[side], ends[side])
            size += 1
    while size:
        cost, here = keys[0], queued[0]
        size -= 1
        _replace_least(keys, queued, size, keys[size], queued[size])
        if cost > costs[here]:
            continue
        for arc in range(known.starts[here], known.stops[here]):
            total, there = cost + known.costs[arc], known.heads[arc]
            if cost <= total <= limit and total < costs[there] and (known.inward[arc] or not one_way):
                costs[there], previous[there] = total, here
                _push(keys, queued, size, total, there)
                size += 1


@inline_kernel
def _push(keys: np.ndarray, queued: np.ndarray, place: int, key: float, junction: int) -> None:
    while place > 0 and keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        keys[place], queued[place], place = keys[parent], queued[parent], parent
    keys[place], queued[place] = key, junction


@inline_kernel
def _replace_least(keys: np.ndarray, queued: np.ndarray, size: int, key: float, junction: int) -> None:
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += keys[child + 1] < keys[child]  # the place after the last still holds `key`
        if keys[child] >= key:
            break
        keys[place], queued[place], place = keys[child], queued[child], child
    keys[place], queued[place] = key, junction


@kernel
def _passed(previous: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """Whether a way to a goal arrives at each position by a road."""
    passed = np.zeros(len(previous), np.bool_)
    for here in goals:
        while previous[here] != UNKNOWN and not passed[here]:
            passed[here], here = True, previous[here]
    return passed
