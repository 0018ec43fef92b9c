"""Carving beside what people do today: a k-core peel in igraph at 100 sampled weight vectors."""

from pathlib import Path
from typing import Any

import igraph
import numpy as np

import mac_neo
from benchmarks.measure import medians, timed
from benchmarks.slashdot import K, random_question, slashdot_core

SAMPLES = 100
CASES = {  # the part of Slashdot that is near, d, and the side of the box
    "half, d = 3": (0.5, 3, 0.01),
    "half, d = 3, σ = 10%": (0.5, 3, 0.1),
    "half, d = 5": (0.5, 5, 0.01),
    "whole, d = 3": (1.0, 3, 0.01),
}


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Each figure is the median over the questions, but `missed` is over all their communities."""
    figures = {}
    for name, (near, d, sigma) in list(CASES.items())[: 1 if quick else None]:
        core = slashdot_core(data, near=near, d=d)
        rows = [_race(core, random_question(core, seed, sigma)) for seed in range(1 if quick else 5)]
        missed = 1 - sum(row["sampled"] for row in rows) / sum(row["communities"] for row in rows)
        figures[name] = {"users": len(core), **medians(rows), "missed": missed}
    return figures


def _race(core: mac_neo.Graph, question: dict[str, Any]) -> dict[str, float]:
    def best(**options: Any) -> tuple[float, mac_neo.Answer]:
        runs = [timed(lambda: mac_neo.search(core, k=K, **question, **options)) for _ in range(3)]
        return min(runs, key=lambda run: run[0])

    seconds, answer = best()
    peer = igraph.Graph(len(core), core.edges)
    peer_seconds, sampled = timed(lambda: _sampled_communities(peer, core, **question))
    return {
        "communities": len(answer.partitions),
        "sampled": len(sampled),
        "seconds": seconds,
        "one_thread_seconds": best(threads=1)[0],
        "igraph_seconds": peer_seconds,
        "times_faster": peer_seconds / seconds,
    }


def _sampled_communities(
    peer: igraph.Graph, core: mac_neo.Graph, query: list[str], weights: dict[str, Any]
) -> set[bytes]:
    box = np.array([bounds for bounds in weights.values() if bounds])
    draws = np.random.default_rng(0).uniform(box[:, 0], box[:, 1], (SAMPLES, len(box)))
    values = np.column_stack(list(core.attributes.values()))
    asked = np.array([core.ids.index(user) for user in query])
    found = [_best_community(peer, values @ [*draw, 1 - draw.sum()], asked) for draw in draws]
    return {members.tobytes() for members in found}


def _best_community(peer: igraph.Graph, scores: np.ndarray, query: np.ndarray) -> np.ndarray:
    """Bisect for the highest threshold with a community. Each success leaves a smaller graph."""
    members, failed = np.arange(len(scores)), np.nextafter(scores[query].min(), np.inf)
    while len(thresholds := np.sort(scores[members][scores[members] < failed])[1:]):
        threshold = thresholds[len(thresholds) // 2]
        graph, kept = _induced(peer, members, scores[members] >= threshold)
        graph, kept = _induced(graph, kept, np.array(graph.coreness()) >= K)
        parts = np.array(graph.connected_components().membership)
        holding = parts[np.isin(kept, query)]
        if len(holding) == len(query) and len(set(holding)) == 1:
            peer, members = _induced(graph, kept, parts == holding[0])
        else:
            failed = threshold
    return members


def _induced(graph: igraph.Graph, members: np.ndarray, kept: np.ndarray) -> tuple[igraph.Graph, np.ndarray]:
    return graph if kept.all() else graph.induced_subgraph(np.flatnonzero(kept).tolist()), members[kept]
