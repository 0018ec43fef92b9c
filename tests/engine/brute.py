"""A brute force written from the definitions, random instances full of ties, and a check of any answer."""

from dataclasses import dataclass, field

import networkx as nx
import numpy as np
import pytest

import mac_neo


def k_core(graph, k):
    graph = graph.copy()
    while weak := [user for user, degree in graph.degree if degree < k]:
        graph.remove_nodes_from(weak)
    return graph


def chain(graph, scores, query, k, top, cohesive=k_core):
    """The `top` smallest distinct H(θ). `cohesive` gives a graph's cohesive part, as a graph."""
    found = []
    for threshold in sorted(set(scores.values()), reverse=True):
        if threshold > min(scores[user] for user in query):
            continue
        kept = cohesive(graph.subgraph(user for user in graph if scores[user] >= threshold), k)
        members = nx.node_connected_component(kept, query[0]) if query[0] in kept else set()
        if members.issuperset(query) and members not in found:
            found.append(members)
            if len(found) == top:
                break
    return found


@dataclass
class Instance:
    graph: nx.Graph  # its users are "0", "1", …
    values: np.ndarray
    query: list
    k: int
    top: int
    weights: dict
    where: list = field(default_factory=list)

    def engine_graph(self):
        edges = [(int(a), int(b)) for a, b in self.graph.edges]
        return mac_neo.Graph(map(str, range(len(self.values))), edges, dict(zip(self.weights, self.values.T)))

    def search(self, **options):
        asked = {"k": self.k, "top": self.top, "weights": self.weights, "where": self.where}
        return mac_neo.search(self.engine_graph(), self.query, **asked | options)

    def chain_at(self, weights, cohesive=k_core):
        scores = self.values @ np.asarray(weights)
        rounded = (scores / (np.abs(scores).max() or 1) + 3e-13 / 7).round(13)  # ties survive rounding errors
        named = {str(user): score for user, score in enumerate(rounded)}
        return chain(self.graph, named, self.query, self.k, self.top, cohesive)


def random_instance(seed, *, d=None, tied=None, users=None, top=None, k=None):
    """Most have a community. Regions are boxes, the whole simplex, flat, or cut by a constraint."""
    rng = np.random.default_rng(seed)
    d = d or int(rng.choice([1, 2, 2, 3, 3, 3, 4]))
    users = users or int(rng.integers(6, 22 if d < 4 else 13))
    k = k or int(rng.integers(1, 4))
    graph = nx.gnm_random_graph(users, int(users * k * rng.uniform(0.8, 1.8)), seed=seed)
    graph = nx.relabel_nodes(graph, str)
    tied = rng.random() < 0.6 if tied is None else tied
    values = rng.integers(-1, 4, (users, d)).astype(float) if tied else rng.random((users, d))
    candidates = sorted(k_core(graph, k)) or sorted(graph)
    query = rng.choice(candidates, min(len(candidates), rng.integers(1, 4)), replace=False).tolist()
    if rng.random() < 0.6:  # query users who score well let the peel run long
        values[[int(user) for user in query]] = values.max(axis=0)
    return Instance(graph, values, query, k, top or int(rng.choice([1, 1, 2, 3, 6])), *_random_region(rng, d))


def _random_region(rng, d):
    inside = (rng.multinomial(20 - d, np.ones(d) / d) + 1) / 20
    weights, where = {f"x{axis}": None for axis in range(d)}, []
    for axis in range(d - 1):
        kind = rng.random()
        if kind < 0.15:
            weights[f"x{axis}"] = float(inside[axis])
        elif kind < 0.6:
            low, high = inside[axis] + np.array([-1, 1]) * rng.integers(1, 6, 2) / 20
            weights[f"x{axis}"] = (max(float(low), 0.0), min(float(high), 1.0))
    if d > 1 and rng.random() < 0.3:
        symbol = "=" if rng.random() < 0.3 else ">="
        where.append(f"{round(20 * inside[1])}*x0 {symbol} {round(20 * inside[0])}*x1")
    return weights, where


def generic_point(corners, rng):
    return rng.dirichlet(np.full(len(corners), 0.7)) @ corners


def check(instance, answer, *, cohesive=k_core, most_points=40):
    """Hold an answer, complete or not, to the brute force."""
    rng = np.random.default_rng(0)
    partitions = list(answer.partitions)
    if answer.reason:
        assert not partitions and not answer.shares
        assert not instance.chain_at(np.ones(len(instance.weights)), cohesive)
        return
    assert sum(partition.share for partition in partitions) == pytest.approx(answer.coverage, abs=1e-8)
    assert [p.share for p in partitions] == sorted((p.share for p in partitions), reverse=True)
    assert len({tuple(map(frozenset, p.communities)) for p in partitions}) == len(partitions)
    for user in instance.graph:
        share = sum(partition.share for partition in partitions if user in partition.communities[0])
        assert answer.shares[user] == pytest.approx(share, abs=1e-8)

    cells = [(partition, cell) for partition in partitions for cell in partition.cells]
    corners = [(partition, cell, corner) for partition, cell in cells for corner in cell.corners]
    for index in rng.permutation(len(corners))[:most_points]:
        partition, cell, corner = corners[index]
        point = 0.99 * corner + 0.01 * generic_point(cell.corners, rng)
        assert partition.communities == instance.chain_at(point, cohesive)

    region = answer.problem.region
    for _ in range(most_points // 4):
        point = generic_point(region.weights(region.cell.corners), rng)
        expected = instance.chain_at(point, cohesive)
        holders = [partition for partition, cell in cells if (cell.halfspaces @ point >= -1e-13).all()]
        assert len(holders) == 1 or (not holders and not answer.complete)
        assert all(partition.communities == expected for partition in holders)
        assert answer.at(point) == expected
