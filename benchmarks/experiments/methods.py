"""The methods that are measured. Each runs on one thread, from a (k,t)-core that is in memory already."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.experiments.sweeps import Setting
from benchmarks.experiments.world import Instance, truss_question
from mac_neo import MacNeoError, baselines
from mac_neo.baselines.found import Found
from mac_neo.engine.budget import SEARCH_PART, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.dominance import dominance_of
from mac_neo.engine.question import ask
from mac_neo.engine.solve import solve

Figures = dict[str, Any]
WEIGHT_VECTORS = 100  # for Influ and Influ+, which take one at a time
KEYWORDS, KEYWORD_SHARE = ("a", "b", "c"), 0.2  # for ATC: Slashdot has none of its own


class Method(NamedTuple):
    run: Callable[[Instance, Setting, float], Figures]
    ignores: tuple[str, ...] = ()  # parameters that make no difference to it, and so need no further run


def _budget(seconds: float) -> Budget:
    """The engine keeps part of a budget for estimates, which must not come out of the time-out."""
    return Budget(seconds / SEARCH_PART, threads=1)


def _search(algorithm: str, top_j: bool, instance: Instance, setting: Setting, seconds: float) -> Figures:
    top, budget = setting.j if top_j else 1, _budget(seconds)
    question = ask(instance.query, k=setting.k, weights=instance.weights, top=top, algorithm=algorithm)
    answer = solve(Core(instance.core), question, budget)
    return {
        "status": {None: "done", "time": "time-out", "memory": "memory-out"}[budget.ended_by],
        "seconds": answer.seconds["search"],
        "coverage": answer.coverage,
        "partitions": answer.partition_count,
    } | ({} if top_j else {"communities": answer.partition_count})


def _dominance(instance: Instance, setting: Setting, seconds: float) -> Figures:
    question, budget = ask(instance.query, k=setting.k, weights=instance.weights), _budget(seconds)
    try:
        dominance_of(Core(instance.core), question, budget)
    except MacNeoError:
        if not budget.ended_by:
            raise
    return {"status": f"{budget.ended_by}-out" if budget.ended_by else "done", "seconds": budget.elapsed}


def _influence(indexed: bool, instance: Instance, setting: Setting, seconds: float) -> Figures:
    """The mean over weight vectors from the box. An index serves one of them, and is timed apart."""
    lows, highs = np.array(list(instance.weights.values())[:-1]).T
    values = np.array(list(instance.core.attributes.values()))
    asking, indexing = [], []
    for free in np.random.default_rng(instance.seed).uniform(lows, highs, (WEIGHT_VECTORS, len(lows))):
        scores, clock = np.append(free, 1 - free.sum()) @ values, Budget(None)
        if indexed:
            index = baselines.InfluenceIndex(instance.core, scores)
            index.influential(k=setting.k)
            indexing.append(clock.elapsed)
            found = index.influential(k=setting.k, top=setting.j)
        else:
            found = baselines.influential(instance.core, scores, k=setting.k, top=setting.j, seconds=seconds)
        if not found.complete:
            return _figures(found)
        asking.append(found.seconds)
    index_time = {"index_seconds": float(np.mean(indexing))} if indexed else {}
    return _figures(found) | {"seconds": float(np.mean(asking))} | index_time


def _skyline(method: Callable[..., Found], instance: Instance, setting: Setting, seconds: float) -> Figures:
    return _figures(method(instance.core, list(instance.weights), k=setting.k, seconds=seconds))


def _atc(instance: Instance, setting: Setting, seconds: float) -> Figures:
    held = np.random.default_rng(instance.seed).random((len(instance.core), len(KEYWORDS))) < KEYWORD_SHARE
    words = {user: np.compress(own, KEYWORDS).tolist() for user, own in zip(instance.core.ids, held)}
    k, query = truss_question(instance, setting.k + 1)
    asked: dict[str, Any] = {"k": k, "keywords": KEYWORDS, "words": words, "seconds": seconds}
    return _figures(baselines.attributed_truss(instance.core, query, **asked)) | {"truss": k}


def _figures(found: Found) -> Figures:
    status = "done" if found.complete else "time-out"
    return {"status": status, "seconds": found.seconds, "communities": len(found.communities)}


SEARCHES = {
    "Carve-NC": Method(partial(_search, "carve", False), ("j",)),
    "Carve-T": Method(partial(_search, "carve", True)),
    "GS-NC": Method(partial(_search, "global", False), ("j",)),
    "GS-T": Method(partial(_search, "global", True)),
    "LS-NC": Method(partial(_search, "local", False), ("j",)),
    "LS-T": Method(partial(_search, "local", True)),
    "Published-NC": Method(partial(_search, "local-published", False), ("j",)),
}
BASELINES = {
    "Influ": Method(partial(_influence, False)),
    "Influ+": Method(partial(_influence, True)),
    "Sky": Method(partial(_skyline, baselines.skyline), ("j", "sigma")),
    "Sky+": Method(partial(_skyline, baselines.skyline_plus), ("j", "sigma")),
    "ATC": Method(_atc, ("j", "sigma", "d", "attributes")),
}
METHODS = SEARCHES | {"BBS": Method(_dominance, ("j",))} | BASELINES  # BBS builds the r-dominance graph alone


def setting_for(method: str, setting: Setting, default: Setting) -> Setting:
    """The setting whose runs stand for this one."""
    return setting._replace(**{name: getattr(default, name) for name in METHODS[method].ignores})
