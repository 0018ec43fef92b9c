"""Which roads may pass near a point, when an index knows only where their ends are.

No part of a road is farther from an end than half its length. The longest few are looked at one by one, so
that a ferry or a mountain pass does not widen the search for all the others.
"""

from typing import NamedTuple

import numpy as np

from mac_neo.roads import geometry
from mac_neo.roads.paths import distinct
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.near.boxes import FARTHEST, boxes_around, nodes_in

LISTED = 256
_METRES_A_DEGREE = np.pi * geometry.EARTH_RADIUS / 180  # at most


class LongestRoads(NamedTuple):
    """The longest first. A length may be too great, but is never too small."""

    starts: np.ndarray  # node ids
    points: np.ndarray  # of the starts
    lengths: np.ndarray

    def junctions_around(self, reader: DatasetReader, point: np.ndarray, reach: float) -> np.ndarray:
        """At least one end of every road that comes within `reach` of a point."""
        dataset = reader.dataset
        boxes = boxes_around(point[None], reach + self.lengths[-1] / 2, dataset.geographic)
        boxed = (
            reader.copy.in_boxes(boxes)
            if reader.copy
            else nodes_in(reader, (dataset.names.junction_label,), boxes)
        )
        away = geometry.lengths(self.points, point[None], dataset.geographic)
        return distinct(np.append(boxed, self.starts[away <= (reach + self.lengths) * (1 + 1e-7)]))


LONGEST_ROADS = Entry(dict[str, LongestRoads], Part.ROADS, may_age=True)


def longest_roads(reader: DatasetReader) -> LongestRoads:
    """Of those that have a point at both ends. It scans all roads, once after each commit."""
    if reader.copy:
        return LongestRoads(*reader.copy.longest_roads())
    kept = reader.kept(LONGEST_ROADS)
    if "roads" not in kept:
        unit = _METRES_A_DEGREE if reader.dataset.geographic else 1.0
        rows = reader.rows("reading/roads/longest", limit=LISTED, unit=unit)
        points = np.column_stack([column(rows, "x", float), column(rows, "y", float)])
        lengths = np.fmin(column(rows, "lengths", float), FARTHEST)  # NaN comes first, as if infinite
        kept["roads"] = LongestRoads(column(rows, "starts", np.int64), points, lengths)
    return kept["roads"]
