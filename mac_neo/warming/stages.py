"""Small searches in memory, each of which compiles or loads the kernels of one kind of real search."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.question import ALGORITHMS, COHESIONS
from mac_neo.engine.question.question import OBJECTIVES
from mac_neo.engine.search import search
from mac_neo.progress import Progress, silent
from mac_neo.roads.gtree_walk import go_on
from mac_neo.roads.known import Arcs, KnownRoads
from mac_neo.roads.paths import Spots
from mac_neo.roads.reach import reach
from mac_neo.warming.stamps import stamping

USERS = 12
QUESTION: dict[str, Any] = {"query": "0", "k": 3, "weights": {"a": (0.1, 0.9), "b": None, "c": None}}


def warm_kernels(**options: Any) -> None:
    """Those of one kind of search: by default, carving for k-cores."""
    options = options if "size" in options else {"top": 2, **options}
    for seconds in (0.2, 0):  # a search that is cut short estimates its shares
        answer = search(_clique(), **QUESTION, seconds=seconds, **options)
        answer.to_dict(1)
        answer.at([0.2, 0.3, 0.5])


def warm_group_kernels() -> None:
    warm_kernels(size=5)


def warm_team_kernels() -> None:
    for objective in OBJECTIVES:
        warm_kernels(size=5, objective=objective, rule="sum(a) <= 9", role="b > 0")


def _warm_default_search() -> None:
    warm_kernels()
    search(_clique(), "0", k=3, weights={"a": 0.5, "b": None, "c": None})  # a flat region has more ties
    stored = np.frombuffer(bytes(8)).reshape(1, 1)  # read-only, like the costs of a stored road index
    go_on(np.zeros((1, 1)), 0, stored, 0.0, np.zeros((1, 1)))
    ends = np.array([0, 1])
    known = KnownRoads().with_roads(ends, Arcs(ends, 1 - ends, np.ones(2), np.zeros(2, bool)))
    reach(known, Spots(ends[:1], ends[None], np.full((1, 2), 0.5)), 1.0, one_way=False).routes(ends)


def _warm_counting() -> None:
    from mac_neo.store.describing.census import _depths

    _depths(2, np.array([[0, 1]]))


def _warm_dominance() -> None:
    from mac_neo.engine.dominance import dominance

    dominance(_clique(), **QUESTION).to_dict()


def _warm_older_models() -> None:
    from mac_neo.baselines.comparison import compare

    graph = _clique()
    words = {"likes": {user: ["tea"] for user in graph.ids}}
    compare(search(graph, **QUESTION), keywords="likes=tea", words=words)


def _clique() -> Graph:
    attributes = dict(zip("abc", np.random.default_rng(0).random((3, USERS))))
    return Graph(map(str, range(USERS)), list(combinations(range(USERS), 2)), attributes)


SEARCHES: dict[str, Callable[[], None]] = {
    "the default search": _warm_default_search,
    "groups": warm_group_kernels,
    "teams": warm_team_kernels,
    **{f"{name} search": partial(warm_kernels, algorithm=name) for name in ALGORITHMS[1:]},
    **{f"{name} communities": partial(warm_kernels, cohesion=name) for name in COHESIONS[1:]},
}
STAGES = SEARCHES | {
    "descriptions of datasets": _warm_counting,
    "dominance": _warm_dominance,
    "the older models": _warm_older_models,
}


def warm(stages: Collection[str] = STAGES, progress: Progress = silent) -> None:
    """Compile or load these stages in this process, in order."""
    for done, stage in enumerate(stages):
        with stamping(stage, progress):
            progress(f"Compiling {stage}", done / len(stages))
            STAGES[stage]()


def warm_all_kernels() -> None:
    """Those of every search that the service offers."""
    warm(SEARCHES)
