"""Compiles or loads the kernels before the first real search needs them."""

from itertools import combinations
from typing import Any

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.question import ALGORITHMS, COHESIONS
from mac_neo.engine.search import search

USERS = 12


def warm_kernels(**options: Any) -> None:
    """Those of one kind of search: by default, carving for k-cores."""
    attributes = dict(zip("abc", np.random.default_rng(0).random((3, USERS))))
    graph = Graph(map(str, range(USERS)), list(combinations(range(USERS), 2)), attributes)
    options = options if "size" in options else {"top": 2, **options}
    for seconds in (0.2, 0):  # a search that is cut short estimates its shares
        answer = search(graph, "0", k=3, weights=dict.fromkeys(attributes), seconds=seconds, **options)
        answer.to_dict(1)
        answer.at([0.2, 0.3, 0.5])


def warm_group_kernels() -> None:
    warm_kernels(size=5)


def warm_all_kernels() -> None:
    warm_group_kernels()
    for algorithm in ALGORITHMS:
        warm_kernels(algorithm=algorithm)
    for cohesion in COHESIONS[1:]:
        warm_kernels(cohesion=cohesion)
