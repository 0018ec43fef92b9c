"""The exact volume of a cell: a face is the pyramids from its first corner to its other facets."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit, mix
from mac_neo.engine.weights.cell import Cell, height, shared_facets
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel


class Faces(NamedTuple):
    """The nested faces being measured. Row r describes the one of r dimensions."""

    members: np.ndarray  # its corners
    counts: np.ndarray
    common: np.ndarray  # the facets that all its corners lie on
    normals: np.ndarray  # its unit normal within the face above it
    heights: np.ndarray  # its distance from the first corner of the face above it


@leaf_kernel
def volume(cell: Cell) -> float:
    """The cell's volume in its own e - 1 dimensions. A point counts as 1."""
    width = cell.corners.shape[1]
    if width <= 2:
        return 1.0 if width == 1 else abs(cell.corners[0, 0] - cell.corners[-1, 0]) * np.sqrt(2.0)
    if width == 3:
        return _polygon_area(cell)
    return _polytope_volume(cell)


@leaf_kernel
def _polygon_area(cell: Cell) -> float:
    total = 0.0
    for first in range(1, len(cell.corners)):
        for second in range(first + 1, len(cell.corners)):
            if shared_facets(cell.on, first, second):
                total += _triangle_area(cell.corners, as_int(0), first, second)
    return total


@kernel
def _polytope_volume(cell: Cell) -> float:
    count, width = cell.corners.shape
    members, common = np.empty((width, count), np.int64), np.zeros((width, cell.on.shape[1]), np.uint64)
    for corner in range(count):
        members[width - 1, corner] = corner
    faces = Faces(
        members, np.full(width, count), common, np.full((width, width), width**-0.5), np.empty(width)
    )
    places = 1 if width < 6 else 16 * count
    return _descend(
        cell, faces, np.zeros(width, np.int64), np.zeros(width), np.zeros(places, np.uint64), np.empty(places)
    )


@leaf_kernel
def _descend(
    cell: Cell, faces: Faces, tried: np.ndarray, totals: np.ndarray, names: np.ndarray, known: np.ndarray
) -> float:
    """Walk down the faces depth first. Many paths reach one face, so `names` and `known` cache volumes."""
    top = level = len(totals) - 1
    while level < top or tried[top] < len(cell.planes):
        if tried[level] == len(cell.planes):
            name = _name(faces, level)
            names[name % np.uint64(len(names))], known[name % np.uint64(len(names))] = name, totals[level]
            totals[level + 1] += faces.heights[level] * totals[level] / (level + 1)
            level += 1
            continue
        facet = tried[level]
        tried[level] += 1
        if not _enter(cell, faces, level, facet):
            continue
        name = _name(faces, level - 1) if level > 3 else ZERO
        if level == 3:
            base = _area(cell, faces.members[2, : faces.counts[2]], faces.common[2])
        elif names[name % np.uint64(len(names))] == name:
            base = known[name % np.uint64(len(names))]
        else:
            level -= 1
            tried[level], totals[level] = 0, 0.0
            continue
        totals[level] += faces.heights[level - 1] * base / level
    return totals[top]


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
        common = ~ZERO
        for index in range(count):
            common &= cell.on[faces.members[level - 1, index], word]
        faces.common[level - 1, word] = common
        earlier = ~ZERO if word < facet >> 6 else bit(facet) - np.uint64(1) if word == facet >> 6 else ZERO
        if common & ~faces.common[level, word] & earlier:
            return False  # an earlier facet meets the face in the same corners
    slope = _project(cell.planes[facet], faces.normals, level - 1)
    faces.heights[level - 1] = abs(height(cell.corners, apex, cell.planes[facet])) / slope
    return slope > 0


@inline_kernel
def _project(plane: np.ndarray, normals: np.ndarray, row: int) -> float:
    """Gram-Schmidt: write the plane's unit normal within the faces above, and return its length there."""
    for axis in range(len(plane)):
        normals[row, axis] = plane[axis]
    for above in range(len(normals) - 1, row, -1):
        along = height(normals, above, normals[row])
        for axis in range(len(plane)):
            normals[row, axis] -= along * normals[above, axis]
    length = np.sqrt(height(normals, row, normals[row]))
    for axis in range(len(plane)):
        normals[row, axis] /= length
    return length


@inline_kernel
def _area(cell: Cell, members: np.ndarray, common: np.ndarray) -> float:
    """A polygon is the triangles from its first corner to each pair that shares a facet of their own."""
    total = 0.0
    for index in range(1, len(members)):
        for other in range(index + 1, len(members)):
            first, second, shared = members[index], members[other], ZERO
            for word in range(len(common)):
                shared |= cell.on[first, word] & cell.on[second, word] & ~common[word]
            if shared:
                total += _triangle_area(cell.corners, members[0], first, second)
    return total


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
