"""The region R: all the weights that a question allows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mac_neo.engine.question import TOLERANCE, Question
from mac_neo.engine.syntax import parse_where
from mac_neo.engine.weights.cell import CUT, EPSILON, OUTSIDE, Cell, side, split
from mac_neo.engine.weights.volume import volume
from mac_neo.errors import InputError
from mac_neo.kernels import kernel

MOST_CORNERS = 10_000


@dataclass
class Region:
    """R as a cell of full dimension.

    When R fixes some weights it is flat, and the search runs in coordinates of its own: a point stands for
    the weights `point @ basis`. Otherwise `basis` is the identity.
    """

    cell: Cell
    basis: np.ndarray  # (e, d): weight vectors that span R
    equalities: np.ndarray  # rows a with a·w = 0 throughout R
    limits: list[tuple[str, np.ndarray]]  # each bound as it was asked, with its row a: a·w >= 0

    @cached_property
    def volume(self) -> float:
        return volume(self.cell)

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.pinv(self.basis) if len(self.equalities) else self.basis

    def weights(self, points: np.ndarray) -> np.ndarray:
        return np.maximum(points @ self.basis, 0.0)

    def points(self, weights: np.ndarray) -> np.ndarray:
        return weights @ self._inverse

    def halfspaces(self, corners: np.ndarray, planes: np.ndarray) -> np.ndarray:
        """A cell's facets as rows a with a·w >= 0, followed by both signs of R's equalities."""
        touching = (np.abs(corners @ planes.T) <= 2 * EPSILON).sum(axis=0)
        facets = planes[(touching >= len(self.basis) - 1) & planes.any(axis=1)] @ self._inverse.T
        return np.vstack([_unit_rows(facets), self.equalities, -self.equalities])

    def broken_limit(self, weights: np.ndarray) -> str | None:
        """The first bound that the weights break, if any."""
        return next((name for name, row in self.limits if row @ weights < -TOLERANCE), None)


def region_of(question: Question) -> Region:
    """Cut the whole simplex down to the question's ranges and constraints."""
    identity = np.eye(len(question.ranges))
    on = np.uint64(2 ** len(identity) - 1) ^ (np.uint64(1) << np.arange(len(identity), dtype=np.uint64))
    cell = Cell(identity, on.reshape(-1, 1), identity)
    limits = _limits(question, identity)
    rows, index = np.array([row for _, row in limits]).reshape(-1, len(identity)), 0
    while index < len(rows):
        cell, index = _cut(cell, rows, index)
        if index < len(rows) and len(cell.corners) <= MOST_CORNERS:
            cell = _face_on(cell, rows[index])
            if not len(cell.corners):
                others = " and ".join(dict.fromkeys(name for name, _ in limits[:index])) or "a sum of 1"
                raise InputError(
                    f"No weights satisfy {limits[index][0]} together with {others}. Loosen one of them."
                )
            index += 1
        if len(cell.corners) > MOST_CORNERS:
            raise InputError(
                f"The region of weights has over {MOST_CORNERS:,} corners. Use fewer constraints."
            )
    if np.bitwise_and.reduce(cell.on).any():
        return _flat_region(cell, limits)
    return Region(cell, identity, identity[:0], limits)


def _limits(question: Question, identity: np.ndarray) -> list[tuple[str, np.ndarray]]:
    limits = []
    for axis, (name, (low, high)) in zip(identity, question.ranges.items()):
        if low > 0:
            limits.append((f"{name} >= {low:g}", axis - low))
        if high < 1:
            limits.append((f"{name} <= {high:g}", high - axis))
    for text in question.where:
        limits += [(repr(text), np.array(row)) for row in parse_where(text, question.attributes)]
    return limits


@kernel
def _cut(cell: Cell, planes: np.ndarray, index: int) -> tuple[Cell, int]:
    """Cut by the planes from `index` on. Stops at one that leaves no volume, or when corners are too many."""
    while index < len(planes) and len(cell.corners) <= MOST_CORNERS:
        position = side(cell.corners, planes[index])
        if position == OUTSIDE:
            break
        if position == CUT:
            cell = split(cell, planes[index])[0]
        index += 1
    return cell, index


def _face_on(cell: Cell, plane: np.ndarray) -> Cell:
    """The corners at which a cell that is outside a plane touches it, if any."""
    heights = cell.corners @ plane
    touching = heights >= max(heights.max() - EPSILON, -TOLERANCE)
    return Cell(cell.corners[touching], cell.on[touching], cell.planes)


def _flat_region(cell: Cell, limits: list[tuple[str, np.ndarray]]) -> Region:
    """Restate a cell whose corners share some planes in the coordinates of its own span."""
    shared = np.bitwise_and.reduce(cell.on)
    flat = np.array([int(shared[row >> 6]) >> (row & 63) & 1 for row in range(len(cell.planes))], dtype=bool)
    _, sizes, directions = np.linalg.svd(cell.planes[flat])
    equalities = directions[: (sizes > TOLERANCE).sum()]
    residue, chosen = cell.corners, []
    for _ in range(cell.corners.shape[1] - len(equalities)):
        lengths = np.linalg.norm(residue, axis=1)
        chosen.append(lengths.argmax())
        direction = residue[chosen[-1]] / lengths.max()
        residue = residue - np.outer(residue @ direction, direction)
    basis = cell.corners[chosen]
    planes = _unit_rows(np.where(flat[:, None], 0.0, cell.planes @ basis.T))
    return Region(
        Cell(cell.corners @ np.linalg.pinv(basis), cell.on & ~shared, planes), basis, equalities, limits
    )


def _unit_rows(rows: np.ndarray) -> np.ndarray:
    largest = np.abs(rows).max(axis=1, keepdims=True)
    return rows / np.where(largest > 0, largest, 1.0)
