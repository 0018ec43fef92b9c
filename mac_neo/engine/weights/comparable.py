"""The numbers that a search compares: the weighted values, up to one factor and a constant for each column.

They are whole numbers wherever that is possible, so that 4.2 lies exactly halfway between 4.1 and 4.3.
"""

import math
from fractions import Fraction

import numpy as np

from mac_neo.engine.graph import Graph, positions
from mac_neo.engine.question import Question
from mac_neo.engine.weights.region import Region
from mac_neo.engine.weights.scaling import doubled_ranks, unit_sized
from mac_neo.engine.weights.ties import levels_at
from mac_neo.kernels import leaf_kernel

MOST_DECIMALS = 12
MOST_DIGITS = 2.0**41  # a longer number lies near a decimal by chance
FEW_DIGITS = 2.0**20  # a shorter one may also be a bit or two off, as 0.1 + 0.2 is
LARGEST_FACTOR = 2**53

Column = tuple[np.ndarray, Fraction]  # numbers, and what one of them is worth


def comparable_values(graph: Graph, question: Question, region: Region) -> np.ndarray:
    """As (d, users), below 1 in size. Users who tie throughout the region have the same values."""
    columns = [_column(graph.attributes[name], question.scale) for name in question.attributes]
    factor = 1
    for denominator in sorted(unit.denominator for _, unit in columns):
        factor = larger if (larger := math.lcm(factor, denominator)) < LARGEST_FACTOR else factor
    values = np.zeros((len(columns), len(graph)))
    for axis in np.flatnonzero(region.cell.corners.any(axis=0)):
        numbers, unit = columns[axis]
        sign = -1 if question.attributes[axis] in question.invert else 1
        values[axis] = numbers * (sign * math.ldexp(unit * factor, -factor.bit_length()))
    values = unit_sized(values)
    if question.ignore_query_scores and not question.size:  # a group never goes by its query users
        values /= 2
        values[:, positions(graph, question.query)] = 0.5
    return _merged(values, region) if len(region.equalities) else values


def _column(column: np.ndarray, scale: str) -> Column:
    if scale == "rank":
        return doubled_ranks(column) - (len(column) - 1), Fraction(1, 2 * max(len(column) - 1, 1))
    numbers = np.empty(len(column))
    power = _restate(column, numbers)
    if scale == "none":
        return numbers, Fraction(1, power)
    sized = unit_sized(numbers) if not 1 <= np.abs(numbers).max() < LARGEST_FACTOR else numbers
    return sized, 1 / Fraction(np.ptp(sized) or 1.0)


@leaf_kernel
def _restate(column: np.ndarray, numbers: np.ndarray) -> int:
    """Write the column in units of its last decimal, if it has one, and return that power of ten."""
    power = 1
    while power <= 10**MOST_DECIMALS and not _write_whole(column, power, numbers):
        power *= 10
    if power > 10**MOST_DECIMALS:
        power = 1
        for user in range(len(column)):
            numbers[user] = column[user]
    _centre(numbers)
    return power


@leaf_kernel
def _write_whole(column: np.ndarray, power: int, numbers: np.ndarray) -> bool:
    for user in range(len(column)):
        scaled = column[user] * power
        numbers[user], size = np.rint(scaled), abs(scaled)
        whole = column[user] == np.rint(column[user]) and size < np.inf
        typed = size < MOST_DIGITS and numbers[user] / power == column[user]
        computed = size < FEW_DIGITS and abs(scaled - numbers[user]) <= 2.0**-51 * size
        if not (whole or typed or computed):
            return False
    return True


@leaf_kernel
def _centre(numbers: np.ndarray) -> None:
    """Take off the smallest in size if that loses nothing, so that plain scores tell users apart."""
    nearest = numbers[0]
    for number in numbers:
        nearest = number if abs(number) < abs(nearest) else nearest
    for number in numbers:
        if number - (number - nearest) != nearest:
            return
    for user in range(len(numbers)):
        numbers[user] -= nearest


def _merged(values: np.ndarray, region: Region) -> np.ndarray:
    """In a flat region unlike users can tie throughout. They do if they tie at two random points."""
    corners = region.cell.corners
    points = np.random.default_rng(0).dirichlet(np.ones(len(corners)), 2) @ corners
    first, second = (levels_at(values, point) for point in points)
    _, leaders, classes = np.unique(first * len(first) + second, return_index=True, return_inverse=True)
    return np.ascontiguousarray(values[:, leaders[classes]])
