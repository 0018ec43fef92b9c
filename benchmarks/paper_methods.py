"""The paper's methods: the dominance graph's cost, and amended local search's speed on Slashdot cores."""

import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from benchmarks.slashdot import TOP, K, random_question, slashdot_core
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.dominance import dominance
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, ask
from mac_neo.engine.solve import solve

NAMES = ["x1", "x2", "x3"]
NEAR = (0.5, 1.0)  # the parts of the network that are taken to be near
PATIENCE = 20  # global search is stopped at this many times local search's time, but gets 2 s


class Case(NamedTuple):
    core: Core
    question: Question


def run(data: Path, quick: bool) -> dict[str, Any]:
    cases = list(slashdot_cases(data, each=2 if quick else 20))
    return {
        "dominance": dominance_costs(),
        "cores": sorted({len(case.core.graph) for case in cases}),
        "questions": len(cases),
        "speed": {f"top {top}": speeds(cases, top) for top in (1, TOP)},
    }


def dominance_costs(users: int = 10_000) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    star = [(0, user) for user in range(1, users)]
    anticorrelated = rng.dirichlet(np.ones(3), users) * rng.normal(1.5, 0.1, (users, 1))
    regions: dict[str, list[Any]] = {
        "1%": [(0.3, 0.31), (0.3, 0.31), None],
        "wide": [(0.1, 0.5), (0.2, 0.4), None],
        "all": [None] * 3,
    }
    costs = {}
    for kind, values in {"independent": rng.random((users, 3)), "anticorrelated": anticorrelated}.items():
        graph = Graph(map(str, range(users)), star, dict(zip(NAMES, values.T)))
        for region, ranges in regions.items():
            weights = dict(zip(NAMES, ranges))
            tracemalloc.start()
            dominance(graph, "0", k=1, weights=weights)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            found = dominance(graph, "0", k=1, weights=weights)
            costs[f"{kind}, {region}"] = {
                "seconds": found.seconds["dominance"],
                "peak_mb": peak / 2**20,
                "arcs": len(found.arcs),
                "layers": int(found.layers.max()),
            }
    return costs


def slashdot_cases(data: Path, each: int) -> Iterator[Case]:
    for near in NEAR:
        core = slashdot_core(data, near=near)
        for seed in range(each):
            yield Case(Core(core), ask(k=K, **random_question(core, seed)))


def search(case: Case, seconds: float = 60, **changes: Any) -> Answer:
    """On one thread. The answer's seconds are the processor's, which other programs disturb less."""
    started = time.process_time()
    answer = solve(case.core, replace(case.question, **changes), Budget(seconds, None, 1))
    answer.seconds["search"] = time.process_time() - started
    return answer


def speeds(cases: list[Case], top: int) -> dict[str, Any]:
    """Where global search was stopped, the speed-up is a lower bound."""
    for algorithm in ("local", "global"):
        search(cases[0], 3, algorithm=algorithm)  # compiles or loads the kernels
    rows = []
    for case in cases:
        local = search(case, algorithm="local", top=top)
        slow = search(case, max(2, PATIENCE * local.seconds["search"]), algorithm="global", top=top)
        rows.append((slow.seconds["search"], local.seconds["search"], slow.complete))
    ratios = [slow / local for slow, local, finished in rows if slow > 1 or not finished]
    return {
        "global_over_a_second": len(ratios),
        "global_stopped": sum(not finished for *_, finished in rows),
        "least_speed_up": min(ratios, default=None),
        "median_speed_up": median(ratios) if ratios else None,
        "median_local_seconds": median(local for _, local, _ in rows),
    }
