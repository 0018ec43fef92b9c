import networkx as nx
import numpy as np
import pytest

from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import find_core
from mac_neo.engine.paper.dominance.arcs import build_dominance
from mac_neo.engine.paper.local import expand as local_search_expand
from mac_neo.engine.paper.local.search import settle_as_published
from mac_neo.engine.question import ask
from mac_neo.engine.solve import solve
from tests.engine.brute import check, random_instance


def as_published(instance, **options):
    asked = {"k": instance.k, "top": instance.top, "weights": instance.weights, "where": instance.where}
    question = ask(instance.query, algorithm="local", **asked, **options)
    core = find_core(instance.engine_graph(), question.query, question.k)
    return solve(core, question, Budget(), algorithm=settle_as_published)


def whole_dominance_graph(problem):
    everybody = np.arange(len(problem.graph))
    building = build_dominance(problem.peel_graph.values, everybody, problem.region.cell.corners, Budget())
    with pytest.raises(StopIteration) as end:
        while True:
            next(building)
    return end.value.value


def candidates(problem):
    masks = local_search_expand.expand(problem.peel_graph, whole_dominance_graph(problem), problem.question)
    return [frozenset(np.array(problem.graph.ids)[mask]) for mask in masks if mask is not None]


def test_as_published_it_misses_but_is_never_wrong():
    coverages = []
    for seed in range(80):
        instance = random_instance(seed)
        answer = as_published(instance, priority=["degree", "minimum"][seed % 2])
        check(instance, answer, most_points=8)
        assert answer.complete == (answer.coverage == 1)
        coverages.append(answer.coverage)
    assert 0 in coverages and any(0 < coverage < 1 for coverage in coverages)


def test_verify_finds_all_the_weights_of_every_candidate():
    for seed in range(200):
        instance = random_instance(seed, top=1)
        answer = as_published(instance)
        if answer.reason:
            continue
        found, truth = (
            {frozenset(p.communities[0]): p.share for p in each.partitions if p.share > 1e-9}
            for each in (answer, instance.search())
        )
        expanded = candidates(answer.problem)
        assert found == pytest.approx({members: truth[members] for members in truth if members in expanded})


def possible_next(graph, group, layers, question):
    """The outsiders with the highest priority, by the paper's equations 3 and 4."""

    def least_degree(users):
        return min(degree for _, degree in graph.subgraph(users).degree)

    def priority(user):
        if question.priority == "degree":
            return question.lam * len(group.intersection(graph[user])) - layers[user]
        return question.zeta * (least_degree(group | {user}) > least_degree(group)) - layers[user]

    priorities = {user: priority(user) for user in nx.node_boundary(graph, group)}
    return [user for user in priorities if priorities[user] == max(priorities.values())]


@pytest.mark.parametrize(
    "options", [{}, {"lam": 0.4}, {"priority": "minimum"}, {"priority": "minimum", "zeta": 1.5}]
)
def test_expand_follows_the_priority(options):
    """Some order that the equations allow passes through exactly these k-cores."""
    for seed in range(12):
        instance = random_instance(seed, users=11, tied=False, d=2, k=2)
        answer = as_published(instance, **options)
        if answer.reason:
            continue
        problem, dominance = answer.problem, whole_dominance_graph(answer.problem)
        graph = instance.graph.subgraph(problem.graph.ids).copy()
        layers = dict(zip(problem.graph.ids, dominance.layers[dominance.nodes]))
        expanded, groups = candidates(problem), {frozenset(instance.query)}
        for size in range(len(instance.query), len(graph) + 1):
            reported = [candidate for candidate in expanded if len(candidate) == size]
            groups = {group for group in groups if reported == [group] * is_core(graph.subgraph(group), 2)}
            assert groups
            groups = {
                g | {user} for g in groups for user in possible_next(graph, g, layers, problem.question)
            }


def is_core(graph, k):
    return nx.is_connected(graph) and all(degree >= k for _, degree in graph.degree)
