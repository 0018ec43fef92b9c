"""Groups against trying every subset. MAC_NEO_ROUNDS=100 tries a hundred times as many."""

import os

import networkx as nx
import numpy as np
import pytest

import mac_neo
from mac_neo import InputError
from mac_neo.engine.budget import Budget
from tests.engine.brute import Instance
from tests.engine.columns import KINDS
from tests.engine.groups.brute import all_groups, check_groups, group_instance, is_group
from tests.remedies import alone

ROUNDS = int(os.environ.get("MAC_NEO_ROUNDS", "1"))
FREE = dict.fromkeys(["x1", "x2", "x3"])


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("d", [1, 2, 3, 4, 5])
def test_answers_are_those_of_the_brute_force(d, tied):
    found = 0
    for seed in range(1000 * d, 1000 * d + 25 * ROUNDS):
        instance, size = group_instance(seed, d=d, tied=tied)
        answer = instance.search(size=size)
        check_groups(instance, size, answer)
        found += bool(answer.partitions)
    assert found > 10


@pytest.mark.parametrize("kind", KINDS)
def test_shares_add_up_on_awkward_columns(kind):
    for seed in range(8 * ROUNDS):
        instance, size = group_instance(seed, d=2 + seed % 4)
        instance.values = KINDS[kind](np.random.default_rng(seed), *instance.values.shape)
        answer = instance.search(size=size)
        assert answer.complete
        for partition in answer.partitions:  # a search at one point needs no cells
            at_point = answer.problem.chain_at(np.array(partition.weights), [], Budget())
            assert at_point == partition.communities


@pytest.mark.parametrize(
    ("size", "expected"),
    [(5, {"v4 v5": 0.905, "v1 v7": 0.095}), (":7", {"v4 v5": 0.597, "v7": 0.403})],
)
def test_the_worked_example(example, size, expected):
    query = {"v2", "v3", "v6"}
    answer = mac_neo.search(example, sorted(query), k=3, weights=FREE, size=size)
    added = {" ".join(sorted(part.communities[0] - query)): part.share for part in answer.partitions}
    assert added == pytest.approx(expected, abs=0.002)


def test_of_equal_scores_the_id_that_sorts_first_as_text_wins():
    graph = mac_neo.Graph(["q", "9", "10", "b"], [(0, 1), (0, 2), (0, 3)], {"x": [0, 1, 1, 1]})
    assert mac_neo.search(graph, "q", k=1, weights={"x": None}, size=2).at([1]) == [{"q", "10"}]


def test_the_advice_is_the_nearest_size_and_the_largest_k():
    advised = 0
    for seed in range(120 * ROUNDS):
        instance, size = group_instance(seed, d=1, k=3 + seed % 2)
        answer = instance.search(size=size)
        if answer.reason:
            sizes = [len(group) for group in all_groups(instance, (1, 13))]
            ks = [k for k in range(1, instance.k) if all_groups(instance, size, k)]
            nearest = min((max(each / size[1], size[0] / each) for each in sizes), default=None)
            offered = alone(answer, "size")
            assert (offered and max(offered / size[1], size[0] / offered)) == nearest
            assert offered in (*sizes, None)
            assert alone(answer, "k") == max(ks, default=None)
            assert answer.at([1]) == []
            advised += bool(sizes and ks)
    assert advised > 5


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(25, 25), nx.connected_caveman_graph(16, 5)], ids=len)
def test_users_who_are_far_apart_are_joined_by_a_shortest_way(graph):
    graph = nx.relabel_nodes(nx.convert_node_labels_to_integers(graph), str)
    far, hops = max(nx.shortest_path_length(graph, "0").items(), key=lambda pair: pair[1])
    instance = Instance(
        graph, np.random.default_rng(0).random((len(graph), 1)), ["0", far], 1, 1, {"x": None}
    )
    (partition,) = instance.search(size=(1, hops + 1)).partitions
    assert len(partition.communities[0]) == hops + 1 and is_group(graph, partition.communities[0], 1)
    assert alone(instance.search(size=(1, hops)), "size") == hops + 1


def test_the_largest_size():
    graph = nx.relabel_nodes(nx.complete_graph(70), str)
    instance = Instance(graph, np.arange(70.0)[:, None], ["0"], 63, 1, {"x": None})
    assert instance.search(size=64).partitions[0].communities == [set(map(str, [0, *range(7, 70)]))]


@pytest.mark.parametrize(
    ("size", "echoed"),
    [
        (5, [5, 5]),
        ("5", [5, 5]),
        ("4:6", [4, 6]),
        (":6", [1, 6]),
        ((None, 6), [1, 6]),
        ([4, np.int64(6)], [4, 6]),
    ],
)
def test_sizes_are_echoed_as_a_pair(example, size, echoed):
    assert mac_neo.search(example, "v2", k=3, weights=FREE, size=size).to_dict()["size"] == echoed


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        *(({"size": size}, "Cannot use the size") for size in ("6:", "6:4", 4.5, True, "ten", [5], (-1, 5))),
        ({"size": 65}, "at most 64"),
        ({"size": 3}, "Ask for 4 or more"),
        ({"size": 4, "query": ["v1", "v2", "v3", "v4", "v5"]}, "cannot hold 5"),
        ({"size": 5, "top": 2}, "top 2"),
        ({"size": 5, "algorithm": "local"}, "algorithm local"),
        ({"size": 5, "cohesion": "truss"}, "cohesion truss"),
    ],
)
def test_refusals(example, asked, words):
    with pytest.raises(InputError, match=words):
        mac_neo.search(example, **{"query": "v2", "k": 3, "weights": FREE} | asked)
