import _thread
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import mac_neo
from mac_neo.engine.carving import by_links
from tests.engine.brute import chain, check, random_instance
from tests.remedies import alone


def k_truss(graph, k):
    graph = nx.Graph(graph)
    while weak := [(a, b) for a, b in graph.edges if len(graph[a].keys() & graph[b].keys()) < k - 2]:
        graph.remove_edges_from(weak)
    return nx.Graph(graph.edges)


def k_cliques(graph, k):
    cliques = (clique for clique in nx.find_cliques(nx.Graph(graph)) if len(clique) >= k)
    return nx.Graph(pair for clique in cliques for pair in combinations(clique, 2))


COHESIVE = {"truss": k_truss, "clique": k_cliques}
each_cohesion = pytest.mark.parametrize("cohesion", COHESIVE)


def knit_instance(seed, users=None, **options):
    """Overlapping groups with some friendships missing, so that trusses, cliques and cores all differ."""
    rng = np.random.default_rng([seed, 1])
    instance = random_instance(seed, users=users, **options)
    names, instance.k = list(instance.graph), int(rng.choice([2, 3, 3, 4, 4, 5]))
    instance.graph.remove_edges_from([edge for edge in instance.graph.edges if rng.random() < 0.6])
    for _ in range(len(names) // 2):
        group = rng.choice(names, min(instance.k + rng.integers(2), len(names)), replace=False).tolist()
        instance.graph.add_edges_from(pair for pair in combinations(group, 2) if rng.random() < 0.9)
    return instance


def graph_of(network, d=2):
    values = np.random.default_rng(0).random((d, len(network)))
    values[:, 0] = 1
    return mac_neo.Graph(map(str, range(len(network))), list(network.edges), dict(zip("xyz", values)))


@each_cohesion
@pytest.mark.parametrize("tied", [True, False])
def test_answers_are_those_of_the_brute_force(cohesion, tied):
    divided = 0
    for seed in range(25):
        instance = knit_instance(seed, tied=tied)
        answer = instance.search(cohesion=cohesion)
        assert answer.complete
        check(instance, answer, cohesive=COHESIVE[cohesion], most_points=12)
        divided += len(answer.partitions) > 1
    assert divided >= 8


@each_cohesion
def test_shrinking_changes_no_answer(cohesion, monkeypatch):
    def partitions(instance, fewest_cuts):
        monkeypatch.setattr(by_links, "FEWEST_CUTS_TO_SHRINK", fewest_cuts)
        found = instance.search(cohesion=cohesion).partitions
        return {tuple(map(frozenset, partition.communities)): partition.share for partition in found}

    for seed in range(8):
        instance = knit_instance(seed, users=60, d=2 + seed % 2, top=1 + seed % 3)
        assert partitions(instance, 0) == pytest.approx(partitions(instance, 10**9))


@each_cohesion
def test_weights_on_a_border_peel_tied_users_together(cohesion):
    for seed in range(20):
        instance = knit_instance(seed, d=2, tied=True, top=4)
        instance.weights, instance.where = {"x0": 0.5, "x1": None}, []
        expected = instance.chain_at([0.5, 0.5], COHESIVE[cohesion])
        assert instance.search(cohesion=cohesion).at([0.5, 0.5]) == expected


@each_cohesion
def test_a_friendship_outside_every_triangle_connects_nobody(cohesion):
    ids = "qabxyzm"
    triangles = ("qab", "xyz", "amx")
    edges = [pair for triangle in triangles for pair in combinations(map(ids.index, triangle), 2)]
    graph = mac_neo.Graph(ids, edges, {"x": [2, 2, 2, 2, 2, 2, 1]})
    answer = mac_neo.search(graph, "q", k=3, weights={"x": None}, top=3, cohesion=cohesion)
    assert answer.partitions[0].communities == [set("qab"), set(ids)]


@each_cohesion
def test_no_community_names_the_largest_k_that_has_one(cohesion):
    for seed in range(15):
        instance = knit_instance(seed, d=1)
        scores = dict.fromkeys(instance.graph, 0)
        works = [
            k for k in range(2, 14) if chain(instance.graph, scores, instance.query, k, 1, COHESIVE[cohesion])
        ]
        for k in (len(works) + 2, 30):
            assert alone(instance.search(cohesion=cohesion, k=k), "k") == max(works, default=None)


def test_cliques_among_more_friends_than_one_word_of_bits_holds():
    network = nx.gnp_random_graph(170, 0.42, seed=1)
    graph, scores = graph_of(network, d=1), graph_of(network, d=1).attributes["x"]
    answer = mac_neo.search(graph, "0", k=7, weights={"x": None}, top=1000, cohesion="clique")
    joins = nx.Graph()
    cliques = [sorted(clique, key=lambda user: -scores[user]) for clique in nx.find_cliques(network)]
    arrivals = sorted((-scores[c[i]], c[: i + 1]) for c in cliques for i in range(6, len(c)))
    by_threshold = {}
    for threshold, clique in arrivals:
        nx.add_star(joins, clique)
        by_threshold[threshold] = nx.node_connected_component(joins, 0) if 0 in joins else ()
    expected = [set(map(str, c)) for c in dict.fromkeys(map(frozenset, by_threshold.values())) if c]
    assert len(expected) > 10
    assert answer.partitions[0].communities == expected


def test_very_many_cliques_are_no_obstacle():
    graph = graph_of(nx.complete_multipartite_graph(*[3] * 30))  # 3^30 maximal cliques
    answer = mac_neo.search(graph, "0", k=12, weights={"x": (0.4, 0.6), "y": None}, cohesion="clique")
    assert answer.complete
    assert len(answer.partitions[0].communities[0]) >= 12
    nothing = mac_neo.search(graph, "0", k=31, weights={"x": None}, cohesion="clique")
    assert alone(nothing, "k") == 30


@pytest.fixture(scope="module")
def hopeless():
    """It would take years to prove that this graph has no clique of 60."""
    graph = graph_of(nx.gnp_random_graph(500, 0.9, seed=0))
    return lambda **options: mac_neo.search(
        graph, "0", weights={"x": None, "y": None}, cohesion="clique", **{"k": 60} | options
    )


def test_the_budget_ends_a_hopeless_hunt_for_cliques(hopeless):
    answer = hopeless(seconds=0.1)
    assert (answer.complete, answer.coverage, len(answer.partitions)) == (False, 0.0, 0)
    assert "raise seconds" in answer.reason


def test_ctrl_c_ends_a_hopeless_hunt_for_cliques(hopeless):
    hopeless(k=3, seconds=0)  # compiles
    threading.Timer(0.7, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        hopeless(seconds=None)
    for thread in threading.enumerate():
        if thread.name == "mac-neo-kernel":
            thread.join(20)
            assert not thread.is_alive()


@each_cohesion
def test_an_answer_cut_short_is_true_where_it_is_settled(cohesion):
    instance = knit_instance(3, users=40, d=4, tied=False, top=3)
    instance.weights, instance.where, instance.k = dict.fromkeys(instance.weights), [], 3
    answer = instance.search(cohesion=cohesion, seconds=0)
    assert not answer.complete
    assert 0 < answer.coverage < 1
    check(instance, answer, cohesive=COHESIVE[cohesion], most_points=8)
