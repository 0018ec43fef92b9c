"""Flat slices through the region, and the polygons that many cells leave on one."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from mac_neo.engine.question import TOLERANCE
from mac_neo.engine.weights.region import DIGITS, Region

UNSEEN = 1e-11  # a point this near to a line is drawn on it


def frame(region: Region, preferred: Iterable[int]) -> tuple[list[int], np.ndarray]:
    """Attributes whose weights decide all the others, and how all change when one of them gains 1."""
    held = np.vstack([np.ones(region.cell.corners.shape[1]), region.equalities])
    spans, axes = np.linalg.svd(held)[2][len(held) :], list[int]()
    for axis in preferred:
        if len(axes) < len(spans) and np.linalg.matrix_rank(spans[:, [*axes, axis]], TOLERANCE) > len(axes):
            axes.append(axis)
    return axes, np.linalg.solve(spans[:, axes], spans).round(DIGITS)


def slice_through(
    region: Region, weights: np.ndarray, axes: list[int], directions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A box around the region on a frame's first two axes, and a plane: (x, y) is `[x, y, 1] @ plane`."""
    shown, corners = axes[:2], region.weights(region.cell.corners)
    box, plane = np.array([[0.0, 0.0], [1.0, 1.0]]), np.zeros((3, len(weights)))
    box[:, : len(shown)] = corners[:, shown].min(axis=0), corners[:, shown].max(axis=0)
    plane[: len(shown)] = directions[:2]
    plane[2] = weights - weights[shown] @ directions[:2]
    return box, plane


def clip_box(box: np.ndarray, lines: np.ndarray) -> tuple[np.ndarray, list[list[float]]]:
    """Cut a box down once for each stack of lines (a, b, c), to where a·x + b·y + c >= 0.

    `box` is ((left, bottom), (right, top)). Returns the stacks that leave something, and what each leaves as
    [x, y, x, y, …], anticlockwise.
    """
    (left, bottom), (right, top) = box
    points = np.tile([[left, bottom], [right, bottom], [right, top], [left, top]], (len(lines), 1))
    owners = np.repeat(np.arange(len(lines)), 4)
    for line in lines.transpose(1, 0, 2):
        points, owners = _clip(points, owners, line[owners])
    survivors, starts = np.unique(owners, return_index=True)
    numbers, borders = points.round(12).ravel().tolist(), [*(2 * starts).tolist(), points.size]
    return survivors, [numbers[start:end] for start, end in pairwise(borders)]


def _clip(points: np.ndarray, owners: np.ndarray, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sutherland and Hodgman's step. Each polygon is a run of points with one owner."""
    heights = points[:, 0] * lines[:, 0] + points[:, 1] * lines[:, 1] + lines[:, 2]
    heights[np.abs(heights) <= UNSEEN] = 0.0
    following = np.arange(1, len(points) + 1)
    following[np.diff(owners, append=-1) != 0] = np.flatnonzero(np.diff(owners, prepend=-1))
    crosses = heights * heights[following] < 0
    part = np.divide(heights, heights - heights[following], out=np.zeros(len(points)), where=crosses)
    crossings = points + part[:, None] * (points[following] - points)
    kept = np.column_stack([heights >= 0, crosses])
    return np.stack([points, crossings], axis=1)[kept], np.repeat(owners, kept.sum(axis=1))
