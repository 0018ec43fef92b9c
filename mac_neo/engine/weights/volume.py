"""The volume of a cell: a face is the pyramids from its first corner to its other facets.

Only corners are measured. Planes can be too nearly parallel to tell where they meet.
"""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit, mix
from mac_neo.engine.weights.cell import Cell, copy_rows, dimensions_of
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel


class Faces(NamedTuple):
    """The nested faces being measured. Row r describes the one of r dimensions."""

    members: np.ndarray  # its corners
    counts: np.ndarray
    common: np.ndarray  # the facets that all its corners lie on
    tried: np.ndarray  # how many facets have been tried as the base of a pyramid
    totals: np.ndarray  # the volume of its pyramids so far
    largest: np.ndarray  # and of the largest, whose directions are the surest
    frames: np.ndarray  # those r directions, orthonormal; then a row of scratch


class Measured(NamedTuple):
    """Many paths reach one face, so faces are kept by a hash of their facets."""

    names: np.ndarray
    volumes: np.ndarray
    frames: np.ndarray


@leaf_kernel
def volume(cell: Cell) -> float:
    """The cell's volume in its own dimensions. A point counts as 1."""
    dimensions = dimensions_of(cell.on, cell.corners.shape[1])
    if dimensions == 0:
        return 1.0
    if dimensions == 1:
        squares = 0.0
        for axis in range(cell.corners.shape[1]):
            squares += (cell.corners[0, axis] - cell.corners[-1, axis]) ** 2
        return np.sqrt(squares)
    if dimensions == 2:
        return _polygon_area(cell)
    return _polytope_volume(cell, dimensions)


@leaf_kernel
def _polygon_area(cell: Cell) -> float:
    total = 0.0
    for first in range(1, len(cell.corners)):
        for second in range(first + 1, len(cell.corners)):
            if _opposite(cell.on, as_int(0), first, second):
                total += _triangle_area(cell.corners, as_int(0), first, second)
    return total


@kernel
def _polytope_volume(cell: Cell, dimensions: int) -> float:
    (count, width), levels = cell.corners.shape, dimensions + 1
    numbers, sums = np.empty((levels + 2, max(count, levels)), np.int64), np.empty((2, levels))
    common, places = np.empty((levels, cell.on.shape[1]), np.uint64), 1 if dimensions < 5 else 4 * count
    frames = np.empty((levels + places, levels, width))
    faces = Faces(numbers[2:], numbers[0], common, numbers[1], sums[0], sums[1], frames[:levels])
    return _descend(cell, faces, Measured(np.zeros(places, np.uint64), np.empty(places), frames[levels:]))


@leaf_kernel
def _descend(cell: Cell, faces: Faces, measured: Measured) -> float:
    """Walk down the faces depth first."""
    top = level = len(faces.totals) - 1
    faces.counts[top], faces.tried[top], faces.totals[top], faces.largest[top] = len(cell.on), 0, 0.0, np.inf
    for corner in range(len(cell.on)):
        faces.members[top, corner] = corner
    for word in range(cell.on.shape[1]):
        faces.common[top, word] = _common_facets(cell.on, faces, top, word)
    while level < top or faces.tried[top] < len(cell.planes):
        if faces.tried[level] == len(cell.planes):
            if level < top - 1:
                _remember(faces, level, measured)
            level += 1
        else:
            faces.tried[level] += 1
            if not _enter(cell, faces, level, faces.tried[level] - 1):
                continue
            if level == 3:
                _measure_polygon(cell, faces)
            elif level == top or not _recall(faces, level - 1, measured):
                level -= 1
                faces.tried[level], faces.totals[level], faces.largest[level] = 0, 0.0, 0.0
                continue
        _add_pyramid(cell.corners, faces, level)
    return faces.totals[top]


@inline_kernel
def _remember(faces: Faces, level: int, measured: Measured) -> None:
    name = _name(faces, level)
    place = name % np.uint64(len(measured.names))
    measured.names[place], measured.volumes[place] = name, faces.totals[level]
    copy_rows(faces.frames[level, :level], measured.frames[place])


@inline_kernel
def _recall(faces: Faces, level: int, measured: Measured) -> bool:
    name = _name(faces, level)
    place = name % np.uint64(len(measured.names))
    if measured.names[place] != name:
        return False
    faces.totals[level] = measured.volumes[place]
    copy_rows(measured.frames[place, :level], faces.frames[level])
    return True


@inline_kernel
def _name(faces: Faces, level: int) -> np.uint64:
    name = np.uint64(level)
    for word in range(faces.common.shape[1]):
        if faces.common[level, word]:  # so that spare words, which vary with the schedule, change nothing
            name = mix(mix(name + np.uint64(word << 8)) ^ faces.common[level, word])
    return name


@inline_kernel
def _enter(cell: Cell, faces: Faces, level: int, facet: int) -> bool:
    """Make the face's part on a facet the face below it, unless that is the base of no new pyramid."""
    apex, count = faces.members[level, 0], 0
    if cell.on[apex, facet >> 6] & bit(facet):
        return False
    for index in range(1, faces.counts[level]):
        corner = faces.members[level, index]
        faces.members[level - 1, count] = corner
        count += (cell.on[corner, facet >> 6] & bit(facet)) != ZERO
    if count < level:
        return False
    faces.counts[level - 1] = count
    for word in range(cell.on.shape[1]):
        common = faces.common[level - 1, word] = _common_facets(cell.on, faces, level - 1, word)
        earlier = ~ZERO if word < facet >> 6 else bit(facet) - np.uint64(1) if word == facet >> 6 else ZERO
        if common & ~faces.common[level, word] & earlier:
            return False  # an earlier facet meets the face in the same corners
    return True


@inline_kernel
def _common_facets(on: np.ndarray, faces: Faces, level: int, word: int) -> np.uint64:
    common = ~ZERO
    for index in range(faces.counts[level]):
        common &= on[faces.members[level, index], word]
    return common


@inline_kernel
def _add_pyramid(corners: np.ndarray, faces: Faces, level: int) -> None:
    """From the face's first corner to the face below it. A thin base has unsure directions, but no weight."""
    if faces.totals[level - 1] > 0:
        frame, apex, foot = faces.frames[level - 1], faces.members[level, 0], faces.members[level - 1, 0]
        pyramid = _rise(corners, apex, foot, frame, level - 1) * faces.totals[level - 1] / level
        faces.totals[level] += pyramid
        if pyramid > faces.largest[level]:
            faces.largest[level] = pyramid
            copy_rows(frame[:level], faces.frames[level])


@inline_kernel
def _rise(corners: np.ndarray, apex: int, foot: int, frame: np.ndarray, row: int) -> float:
    """Gram-Schmidt: write the way from foot to apex, square to the rows before, and return its length."""
    width, squares = corners.shape[1], 0.0
    for axis in range(width):
        frame[row, axis] = corners[apex, axis] - corners[foot, axis]
    for before in range(row):
        along = 0.0
        for axis in range(width):
            along += frame[before, axis] * frame[row, axis]
        for axis in range(width):
            frame[row, axis] -= along * frame[before, axis]
    for axis in range(width):
        squares += frame[row, axis] ** 2
    length = np.sqrt(squares)
    inverse = 1 / length if length > 0 else 0.0
    for axis in range(width):
        frame[row, axis] *= inverse
    return length


@inline_kernel
def _measure_polygon(cell: Cell, faces: Faces) -> None:
    """A polygon is the triangles from its first corner to its other sides."""
    apex, total, largest = faces.members[2, 0], 0.0, 0.0
    left = right = apex
    for index in range(1, faces.counts[2]):
        for other in range(index + 1, faces.counts[2]):
            first, second = faces.members[2, index], faces.members[2, other]
            if _opposite(cell.on, apex, first, second):
                area = _triangle_area(cell.corners, apex, first, second)
                total += area
                if area > largest:
                    largest, left, right = area, first, second
    faces.totals[2] = total
    _rise(cell.corners, left, apex, faces.frames[2], as_int(0))
    _rise(cell.corners, right, apex, faces.frames[2], as_int(1))


@inline_kernel
def _opposite(on: np.ndarray, apex: int, first: int, second: int) -> bool:
    """Whether two corners of a polygon share a facet that a third is not on, and so span a side."""
    shared = ZERO
    for word in range(on.shape[1]):
        shared |= on[first, word] & on[second, word] & ~on[apex, word]
    return shared != ZERO


@inline_kernel
def _triangle_area(corners: np.ndarray, apex: int, first: int, second: int) -> float:
    """From the areas of its shadows on each pair of axes, which stays precise for slivers."""
    squares = 0.0
    for x in range(corners.shape[1]):
        first_x, second_x = corners[first, x] - corners[apex, x], corners[second, x] - corners[apex, x]
        for y in range(x):
            first_y, second_y = corners[first, y] - corners[apex, y], corners[second, y] - corners[apex, y]
            squares += (first_x * second_y - first_y * second_x) ** 2
    return np.sqrt(squares) / 2
