"""Small random graphs, and every community that they hold, by trying each set of users."""

from itertools import combinations

import networkx as nx
import numpy as np

from mac_neo import Graph


def random_graph(seed, users, d, *, tied, friends=3.5):
    """The same graph for NetworkX, whose nodes are numbers, and for mac-neo, with its (users, d) values."""
    rng = np.random.default_rng(seed)
    network = nx.gnm_random_graph(users, int(users * friends * rng.uniform(0.3, 0.7)), seed=seed)
    values = rng.integers(-1, 3, (users, d)).astype(float) if tied else rng.random((users, d))
    attributes = {f"x{axis}": column for axis, column in enumerate(values.T)}
    return network, Graph(map(str, network), list(network.edges), attributes), values


def maximal_for_their_value(network, values, k):
    """Each connected set of minimum degree k, with its minima, unless a larger one has the same minima."""
    friends = {user: set(network[user]) for user in network}
    sets = (frozenset(users) for size in range(len(network)) for users in combinations(network, size + 1))
    found = {
        users: tuple(values[list(users)].min(axis=0).tolist())
        for users in sets
        if all(len(friends[user] & users) >= k for user in users) and nx.is_connected(network.subgraph(users))
    }
    return {
        frozenset(map(str, users)): value
        for users, value in found.items()
        if not any(users < other and value == found[other] for other in found)
    }


def valued(found):
    communities = {frozenset(community): community.value for community in found.communities}
    assert len(communities) == len(found.communities)
    return communities
