import networkx as nx
import numpy as np
import pytest

from mac_neo.roads.partition import partition


def parts_of(graph, count, seed=0):
    """Sets of nodes. They are shuffled first, so that their numbers tell nothing."""
    nodes = list(graph)
    nodes = [nodes[place] for place in np.random.default_rng(seed).permutation(len(nodes))]
    links = nx.to_scipy_sparse_array(graph, nodes, dtype=bool)
    return [{nodes[place] for place in part} for part in partition(links, count)]


@pytest.mark.parametrize("seed", range(30))
def test_every_junction_is_in_one_part_and_there_are_several(seed):
    random = np.random.default_rng(seed)
    size, count = int(random.integers(2, 60)), int(random.integers(2, 5))
    parts = parts_of(nx.gnm_random_graph(size, int(random.integers(3 * size)), seed), count, seed)
    assert sorted(node for part in parts for node in part) == list(range(size))
    assert all(parts) and 2 <= len(parts) <= count


@pytest.mark.parametrize("seed", range(3))
def test_towns_are_parted_at_their_bridges(seed):
    towns = [nx.grid_2d_graph(10, width) for width in (9, 10, 11, 10)]
    graph = nx.union_all(towns, rename="abcd")
    graph.add_edges_from([("a(5, 8)", "b(5, 0)"), ("b(5, 9)", "c(5, 0)"), ("c(5, 10)", "d(5, 0)")])
    assert sorted("".join({node[0] for node in part}) for part in parts_of(graph, 4, seed)) == list("abcd")


@pytest.mark.parametrize("graph", [nx.star_graph(999), nx.empty_graph(1000), nx.path_graph(1000)])
def test_no_part_is_much_too_large(graph):
    assert max(map(len, parts_of(graph, 4))) < 430
