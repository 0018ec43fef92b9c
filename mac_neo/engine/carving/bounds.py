"""Bounds on where the keys can lie throughout a cell, from each user's lowest and highest score in it."""

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.cohesion.peel import PeelGraph, Trace, peel
from mac_neo.engine.weights.sorting import sort_by_score
from mac_neo.engine.weights.ties import score_at
from mac_neo.kernels import inline_kernel, leaf_kernel

# Of two users' largest values: well above the error of the difference between their scores at a corner.
MARGIN = 2.0**-37
LEAST_MARGIN = 1e-300


@leaf_kernel
def score_ranges(
    values: np.ndarray, corners: np.ndarray, first_key: int, last_key: int, ranges: np.ndarray
) -> None:
    """Write each user's lowest and highest score relative to the first key's, then to the last key's.

    Scores near a key's rise and fall with it, so these ranges are far tighter than plain ones.
    """
    scores = ranges[4]
    for vertex in range(values.shape[1]):
        ranges[0, vertex] = ranges[2, vertex] = np.inf
        ranges[1, vertex] = ranges[3, vertex] = -np.inf
    for corner in range(len(corners)):
        score_at(values, corners[corner], scores)
        _widen(scores, scores[first_key], ranges[0], ranges[1])
        _widen(scores, scores[last_key], ranges[2], ranges[3])
    write_margins(values, scores)
    for vertex in range(values.shape[1]):
        first, last = scores[vertex] + scores[first_key], scores[vertex] + scores[last_key]
        ranges[0, vertex] -= first
        ranges[1, vertex] += first
        ranges[2, vertex] -= last
        ranges[3, vertex] += last
    score_at(values, corners[-1], scores)


@leaf_kernel
def write_margins(values: np.ndarray, margins: np.ndarray) -> None:
    """Each user's part of the error in a lead. It is their own, so that one huge value blurs nobody else."""
    for vertex in range(values.shape[1]):
        margins[vertex] = LEAST_MARGIN
    for axis in range(len(values)):
        for vertex in range(values.shape[1]):
            margins[vertex] = max(margins[vertex], MARGIN * abs(values[axis, vertex]))


@leaf_kernel
def _widen(scores: np.ndarray, reference: float, lows: np.ndarray, highs: np.ndarray) -> None:
    for vertex in range(len(scores)):
        score = scores[vertex] - reference
        lows[vertex] = score if score < lows[vertex] else lows[vertex]
        highs[vertex] = score if score > highs[vertex] else highs[vertex]


@leaf_kernel
def ceiling_over_keys(graph: PeelGraph, highs: np.ndarray, key: int, trace: Trace) -> float:
    """No key scores more than a query user does, nor than the top key of a peel by the highest scores."""
    for vertex in graph.query:
        if vertex < len(highs) and highs[vertex] <= highs[key]:  # no ceiling is under the witness's key
            return highs[vertex]
    peel(graph, highs, as_int(1), trace)
    return highs[trace.keys[0]]


@leaf_kernel
def floor_under_keys(graph: PeelGraph, lows: np.ndarray, highs: np.ndarray, top: int, trace: Trace) -> float:
    """No key of the `top` ranks scores less than this.

    A peel by the lowest scores gives communities that are there throughout the cell. A user below the first
    who has enough friends in one that is always above them is a rank of their own, throughout.
    """
    peel(graph, lows, top if top == 1 else len(lows), trace)
    floor, count = lows[trace.keys[0]], 0
    if top == 1:
        return floor
    for vertex in range(len(lows)):
        if highs[vertex] < floor and _always_joins(graph, lows, vertex, highs[vertex], trace):
            trace.order[count] = vertex
            count += 1
    sort_by_score(trace.order, count, lows, trace.queue)
    ranks = 1
    for index in range(count - 1, -1, -1):
        ranks += lows[trace.order[index]] < floor  # users with equal vectors make one rank
        floor = lows[trace.order[index]]
        if ranks == top:
            return floor
    return -np.inf


@inline_kernel
def _always_joins(graph: PeelGraph, lows: np.ndarray, vertex: int, highest: float, trace: Trace) -> bool:
    start, end = as_int(graph.offsets[vertex]), as_int(graph.offsets[vertex + 1])
    wanted = max(end - start - graph.slack[vertex], 1)
    for arc in range(end - 1, start - 1, -1):
        rank = trace.ranks[graph.friends[arc]]
        wanted -= rank >= 0 and lows[trace.keys[rank]] > highest
        if wanted == 0:
            return True
    return False
