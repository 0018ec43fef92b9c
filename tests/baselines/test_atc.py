from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from mac_neo import Graph, InputError
from mac_neo.baselines import attributed_truss
from tests.baselines.graphs import random_graph
from tests.engine.cohesion.test_cohesion import k_truss

KEYWORDS = ["jazz", "chess"]


def maximal_truss(network, query, k, hops):
    """The maximal (k, hops)-truss, or None."""
    while all(user in (network := k_truss(network, k)) for user in query):
        near = set.intersection(
            *(set(nx.single_source_shortest_path_length(network, q, hops)) for q in query)
        )
        if len(near) == len(network):
            return network
        network = network.subgraph(near)
    return None


def squares(users, words):
    return sum(sum(keyword in words[str(user)] for user in users) ** 2 for keyword in KEYWORDS)


def greedy(network, query, k, hops, words):
    seen, truss = [], maximal_truss(network, query, k, hops)
    while truss:
        seen.append((squares(truss, words) / len(truss), -len(truss), set(truss)))
        others = set(truss) - set(query)
        if not others:
            break
        least = min(
            others, key=lambda user: (-squares(set(truss) - {user}, words), network.degree[user], user)
        )
        truss = maximal_truss(truss.subgraph(set(truss) - {least}), query, k, hops)
    return max(seen, default=None)


def instance(seed, users, friends):
    rng = np.random.default_rng(seed)
    network, graph, _ = random_graph(seed, users, 1, tied=True, friends=friends)
    words = {user: [word for word in [*KEYWORDS, "golf"] if rng.random() < 0.4] for user in graph.ids}
    return network, graph, words, list(range(1 + seed % 2)), 2 + seed % 3


def test_it_is_the_greedy_of_the_definition():
    answered = 0
    for seed in range(48):
        network, graph, words, query, k = instance(seed, 24, 3 * (2 + seed % 3) - 2)
        hops = [None, 1, 2, 3, 5][seed % 5]
        found = attributed_truss(graph, query, k=k, keywords=KEYWORDS, words=words, hops=hops)
        hops = hops or next((d for d in range(1, 9) if maximal_truss(network, query, k, d)), 99)
        best = greedy(network, query, k, hops, words)
        assert [(c.value, set(map(int, c))) for c in found.communities] == ([best[::2]] if best else [])
        answered += bool(best)
    assert answered > 25


def test_it_is_one_of_all_the_trusses_and_mostly_the_best():
    outcomes = []
    for seed in range(15):
        network, graph, words, query, k = instance(seed, 8, 5)
        sets = (frozenset(users) for size in range(2, 9) for users in combinations(network, size))
        trusses = {
            users: squares(users, words) / len(users)
            for users in sets
            if users.issuperset(query)
            and users == set(maximal_truss(network.subgraph(users), query, k, 2) or ())
        }
        found = attributed_truss(graph, query, k=k, keywords=KEYWORDS, words=words, hops=2).communities
        assert len(found) == bool(trusses)
        for community in found:
            assert community.value == trusses[frozenset(map(int, community))]
            outcomes.append(community.value == max(trusses.values()))
    assert sum(outcomes) > len(outcomes) / 2


def test_time_runs_out():
    users = 1500  # billions of steps to take apart
    graph = Graph(map(str, range(users)), np.argwhere(np.tri(users, k=-1)))
    assert not attributed_truss(graph, "0", k=3, keywords="jazz", words={}, seconds=0.01).complete


def test_a_keyword_is_needed():
    with pytest.raises(InputError, match="needs a keyword"):
        attributed_truss(Graph("ab", [(0, 1)]), "a", k=2, keywords=[], words={})
