"""Turns attributes into the values that are weighted."""

import math
from collections.abc import Callable

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, named


def scaled_values(graph: Graph, question: Question) -> np.ndarray:
    """The chosen attributes as (users, d), scaled over the graph and then inverted."""
    values = np.empty((len(question.ranges), len(graph)))
    for row, name in zip(values, question.ranges if len(graph) else ()):
        row[:] = SCALERS[question.scale](graph.attributes[name])
        if name in question.invert:
            row[:] = (0.0 if question.scale == "none" else 1.0) - row
    return values.T


def scale_warnings(values: np.ndarray, question: Question) -> list[str]:
    if question.scale != "none" or not len(values):
        return []
    halves = zip((values.max(axis=0) / 2 - values.min(axis=0) / 2).tolist(), question.ranges)
    spreads = sorted((2 * half, name) for half, name in halves if half > 0)
    if not spreads or spreads[-1][0] < 100 * spreads[0][0]:
        return []
    (narrow, small), (wide, large) = spreads[0], spreads[-1]
    return [
        f"{large!r} spans {wide:,.6g} and {small!r} only {narrow:,.6g}, so {large!r} outweighs it at almost "
        f"any weights. Scale them {named('scale').by_means('minmax', 'rank')}."
    ]


def unit_sized(numbers: np.ndarray) -> np.ndarray:
    """Scaled by a power of two, which is exact, so that the largest is just under 1."""
    return numbers * 2.0 ** min(-math.frexp(np.abs(numbers).max())[1], 1023)


def _minmax(column: np.ndarray) -> np.ndarray:
    column = unit_sized(column)
    return (column - column.min()) / (np.ptp(column) or 1.0)


def doubled_ranks(column: np.ndarray) -> np.ndarray:
    """Twice each user's rank from 0, with ties sharing their mean rank: whole numbers."""
    _, which, counts = np.unique(column, return_inverse=True, return_counts=True)
    return (2.0 * counts.cumsum() - counts - 1)[which]


def _rank(column: np.ndarray) -> np.ndarray:
    if column.min() == column.max():
        return np.zeros(len(column))
    return doubled_ranks(column) / 2 / (len(column) - 1)


SCALERS: dict[str, Callable[..., np.ndarray]] = {
    "none": np.asarray,
    "minmax": _minmax,
    "rank": _rank,
}
