"""Clips many convex polygons at once."""

from itertools import pairwise

import numpy as np

UNSEEN = 1e-11  # a point this near to a line is drawn on it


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
