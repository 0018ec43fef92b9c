"""How far users are from a question's users or meeting places, as far as the roads have been read."""

import numpy as np

from mac_neo.roads.paths import TOLERANCE, Spots, locate
from mac_neo.store.reading.fetch import Fetch
from mac_neo.store.reading.near import by_straight_line
from mac_neo.store.reading.near.boxes import FARTHEST
from mac_neo.store.reading.near.by_roads import explore
from mac_neo.store.reading.near.meeting_places import as_points, as_spots, meeting_places


class Distances:
    """It has a row for each meeting place or query user, or one for the nearest user of `around`."""

    def __init__(self, fetch: Fetch, t: float) -> None:
        self.reader, self.by_road = fetch.reader, fetch.reader.dataset.has_roads
        self.junctions_read = 0
        self.is_exhaustive = not self.by_road  # whether everybody who can be reached is measured
        places = meeting_places(fetch.question)
        self._nearest = bool(fetch.question.around)
        placed = np.ones(sum(map(len, places)), bool) if places else fetch.range.placed(fetch.askers)
        users = fetch.askers[:0] if places else fetch.askers[placed]
        self.is_placed = np.array([placed.any()]) if self._nearest else placed
        if self.by_road:
            self._sources = as_spots(self.reader, places) if places else self._spots_in_order(users)
        else:
            self._centres = (
                as_points(self.reader.dataset, places) if places else self.reader.user_points(users)
            )
        self.widen(t)

    def widen(self, limit: float) -> None:
        """Make `to` exact up to a new limit."""
        self.limit, self.nearest_beyond = limit, 0.0  # the second is the least limit worth trying next
        if not (self.by_road and self.is_placed.any()):
            self.is_exhaustive = True
            return
        limit *= 1 + TOLERANCE
        self._ways = explore(self.reader, self._sources, limit, self._nearest)
        reached = self._ways.known.junctions[self._ways.reached]
        roads = self._ways.road_map(np.union1d(reached, self._sources.ends))
        onward = roads.from_spots(self._sources, np.inf, self._nearest)
        farthest = onward[np.isfinite(onward)].max(initial=0) + roads.costs.max(initial=0)
        self.nearest_beyond = min(onward[onward > limit].min(initial=np.inf), farthest)
        self.junctions_read, self.is_exhaustive = len(reached), farthest <= limit

    def to(self, users: np.ndarray) -> np.ndarray:
        """As (sources, users): NaN where either has no place. By road, it is infinite beyond the limit."""
        distances = np.full((len(self.is_placed), len(users)), np.nan)
        if not (self.is_placed.any() and len(users)):
            return distances
        if self.by_road:
            spots = self.reader.spots(users)
            costs = self._ways.between(self._sources, spots)
            places = locate(spots.users, users)
            known = np.where(costs <= self.limit * (1 + TOLERANCE), costs, np.inf)[:, places[places >= 0]]
            distances[np.ix_(self.is_placed, places >= 0)] = known
        else:
            points, geographic = self.reader.user_points(users), self.reader.dataset.geographic
            rows = [self._centres] if self._nearest else self._centres[:, None]
            distances[self.is_placed] = [
                by_straight_line.deciding(row, points, geographic, True) for row in rows
            ]
        return distances

    def deciding(self, users: np.ndarray) -> np.ndarray:
        """What t bounds. Where that is not known, it is more than any t."""
        return np.nan_to_num(self.to(users).max(axis=0), nan=FARTHEST, posinf=FARTHEST)

    def _spots_in_order(self, users: np.ndarray) -> Spots:
        spots = self.reader.spots(users)
        return spots.take(np.searchsorted(spots.users, users))
