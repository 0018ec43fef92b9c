"""Sorts users by score without allocating. Quick on the nearly sorted orders of neighbouring cells."""

import numpy as np

from mac_neo.kernels import leaf_kernel

RUN = 16


@leaf_kernel
def sort_by_score(users: np.ndarray, count: int, scores: np.ndarray, spare: np.ndarray) -> None:
    """Sort users[:count] in place, lowest first: insertion within short runs, then merges."""
    for index in range(1, count):
        user, place, start = users[index], index, index - index % RUN
        while place > start and scores[users[place - 1]] > scores[user]:
            users[place] = users[place - 1]
            place -= 1
        users[place] = user
    length = RUN
    while length < count:
        for middle in range(length, count, 2 * length):
            if scores[users[middle - 1]] > scores[users[middle]]:
                _merge(users, middle - length, middle, min(middle + length, count), scores, spare)
        length *= 2


@leaf_kernel
def _merge(
    users: np.ndarray, start: int, middle: int, end: int, scores: np.ndarray, spare: np.ndarray
) -> None:
    for index in range(start, middle):
        spare[index] = users[index]
    left, right, place = start, middle, start
    while left < middle and right < end:
        first, second = spare[left], users[right]
        overtakes = scores[second] < scores[first]
        users[place] = second if overtakes else first
        left, right, place = left + 1 - overtakes, right + overtakes, place + 1
    for index in range(middle - left):
        users[place + index] = spare[left + index]
