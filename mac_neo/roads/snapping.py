"""Puts points on the truly nearest road or junction.

Roads are cut into short pieces whose middles go into a k-d tree. A point's nearest pieces name the roads to
measure, and more are fetched until no unseen piece can belong to a nearer road. This is several times
faster than an R-tree of the roads' boxes.

Users are placed on a whole map, and a meeting place on the part around it. Both must come out the same, so
nothing here may depend on the order of the roads, on their direction, or on those that are far away.
"""

import numpy as np

from mac_neo.network import Places, Roads
from mac_neo.roads import geometry

_PAIRS_AT_ONCE = 500_000
_AT_THE_END = 1e-9  # a fraction this close to an end is rounding
_AS_NEAR = 1e-14  # so is a difference of distances, as a part of the coordinates' size


def snap(
    roads: Roads, points: np.ndarray, *, geographic: bool, onto: str = "road", max_distance: float = np.inf
) -> Places:
    """Place each (x, y) or (longitude, latitude) point on the nearest "road" or "junction".

    Points that are NaN, or farther than `max_distance` (metres, or the planar unit), get no place.
    """
    places = Places(np.full((len(points), 2), -1), np.zeros(len(points)))
    if roads.coordinates is None:
        return places
    # A junction is a road of no length.
    rows = habitable_roads(roads)
    ends = habitable_junctions(roads).repeat(2).reshape(-1, 2) if onto == "junction" else roads.ends[rows]
    usable = np.isfinite(roads.coordinates).all(axis=1)[ends].all(axis=1)
    ends = ends[usable]
    if not len(ends):
        return places

    if roads.bends is None or onto == "junction":
        owners, segments = None, _Segments(geometry.to_space(roads.coordinates, geographic)[ends], geographic)
    else:
        parts, owners = roads.bends.take(rows[usable]).segments(*roads.coordinates[ends.T])
        in_space = geometry.to_space(parts.reshape(-1, 2), geographic)
        segments = _Segments(in_space.reshape(len(parts), 2, -1), geographic)
    reach = (geometry.chord(max_distance) if geographic else max_distance) * (1 + 1e-9)
    asked = np.flatnonzero(np.isfinite(points).all(axis=1))
    whose, nearest, fractions = segments.nearest(geometry.to_space(points[asked], geographic), reach)
    if owners is not None:
        before, shares = _shares(owners, segments.halves)
        nearest, fractions = owners[nearest], before[nearest] + fractions * shares[nearest]
    chosen = _break_ties(whose, ends[nearest], fractions, roads.junction_ids)
    places.ends[asked[whose[chosen]]] = ends[nearest[chosen]]
    places.fractions[asked[whose[chosen]]] = fractions[chosen]
    _move_onto_junctions(places)
    return places


def habitable_roads(roads: Roads) -> np.ndarray:
    """The rows of those that somebody may be put on: all but the ferries."""
    return np.arange(len(roads.ends)) if roads.ferries is None else np.flatnonzero(~roads.ferries)


def habitable_junctions(roads: Roads) -> np.ndarray:
    """The ends of the habitable roads. From any other junction, no road leads anywhere."""
    return np.flatnonzero(np.bincount(roads.ends[habitable_roads(roads)].ravel()))


def points_along(roads: Roads, rows: np.ndarray, fractions: np.ndarray, geographic: bool) -> np.ndarray:
    """The points that `snap` would put at these fractions of these roads."""
    assert roads.coordinates is not None
    starts, stops = roads.coordinates[roads.ends[rows].T]
    if roads.bends is None:
        return geometry.along(starts, stops, fractions, geographic)
    parts, owners = roads.bends.take(rows).segments(starts, stops)
    before, shares = _shares(owners, np.nan_to_num(geometry.lengths(parts[:, 0], parts[:, 1], geographic)))
    passed = np.bincount(owners[before <= fractions[owners]], minlength=len(rows))
    part = owners.searchsorted(np.arange(len(rows))) + passed - 1
    within = (fractions - before[part]) / np.where(shares[part] > 0, shares[part], 1)
    return geometry.along(parts[part, 0], parts[part, 1], within, geographic)


def _shares(owners: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each straight part of bent roads: the fraction of its road that is before it, and its own."""
    shares = lengths / np.maximum(np.bincount(owners, lengths), 1e-300)[owners]
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    steps = shares.copy()
    steps[firsts] -= np.bincount(owners, shares)  # keeps the running sum small, and so exact on a large map
    before = steps.cumsum() - shares
    return before - before[firsts][owners], shares


def _break_ties(whose: np.ndarray, ends: np.ndarray, fractions: np.ndarray, ids: list[str]) -> np.ndarray:
    """One of each point's equally near spots: on the road with the first ids, and nearest to the first."""
    is_tied = np.bincount(whose)[whose] > 1
    tied = np.flatnonzero(is_tied)
    junctions, positions = np.unique(ends[tied].ravel(), return_inverse=True)
    names = np.array([ids[junction] for junction in junctions.tolist()] if ids else junctions)
    first, second = names.argsort(kind="stable").argsort()[positions].reshape(-1, 2).T
    from_first = np.where(first <= second, fractions[tied], 1 - fractions[tied])
    tied = tied[np.lexsort((from_first, np.maximum(first, second), np.minimum(first, second), whose[tied]))]
    return np.append(np.flatnonzero(~is_tied), tied[np.diff(whose[tied], prepend=-1) != 0])


def _move_onto_junctions(places: Places) -> None:
    at_far_end = places.fractions > 1 - _AT_THE_END
    places.ends[at_far_end, 0] = places.ends[at_far_end, 1]
    at_an_end = at_far_end | (places.fractions < _AT_THE_END)
    places.ends[at_an_end, 1] = -1
    places.fractions[at_an_end] = 0


class _Segments:
    """Straight lines or great-circle arcs, each as a middle, a direction and half a length."""

    def __init__(self, ends: np.ndarray, curved: bool) -> None:
        from scipy.spatial import KDTree  # late: most searches snap nothing, and it is slow to import

        self.curved = curved
        middles, spans = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
        chords = np.linalg.norm(spans, axis=1)
        self.middles = _unit(middles) if curved else middles
        self.directions = _unit(spans)
        self.halves = (geometry.angles(chords) if curved else chords) / 2

        # Pieces no longer than the mean road are at most twice as many as the roads.
        self.slack = float(self.halves.mean())
        counts = np.maximum(np.ceil(self.halves / (self.slack or 1)), 1).astype(np.int64)
        self.owners = np.arange(len(ends)).repeat(counts)
        numbers = np.arange(len(self.owners)) - (counts.cumsum() - counts)[self.owners]
        offsets = ((2 * numbers + 1) / counts[self.owners] - 1) * self.halves[self.owners]
        self.tree = KDTree(self._points_at(self.owners, offsets), balanced_tree=False)

    def nearest(self, points: np.ndarray, reach: float) -> tuple[np.ndarray, ...]:
        """The nearest spots within reach, ties included: each one's point, segment and fraction along it."""
        found = [[np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)]]
        unsure = np.arange(len(points))
        count = 6 if self.slack else 2
        while len(unsure):
            count = min(count, len(self.owners))
            still_unsure = []
            for batch in np.array_split(unsure, len(unsure) * count // _PAIRS_AT_ONCE + 1):
                sure, whose, segments, fractions = self._nearest_among(points[batch], count, reach)
                found.append([batch[whose], segments, fractions])
                still_unsure.append(batch[~sure])
            unsure = np.concatenate(still_unsure)
            count *= 4
        return tuple(map(np.concatenate, zip(*found)))

    def _nearest_among(self, points: np.ndarray, count: int, reach: float) -> tuple[np.ndarray, ...]:
        """Whether so many pieces settle each point, and the spots of those that they do."""
        bound = (reach + self.slack) * (1 + 1e-9) + 1e-100
        to_pieces, pieces = self.tree.query(points, np.arange(1, count + 1), distance_upper_bound=bound)
        segments = self.owners[np.minimum(pieces, len(self.owners) - 1)]
        offsets = self._offsets(points[:, None], segments)
        distances = np.linalg.norm(self._points_at(segments, offsets) - points[:, None], axis=-1)
        best = np.arange(len(points)), distances.argmin(axis=1)
        as_near = distances[best] + _AS_NEAR * (distances[best] + np.abs(points).max(axis=1))
        sure = (to_pieces[:, -1] > as_near + self.slack) | (count == len(self.owners))
        sure |= np.isinf(to_pieces[:, -1])  # no other is within reach
        spots = (distances <= as_near[:, None]) & (segments != segments[best][:, None])
        spots[best] = True  # once, however many pieces it has
        spots &= (sure & (distances[best] <= reach))[:, None]
        halves = self.halves[segments[spots]]
        fractions = (offsets[spots] + halves) / np.where(halves > 0, 2 * halves, 1)
        return sure, spots.nonzero()[0], segments[spots], fractions

    def _offsets(self, points: np.ndarray, segments: np.ndarray) -> np.ndarray:
        """How far from each segment's middle its nearest point lies."""
        middles = self.middles[segments]
        along = np.vecdot(points - middles, self.directions[segments])
        if self.curved:
            along = np.arctan2(along, np.vecdot(points, middles))
        return along.clip(-self.halves[segments], self.halves[segments])

    def _points_at(self, segments: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        middles, directions, offsets = self.middles[segments], self.directions[segments], offsets[..., None]
        if self.curved:
            return np.cos(offsets) * middles + np.sin(offsets) * directions
        return middles + offsets * directions


def _unit(vectors: np.ndarray) -> np.ndarray:
    norms = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(norms > 0, norms, 1)
