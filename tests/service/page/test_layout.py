import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from mac_neo import Graph
from mac_neo.service.page.layout import MOST_SPREAD, lay_out


def laid_out(network, featured):
    graph = Graph(map(str, network), list(network.edges))
    return graph, lay_out(graph, 1.0 * (np.arange(len(graph)) < featured))


@pytest.mark.parametrize("users", [60, 2 * MOST_SPREAD])
def test_friends_are_near_and_nobody_is_hidden(users):
    network = nx.connected_watts_strogatz_graph(users, 6, 0.03, seed=1)
    graph, spots = laid_out(network, users)
    lengths = np.linalg.norm(spots[graph.edges[:, 0]] - spots[graph.edges[:, 1]], axis=1)
    assert np.median(lengths) < 0.5 * np.median(pdist(spots))
    assert pdist(spots).min() > 0.2
    assert np.array_equal(spots, laid_out(network, users)[1])


@pytest.mark.parametrize(
    ("network", "featured"),
    [(nx.path_graph(2), 2), (nx.complete_graph(7), 7), (nx.star_graph(9), 10), (nx.path_graph(12), 3)],
)
def test_users_with_the_same_friends_and_those_not_featured_get_spots_of_their_own(network, featured):
    assert pdist(laid_out(network, featured)[1]).min() > 0.05
