"""Shows from a query user's friends outward that there is no core, which is quicker than reading everybody.

Those whose friends were not read are assumed to have enough, so whoever is peeled here is in no k-core.
"""

from collections.abc import Sequence

import numpy as np

from mac_neo.roads.paths import distinct, locate
from mac_neo.store.reading.candidates import read_degrees, read_neighbours
from mac_neo.store.reading.dataset_reader import DatasetReader, Sift

_MOST_FRIENDSHIPS = 5_000  # past these, a whole reading is hardly slower


def rules_out(
    reader: DatasetReader, query: np.ndarray, k: int, attributes: Sequence[str], admit: Sift
) -> bool:
    """Whether a query user is shown to be in no k-core of those whom `admit` keeps. False if unknown."""

    def degrees(users: np.ndarray) -> np.ndarray:
        asked = distinct(users)
        found, counts = read_degrees(reader, asked, attributes)
        return np.append(counts, -1)[locate(found, users)]

    def friendships(users: np.ndarray) -> np.ndarray:
        pairs = np.column_stack(read_neighbours(reader, users))
        pairs = pairs[degrees(pairs[:, 1]) >= k]
        return pairs[np.isin(pairs[:, 1], admit(distinct(pairs[:, 1])))]

    read, pairs = np.sort(query), friendships(query)
    # One is enough, and the one with the fewest friends is the likeliest.
    weakest = read[_friend_counts(read, pairs).argmin()]
    needed, budget = np.array([weakest]), _MOST_FRIENDSHIPS
    while True:
        pairs, peeled = _peel(read, pairs, k)
        if np.isin(query, peeled).any():
            return True
        own = pairs[np.isin(pairs[:, 0], needed)]
        needed = _all_but_the_best_connected(own, degrees(own[:, 1]), k - 1)
        unread = np.setdiff1d(needed, read)
        budget -= degrees(unread).sum()
        if not len(unread) or budget < 0:
            return False
        read, pairs = np.union1d(read, unread), np.concatenate([pairs, friendships(unread)])


def _friend_counts(users: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    return np.bincount(locate(users, pairs[:, 0]), minlength=len(users))


def _peel(read: np.ndarray, pairs: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """The friendships that are left, and those of the users who were `read` who are peeled."""
    while True:
        peeled = read[_friend_counts(read, pairs) < k]
        gone = np.isin(pairs, peeled).any(axis=1)
        if not gone.any():
            return pairs, peeled
        pairs = pairs[~gone]


def _all_but_the_best_connected(pairs: np.ndarray, degrees: np.ndarray, spared: int) -> np.ndarray:
    """Of each user's friends, those whose loss would leave only `spared`."""
    users, friends = pairs[np.lexsort([-degrees, pairs[:, 0]])].T
    return distinct(friends[np.arange(len(users)) - users.searchsorted(users) >= spared])
