"""The roads around some users, for drawing."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near.road_shapes import read_shapes
from mac_neo.store.reading.users import points_of

_MARGIN = 0.15
_HOPS = 5  # as in within_hops.cypher


def roads_around(
    connection: Connection, name: str, ids: Iterable[str], limit: int = 20_000
) -> dict[str, Any]:
    """Up to `limit` stretches of road as [x1, y1, x2, y2]: in a box around the users, and next to them."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, Any]:
        reader = DatasetReader(tx, get_dataset(tx, name))
        users = np.array(list(reader.dataset.find_users(tx, wanted).values()), np.int64)
        junctions = _junctions_around(reader, users, limit) if reader.dataset.has_roads else users[:0]
        roads = reader.road_map(junctions)
        ends = roads.junctions[roads.ends]
        segments = _segments(reader, ends)
        segments = segments[np.isfinite(segments).all(axis=1)]
        return {
            "geographic": reader.dataset.geographic,
            "segments": segments[:limit].tolist(),
            "truncated": len(segments) > limit or len(junctions) >= limit // 2,
        }

    return connection.read(read)


def _segments(reader: DatasetReader, ends: np.ndarray) -> np.ndarray:
    """The straight parts of roads, given with their lower node first."""
    stored = read_shapes(reader, np.unique(ends[:, 0]))
    rows = {(min(pair), max(pair)): row for row, pair in enumerate(stored.ends.tolist())}
    # One that was deleted just now has no shape.
    shapes = stored.take(
        np.array([rows[low, high] for low, high in ends.tolist() if (low, high) in rows], int)
    )
    bends, ends = shapes.bends, shapes.ends
    points = reader.points(ends.ravel())
    return bends.segments(points[::2], points[1::2])[0].reshape(-1, 4)


def _junctions_around(reader: DatasetReader, users: np.ndarray, limit: int) -> np.ndarray:
    """The whole box if it fits, and otherwise the streets ever farther from the users until no more do."""
    most = limit // 2  # a junction has about two roads, counting those that leave the box
    junctions = np.unique(reader.spots(users).ends)[:most]
    boxed = _in_box(reader, points_of(reader, users), most)
    while len(junctions) < most:
        wider = _within_hops(reader, junctions)
        if len(boxed) < most:
            return np.unique(np.concatenate([junctions, wider, boxed]))
        new = np.setdiff1d(wider, junctions)
        if not len(new):
            break
        junctions = np.append(junctions, new[: most - len(junctions)])
    return junctions


def _within_hops(reader: DatasetReader, junctions: np.ndarray) -> np.ndarray:
    if not reader.copy:
        return reader.nodes("reading/roads/within_hops", nodes=junctions.tolist())
    for _ in range(_HOPS):
        junctions = np.union1d(junctions, reader.copy.known.arcs(junctions).far)
    return junctions


def _in_box(reader: DatasetReader, points: np.ndarray, most: int) -> np.ndarray:
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return np.empty(0, np.int64)
    margin = _MARGIN * np.ptp(points, axis=0).max()
    corners = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
    if reader.dataset.geographic:
        corners = corners.clip([-180, -90], [180, 90])
    if reader.copy:
        return reader.copy.in_boxes([tuple(corners.ravel())])[:most]
    crs = "wgs-84" if reader.dataset.geographic else "cartesian"
    low, high = ({"x": x, "y": y, "crs": crs} for x, y in corners.tolist())
    return reader.nodes("reading/roads/in_box", low=low, high=high, limit=most)
