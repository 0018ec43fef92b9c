"""Many cells in a few flat arrays, which is how they pass between kernels and Python."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO
from mac_neo.engine.weights.cell import Cell, copy_rows, empty_cell
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel


class Cells(NamedTuple):
    """Cell i has the corners from starts[i, 0] to starts[i + 1, 0], and likewise the planes of column 1."""

    corners: np.ndarray
    on: np.ndarray
    planes: np.ndarray
    starts: np.ndarray


def alone(cell: Cell) -> Cells:
    return Cells(*cell, np.array([[0, 0], [len(cell.corners), len(cell.planes)]]))


@kernel
def pack(cells: list[Cell], width: int) -> Cells:
    starts, words = np.zeros((len(cells) + 1, 2), np.int64), 1
    for index, cell in enumerate(cells):
        starts[index + 1, 0] = starts[index, 0] + len(cell.corners)
        starts[index + 1, 1] = starts[index, 1] + len(cell.planes)
        words = max(words, cell.on.shape[1])
    corners, planes = np.empty((starts[-1, 0], width)), np.empty((starts[-1, 1], width))
    on = np.empty((starts[-1, 0], words), np.uint64)
    for index, cell in enumerate(cells):
        first_corner, first_plane = starts[index, 0], starts[index, 1]
        copy_cell(cell, Cell(corners[first_corner:], on[first_corner:], planes[first_plane:]))
    return Cells(corners, on, planes, starts)


@kernel
def unpack(cells: Cells, index: int) -> Cell:
    """A copy, so that a cell still waiting does not keep all the others in memory."""
    first, last = cells.starts[index, 0], cells.starts[index + 1, 0]
    planes = cells.planes[cells.starts[index, 1] : cells.starts[index + 1, 1]]
    cell = empty_cell(last - first, len(planes), planes.shape[1])
    copy_cell(Cell(cells.corners[first:last], cells.on[first:last], planes), cell)
    return cell


@inline_kernel
def cell_at(cells: Cells, index: int) -> Cell:
    """A view that holds no reference, so only leaf kernels may ask for one."""
    first, last = cells.starts[index, 0], cells.starts[index + 1, 0]
    planes = cells.planes[cells.starts[index, 1] : cells.starts[index + 1, 1]]
    return Cell(cells.corners[first:last], cells.on[first:last], planes)


@leaf_kernel
def copy_cell(source: Cell, target: Cell) -> None:
    copy_rows(source.corners, target.corners)
    copy_rows(source.planes, target.planes)
    for word in range(target.on.shape[1]):
        for corner in range(len(source.corners)):
            target.on[corner, word] = source.on[corner, word] if word < source.on.shape[1] else ZERO
