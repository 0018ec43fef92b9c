"""What it rests on that some users are in range by road: their places, and one route from each source."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mac_neo.roads.paths import RoadMap, Spots, distinct, locate
from mac_neo.roads.reach import Reach
from mac_neo.store.reading.dataset_reader import DatasetReader


class Reached(NamedTuple):
    """The users within `limit` of every source, or of the nearest."""

    users: np.ndarray
    sources: Spots
    limit: float
    ways: Callable[[], Reach]  # over the roads as they were read
    nearest: bool = False

    def still_holds(
        self, first: DatasetReader, second: DatasetReader, users: np.ndarray, *, exactly: bool
    ) -> bool:
        """Whether a second reading finds these users in their places, and their routes short enough.

        Each road counts at the dearer of its two costs, so they were in range between the readings too.
        Where distances count `exactly`, the two costs must be the same.
        """
        spots = first.spots(users)
        if len(spots.users) < len(users) or not all(map(np.array_equal, spots, second.spots(users))):
            return False
        if first.copy:
            return True
        ways = self.ways()
        standing = np.concatenate([self.sources.ends, spots.ends])
        ends = np.concatenate([ways.routes(spots.ends), standing])
        readings = ways.road_map(distinct(ends.ravel())), second.road_map(_an_end_of_each(ends))
        before, after = (roads.ways_between(ends) for roads in readings)
        if exactly and not np.array_equal(before, after):
            return False
        both = np.maximum(before, after)
        arcs, costs = np.concatenate([ends, ends[:, ::-1]]), both.T.ravel()
        dearer = RoadMap(arcs[np.isfinite(costs)], costs[np.isfinite(costs)], standing, one_way=True)
        distances = dearer.between(
            self.sources, dearer.from_spots(self.sources, self.limit, self.nearest), spots
        )
        return bool((distances <= self.limit).all())


def _an_end_of_each(ends: np.ndarray) -> np.ndarray:
    """Every other junction along the routes, as a road is read from either of its ends."""
    routes = RoadMap(ends, np.ones(len(ends)), ends[:0])
    chosen = routes.hops_from_roots() % 2 == 1
    low, high = locate(routes.junctions, ends).T
    chosen[low[~chosen[low] & ~chosen[high]]] = True
    return routes.junctions[chosen]
