import numpy as np
import pytest

from mac_neo import Graph, InputError
from mac_neo.baselines import InfluenceIndex, influential
from tests.baselines.graphs import maximal_for_their_value, random_graph, valued


@pytest.mark.parametrize("tied", [True, False])
def test_influ_gives_the_communities_of_the_definition(tied):
    for seed in range(30):
        network, graph, values = random_graph(seed, 9, 1, tied=tied)
        k = 1 + seed % 3
        expected = {users: value for users, (value,) in maximal_for_their_value(network, values, k).items()}
        assert valued(influential(graph, "x0", k=k, top=99)) == expected
        smallest = {users: value for users, value in expected.items() if not any(o < users for o in expected)}
        assert valued(influential(graph, "x0", k=k, top=99, non_contained=True)) == smallest
        best = influential(graph, values[:, 0], k=k, top=2).communities
        assert [community.value for community in best] == sorted(expected.values(), reverse=True)[:2]


@pytest.mark.parametrize("tied", [True, False])
@pytest.mark.parametrize("non_contained", [True, False])
def test_the_index_agrees_with_the_peel(tied, non_contained):
    for seed in range(10):
        graph = random_graph(seed, 120, 1, tied=tied, friends=2 + seed)[1]
        index = InfluenceIndex(graph, "x0")
        assert seed % 2 or index.build()
        for k in range(1, 9):
            asked = {"k": k, "top": 1 + 20 * seed, "non_contained": non_contained}
            plain, indexed = influential(graph, "x0", **asked), index.influential(**asked)
            assert list(valued(indexed).items()) == list(valued(plain).items())


def test_users_without_the_attribute_are_left_out():
    graph = Graph("abc", [(0, 1), (1, 2)], {"x": [1, 2, np.nan]})
    for found in influential(graph, "x", k=1, top=9), InfluenceIndex(graph, "x").influential(k=1, top=9):
        assert found.communities == [{"a", "b"}]
        assert "a" in found.communities[0] and "c" not in found.communities[0]


def test_an_empty_graph_has_no_community():
    graph = Graph([], [], {"x": []})
    assert influential(graph, "x", k=1).communities == []
    assert InfluenceIndex(graph, "x").influential(k=1).communities == []


def test_time_runs_out_and_the_index_goes_on_where_it_stopped():
    graph = random_graph(0, 100, 1, tied=False, friends=12)[1]
    assert not influential(graph, "x0", k=1, seconds=0).complete
    index = InfluenceIndex(graph, "x0")
    tries = [index.build(seconds=0) for _ in range(20)]
    assert not tries[0] and tries[-1]


@pytest.mark.parametrize(
    "influence, options, cause",
    [("y", {}, "no attribute 'y'"), ([1], {}, "each of the 2 users"), ("x", {"top": 0}, "top must be")],
)
def test_bad_arguments_are_named(influence, options, cause):
    with pytest.raises(InputError, match=cause):
        influential(Graph("ab", [(0, 1)], {"x": [1, 2]}), influence, k=1, **options)
