"""Makes simple graphs out of lists of pairs."""

import numpy as np
from scipy.sparse import coo_array


def distinct_pairs(pairs: np.ndarray) -> np.ndarray:
    """Each pair once, lower end first, in order and with no loops."""
    keys, size = _keys(pairs[pairs[:, 0] != pairs[:, 1]])
    keys.sort()
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], size))


def cheapest_pairs(pairs: np.ndarray, costs: np.ndarray, directed: bool) -> tuple[np.ndarray, np.ndarray]:
    """The distinct pairs with no loops, and the row at which each is cheapest."""
    keys, size = _keys(pairs, directed)
    order = keys.argsort(kind="stable")
    order = order[(pairs[:, 0] != pairs[:, 1])[order]]
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    lowest = np.minimum.reduceat(costs[order], firsts).repeat(np.diff(firsts, append=len(order)))
    cheapest = np.flatnonzero(costs[order] == lowest)
    rows = order[cheapest[cheapest.searchsorted(firsts)]]
    return np.column_stack(np.divmod(keys[rows], size)), rows


def as_matrix(pairs: np.ndarray, values: np.ndarray, size: int) -> coo_array:
    """The pairs as scipy's graph routines take them."""
    return coo_array((values, tuple(pairs.T.astype(np.int32))), shape=(size, size))


def _keys(pairs: np.ndarray, directed: bool = False) -> tuple[np.ndarray, int]:
    size = int(pairs.max(initial=0)) + 1
    first, second = pairs.T if directed else (np.minimum(*pairs.T), np.maximum(*pairs.T))
    return first.astype(np.int64) * size + second, size
