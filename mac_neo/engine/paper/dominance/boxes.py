"""The leaves of an R-tree over users' vectors, as arrays that a kernel can walk."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

LEAF = 32  # the most points in a box
SLAB = 50_000  # the most points in one tree: building it cannot be interrupted


class Boxes(NamedTuple):
    """Box b holds entries[starts[b]:starts[b + 1]]. Boxes and entries come in the order of the pivot."""

    points: np.ndarray  # (nodes, e), in coordinates where more is better at every corner
    corners: np.ndarray  # the region's, in the same coordinates
    starts: np.ndarray
    entries: np.ndarray
    tops: np.ndarray  # each box's upper corner
    bottoms: np.ndarray
    beyond: np.ndarray  # the upper corner of this box and all later ones together
    first_boxes: np.ndarray  # for each node, the first box that holds a later node


def boxes_of(values: np.ndarray, corners: np.ndarray) -> Generator[float, None, Boxes]:
    """Index vectors that are sorted by their score at the pivot. Yields after each tree."""
    points, corners = _in_enclosing_simplex(values, corners)
    leaves: list[np.ndarray] = []
    for first in range(0, len(points), SLAB):
        leaves += [first + leaf for leaf in _leaves(points[first : first + SLAB])]
        yield 0.0
    leaves.sort(key=lambda leaf: leaf[0])
    starts, entries = np.cumsum([0, *map(len, leaves)]), np.concatenate(leaves)
    tops, bottoms = (bound.reduceat(points[entries], starts[:-1]) for bound in (np.maximum, np.minimum))
    beyond = np.maximum.accumulate(tops[::-1])[::-1].copy()
    first_boxes = np.maximum.accumulate(entries[starts[1:] - 1]).searchsorted(np.arange(len(points)), "right")
    return Boxes(points, corners, starts, entries, tops, bottoms, beyond, first_boxes)


def _in_enclosing_simplex(values: np.ndarray, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Restate each vector as its scores at the corners of a simplex around the region.

    A box's upper corner then outscores all that is in it, and the narrower the region, the tighter it fits.
    """
    if len(corners) == 1:
        return (corners @ values).T.copy(), np.ones((1, 1))
    lows = corners.min(axis=0)
    size = (corners - lows).sum(axis=1).max()
    return np.ascontiguousarray(values.T * size + (lows @ values)[:, None]), (corners - lows) / size


def _leaves(points: np.ndarray) -> list[np.ndarray]:
    count, dimensions = points.shape
    if dimensions == 1 or count <= 2 * LEAF:  # `rtree` needs two dimensions, and the points are sorted
        return np.split(np.arange(count), range(LEAF, count, LEAF))
    from rtree import index

    settings = index.Property(
        dimension=dimensions,
        leaf_capacity=LEAF,
        index_capacity=LEAF,
        fill_factor=0.99,
        near_minimum_overlap_factor=LEAF // 2,
    )
    tree = index.Index((np.arange(count), points, points), properties=settings)
    return [np.array(sorted(entries)) for _, entries, _ in tree.leaves()]
