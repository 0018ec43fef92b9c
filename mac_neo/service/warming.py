"""Compiles or loads the kernels before the first real search needs them."""

from itertools import combinations

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.search import search

USERS = 12


def warm_kernels() -> None:
    """Those of carving. The other algorithms load theirs when they are first asked for."""
    attributes = dict(zip("abc", np.random.default_rng(0).random((3, USERS))))
    graph = Graph(map(str, range(USERS)), list(combinations(range(USERS), 2)), attributes)
    for seconds in (None, 0):  # a search that is cut short estimates its shares
        answer = search(graph, "0", k=2, top=2, weights=dict.fromkeys(attributes), seconds=seconds)
        answer.to_dict(1)
        answer.at(answer.partitions[0].weights)
