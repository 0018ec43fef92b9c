"""Splits a cell by a plane: in floating point where its error bound allows, and else exactly."""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.weights.cell import CORNER_ERROR, Cell, copy_rows, empty_cell, height
from mac_neo.engine.weights.exact import Minors, exact_corner, exact_side, new_minors
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

ROUNDING = 2.0**-53  # of one operation
SMALLEST_SURE = 1e-90  # below this, underflow may have escaped the error bounds


@kernel
def split(cell: Cell, plane: np.ndarray) -> tuple[Cell, Cell]:
    """The inside and outside pieces of a cell that the plane cuts."""
    sides, edges = np.empty(len(cell.corners), np.int64), np.empty((cell.corners.size, 3), np.int64)
    minors = new_minors(len(plane))
    inner, outer, crossed, facet = plan_split(cell, plane, minors, sides, edges)
    if crossed > len(edges):
        edges = np.empty((crossed, 3), np.int64)
        plan_split(cell, plane, minors, sides, edges)
    facets = max(len(cell.planes), facet + 1)
    inside = empty_cell(inner + crossed, facets, len(plane))
    outside = empty_cell(outer + crossed, facets, len(plane))
    fill_pieces(cell, plane, facet, minors, sides, edges, inside, outside)
    return inside, outside


@leaf_kernel
def split_effort(corners: np.ndarray) -> int:
    """About the most operations that splitting a cell takes."""
    return len(corners) ** 2 + (corners.size << corners.shape[1] + 1)


@leaf_kernel
def plan_split(
    cell: Cell, plane: np.ndarray, minors: Minors, sides: np.ndarray, edges: np.ndarray
) -> tuple[int, int, int, int]:
    """Write each corner's side of the plane, and the edges that it crosses.

    Returns how many corners the inside and the outside keep, how many both gain, and the new facet's place.
    """
    inner = outer = 0
    for corner in range(len(sides)):
        total, size = height(cell.corners, corner, plane)
        if abs(total) > 2 * CORNER_ERROR * size + SMALLEST_SURE:
            sides[corner] = 1 if total > 0 else -1
        else:
            sides[corner] = exact_side(cell.planes, cell.on, corner, plane, minors)
        inner += sides[corner] >= 0
        outer += sides[corner] <= 0
    return inner, outer, _crossed_edges(cell.on, sides, len(plane) - 1, edges), _free_facet(cell.on)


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
def _crossed_edges(on: np.ndarray, sides: np.ndarray, dimensions: int, edges: np.ndarray) -> int:
    """Count the edges from a corner above the plane to one below it, and list as many as fit."""
    lowers = edges[:, 2]  # scratch
    below = count = 0
    for corner in range(len(on)):
        lowers[below] = corner
        below += sides[corner] < 0
    for upper in range(len(on)):
        if sides[upper] > 0:
            for lower in lowers[:below]:
                if _shared_facets(on, upper, lower) >= dimensions - 1 and _is_edge(
                    on, upper, lower, dimensions
                ):
                    if count < len(edges):
                        edges[count, 0], edges[count, 1] = upper, lower
                    count += 1
    return count


@inline_kernel
def _shared_facets(on: np.ndarray, first: int, second: int) -> int:
    count = count_bits(on[first, 0] & on[second, 0])
    for word in range(1, on.shape[1]):
        count += count_bits(on[first, word] & on[second, word])
    return count


@inline_kernel
def _is_edge(on: np.ndarray, first: int, second: int, dimensions: int) -> bool:
    """Corners that share enough facets span an edge, unless a third corner lies on all of those too."""
    if min(_shared_facets(on, first, first), _shared_facets(on, second, second)) == dimensions:
        return True
    for third in range(len(on)):
        missed = ZERO
        for word in range(on.shape[1]):
            missed |= on[first, word] & on[second, word] & ~on[third, word]
        if not missed and third != first and third != second:
            return False
    return True


@leaf_kernel
def fill_pieces(
    cell: Cell,
    plane: np.ndarray,
    facet: int,
    minors: Minors,
    sides: np.ndarray,
    edges: np.ndarray,
    inside: Cell,
    outside: Cell,
) -> None:
    """Each piece keeps the corners on its side, and both gain one on each crossed edge."""
    inner = _keep_side(cell, plane, facet, sides, as_int(1), inside)
    outer = _keep_side(cell, plane, facet, sides, as_int(-1), outside)
    for edge in range(len(inside.corners) - inner):
        upper, lower, corner = edges[edge, 0], edges[edge, 1], inside.corners[inner + edge]
        if not _sure_corner(cell, upper, lower, plane, minors, corner):
            exact_corner(cell.planes, cell.on, upper, lower, plane, minors, corner)
        for axis in range(len(plane)):
            outside.corners[outer + edge, axis] = corner[axis]
        for word in range(inside.on.shape[1]):
            shared = cell.on[upper, word] & cell.on[lower, word] if word < cell.on.shape[1] else ZERO
            shared |= bit(facet) if word == facet >> 6 else ZERO
            inside.on[inner + edge, word] = outside.on[outer + edge, word] = shared


@inline_kernel
def _keep_side(cell: Cell, plane: np.ndarray, facet: int, sides: np.ndarray, sign: int, piece: Cell) -> int:
    kept = 0
    for corner in range(len(sides)):
        if sign * sides[corner] >= 0:
            for axis in range(len(plane)):
                piece.corners[kept, axis] = cell.corners[corner, axis]
            for word in range(piece.on.shape[1]):
                piece.on[kept, word] = cell.on[corner, word] if word < cell.on.shape[1] else ZERO
            if sides[corner] == 0:
                piece.on[kept, facet >> 6] |= bit(facet)
            kept += 1
    copy_rows(cell.planes, piece.planes)
    for axis in range(len(plane)):
        piece.planes[facet, axis] = sign * plane[axis]
    return kept


@inline_kernel
def _sure_corner(
    cell: Cell, upper: int, lower: int, plane: np.ndarray, minors: Minors, corner: np.ndarray
) -> bool:
    """Write where the plane meets an edge, and tell whether that is within CORNER_ERROR.

    It comes from the planes alone. Going along the edge would be quicker, but errors would add up.
    """
    width, rows, floats, count = len(plane), minors.rows, minors.floats, 0
    if _shared_facets(cell.on, upper, lower) != width - 2:
        return False
    for word in range(cell.on.shape[1]):
        shared = cell.on[upper, word] & cell.on[lower, word]
        while shared:
            for axis in range(width):
                rows[count, axis] = cell.planes[64 * word + lowest_bit(shared), axis]
            shared &= shared - ONE
            count += 1
    for axis in range(width):
        rows[count, axis] = plane[axis]
    everything = (ONE << np.uint64(width)) - ONE
    _expand_floats(rows, everything, floats)
    sure, total = True, 0.0
    for axis in range(width):
        columns = everything ^ bit(axis)
        corner[axis] = abs(floats[columns, 0])
        sure &= ROUNDING * floats[columns, 1] <= 0.99 * CORNER_ERROR * corner[axis]
        total += corner[axis]
    for axis in range(width):
        corner[axis] /= total
    return sure and total > SMALLEST_SURE


@inline_kernel
def _expand_floats(rows: np.ndarray, everything: np.uint64, floats: np.ndarray) -> None:
    """Laplace's expansion, with a running bound on each minor's error, in roundings."""
    floats[0, 0], floats[0, 1] = 1.0, 0.0
    columns = ONE
    while columns < everything:
        row, rest, minor, error = np.uint64(count_bits(columns) - 1), columns, 0.0, 0.0
        while rest:
            lowest = rest & ~(rest - ONE)
            entry = rows[row, np.uint64(count_bits(lowest - ONE))]
            term = entry * floats[columns ^ lowest, 0]
            minor = term - minor
            error += abs(entry) * floats[columns ^ lowest, 1] + (abs(term) + abs(minor))
            rest ^= lowest
        floats[columns, 0], floats[columns, 1] = minor, error if row else 0.0
        columns += ONE
