"""Turns attributes into the values that are weighted."""

import math
from collections.abc import Callable

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question

TIE = 1e-12  # scores this close, relative to the largest, are equal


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
        "any weights. Scale them with --scale minmax or --scale rank."
    ]


def tied_scores(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Scores as (weight vectors, users), with those that differ by rounding alone made equal."""
    columns = unit_sized(values.T)
    scores = weights @ columns
    ordered = np.sort(scores)
    gaps = ordered[:, 1:] - ordered[:, :-1]
    apart = gaps > TIE * (weights @ np.abs(columns)).max(axis=1, keepdims=True)
    for row in (apart != (gaps > 0)).any(axis=1).nonzero()[0]:
        leads = np.concatenate([[True], apart[row]])
        scores[row, scores[row].argsort()] = ordered[row, leads][leads.cumsum() - 1]
    return scores


def unit_sized(numbers: np.ndarray) -> np.ndarray:
    """Scaled by a power of two, which is exact, so that the largest is just under 1."""
    return numbers * 2.0 ** min(-math.frexp(np.abs(numbers).max())[1], 1023)


def _minmax(column: np.ndarray) -> np.ndarray:
    column = unit_sized(column)
    return (column - column.min()) / (np.ptp(column) or 1.0)


def _rank(column: np.ndarray) -> np.ndarray:
    distinct, which, counts = np.unique(column, return_inverse=True, return_counts=True)
    if len(distinct) == 1:
        return np.zeros(len(column))
    return (counts.cumsum() - (counts + 1) / 2)[which] / (len(column) - 1)


SCALERS: dict[str, Callable[..., np.ndarray]] = {
    "none": np.asarray,
    "minmax": _minmax,
    "rank": _rank,
}
