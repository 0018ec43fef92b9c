"""Corners in exact arithmetic, for when floating point leaves doubt.

A corner is where its planes meet, so its coordinates are in proportion to their minors. Floats are fractions
with a power of two below, and their minors are worked out in full, as long rows of digits.
"""

import math
from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int, count_bits
from mac_neo.kernels import kernel, leaf_kernel

BITS = 26  # in a digit: a few hundred products of two digits still fit an integer
BASE = 1 << BITS
ROW_DIGITS = 7  # enough for a plane whose negligible entries were dropped


class Minors(NamedTuple):
    """Scratch. The minor of the rows so far, in some of the columns, is at the place that has their bits."""

    rows: np.ndarray  # (d, d): the planes of one corner
    floats: np.ndarray  # (2^d, 2): each minor, and a bound on its error
    digits: np.ndarray  # (2^d, digits): each minor as a fraction, with signed digits, the largest first
    row_digits: np.ndarray  # (d, ROW_DIGITS)
    work: np.ndarray  # one number: the operations so far


@kernel
def new_minors(width: int) -> Minors:
    return Minors(
        np.empty((width, width)),
        np.empty((1 << width, 2)),
        np.empty((1 << width, 1 + width * ROW_DIGITS), np.int64),
        np.empty((width, ROW_DIGITS), np.int64),
        np.zeros(1, np.int64),
    )


@leaf_kernel
def exact_side(planes: np.ndarray, on: np.ndarray, corner: int, plane: np.ndarray, minors: Minors) -> int:
    """1, 0 or -1: whether the corner is above the plane, on it, or below it."""
    width, digits = len(plane), minors.digits
    rank, length = _expand_shared(planes, on, corner, corner, width - 1, minors)
    everything, axis = (1 << width) - 1, 0
    while axis < width - 1 and not _sign(digits, everything ^ (1 << axis), length):
        axis += 1
    upward = _sign(digits, everything ^ (1 << axis), length) * (1 - 2 * (axis & 1))  # no weight is negative
    return upward * _sign(digits, everything, _expand(plane, rank, length, minors))


@leaf_kernel
def exact_corner(
    planes: np.ndarray,
    on: np.ndarray,
    first: int,
    second: int,
    plane: np.ndarray,
    minors: Minors,
    corner: np.ndarray,
) -> None:
    """Write the point where a plane meets the edge between two corners, right to the last bit or two."""
    width, digits = len(plane), minors.digits
    rank, length = _expand_shared(planes, on, first, second, width - 2, minors)
    length = _expand(plane, rank, length, minors)
    everything, leading, total = (1 << width) - 1, length, 0.0
    for axis in range(width):
        for place in range(leading - 1, -1, -1):
            leading = place if digits[everything ^ (1 << axis), place] else leading
    for axis in range(width):
        size = 0.0
        for place in range(length - 1, leading - 1, -1):
            size = size / BASE + digits[everything ^ (1 << axis), place]
        corner[axis] = abs(size)
        total += abs(size)
    for axis in range(width):
        corner[axis] /= total


@leaf_kernel
def _expand_shared(
    planes: np.ndarray, on: np.ndarray, first: int, second: int, wanted: int, minors: Minors
) -> tuple[int, int]:
    """The minors of `wanted` independent planes that two corners lie on. Returns their rank and length."""
    rank, length = as_int(0), as_int(1)
    minors.digits[0, 0] = BASE // 2
    for row in range(len(planes)):
        shared = on[first, row >> 6] & on[second, row >> 6]
        if rank < wanted and (shared >> np.uint64(row & 63)) & np.uint64(1):
            longer = _expand(planes[row], rank, length, minors)
            if longer:
                rank, length = rank + 1, longer
    return rank, length


@leaf_kernel
def _expand(plane: np.ndarray, rank: int, length: int, minors: Minors) -> int:
    """Laplace's expansion along one more row. Returns the digits that the minors need: 0 if all are zero."""
    digits, row = minors.digits, minors.row_digits
    used, longest = _write_digits(plane, row), 0
    for columns in range(1, len(digits)):
        if count_bits(np.uint64(columns)) != rank + 1:
            continue
        for place in range(length + used):
            digits[columns, place] = 0
        sign = 1
        for axis in range(len(plane)):
            if columns >> axis & 1:
                for offset in range(used):
                    factor = sign * row[axis, offset]
                    for place in range(length):
                        digits[columns, place + offset + 1] += factor * digits[columns ^ (1 << axis), place]
                sign = -sign
        for place in range(length + used - 1, 0, -1):
            carry = (digits[columns, place] + BASE // 2) >> BITS
            digits[columns, place] -= carry << BITS
            digits[columns, place - 1] += carry
            longest = max(longest, place + 1 if digits[columns, place] else 0)
        longest = max(longest, 1 if digits[columns, 0] else 0)
        minors.work[0] += (rank + 3) * (used + 1) * (length + 1)
    return longest


@leaf_kernel
def _write_digits(plane: np.ndarray, row: np.ndarray) -> int:
    """Scaled to under an eighth, so that no minor reaches 1. Returns how many digits are used."""
    largest, used = 0.0, 0
    for entry in plane:
        largest = max(largest, abs(entry))
    shift = -3 - math.frexp(largest)[1]
    for axis in range(len(plane)):
        rest = math.ldexp(plane[axis], shift)
        for place in range(ROW_DIGITS):
            used = max(used, place + 1 if rest else 0)
            row[axis, place] = as_int(rest * BASE)
            rest = rest * BASE - row[axis, place]
    return used


@leaf_kernel
def _sign(digits: np.ndarray, columns: int, length: int) -> int:
    for place in range(length):
        if digits[columns, place]:
            return 1 if digits[columns, place] > 0 else -1
    return 0
