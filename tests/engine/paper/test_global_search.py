import networkx as nx
import numpy as np
import pytest

from mac_neo.engine.paper.global_search import coreness_bound
from tests.engine.brute import Instance, check


def instance_on(graph, query, k):
    values = np.random.default_rng(0).random((len(graph), 3))
    values[query] = 1
    return Instance(nx.relabel_nodes(graph, str), values, list(map(str, query)), k, 2, dict.fromkeys("abc"))


def test_the_coreness_bound_holds_for_every_small_connected_graph():
    for graph in nx.graph_atlas_g()[2:]:
        if nx.is_connected(graph):
            assert max(nx.core_number(graph).values()) <= coreness_bound(len(graph), graph.number_of_edges())


@pytest.mark.parametrize(("graph", "k"), [(nx.complete_graph(9), 8), (nx.cycle_graph(30), 2)])
def test_the_coreness_bound_spares_the_arrangement(graph, k):
    """Many users are lowest somewhere, but no deletion could leave a k-core."""
    (partition,) = instance_on(graph, [0], k).search(algorithm="global").partitions
    assert len(partition.cells) == 1


def test_the_coreness_bound_is_not_applied_to_a_forest():
    """Its edges are too few for one connected 1-core of all its users, yet it holds smaller ones."""
    instance = instance_on(nx.path_graph(9), [4], 1)
    check(instance, instance.search(algorithm="global"))
