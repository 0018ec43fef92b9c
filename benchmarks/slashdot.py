"""Slashdot's cores with random attributes, and questions at the paper's default parameters."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mac_neo.engine.cohesion.core import find_core
from mac_neo.engine.graph import Graph, adjacency, subgraph

FILE = "slashdot/soc-Slashdot0902.txt.gz"
K, QUERY_USERS, SIGMA, TOP = 16, 4, 0.01, 20


@cache
def slashdot_core(data: Path, *, near: float = 1.0, k: int = K, d: int = 3) -> Graph:
    """The main k-core among a random part of the users, who have d independent attributes x1, x2, …"""
    rng = np.random.default_rng(0)
    edges = np.loadtxt(data / FILE, dtype=np.int64)
    users = edges.max() + 1
    kept = rng.random(users) < near
    attributes = {f"x{axis + 1}": rng.random(users) for axis in range(d)}
    graph = subgraph(Graph(map(str, range(users)), edges, attributes), kept)
    return find_core(graph, [graph.ids[np.diff(adjacency(graph).offsets).argmax()]], k).graph


def random_question(core: Graph, seed: int, sigma: float = SIGMA) -> dict[str, Any]:
    """Query users drawn from the core, and a box of weights with sides of `sigma` anywhere in the simplex."""
    rng, d = np.random.default_rng(seed), len(core.attributes)
    lows = (rng.dirichlet(np.ones(d))[:-1] * (1 - (d - 1) * sigma)).tolist()
    return {
        "query": rng.choice(core.ids, QUERY_USERS, replace=False).tolist(),
        "weights": dict(zip(core.attributes, [*((low, low + sigma) for low in lows), None])),
    }
