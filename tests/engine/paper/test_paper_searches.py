"""What global and local search both promise."""

import networkx as nx
import numpy as np
import pytest

import mac_neo
from tests.engine.brute import Instance, check, random_instance

pytestmark = pytest.mark.parametrize("algorithm", ["global", "local"])


def shares_by_chain(answer):
    return {tuple(map(frozenset, p.communities)): p.share for p in answer.partitions if p.share > 1e-9}


def assert_equals_carving(instance, answer):
    assert answer.complete
    assert shares_by_chain(answer) == pytest.approx(shares_by_chain(instance.search()), abs=1e-8)


def test_the_papers_example(example, algorithm):
    weights = {"x1": (0.1, 0.5), "x2": (0.2, 0.4), "x3": None}
    answer = mac_neo.search(example, ["v2", "v3", "v6"], k=3, top=2, weights=weights, algorithm=algorithm)
    assert [partition.share for partition in answer.partitions] == pytest.approx(
        [0.611, 0.248, 0.141], abs=3e-3
    )
    assert [["".join(user[1] for user in c) for c in p.communities] for p in answer.partitions] == [
        ["23456", "1234567"],
        ["2367", "234567"],
        ["23456", "234567"],
    ]


@pytest.mark.parametrize("seed", range(80))
def test_agrees_with_the_brute_force(seed, algorithm):
    instance = random_instance(seed)
    answer = instance.search(algorithm=algorithm, priority=["degree", "minimum"][seed % 2])
    assert answer.complete
    check(instance, answer, most_points=12)


def test_agrees_with_carving(algorithm):
    for seed in range(1000, 1250):
        instance = random_instance(seed)
        assert_equals_carving(instance, instance.search(algorithm=algorithm))


@pytest.mark.parametrize(("d", "users"), [(1, 400), (2, 70), (3, 26), (5, 9)])
@pytest.mark.parametrize("tied", [False, True])
def test_agrees_with_carving_on_long_peels(d, users, tied, algorithm):
    for seed in range(4):
        instance = random_instance(seed, d=d, users=users, tied=tied, top=[1, 4, 10, 1000][seed])
        assert_equals_carving(instance, instance.search(algorithm=algorithm))


@pytest.mark.parametrize("seed", range(6))
def test_query_users_who_come_apart(seed, algorithm):
    """In a ring of cliques the query users are cut off from each other long before one of them falls."""
    graph = nx.relabel_nodes(nx.ring_of_cliques(4, 4), str)
    values = np.random.default_rng(seed).random((16, 3))
    values[[2, 10]] = 1
    instance = Instance(graph, values, ["2", "10"], 1 + seed % 2, 3, dict.fromkeys("abc"))
    answer = instance.search(algorithm=algorithm)
    assert_equals_carving(instance, answer)
    check(instance, answer, most_points=12)


def test_agrees_with_carving_near_the_collapse_of_the_core(algorithm):
    """Many outsiders outscore the key there, and they can join in large groups only."""
    for seed in range(12):
        values = np.random.default_rng(seed).random((150, 3))
        values[0] = 1
        graph = nx.relabel_nodes(nx.gnm_random_graph(150, 750, seed=seed), str)
        weights = {"a": (0.3, 0.33), "b": (0.3, 0.33), "c": None}
        instance = Instance(graph, values, ["0"], 4, [1, 6][seed % 2], weights)
        assert_equals_carving(instance, instance.search(algorithm=algorithm))


@pytest.mark.parametrize("units", [[1e-9] * 3, [1e9] * 3, [1e12, 1, 1]])
def test_attributes_of_any_size(units, algorithm):
    for seed in range(20):
        instance = random_instance(seed, d=3, tied=True)
        instance.values *= units
        assert_equals_carving(instance, instance.search(algorithm=algorithm))


def test_threads_do_not_change_the_answer(algorithm):
    instance = random_instance(3, d=3, users=45, tied=False, top=8, k=2)
    one, three = (instance.search(algorithm=algorithm, threads=threads) for threads in (1, 3))
    assert one.complete and shares_by_chain(one) == pytest.approx(shares_by_chain(three))


@pytest.mark.parametrize("budget", [{"seconds": 0}, {"seconds": 0.2}, {"memory": 0.1}, {"memory": 1.5}])
def test_a_budget_ends_the_search(crowd, budget, algorithm):
    weights = dict.fromkeys(["x0", "x1", "x2", "x3"])
    answer = mac_neo.search(crowd, "0", k=5, top=5, weights=weights, algorithm=algorithm, **budget)
    assert not answer.complete and answer.coverage < 1
    assert f"raise {next(iter(budget))}" in answer.warnings[-1]
    for partition in answer.partitions[:5]:
        assert partition.communities == answer.at(partition.weights)


def test_can_be_cancelled_while_the_dominance_graph_is_built(crowd, algorithm):
    def cancel(step, done):
        assert done == 0
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mac_neo.search(crowd, "0", k=5, weights={"x0": None}, algorithm=algorithm, progress=cancel)
