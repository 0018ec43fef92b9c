"""Room for carving cells in place. Allocating each, and counting its references, would take longer."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.weights.exact import Minors, new_minors
from mac_neo.engine.weights.packing import Cells, cell_at, copy_cell
from mac_neo.engine.weights.splitting import fill_pieces, plan_split
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

FEWEST_ROWS = 1024


class Stacks(NamedTuple):
    """Two stacks of cells with rows to spare. Their users keep count of the cells in them."""

    waiting: Cells  # the last is carved next
    rests: Cells  # the cell that is being carved, and what is left of it after each cut
    minors: Minors
    sides: np.ndarray  # scratch
    edges: np.ndarray  # scratch
    most_planes: np.ndarray  # that any cell has asked for


@kernel
def new_stacks(cells: Cells, order: np.ndarray, rows: int, planes: int) -> Stacks:
    """Some cells wait in this order. There is room for twice as much, and for `rows` and `planes`."""
    needed = 0
    for index in order:
        corners = cells.starts[index + 1, 0] - cells.starts[index, 0]
        facets = cells.starts[index + 1, 1] - cells.starts[index, 1]
        needed, planes = needed + max(corners, facets), max(planes, facets)
    rows, words, width = max(rows, 2 * needed, FEWEST_ROWS), (planes + 63) >> 6, cells.corners.shape[1]
    waiting, rests = _stack(rows, rows, rows, words, width), _stack(rows, rows, rows, words, width)
    for place in range(len(order)):
        put(cells, order[place], waiting, place)
    return Stacks(
        waiting,
        rests,
        new_minors(width),
        np.empty(rows, np.int64),
        np.empty((rows, 3), np.int64),
        np.zeros(1, np.int64),
    )


@kernel
def larger(stacks: Stacks, count: int) -> Stacks:
    """Stacks with the same waiting cells, after these had no room."""
    return new_stacks(stacks.waiting, np.arange(count), 4 * len(stacks.sides), stacks.most_planes[0])


@kernel
def waiting_between(stacks: Stacks, first: int, last: int) -> Cells:
    """A copy of some waiting cells, with no rows to spare."""
    corners, on, _, starts = stacks.waiting
    rows, planes = starts[last, 0] - starts[first, 0], starts[last, 1] - starts[first, 1]
    cells = _stack(last - first, rows, planes, on.shape[1], corners.shape[1])
    for index in range(first, last):
        put(stacks.waiting, index, cells, index - first)
    return cells


@kernel
def _stack(cells: int, corners: int, planes: int, words: int, width: int) -> Cells:
    starts, on = np.empty((cells + 1, 2), np.int64), np.empty((corners, words), np.uint64)
    starts[0, 0] = starts[0, 1] = 0
    return Cells(np.empty((corners, width)), on, np.empty((planes, width)), starts)


@leaf_kernel
def put(cells: Cells, index: int, stack: Cells, place: int) -> bool:
    """Copy a cell to a place in a stack, which then ends with it. False if there is no room."""
    cell = cell_at(cells, index)
    if not _claim(stack, place, len(cell.corners), len(cell.planes)):
        return False
    copy_cell(cell, cell_at(stack, place))
    return True


@inline_kernel
def cut_off(stacks: Stacks, rest: int, plane: np.ndarray, place: int) -> bool:
    """Split a rest. The inside is the next rest, and the outside waits at `place`, if there is room."""
    cell = cell_at(stacks.rests, rest)
    sides = stacks.sides[: len(cell.corners)]
    inner, outer, crossed, facet = plan_split(cell, plane, stacks.minors, sides, stacks.edges)
    planes = max(len(cell.planes), facet + 1)
    stacks.most_planes[0] = max(stacks.most_planes[0], planes)
    if not _claim(stacks.rests, rest + 1, inner + crossed, planes):
        return False
    if not _claim(stacks.waiting, place, outer + crossed, planes):
        return False
    inside, outside = cell_at(stacks.rests, rest + 1), cell_at(stacks.waiting, place)
    fill_pieces(cell, plane, facet, stacks.minors, sides, stacks.edges, inside, outside)
    return True


@inline_kernel
def _claim(stack: Cells, place: int, corners: int, planes: int) -> bool:
    last_corner, last_plane = stack.starts[place, 0] + corners, stack.starts[place, 1] + planes
    if last_corner > len(stack.corners) or last_plane > len(stack.planes) or planes > 64 * stack.on.shape[1]:
        return False
    stack.starts[place + 1, 0], stack.starts[place + 1, 1] = last_corner, last_plane
    return True
