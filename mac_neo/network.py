"""A whole road-social network as clean arrays: what readers make and the store writes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

# Limits for friendships that come of something shared, such as a team or a middle node.
MOST_NEIGHBOURS = 2_000  # through one such thing: they make two million friendships
MOST_FRIENDSHIPS = 20_000_000  # in one reading


def as_days(dates: Any) -> np.ndarray:
    """Arrow's dates or moments in days since 1970, NaN where there is none."""
    return (dates.to_numpy(zero_copy_only=False) - np.datetime64(0, "D")) / np.timedelta64(1, "D")


@dataclass
class Bends:
    """The points that roads pass through between their ends, each road's from its first end on."""

    counts: np.ndarray  # (m,)
    points: np.ndarray  # (counts.sum(), 2), like Roads.coordinates

    def take(self, rows: np.ndarray, backwards: np.ndarray | bool = False) -> "Bends":
        """Those of some roads, each of which may be turned round."""
        counts = self.counts[rows]
        owners = np.arange(len(rows)).repeat(counts)
        steps = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
        steps = np.where(np.broadcast_to(backwards, len(rows))[owners], counts[owners] - 1 - steps, steps)
        return Bends(counts, self.points[(self.counts.cumsum() - self.counts)[rows][owners] + steps])

    def segments(self, starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The straight parts, (k, 2, 2) and in order, of roads with these ends, and the road of each."""
        after = self.counts.cumsum()
        firsts = np.insert(self.points, after - self.counts, starts, axis=0)
        seconds = np.insert(self.points, after, stops, axis=0)
        return np.stack([firsts, seconds], axis=1), np.arange(len(after)).repeat(self.counts + 1)


@dataclass
class Roads:
    """Roads with no loops: one a pair of junctions, or one for each way if they are `directed`."""

    junction_ids: list[str]
    ends: np.ndarray  # (m, 2) positions in junction_ids
    costs: np.ndarray  # (m,) finite, 0 or more
    coordinates: np.ndarray | None = None  # (n, 2) as x, y or longitude, latitude; NaN where unknown
    directed: bool = False  # each row leads from its first end to its second only
    bends: Bends | None = None
    ferries: np.ndarray | None = None  # (m,) whether a road is a ferry's route, on which nobody lives


@dataclass
class Places:
    """Where each user stands on the roads."""

    ends: np.ndarray  # (users, 2) junction positions: (j, -1) on a junction, (-1, -1) with no place
    fractions: np.ndarray  # (users,) the part of the road between the user and ends[:, 0]; 0 on a junction


@dataclass
class Network:
    """Users and their friendships, one a pair and with no loops, and optionally the roads they live on."""

    user_ids: list[str]
    friendships: np.ndarray  # (m, 2) positions in user_ids
    attributes: dict[str, np.ndarray] = field(default_factory=dict)  # float64 a user; NaN where missing
    texts: dict[str, list[Any]] = field(default_factory=dict)  # stored but not searchable; None where missing
    coordinates: np.ndarray | None = None  # (users, 2), like Roads.coordinates
    roads: Roads | None = None
    places: Places | None = None
    geographic: bool = False  # whether coordinates are degrees rather than planar
    unit: str | None = None  # of costs and so of t, if known: metres, km, miles, seconds, minutes or hours
    name_column: str | None = None  # the one of `texts` that tells what to call a user
    warnings: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)  # what was read, merged, skipped and left unplaced
    columns: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # what each file's were taken for
    checks: dict[str, Any] = field(default_factory=dict)  # how well the files fit together
    snap: str = "road"  # or "junction": what points were put on, and so what meeting places will be
    max_snap: float = 0.0  # from how far
    dates: dict[str, Any] = field(default_factory=dict)  # attributes too, as arrow arrays of dates or moments

    def placed(self) -> np.ndarray:
        """Which users have a place: on the roads or, if there are none, a point."""
        if self.places:
            return self.places.ends[:, 0] >= 0
        if self.roads or self.coordinates is None:
            return np.zeros(len(self.user_ids), bool)
        return np.isfinite(self.coordinates).all(axis=1)

    def report(self, dataset: str) -> dict[str, Any]:
        """The load report. New keys go last, as they are its columns in CSV."""
        return {
            "dataset": dataset,
            "users": len(self.user_ids),
            "friendships": len(self.friendships),
            "junctions": len(self.roads.junction_ids) if self.roads else 0,
            "roads": len(self.roads.ends) if self.roads else 0,
            "placed": int(self.placed().sum()),
            "attributes": [*self.attributes, *self.dates],
            "warnings": self.warnings,
            "counts": self.counts,
            "one_way": bool(self.roads and self.roads.directed),
            "unit": self.unit,
            "name_column": self.name_column,
            "columns": self.columns,
            "checks": self.checks,
        }
