"""Convex cells of weights, kept as corners plus the facets that each lies on, so a split needs no solver."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, bit, count_bits, lowest_bit, mix
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

# A corner this near to a plane, whose largest entry is 1, lies on it.
EPSILON = 1e-11
INSIDE, CUT, OUTSIDE = 1, 0, -1


class Cell(NamedTuple):
    """Points have e coordinates that sum to 1, so a cell has e - 1 dimensions and planes no constant."""

    corners: np.ndarray  # (corners, e)
    on: np.ndarray  # (corners, words): bit f is set where the corner lies on planes[f]
    planes: np.ndarray  # (planes, e): plane·point >= 0 throughout the cell; some may not touch it


@leaf_kernel
def height(corners: np.ndarray, corner: int, plane: np.ndarray) -> float:
    total = 0.0
    for axis in range(len(plane)):
        total += corners[corner, axis] * plane[axis]
    return total


@inline_kernel
def copy_rows(source: np.ndarray, target: np.ndarray) -> None:
    """Copy points or planes to the first rows of `target`."""
    for place in range(source.size):
        target.flat[place] = source.flat[place]


@leaf_kernel
def plane_between(values: np.ndarray, upper: int, lower: int, plane: np.ndarray) -> None:
    """Write the plane on whose inner side user `upper` scores at least as much as `lower`."""
    largest = 0.0
    for axis in range(len(plane)):
        plane[axis] = values[axis, upper] - values[axis, lower]
        largest = max(largest, abs(plane[axis]))
    if largest > 0:
        for axis in range(len(plane)):
            plane[axis] /= largest


@leaf_kernel
def side(corners: np.ndarray, plane: np.ndarray) -> int:
    """The r-dominance test: whether a cell is INSIDE the plane, OUTSIDE it, or CUT by it."""
    lowest, highest = np.inf, -np.inf
    for corner in range(len(corners)):
        above = height(corners, corner, plane)
        lowest, highest = min(lowest, above), max(highest, above)
    return INSIDE if lowest >= -EPSILON else OUTSIDE if highest <= EPSILON else CUT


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


@kernel
def split(cell: Cell, plane: np.ndarray) -> tuple[Cell, Cell]:
    """The inside and outside pieces of a cell that the plane cuts."""
    heights, edges = np.empty(len(cell.corners)), np.empty((cell.corners.size, 3), np.int64)
    inner, outer, crossed, facet = plan_split(cell, plane, heights, edges)
    if crossed > len(edges):
        edges = np.empty((crossed, 3), np.int64)
        plan_split(cell, plane, heights, edges)
    facets = max(len(cell.planes), facet + 1)
    inside = empty_cell(inner + crossed, facets, len(plane))
    outside = empty_cell(outer + crossed, facets, len(plane))
    fill_piece(cell, plane, facet, heights, edges, 1.0, inside)
    fill_piece(cell, plane, facet, heights, edges, -1.0, outside)
    return inside, outside


@leaf_kernel
def plan_split(
    cell: Cell, plane: np.ndarray, heights: np.ndarray, edges: np.ndarray
) -> tuple[int, int, int, int]:
    """Write each corner's height over the plane, and the edges that it crosses.

    Returns how many corners the inside and the outside keep, how many both gain, and the new facet's place.
    """
    inner = outer = 0
    for corner in range(len(heights)):
        above = height(cell.corners, corner, plane)
        heights[corner] = above if abs(above) > EPSILON else 0.0
        inner += heights[corner] >= 0
        outer += heights[corner] <= 0
    return inner, outer, _crossed_edges(cell.on, heights, len(plane) - 1, edges), _free_facet(cell.on)


@kernel
def empty_cell(corners: int, planes: int, width: int) -> Cell:
    on = np.empty((corners, (planes + 63) >> 6), np.uint64)
    return Cell(np.empty((corners, width)), on, np.empty((planes, width)))


@leaf_kernel
def _free_facet(on: np.ndarray) -> int:
    """The first plane that no corner lies on: its place can be taken."""
    for word in range(on.shape[1]):
        used = ZERO
        for corner in range(len(on)):
            used |= on[corner, word]
        if ~used:
            return 64 * word + lowest_bit(~used)
    return 64 * on.shape[1]


@leaf_kernel
def _crossed_edges(on: np.ndarray, heights: np.ndarray, dimensions: int, edges: np.ndarray) -> int:
    """Count the edges from a corner above the plane to one below it, and list as many as fit."""
    lowers = edges[:, 2]  # scratch
    below = count = 0
    for corner in range(len(on)):
        lowers[below] = corner
        below += heights[corner] < 0
    for upper in range(len(on)):
        if heights[upper] > 0:
            for lower in lowers[:below]:
                if shared_facets(on, upper, lower) >= dimensions - 1 and _is_edge(
                    on, upper, lower, dimensions
                ):
                    if count < len(edges):
                        edges[count, 0], edges[count, 1] = upper, lower
                    count += 1
    return count


@inline_kernel
def shared_facets(on: np.ndarray, first: int, second: int) -> int:
    count = count_bits(on[first, 0] & on[second, 0])
    for word in range(1, on.shape[1]):
        count += count_bits(on[first, word] & on[second, word])
    return count


@inline_kernel
def _is_edge(on: np.ndarray, first: int, second: int, dimensions: int) -> bool:
    """Corners that share enough facets span an edge, unless a third corner lies on all of those too."""
    if min(shared_facets(on, first, first), shared_facets(on, second, second)) == dimensions:
        return True
    for third in range(len(on)):
        missed = ZERO
        for word in range(on.shape[1]):
            missed |= on[first, word] & on[second, word] & ~on[third, word]
        if not missed and third != first and third != second:
            return False
    return True


@leaf_kernel
def fill_piece(
    cell: Cell,
    plane: np.ndarray,
    facet: int,
    heights: np.ndarray,
    edges: np.ndarray,
    sign: float,
    piece: Cell,
) -> None:
    """A piece keeps the corners on its side, and gains one on each crossed edge."""
    kept = 0
    for corner in range(len(heights)):
        if sign * heights[corner] >= 0:
            _place_corner(cell, corner, corner, 0.0, piece, kept)
            if heights[corner] == 0:
                piece.on[kept, facet >> 6] |= bit(facet)
            kept += 1
    for edge in range(len(piece.corners) - kept):
        upper, lower = edges[edge, 0], edges[edge, 1]
        _place_corner(
            cell, upper, lower, heights[upper] / (heights[upper] - heights[lower]), piece, kept + edge
        )
        piece.on[kept + edge, facet >> 6] |= bit(facet)
    copy_rows(cell.planes, piece.planes)
    for axis in range(len(plane)):
        piece.planes[facet, axis] = sign * plane[axis]


@inline_kernel
def _place_corner(cell: Cell, start: int, end: int, part: float, piece: Cell, corner: int) -> None:
    """Give the piece the corner that lies `part` of the way between two of the cell's."""
    for axis in range(cell.corners.shape[1]):
        origin = cell.corners[start, axis]
        piece.corners[corner, axis] = origin + part * (cell.corners[end, axis] - origin)
    for word in range(piece.on.shape[1]):
        piece.on[corner, word] = (
            cell.on[start, word] & cell.on[end, word] if word < cell.on.shape[1] else ZERO
        )
