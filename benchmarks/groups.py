"""Groups over all weights on real networks: beside CP-SAT at one weighting, and in ten times the core."""

import math
from functools import cache
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
import numpy as np

import mac_neo
from benchmarks.group_peer import weakest_by_cp_sat
from benchmarks.measure import in_new_process, peak_mb, timed
from benchmarks.slashdot import slashdot_core
from mac_neo.engine.cohesion.core import find_core
from mac_neo.engine.graph import adjacency

SECONDS, PEER_SECONDS = 3, 10
EVERYDAY = [("gowalla", 3, (1, 6)), ("gowalla", 3, (10, 10)), ("twitch", 3, (8, 10)), ("twitch", 5, (12, 12))]
HARD = [("gowalla", 4, (20, 20)), ("twitch", 8, (1, 20)), ("slashdot", 3, (1, 8)), ("slashdot", 4, (10, 10))]


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Each question is about two random friends, with every attribute scaled by rank and free."""
    figures: dict[str, Any] = {}
    for name, kinds in {"everyday": EVERYDAY, "hard": HARD}.items():
        runs = [_search(data, *kind, seed) for kind in kinds for seed in range(1 if quick else 8)]
        figures[name] = {
            "questions": len(runs),
            "finished": sum(answer.complete for _, answer in runs),
            "median_seconds": median(seconds for seconds, _ in runs),
            "most_seconds": max(seconds for seconds, _ in runs),
        }
    races = [_beside_cp_sat(data, *kind, seed) for kind in EVERYDAY for seed in range(1 if quick else 2)]
    figures["cp_sat"] = {
        "questions": len(races),
        "proved": sum(proved for proved, _, _ in races),
        "same_weakest": sum(same for _, same, _ in races),
        "times_faster": geometric_mean(ratio for _, _, ratio in races),
    }
    once, tenfold = (in_new_process("benchmarks.groups:in_copies", data, copies) for copies in (1, 10))
    return figures | {"tenfold": {name: [once[name], tenfold[name]] for name in once}}


@cache
def core_of(data: Path, name: str, k: int) -> mac_neo.Graph:
    if name == "slashdot":
        return slashdot_core(data, k=k)
    if name == "gowalla":
        edges = np.loadtxt(data / "gowalla/Gowalla_social_relations.txt", dtype=int)
        rows = np.loadtxt(data / "gowalla/users.csv", delimiter=",", skiprows=1, usecols=(0, 3, 4, 5))
    else:
        edges = np.loadtxt(data / "twitch/DE_edges.csv", delimiter=",", skiprows=1, dtype=int)
        rows = np.loadtxt(data / "twitch/DE_target.csv", delimiter=",", skiprows=1, usecols=(5, 1, 3))
    columns = {f"x{axis}": column for axis, column in enumerate(rows[rows[:, 0].argsort(), 1:].T)}
    graph = mac_neo.Graph(map(str, range(len(rows))), edges, columns)
    return find_core(graph, [graph.ids[np.diff(adjacency(graph).offsets).argmax()]], k).graph


def _friends(core: mac_neo.Graph, seed: int) -> list[str]:
    return [core.ids[user] for user in np.random.default_rng(seed).choice(core.edges)]


def _best_of_two(core: mac_neo.Graph, query: list[str], k: int, size: Any) -> tuple[float, mac_neo.Answer]:
    asked = {"k": k, "size": size, "weights": dict.fromkeys(core.attributes), "scale": "rank"}
    runs = [timed(lambda: mac_neo.search(core, query, seconds=SECONDS, **asked)) for _ in range(2)]
    return min(runs, key=lambda run: run[0])


def _search(data: Path, name: str, k: int, size: tuple[int, int], seed: int) -> tuple[float, mac_neo.Answer]:
    core = core_of(data, name, k)
    return _best_of_two(core, _friends(core, seed), k, size)


def _beside_cp_sat(data: Path, *kind: Any) -> tuple[bool, bool, float]:
    """Where CP-SAT runs out of time, the ratio is a lower bound."""
    seconds, answer = _search(data, *kind)
    core, question = answer.graph, answer.question
    weights = np.random.default_rng(0).dirichlet(np.ones(len(question.attributes)))
    ranking = [user for _, user in sorted(zip(-answer.values @ weights, core.ids))]
    graph = nx.relabel_nodes(nx.Graph(core.edges.tolist()), dict(enumerate(core.ids)))
    peer_seconds, (proved, weakest) = timed(
        lambda: weakest_by_cp_sat(
            graph, ranking, list(question.query), question.k, question.size, PEER_SECONDS
        )
    )
    others = [user for group in answer.at(weights) for user in group if user not in question.query]
    return proved, proved and weakest == max(others, key=ranking.index, default=None), peer_seconds / seconds


def in_copies(data: Path, copies: int) -> dict[str, float]:
    """Gowalla's core, with more copies of it hung on its last user. The questions stay in the first."""
    core = core_of(data, "gowalla", 3)
    count = len(core)
    edges = [core.edges + copy * count for copy in range(copies)]
    bridges = [[(count - 1, (copy + 1) * count - 1)] for copy in range(1, copies)]
    columns = {name: np.tile(column, copies) for name, column in core.attributes.items()}
    _best_of_two(core, _friends(core, 0), 3, 6)  # loads the kernels
    before = peak_mb()
    graph = mac_neo.Graph(
        [*core.ids, *(f"+{n}" for n in range(count * (copies - 1)))], np.vstack(edges + bridges), columns
    )
    seconds = math.fsum(_best_of_two(graph, _friends(core, seed), 3, 10)[0] for seed in range(8)) / 8
    return {"users": len(graph), "seconds": seconds, "peak_mb": peak_mb(), "added_mb": peak_mb() - before}
