"""Puts points on the truly nearest road or junction.

Roads are cut into short pieces whose middles go into a k-d tree. A point's nearest pieces name the roads to
measure, and more are fetched until no unseen piece can belong to a nearer road. This is several times
faster than an R-tree of the roads' boxes.
"""

import numpy as np

from mac_neo.network import Places, Roads
from mac_neo.roads import geometry

_PAIRS_AT_ONCE = 500_000
_AT_THE_END = 1e-9  # a fraction this close to an end is rounding


def snap(
    roads: Roads, points: np.ndarray, *, geographic: bool, onto: str = "road", max_distance: float = np.inf
) -> Places:
    """Place each (x, y) or (longitude, latitude) point on the nearest "road" or "junction".

    Points that are NaN, or farther than `max_distance` (metres, or the planar unit), get no place.
    """
    places = Places(np.full((len(points), 2), -1), np.zeros(len(points)))
    if roads.coordinates is None:
        return places
    located = np.isfinite(roads.coordinates).all(axis=1)
    usable = located[roads.ends].all(axis=1)
    if roads.ferries is not None:
        usable &= ~roads.ferries
        located[np.setdiff1d(roads.ends[roads.ferries], roads.ends[~roads.ferries])] = False
    # A junction is a road of no length.
    ends = np.flatnonzero(located).repeat(2).reshape(-1, 2) if onto == "junction" else roads.ends[usable]
    if not len(ends):
        return places

    if roads.bends is None or onto == "junction":
        owners, segments = None, _Segments(geometry.to_space(roads.coordinates, geographic)[ends], geographic)
    else:
        parts, owners = roads.bends.take(np.flatnonzero(usable)).segments(*roads.coordinates[ends.T])
        in_space = geometry.to_space(parts.reshape(-1, 2), geographic)
        segments = _Segments(in_space.reshape(len(parts), 2, -1), geographic)
    reach = (geometry.chord(max_distance) if geographic else max_distance) * (1 + 1e-9)
    asked = np.flatnonzero(np.isfinite(points).all(axis=1))
    nearest, fractions, distances = segments.nearest(geometry.to_space(points[asked], geographic), reach)
    if owners is not None:
        nearest, fractions = _along_roads(owners, segments.halves, nearest, fractions)
    near = distances <= reach
    places.ends[asked[near]] = ends[nearest[near]]
    places.fractions[asked[near]] = fractions[near]
    _move_onto_junctions(places)
    return places


def _along_roads(
    owners: np.ndarray, lengths: np.ndarray, parts: np.ndarray, fractions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """From fractions of the straight parts of bent roads to the roads, and fractions of those."""
    shares = lengths / np.maximum(np.bincount(owners, lengths), 1e-300)[owners]
    before, roads = shares.cumsum() - shares, owners[parts]
    return roads, before[parts] - before[owners.searchsorted(roads)] + fractions * shares[parts]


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

    def nearest(self, points: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each point: its nearest segment, the fraction along it, and the distance, if within reach."""
        found = np.zeros(len(points), np.int64), np.zeros(len(points)), np.zeros(len(points))
        unsure = np.arange(len(points))
        count = 6 if self.slack else 1
        while len(unsure):
            count = min(count, len(self.owners))
            still_unsure = []
            for batch in np.array_split(unsure, len(unsure) * count // _PAIRS_AT_ONCE + 1):
                *best, sure = self._nearest_among(points[batch], count, reach)
                for whole, part in zip(found, best):
                    whole[batch] = part
                still_unsure.append(batch[~sure])
            unsure = np.concatenate(still_unsure)
            count *= 4
        return found

    def _nearest_among(self, points: np.ndarray, count: int, reach: float) -> tuple[np.ndarray, ...]:
        bound = (reach + self.slack) * (1 + 1e-9) + 1e-100
        to_pieces, pieces = self.tree.query(points, np.arange(1, count + 1), distance_upper_bound=bound)
        segments = self.owners[np.minimum(pieces, len(self.owners) - 1)]
        offsets = self._offsets(points[:, None], segments)
        distances = np.linalg.norm(self._points_at(segments, offsets) - points[:, None], axis=-1)
        best = np.arange(len(points)), distances.argmin(axis=1)
        halves = self.halves[segments[best]]
        fractions = (offsets[best] + halves) / np.where(halves > 0, 2 * halves, 1)
        sure = (to_pieces[:, -1] >= distances[best] + self.slack) | (count in (1, len(self.owners)))
        return segments[best], fractions, distances[best], sure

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
