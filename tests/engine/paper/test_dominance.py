import networkx as nx
import numpy as np
import pytest

import mac_neo
from mac_neo.engine.dominance import dominance
from mac_neo.engine.paper.dominance import boxes
from tests.engine.brute import random_instance

EXAMPLE_WEIGHTS = {"x1": (0.1, 0.5), "x2": (0.2, 0.4), "x3": None}


def star(values, weights):
    """A graph whose 1-core is everybody."""
    edges = [(0, user) for user in range(1, len(values))]
    return mac_neo.Graph(map(str, range(len(values))), edges, dict(zip(weights, np.transpose(values))))


def check_against_all_pairs(found):
    region = found.problem.region
    scores = found.problem.values @ region.weights(region.cell.corners).T
    at_least = (scores[:, None] >= scores[None] - 1e-10 * np.abs(scores).max()).all(axis=2)
    assert np.array_equal(found.nodes[:, None] == found.nodes[None], at_least & at_least.T)

    one_each = np.unique(found.nodes, return_index=True)[1]
    beats = (at_least & ~at_least.T)[np.ix_(one_each, one_each)]
    through_a_third = beats.astype(np.float32) @ beats.astype(np.float32) > 0
    assert found.arcs.tolist() == np.argwhere(beats & ~through_a_third).tolist()

    order = nx.DiGraph(found.arcs.tolist())
    order.add_nodes_from(range(len(one_each)))
    for layer, nodes in enumerate(nx.topological_generations(order), start=1):
        assert (found.layers[nodes] == layer).all()
    assert (np.diff(found.scores) <= 1e-12 * np.abs(scores).max()).all()


def test_the_papers_example(example):
    found = dominance(example, ["v2", "v3", "v6"], k=3, weights=EXAMPLE_WEIGHTS)
    name = [group[0] for group in found.groups]
    arcs = {(name[winner], name[loser]) for winner, loser in found.arcs}
    assert set(name) - {winner for winner, _ in arcs} == {"v7", "v5", "v1"}  # the leaves
    assert {("v4", "v1"), ("v2", "v3"), ("v6", "v3"), ("v3", "v7")} <= arcs
    assert not {("v6", "v7"), ("v2", "v7")} & arcs  # transitive
    check_against_all_pairs(found)


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_all_pairs(seed):
    instance = random_instance(seed, d=1 + seed % 5, users=[12, 90, 500][seed % 3])
    if seed % 4 == 0:
        instance.values = np.random.default_rng(seed).integers(0, 12, instance.values.shape) / 10
    graph = star(instance.values, instance.weights)
    check_against_all_pairs(dominance(graph, "0", k=1, weights=instance.weights, where=instance.where))


@pytest.mark.parametrize("weights", [{"a": None, "b": None}, {"a": (0.3, 0.31), "b": (0.2, 0.21), "c": None}])
def test_several_trees_and_many_pauses(weights, monkeypatch):
    monkeypatch.setattr(boxes, "SLAB", 400)
    values = np.random.default_rng(0).dirichlet(np.ones(len(weights) + 1), 1000)[:, 1:]
    steps = []
    found = dominance(
        star(values, weights), "0", k=1, weights=weights, progress=lambda *step: steps.append(step)
    )
    check_against_all_pairs(found)
    assert len(steps) > 3


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_does_not_matter(unit):
    values = np.random.default_rng(0).integers(0, 9, (300, 3)).astype(float)
    plain, scaled = (
        dominance(star(values * factor, EXAMPLE_WEIGHTS), "0", k=1, weights=EXAMPLE_WEIGHTS)
        for factor in (1, unit)
    )
    named = [{(found.groups[a][0], found.groups[b][0]) for a, b in found.arcs} for found in (plain, scaled)]
    assert named[0] == named[1]


def test_lower_may_be_better():
    found = dominance(star([[1], [3], [2], [3]], "a"), "0", k=1, weights={"a": None}, invert="a")
    assert found.groups == [["0"], ["2"], ["1", "3"]]


def test_json_lists_the_first_layers(example):
    found = dominance(example, "v2", k=3, weights=EXAMPLE_WEIGHTS)
    whole, first = found.to_dict(), found.to_dict(limit=2)
    assert (len(whole["nodes"]), len(whole["arcs"])) == (first["node_count"], first["arc_count"])
    assert first["nodes"] == [node for node in whole["nodes"] if node["layer"] <= 2] != whole["nodes"]
    listed = {node["node"] for node in first["nodes"]}
    assert first["arcs"] == [arc for arc in whole["arcs"] if listed.issuperset(arc)]
    assert whole["pivot"] == pytest.approx([0.3, 0.3, 0.4])


def test_no_core_gives_the_reason(example):
    found = dominance(example, "v2", k=5, weights=EXAMPLE_WEIGHTS).to_dict()
    assert "Too few people" in found["reason"] and found["remedies"][0]["change"] == {"k": 3}
    assert (found["nodes"], found["arcs"], found["layer_count"]) == ([], [], 0)


@pytest.mark.parametrize("flag", ["seconds", "memory"])
def test_a_spent_budget_is_an_error(crowd, flag):
    with pytest.raises(mac_neo.MacNeoError, match=f"Raise {flag}"):
        dominance(crowd, "0", k=2, weights={"x0": None, "x1": None}, **{flag: 1e-6})


def test_arcs_count_against_the_memory():
    """Each of 600 users beats each of 600 others, so the arcs alone outweigh the budget."""
    line = np.linspace(0, 1, 600)
    values = np.column_stack([line, 1 - line])
    graph, weights = star(np.vstack([values, values + 2]), "ab"), {"a": None, "b": None}
    with pytest.raises(mac_neo.MacNeoError, match="memory budget"):
        dominance(graph, "0", k=1, weights=weights, memory=1)
