"""Union-find over an array of parents, in which a set's root is its own parent."""

from typing import Any

import numpy as np

from mac_neo.kernels import leaf_kernel


@leaf_kernel
def find(parents: np.ndarray, item: Any) -> int:
    """The root of an item's set. Halves the path on the way. Cast the item to the type of `parents`."""
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item
