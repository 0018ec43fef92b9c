"""Finds nodes in boxes, which a point index can serve. A box only narrows the search: it never decides."""

import math

import numpy as np

from mac_neo.roads.geometry import EARTH_RADIUS
from mac_neo.roads.paths import distinct
from mac_neo.store.driver.connection import Row
from mac_neo.store.reading.dataset_reader import DatasetReader, column

FARTHEST = 1e150
_MARGIN = 1e-7  # for rounding

Box = tuple[float, float, float, float]  # west, south, east, north


def boxes_around(centres: np.ndarray, radius: float, geographic: bool) -> list[Box]:
    """Boxes that hold every point within `radius` of all the centres."""
    radius = min(radius, FARTHEST) * (1 + _MARGIN)
    boxes = [(-math.inf, -math.inf, math.inf, math.inf)]
    for x, y in centres[:, :2].tolist():
        reach = radius + 4 * math.ulp(abs(x) + abs(y))
        around = _on_earth(x, y, radius) if geographic else [(x - reach, y - reach, x + reach, y + reach)]
        shared = [
            (max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3]))
            for a in boxes
            for b in around
        ]
        boxes = [box for box in shared if box[0] <= box[2] and box[1] <= box[3]]
    return boxes


def nodes_in(reader: DatasetReader, labels: tuple[str, ...], boxes: list[Box]) -> np.ndarray:
    """The nodes with one of these labels whose stored point is in a box, whichever dataset they belong to."""
    corners = [both for box in boxes for both in _corners(box, reader.dataset.geographic)]
    queries = (reader.dataset.statement("reading/places/in_boxes", label=label) for label in labels)
    rows = [row for query in queries for row in reader.tx.rows(query, boxes=corners)]
    return distinct(column(rows, "nodes", np.int64))


def _on_earth(longitude: float, latitude: float, metres: float) -> list[Box]:
    """Two boxes where the disc crosses the 180th meridian, and all longitudes where it holds a pole."""
    angle = math.degrees(metres / EARTH_RADIUS) + _MARGIN
    south, north = max(latitude - angle, -90.0), min(latitude + angle, 90.0)
    if abs(latitude) + angle >= 90:
        return [(-180.0, south, 180.0, north)]
    width = math.degrees(math.asin(min(math.sin(math.radians(angle)) / math.cos(math.radians(latitude)), 1)))
    spans = [
        (max(longitude + turn - width, -180.0), min(longitude + turn + width, 180.0))
        for turn in (-360, 0, 360)
    ]
    return [(west, south, east, north) for west, east in spans if west <= east]


def _corners(box: Box, geographic: bool) -> list[Row]:
    """Neo4j compares a point only with those of its own system, so the box comes flat and with any height."""
    crs = "wgs-84" if geographic else "cartesian"
    low, high = {"x": box[0], "y": box[1], "crs": crs}, {"x": box[2], "y": box[3], "crs": crs}
    tall = [corner | {"z": z, "crs": f"{crs}-3d"} for corner, z in ((low, -FARTHEST), (high, FARTHEST))]
    return [{"low": low, "high": high}, {"low": tall[0], "high": tall[1]}]
