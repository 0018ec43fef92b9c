"""Who is within t of users or of meeting places, by whichever distance the dataset has."""

from collections.abc import Sequence

import numpy as np

from mac_neo.engine.question import named
from mac_neo.errors import InputError, listed
from mac_neo.roads.paths import TOLERANCE, Spots, locate
from mac_neo.spelling import index_command
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.dataset_reader import DatasetReader, Sift
from mac_neo.store.reading.near import by_index, by_roads, by_straight_line
from mac_neo.store.reading.near.meeting_places import MeetingPlaces, as_points, as_spots
from mac_neo.store.reading.near.newcomers import look_for_newcomers
from mac_neo.store.reading.near.routes import Reached
from mac_neo.store.reading.users import why_left_out

_VISITS = 30  # checking a part of the index costs about as much as so many runs of Dijkstra through it
_NOBODY = np.empty(0, np.int64)


class Range:
    """On one-way roads, those are in range who can get *to* each user or place."""

    def __init__(self, connection: Connection, reader: DatasetReader, needs_distances: bool = False) -> None:
        self.connection, self.reader, self.dataset = connection, reader, reader.dataset
        self._needs_distances = needs_distances
        # What the latest range was measured by: roads, or else straight lines to some points.
        self._reached: Reached | None = None
        self._centres, self._nearest = np.empty((0, 3)), False

    def around_users(self, users: np.ndarray, t: float, sift: Sift | None = None) -> np.ndarray:
        """The users within `t` of all of these. Those whom `sift` does not keep may be missing."""
        if not self.placed(users).all():
            return _NOBODY
        if self.dataset.has_roads:
            return self._by_road(self.reader.spots(users), t, sift)
        return self._by_straight_line(self.reader.user_points(users), t)

    def around_any(
        self, ids: Sequence[str], users: np.ndarray, t: float, sift: Sift | None = None
    ) -> np.ndarray:
        """The users within `t` of any of these who has a place. It warns of the others."""
        lacks = self.lacks_of_place(ids, users)
        if len(lacks) == len(users):
            return _NOBODY
        if lacks:
            self.reader.warnings.add(f"Nobody counts as near {listed(list(lacks))}, for want of a place.")
        users = users[[user not in lacks for user in ids]]
        if self.dataset.has_roads:
            return self._by_road(self.reader.spots(users), t, sift, nearest=True)
        return self._by_straight_line(self.reader.user_points(users), t, nearest=True)

    def around_places(self, places: MeetingPlaces, t: float, sift: Sift | None = None) -> np.ndarray:
        """The users within `t` of all of these. Those whom `sift` does not keep may be missing."""
        if self.dataset.has_roads:
            return self._by_road(as_spots(self.reader, places), t, sift)
        if places.junctions:
            raise InputError(
                f"The dataset {self.dataset.name!r} has no junctions. "
                f"Give a point {named('near').by_means()}."
            )
        return self._by_straight_line(as_points(self.dataset, places), t)

    def distances(self, users: np.ndarray) -> np.ndarray:
        """What the latest range bounded, from the roads that it walked. NaN for those with no place."""
        if not self._reached:
            points = self.reader.user_points(users)
            return by_straight_line.deciding(self._centres, points, self.dataset.geographic, self._nearest)
        spots = self.reader.spots(users)
        costs = self._reached.ways().between(self._reached.sources, spots).max(axis=0)
        return np.append(costs, np.nan)[locate(spots.users, users)]

    def still_holds(self, second: DatasetReader, users: np.ndarray, askers: np.ndarray) -> bool:
        """Whether a second reading agrees that these users are in range, of askers who have not moved."""
        if self._reached:
            users = np.union1d(users, np.intersect1d(askers, self._reached.sources.users))
            return self._reached.still_holds(self.reader, second, users, exactly=self._needs_distances)
        users = np.union1d(users, askers)
        return np.array_equal(self.reader.user_points(users), second.user_points(users), equal_nan=True)

    def on_fixed_roads(self, second: DatasetReader, askers: np.ndarray) -> Sift | None:
        """Keeps those who are in range by a second reading. None unless the latest ways serve it too."""
        if not (self.reader.copy and (reached := self._reached)):
            return None
        if not all(map(np.array_equal, self.reader.spots(askers), second.spots(askers))):
            return None

        def keep(users: np.ndarray) -> np.ndarray:
            spots = second.spots(users)
            return spots.users[(reached.ways().between(reached.sources, spots) <= reached.limit).all(axis=0)]

        return keep

    def why_apart(self, query: Sequence[str], nodes: np.ndarray, near: np.ndarray) -> str | None:
        """Why a query user is not among those who are `near`, if one is not."""
        if np.isin(nodes, near).all():
            return None
        for user, lack in self.lacks_of_place(query, nodes).items():
            return f"The query user {user!r} {lack}"
        return "A query user is too far from another, or from a meeting place."

    def lacks_of_place(self, ids: Sequence[str], nodes: np.ndarray) -> dict[str, str]:
        """For those of these users who have no place, the words that say so after their name."""
        placed = self.placed(nodes)
        return {user: self._no_place(node) for user, node, has in zip(ids, nodes, placed) if not has}

    def _by_straight_line(self, centres: np.ndarray, t: float, nearest: bool = False) -> np.ndarray:
        self._centres, self._nearest = centres, nearest
        return by_straight_line.users_in_range(self.reader, centres, t * (1 + TOLERANCE), nearest)

    def _by_road(self, sources: Spots, t: float, sift: Sift | None, nearest: bool = False) -> np.ndarray:
        limit = t * (1 + TOLERANCE)
        reached = None
        # The index tells only who is in range of all the sources, and only where nothing asked can move them.
        can_serve = not (
            nearest or self._needs_distances or self.dataset.fragments.parameters_of(Part.PLACES)
        )
        if self.reader.copy:
            look_for_newcomers(self.reader, self.reader.copy)
        elif self.dataset.index is not None and can_serve:
            # Checking the index takes more rows than answer the question without it. So it pays only where
            # searches keep coming and checks last, or where nothing else tells which roads to read.
            is_warm = by_roads.visits(self.reader, sources) >= _VISITS
            if is_warm or not by_roads.can_guess(self.reader, sources):
                keep = is_warm or self.reader.is_aging
                reached = by_index.users_in_range(self.connection, self.reader, sources, limit, keep=keep)
        self._reached = reached or by_roads.users_in_range(self.reader, sources, limit, sift, nearest)
        return self._reached.users

    def placed(self, users: np.ndarray) -> np.ndarray:
        """Mark those of these distinct users who have a place."""
        if self.dataset.has_roads:
            spots = self.reader.spots(users)
            if (spots.ends[:, 0] != spots.ends[:, 1]).any():  # one in mid-road may have lost it
                spots = spots.take(self.reader.road_map(np.unique(spots.ends[:, 0])).holds(spots))
            return np.isin(users, spots.users)
        return np.isfinite(self.reader.user_points(users)[:, :2]).all(axis=1)

    def _no_place(self, node: int) -> str:
        dataset = self.dataset
        if node in self.reader.newcomers:
            return (
                "stands on a junction or road that was made or changed after the roads were fixed. "
                f"Run {index_command(dataset.name)}."
            )
        if dataset.has_roads:
            linked = [] if dataset.attached else self.reader.rows("reading/places/left_out", node=int(node))
            cause = linked and why_left_out(self.reader, dataset.names.junction_label, "id", linked[0]["id"])
            return f"has no place on the roads. {cause or ''}".strip()
        if not self.reader.rows("reading/places/point_system"):
            raise InputError(
                f"The dataset {dataset.name!r} has no roads and no points. "
                f"Leave out {named('t')}, or give it either."
            )
        kind = "latitude and longitude" if dataset.geographic else "planar point"
        return f"has no place: they have no {kind}."
