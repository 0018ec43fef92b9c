"""Scores, and the one rule for when two are equal.

Two users are compared by the differences between their own values. They tie if the weighted differences
cancel to within the rounding of that sum. So nobody else's values play a part, nor does a constant added to a
column. Values are (d, users) and below 1 in size.
"""

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.weights.sorting import sort_by_score
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

TIE = 2.0**-47  # of the sum of the weighted differences' sizes
CLOSE = 4 * TIE  # plain scores that are further apart than this are in their true order


@leaf_kernel
def score_at(values: np.ndarray, weights: np.ndarray, scores: np.ndarray) -> None:
    """Write plain scores, which may be wrong about users who are CLOSE."""
    for user in range(values.shape[1]):
        scores[user] = values[0, user] * weights[0]
    for axis in range(1, len(weights)):
        weight = weights[axis]
        for user in range(values.shape[1]):
            scores[user] += values[axis, user] * weight


@inline_kernel
def compare(values: np.ndarray, first: int, second: int, weights: np.ndarray) -> int:
    """1 if the first user outscores the second, 0 if they tie, and -1 otherwise."""
    lead = size = 0.0
    for axis in range(len(weights)):
        term = (values[axis, first] - values[axis, second]) * weights[axis]
        lead += term
        size += abs(term)
    return as_int(lead > TIE * size) - as_int(lead < -TIE * size)


@kernel
def levels_at(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Numbers that are in the order of the users' scores, and equal for those who tie."""
    levels, lists = np.empty(values.shape[1]), np.empty((2, values.shape[1]), np.uint32)
    for user in range(len(levels)):
        lists[0, user] = user
    score_at(values, weights, levels)
    sort_into_levels(values, weights, lists[0], len(levels), levels, lists[1])
    return levels


@leaf_kernel
def sort_into_levels(
    values: np.ndarray,
    weights: np.ndarray,
    users: np.ndarray,
    count: int,
    scores: np.ndarray,
    spare: np.ndarray,
) -> None:
    """Sort users[:count], lowest first, and replace their plain scores by levels."""
    sort_by_score(users, count, scores, spare)
    start = 0
    for end in range(1, count + 1):
        if end == count or scores[users[end]] - scores[users[end - 1]] > CLOSE:
            scores[users[start]] = start
            if end - start > 1:
                _level_close_users(values, weights, users[start:end], start, scores)
            start = end


@leaf_kernel
def _level_close_users(
    values: np.ndarray, weights: np.ndarray, users: np.ndarray, lowest: int, levels: np.ndarray
) -> None:
    """To join a level one must tie with its first user too, so that ties form no chains."""
    gap = 1
    for index in range(1, len(users)):
        if compare(values, users[index - 1], users[index], weights) > 0:
            gap = len(users)
            break
    while gap > 1:  # Shell's sort
        gap = max(gap * 5 // 11, 1)
        for index in range(gap, len(users)):
            user, place = users[index], index
            while place >= gap and compare(values, users[place - gap], user, weights) > 0:
                users[place] = users[place - gap]
                place -= gap
            users[place] = user
    first = 0
    for index in range(len(users)):
        user, before = users[index], users[max(index - 1, 0)]
        if compare(values, user, before, weights) or compare(values, user, users[first], weights):
            first = index
        levels[user] = lowest + first
