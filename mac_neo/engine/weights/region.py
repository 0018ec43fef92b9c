"""The region R: all the weights that a question allows."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from mac_neo.engine.question import TOLERANCE, Question
from mac_neo.engine.syntax import parse_where
from mac_neo.engine.weights.cell import NEGLIGIBLE, Cell, facets_of
from mac_neo.engine.weights.splitting import split
from mac_neo.engine.weights.volume import volume
from mac_neo.errors import InputError
from mac_neo.kernels import kernel

MOST_CORNERS = 10_000
THINNEST = 1e-11  # a region that is no thicker is flat
DIGITS = 14  # corners are rounded to this, so that 0.1 does not print as 0.09999999999999998


@dataclass
class Region:
    """R as a cell. When it fixes some weights it is flat: all its corners lie on the `equalities`."""

    cell: Cell
    equalities: np.ndarray  # independent rows a with a·w = 0 throughout R
    limits: list[tuple[str, np.ndarray]]  # each bound as it was asked, with its row a: a·w >= 0

    @cached_property
    def volume(self) -> float:
        return volume(self.cell)

    @property
    def dimensions(self) -> int:
        return self.cell.corners.shape[1] - 1 - len(self.equalities)

    @property
    def facets(self) -> np.ndarray:
        return facets_of(self.cell)

    @staticmethod
    def weights(corners: np.ndarray) -> np.ndarray:
        """Corners as people read them: rounded, but to significant digits, since 1e-15 of money counts."""
        scale = 10.0 ** (DIGITS - np.ceil(np.log10(np.maximum(corners, 1e-290))))
        return np.rint(corners * scale) / scale

    def halfspaces(self, facets: np.ndarray) -> np.ndarray:
        """A cell's facets as rows a with a·w >= 0, followed by both signs of R's equalities."""
        return np.vstack([unit_rows(facets), self.equalities, -self.equalities])

    def broken_limit(self, weights: np.ndarray) -> str | None:
        """The first bound that the weights break, if any."""
        return next((name for name, row in self.limits if row @ weights < -TOLERANCE), None)


def region_of(question: Question) -> Region:
    """Cut the whole simplex down to the question's ranges and constraints."""
    identity = np.eye(len(question.ranges))
    on = np.uint64(2 ** len(identity) - 1) ^ (np.uint64(1) << np.arange(len(identity), dtype=np.uint64))
    cell, limits = Cell(identity, on.reshape(-1, 1), identity), _limits(question, identity)
    for index, (name, row) in enumerate(limits):
        heights = (cell.corners @ row).tolist()
        if max(heights) < -TOLERANCE:
            others = " and ".join(dict.fromkeys(name for name, _ in limits[:index])) or "a sum of 1"
            raise InputError(f"No weights satisfy {name} together with {others}. Loosen one of them.")
        if min(heights) >= -THINNEST:
            continue
        if max(heights) > THINNEST:
            cell = _inside(cell, np.array(_exact_plane(tuple(row.tolist()))))
        else:
            cell = _face_near(cell, row)
        if len(cell.corners) > MOST_CORNERS:
            raise InputError(
                f"The region of weights has over {MOST_CORNERS:,} corners. Use fewer constraints."
            )
    return _with_equalities(_face_near(cell, np.zeros(len(identity))) if limits else cell, limits)


def unit_rows(rows: np.ndarray) -> np.ndarray:
    return rows / np.abs(rows).max(axis=-1, keepdims=True)


def incidences(cell: Cell) -> np.ndarray:
    """As (corners, planes) of booleans."""
    bits = np.unpackbits(cell.on.astype("<u8").view(np.uint8), axis=1, bitorder="little")
    return bits[:, : len(cell.planes)].astype(bool)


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


@lru_cache(256)
def _exact_plane(row: tuple[float, ...]) -> list[float]:
    """In whole numbers if it is of simple fractions, so that the bounds 0.3 and 0.7 meet exactly."""
    simple = {entry: Fraction(entry).limit_denominator(10**6) for entry in set(row)}
    factor, largest = math.lcm(*(each.denominator for each in simple.values())), max(map(abs, row))
    if factor < 2**40 and all(abs(entry - each) <= 2e-16 for entry, each in simple.items()):
        return [float(simple[entry] * factor) for entry in row]
    return [entry if abs(entry) >= NEGLIGIBLE * largest else 0.0 for entry in row]


@kernel
def _inside(cell: Cell, plane: np.ndarray) -> Cell:
    return split(cell, plane)[0]


def _face_near(cell: Cell, row: np.ndarray) -> Cell:
    """The least face that is all but the same as the part of the cell that lies highest over a plane."""
    while True:
        heights, on = cell.corners @ row, incidences(cell)
        highest = cell.corners[heights >= heights.max() - THINNEST]
        near = (highest @ unit_rows(cell.planes).T).max(axis=0) <= 2 * THINNEST
        counts = on.sum(axis=0) * (near & ~on.all(axis=0))
        if not counts.any():
            return cell
        kept = on[:, counts.argmax()]
        cell = Cell(cell.corners[kept], cell.on[kept], cell.planes)


def _with_equalities(cell: Cell, limits: list[tuple[str, np.ndarray]]) -> Region:
    """Of the planes that all corners lie on, those that follow from others are forgotten."""
    equalities = cell.planes[:0]
    for row in np.flatnonzero(incidences(cell).all(axis=0)).tolist():
        more = np.vstack([equalities, unit_rows(cell.planes[[row]])])
        if np.linalg.matrix_rank(more) == len(more):
            equalities = more
        else:
            cell.on[:, row >> 6] &= ~np.uint64(1 << (row & 63))
    return Region(cell, equalities, limits)
