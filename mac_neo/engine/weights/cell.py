"""Convex cells of weights, kept as corners plus the facets that each lies on, so a split needs no solver.

The planes are the truth, and the incidences are exact for them. Each coordinate of a corner is within
CORNER_ERROR of its true value, relatively, so a weight of 1e-12 beside money is as precise as one of 0.5.
"""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit, count_bits, mix
from mac_neo.kernels import CHECKS_BOUNDS, inline_kernel, kernel, leaf_kernel

CORNER_ERROR = 2.0**-40
# A height this small, relative to the terms that it sums, is on the border. No cut takes off so little.
BORDER = 4 * CORNER_ERROR
NEGLIGIBLE = 2.0**-100  # of a plane's largest entry; dropping less keeps exact arithmetic short
INSIDE, CUT, OUTSIDE = 1, 0, -1


class Cell(NamedTuple):
    """Weights sum to 1, so planes need no constant. In a flat region, all corners share some of them."""

    corners: np.ndarray  # (corners, d)
    on: np.ndarray  # (corners, words): bit f is set where the corner lies on planes[f]
    planes: np.ndarray  # (planes, d): plane·weights >= 0 throughout the cell; some may not touch it


@kernel
def empty_cell(corners: int, planes: int, width: int) -> Cell:
    on = np.empty((corners, (planes + 63) >> 6), np.uint64)
    return Cell(np.empty((corners, width)), on, np.empty((planes, width)))


@inline_kernel
def height(corners: np.ndarray, corner: int, plane: np.ndarray) -> tuple[float, float]:
    """A corner's height over a plane, and the size of its terms, which its error is relative to."""
    total = size = 0.0
    for axis in range(len(plane)):
        term = corners[corner, axis] * plane[axis]
        total += term
        size += abs(term)
    return total, size


@inline_kernel
def copy_rows(source: np.ndarray, target: np.ndarray) -> None:
    """Copy points or planes to the first rows of `target`."""
    if CHECKS_BOUNDS and source.size > target.size:  # numba does not check `flat`
        raise IndexError("index is out of bounds")
    for place in range(source.size):
        target.flat[place] = source.flat[place]


@leaf_kernel
def plane_between(values: np.ndarray, upper: int, lower: int, plane: np.ndarray) -> None:
    """Write the plane on whose inner side user `upper` scores at least as much as `lower`."""
    largest = 0.0
    for axis in range(len(plane)):
        plane[axis] = values[axis, upper] - values[axis, lower]
        largest = max(largest, abs(plane[axis]))
    for axis in range(len(plane)):
        plane[axis] = plane[axis] if abs(plane[axis]) >= NEGLIGIBLE * largest else 0.0


@leaf_kernel
def side(corners: np.ndarray, plane: np.ndarray) -> int:
    """The r-dominance test: whether a cell is INSIDE the plane, OUTSIDE it, or CUT by it."""
    above = below = False
    for corner in range(len(corners)):
        total, size = height(corners, corner, plane)
        above |= total > BORDER * size
        below |= total < -BORDER * size
    return INSIDE if not below else CUT if above else OUTSIDE


@leaf_kernel
def draw_witness(corners: np.ndarray, witness: np.ndarray) -> np.uint64:
    """Write a generic point near the cell's middle, and return a random state.

    The cell seeds its own draw, so answers do not depend on the order in which cells are searched.
    """
    state, total = ZERO, 0.0
    for axis in range(len(witness)):
        state = mix(state + np.uint64(np.int64(corners[-1, axis] * 2.0**50)))
        witness[axis] = 0.0
    for corner in range(len(corners)):
        state = mix(state)
        pull = 1.0 + np.int64(state >> np.uint64(11)) * 2.0**-55
        total += pull
        for axis in range(len(witness)):
            witness[axis] += pull * corners[corner, axis]
    for axis in range(len(witness)):
        witness[axis] /= total
    return state


@inline_kernel
def dimensions_of(on: np.ndarray, width: int) -> int:
    """Each plane that all corners share takes one away: a region keeps only independent ones."""
    dimensions = width - 1
    for word in range(on.shape[1]):
        common = ~ZERO
        for corner in range(len(on)):
            common &= on[corner, word]
        dimensions -= count_bits(common)
    return dimensions


@leaf_kernel
def copy_facets(cell: Cell, target: np.ndarray) -> int:
    """Copy the planes that bound the cell within its region, and return how many."""
    count, dimensions = as_int(0), dimensions_of(cell.on, cell.corners.shape[1])
    for row in range(len(cell.planes)):
        touching = 0
        for corner in range(len(cell.on)):
            touching += (cell.on[corner, row >> 6] & bit(row)) != ZERO
        if max(dimensions, 1) <= touching < len(cell.on):
            for axis in range(target.shape[1]):
                target[count, axis] = cell.planes[row, axis]
            count += 1
    return count


def facets_of(cell: Cell) -> np.ndarray:
    facets = np.empty_like(cell.planes)
    return facets[: copy_facets(cell, facets)]
