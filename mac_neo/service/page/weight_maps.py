"""An answer's region as flat maps: a point, a bar, a polygon, or a slice through more dimensions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import FlatCells, Partition, Partitions
from mac_neo.engine.question import TOLERANCE
from mac_neo.engine.weights.region import unit_rows
from mac_neo.engine.weights.slices import clip_box, frame, slice_through

MOST_CELLS = 50_000  # on one map; the largest are drawn


class WeightMaps:
    """Keeps the cells of an answer in flat arrays, largest first, so that a slice is quick."""

    def __init__(self, answer: Answer) -> None:
        self._region = region = answer.problem.region
        self._corners = region.weights(region.cell.corners)
        self._unbounded = [bounds == (0, 1) for bounds in answer.question.ranges.values()]
        self._cells = _flat_cells(answer)
        corners, starts = self._cells.corners, self._cells.starts[:-1, 0]
        self._lows, self._highs = np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)

    @property
    def middle(self) -> np.ndarray:
        """Weights near the middle of the region: round ones, if the region holds them."""
        middle, (axes, directions) = self._corners.mean(axis=0), self._frame(())
        steps = 10 ** np.floor(np.log10(np.ptp(self._corners[:, axes], axis=0) / 10) + TOLERANCE)
        rounded = middle + ((middle[axes] / steps).round() * steps - middle[axes]) @ directions
        return (middle if rounded.min() < 0 or self._region.broken_limit(rounded) else rounded).round(13)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self._cells, self._lows, self._highs))

    def region(self) -> dict[str, Any]:
        """What the page needs to keep a point inside the region."""
        region, corners = self._region, self._corners

        def extremes(bounds: np.ndarray) -> list[list[float]]:
            return [corners[on].mean(axis=0).tolist() for on in (np.abs(corners - bounds) < 1e-13).T]

        return {
            "dimensions": region.dimensions,
            "halfspaces": region.halfspaces(region.facets).tolist(),
            "middle": self.middle.tolist(),
            "lowest": extremes(corners.min(axis=0)),  # for each attribute, where its weight is least
            "highest": extremes(corners.max(axis=0)),
        }

    def map_through(self, weights: np.ndarray, wanted_axes: Sequence[int] = ()) -> dict[str, Any]:
        """The map that holds these weights. The first two of its `axes` are x and y; the others are held."""
        axes, directions = self._frame(wanted_axes)
        box, plane = slice_through(self._region, weights, axes, directions)
        cells = self._cells_near(weights, axes[2:])
        survivors, polygons = clip_box(box, self._planes_of(cells[:MOST_CELLS]) @ plane.T)
        partitions = self._cells.partitions[cells[survivors]]
        outlines = clip_box(box, (unit_rows(self._region.facets) @ plane.T)[None])[1]
        outline = np.reshape(outlines, (-1, 2))
        if len(outline) and np.ptp(outline, axis=0).min() > TOLERANCE:  # a slice may be a mere corner
            box = np.array([outline.min(axis=0), outline.max(axis=0)])
        return {
            "through": weights.tolist(),
            "axes": axes,
            "directions": directions.tolist(),
            "box": box.tolist(),
            "outline": outline.ravel().tolist(),
            "polygons": polygons,
            "partitions": partitions.tolist(),
            "shares": self._cells.shares[partitions].tolist(),
            "truncated": len(cells) > MOST_CELLS,
        }

    def _frame(self, wanted: Sequence[int]) -> tuple[list[int], np.ndarray]:
        """Attributes with a range come first: as axes they make the region a box."""
        preferred = np.argsort(self._unbounded, kind="stable").tolist()
        return frame(self._region, [*(axis for axis in wanted if axis in preferred), *preferred])

    def _cells_near(self, weights: np.ndarray, held: list[int]) -> np.ndarray:
        """The cells whose bounding boxes meet the slice."""
        outside = np.maximum(self._lows[:, held] - weights[held], weights[held] - self._highs[:, held])
        order = self._cells.largest_first
        return order[(outside <= TOLERANCE).all(axis=1)[order]]

    def _planes_of(self, cells: np.ndarray) -> np.ndarray:
        """Each cell's planes, with its last repeated until all have as many."""
        first, end = self._cells.starts[cells, 1, None], self._cells.starts[cells + 1, 1, None]
        return unit_rows(
            self._cells.planes[np.minimum(first + np.arange((end - first).max(initial=0)), end - 1)]
        )


def _flat_cells(answer: Answer) -> FlatCells:
    """Groups that are not proved are on the map too, numbered after the others."""
    listed = dict(enumerate(answer.unproved, answer.partition_count))
    if isinstance(answer.partitions, Partitions):
        return _followed_by(answer.partitions.flat_cells(), listed)
    # A saved result has no such arrays, and may hold its pick but not all the partitions before that.
    pick = {answer.pick - 1: answer.picked} if answer.pick and answer.picked else {}
    return _followed_by(
        Partitions(answer.problem, []).flat_cells(), dict(enumerate(answer.partitions)) | pick | listed
    )


def _followed_by(flat: FlatCells, numbered: dict[int, Partition]) -> FlatCells:
    if not numbered:
        return flat
    cells = [cell for partition in numbered.values() for cell in partition.cells]
    ends = flat.starts[-1] + np.cumsum([(len(cell.corners), len(cell.halfspaces)) for cell in cells], axis=0)
    numbers = np.repeat(list(numbered), [len(partition.cells) for partition in numbered.values()])
    shares = np.append(flat.shares, np.zeros(max(numbered) + 1 - len(flat.shares)))
    shares[list(numbered)] = [partition.share for partition in numbered.values()]
    return FlatCells(
        corners=np.vstack([flat.corners, *(cell.corners for cell in cells)]),
        planes=np.vstack([flat.planes, *(cell.halfspaces for cell in cells)]),
        starts=np.vstack([flat.starts, ends]),
        largest_first=np.append(flat.largest_first, len(flat.partitions) + np.arange(len(cells))),
        partitions=np.append(flat.partitions, numbers),
        shares=shares,
    )
