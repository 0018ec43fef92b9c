"""The search's arguments, and what an answer offers."""

import doctest
import json
import pickle
from importlib import import_module

import numpy as np
import pytest

import mac_neo
from mac_neo import Graph, InputError
from tests.engine.brute import random_instance

FREE = {"x1": None, "x2": None, "x3": None}
BOX = FREE | {"x1": (0.1, 0.5), "x2": (0.2, 0.4)}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"query": ["v2", "nobody"]}, "no user 'nobody'"),
        ({"query": []}, "no query user"),
        ({"k": 0}, "k must be"),
        ({"k": 2.5}, "k must be"),
        ({"top": 0}, "top must be"),
        ({"t": 5}, "no roads"),
        ({"weights": {}}, "1 to 8"),
        ({"weights": {"x1": None, "x9": None}}, r"'x9'. Choose from 'x1'"),
        ({"weights": {"x1": (0.6, 0.9), "x2": 0.5}}, "x1=0.6:0.9, x2=0.5 cannot sum to 1.*at least 1.1"),
        ({"weights": {"x1": 0.2, "x2": (0, 0.3)}}, "at most 0.5"),
        ({"weights": {"x1": (0.5, 0.2), "x2": None}}, "low end first"),
        ({"weights": {"x1": float("nan"), "x2": None}}, "from 0 to 1"),
        ({"where": ["x1 >= 0.7", "x2 >= 0.7"]}, "'x2 >= 0.7' together with 'x1 >= 0.7'"),
        ({"where": [f"x1 >= {n}e-3" for n in range(70)]}, "over 64"),
        ({"scale": "log"}, "none, minmax, rank"),
        ({"invert": ["x4"]}, "Cannot invert 'x4'"),
        ({"seconds": -1}, "seconds must be"),
        ({"algorithm": "global", "cohesion": "truss"}, "k-cores only"),
    ],
)
def test_refusals(example, change, cause):
    with pytest.raises(InputError, match=cause):
        mac_neo.search(example, **{"query": ["v2"], "k": 2, "weights": FREE} | change)


def test_no_core_names_the_largest_k_that_has_one(example):
    answer = mac_neo.search(example, ["v2", "v3"], k=9, weights=BOX)
    assert answer.remedies[0]["change"] == {"k": 3}
    assert (len(answer.partitions), answer.shares, answer.complete) == (0, {}, True)
    assert answer.at([0.2, 0.3, 0.5]) == []
    assert answer.to_dict()["core"] == {"users": 0, "friendships": 0}


def test_users_who_lack_an_attribute_are_left_out_before_the_core(example):
    example.attributes["x2"][example.ids.index("v4")] = np.nan
    answer = mac_neo.search(example, ["v2"], k=3, weights=FREE)
    assert answer.graph.ids == ["v1", "v2", "v3", "v6", "v7"]  # v5 loses a friend, and falls too
    assert "Left out 1 of 7" in answer.warnings[0]
    assert len(mac_neo.search(example, ["v2"], k=3, weights={"x1": None}).graph) == 7
    with pytest.raises(InputError, match="'v4' has no 'x2'"):
        mac_neo.search(example, ["v4"], k=3, weights=FREE)


@pytest.mark.parametrize(
    ("scale", "invert", "expected"),
    [
        ("none", ["x"], [[-1, 7], [-3, 7], [-3, 7], [-9, 7]]),
        ("minmax", [], [[0, 0], [0.25, 0], [0.25, 0], [1, 0]]),
        ("minmax", ["x"], [[1, 0], [0.75, 0], [0.75, 0], [0, 0]]),
        ("rank", [], [[0, 0], [0.5, 0], [0.5, 0], [1, 0]]),
    ],
)
def test_scaling_is_over_the_maximal_community(scale, invert, expected):
    graph = Graph("abcde", [(0, 1), (1, 2), (2, 3)], {"x": [1, 3, 3, 9, 1000], "y": [7, 7, 7, 7, 0]})
    answer = mac_neo.search(graph, "a", k=1, weights={"x": None, "y": None}, scale=scale, invert=invert)
    assert answer.values.tolist() == expected


def test_unlike_ranges_get_a_warning():
    graph = Graph("ab", [(0, 1)], {"views": [0, 500], "stars": [1, 5]})
    weights = {"views": None, "stars": None}
    assert (
        "'views' spans 500 and 'stars' only 4" in mac_neo.search(graph, "a", k=1, weights=weights).warnings[0]
    )
    assert not mac_neo.search(graph, "a", k=1, weights=weights, scale="rank").warnings


def test_a_border_has_a_chain_of_its_own():
    graph = Graph("qab", [(0, 1), (0, 2)], {"x": [9, 7, 0], "y": [9, 0, 3]})
    answer = mac_neo.search(graph, "q", k=1, weights={"x": None, "y": None})
    assert [p.communities for p in answer.partitions] == [[{"q", "a"}], [{"q", "b"}]]
    assert answer.at({"x": 0.3}) == [{"q", "a", "b"}]


def test_round_weights_on_whole_attributes_against_the_brute_force():
    for seed in range(40):
        instance = random_instance(seed, d=3, tied=True)
        answer = instance.search(weights=dict.fromkeys(instance.weights), where=[])
        for weights in [(0.1, 0.2, 0.7), (0.2, 0.4, 0.4), (0, 0.5, 0.5), (1, 0, 0), (1 / 3, 1 / 3, 1 / 3)]:
            assert answer.at(weights) == instance.chain_at(weights)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ({"x1": 0.2}, "no weight for"),
        ({"x1": 0.2, "x2": 0.3, "x3": 0.4}, "sum to 0.9"),
        ({"x1": 0.6, "x2": 0.3}, "x1 <= 0.5"),
        ({"x1": 0.2, "x9": 0.3}, "one number for each"),
        ({"x1": (0.1, 0.2), "x2": 0.3}, "must be a finite number"),
    ],
)
def test_at_refuses(example, weights, cause):
    with pytest.raises(InputError, match=cause):
        mac_neo.search(example, ["v2"], k=3, weights=BOX).at(weights)


def test_communities_act_as_frozen_sets(example):
    community = mac_neo.search(example, ["v2", "v3", "v6"], k=3, weights=BOX).at([0.19, 0.3, 0.51])[0]
    members = frozenset({"v2", "v3", "v6", "v7"})
    assert community == members and members == community and community in {members}
    assert community - {"v2"} == {"v3", "v6", "v7"} and "v1" not in community and 7 not in community


def test_json_and_pickles(example):
    answer = mac_neo.search(example, ["v2", "v3", "v6"], k=3, weights=BOX, top=2)
    written = json.loads(json.dumps(answer.to_dict(limit=2)))
    assert (written["partition_count"], len(written["partitions"])) == (3, 2)
    assert written["ranges"] == {"x1": [0.1, 0.5], "x2": [0.2, 0.4], "x3": [0, 1]}
    assert [0.5, 0.2, 0.3] in [c for cell in written["partitions"][0]["cells"] for c in cell["corners"]]
    assert pickle.loads(pickle.dumps(answer)).to_dict(limit=2) == written


def test_graphs_are_simple_and_keep_no_hold_on_their_inputs():
    values = np.array([1.0, 2.0])
    graph = Graph([7, "007"], [(0, 1), (1, 0), (0, 1), (1, 1)], {"x": values})
    values[0] = 5
    assert (graph.ids, graph.edges.tolist(), graph.attributes["x"].tolist()) == (
        ["7", "007"],
        [[0, 1]],
        [1, 2],
    )


@pytest.mark.parametrize(
    ("ids", "edges", "attributes", "cause"),
    [
        ("aa", [], {}, "given twice"),
        ("ab", [(0, 2)], {}, "from 0 to 2"),
        ("ab", [("a", "b")], {}, "positions in ids"),
        ("ab", [(0, 0.5)], {}, "whole-number"),
        ("ab", [], {"x": [1]}, "one value for each"),
        ("ab", [], {"x": ["p", "q"]}, "not numeric"),
        ("ab", [], {"x": [1, np.inf]}, "infinite"),
    ],
)
def test_bad_graphs(ids, edges, attributes, cause):
    with pytest.raises(InputError, match=cause):
        Graph(ids, edges, attributes)


@pytest.mark.parametrize("module", ["graph", "search", "syntax"])
def test_the_examples_in_docstrings(module):
    results = doctest.testmod(import_module(f"mac_neo.engine.{module}"), verbose=False)
    assert results.attempted and not results.failed


def test_a_second_search_of_one_core_sees_new_values():
    graph = Graph("qabz", [(0, 1), (0, 2)], {"x": [9, 2, 1, 0]})
    first = mac_neo.search(graph, "q", k=1, weights={"x": None})
    graph.attributes["x"][2] = 3
    assert mac_neo.search(graph, "q", k=1, weights={"x": None}).at([1]) == [{"q", "b"}]
    assert first.graph.attributes["x"].tolist() == [9, 2, 1]
