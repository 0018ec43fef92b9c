"""Money, timestamps, rounded means and the like. MAC_NEO_ROUNDS=100 tries a hundred times as many."""

import os
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import mac_neo
from mac_neo.engine.budget import Budget
from mac_neo.engine.carving.carve import settle_region
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.solve import solve
from tests.engine.brute import Instance
from tests.engine.cohesion.test_cohesion import COHESIVE
from tests.engine.columns import KINDS, awkward_instance, check_exactly, exact_chain

SEEDS = range(8 * int(os.environ.get("MAC_NEO_ROUNDS", "1")))


def shares(answer, names=None):
    """Of each chain that has more than a sliver."""
    return {
        tuple(frozenset(map(names.get, each) if names else each) for each in part.communities): part.share
        for part in answer.partitions
    }


def assert_same_shares(first, second):
    for chain in first.keys() | second.keys():
        assert first.get(chain, 0) == pytest.approx(second.get(chain, 0), abs=1e-9)


def star(*columns, top=1):
    values = np.array(columns, float).T
    graph = nx.relabel_nodes(nx.star_graph(len(values) - 1), str)
    return Instance(graph, values, ["0"], 1, top, {f"x{axis}": None for axis in range(len(columns))})


@pytest.mark.parametrize("kind", KINDS)
def test_every_algorithm_agrees_with_exact_arithmetic(kind):
    for seed in SEEDS:
        instance = awkward_instance(kind, seed)
        answers = [instance.search(algorithm=algorithm) for algorithm in ("carve", "global", "local")]
        for answer in answers:
            check_exactly(instance, answer)
            assert_same_shares(shares(answer), shares(answers[0]))


@pytest.mark.parametrize("kind", KINDS)
def test_trusses_and_cliques_agree_with_exact_arithmetic(kind):
    for seed in SEEDS[: len(SEEDS) // 2]:
        instance = replace(awkward_instance(kind, seed), k=3)
        instance.graph = nx.relabel_nodes(nx.gnp_random_graph(len(instance.values), 0.7, seed), str)
        for cohesion in ("truss", "clique"):
            check_exactly(instance, instance.search(cohesion=cohesion), COHESIVE[cohesion], points=4)


@pytest.mark.parametrize("kind", KINDS)
def test_the_shares_of_two_attributes_are_the_rational_ones(kind):
    for seed in SEEDS[::4]:
        instance = replace(awkward_instance(kind, seed), weights=dict.fromkeys("ab"), where=[])
        rows = [[Fraction(repr(value)) for value in row] for row in instance.values.tolist()]
        leads = [(a - c, b - d) for (a, b), (c, d) in combinations(rows, 2)]
        crossings = sorted(
            {0, 1, *(second / (second - first) for first, second in leads if first * second < 0)}
        )
        expected = {}
        for low, high in pairwise(crossings):
            middle = Fraction(low + high) / 2
            if chain := tuple(map(frozenset, exact_chain(instance, [middle, 1 - middle]))):
                expected[chain] = expected.get(chain, 0) + float(high - low)
        assert_same_shares(shares(instance.search()), expected)


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_users_and_columns_changes_nothing(kind):
    for seed in SEEDS:
        instance, rng = awkward_instance(kind, seed), np.random.default_rng(seed)
        users, axes = map(rng.permutation, instance.values.shape)
        olds = {str(new): str(old) for new, old in enumerate(users)}
        news = {old: new for new, old in olds.items()}
        shuffled = replace(
            instance,
            graph=nx.relabel_nodes(instance.graph, news),
            values=instance.values[users][:, axes],
            query=[news[user] for user in instance.query],
            weights={f"x{axis}": instance.weights[f"x{axis}"] for axis in axes},
        )
        assert_same_shares(shares(shuffled.search(), olds), shares(instance.search()))


@pytest.mark.parametrize(
    ("kind", "constant"), [("money", 1e15), ("milliseconds", -1.7e12), ("float32", 2**28), ("means", 90)]
)
@pytest.mark.parametrize("scale", ["none", "minmax", "rank"])
def test_a_constant_changes_nothing(kind, constant, scale):
    for seed in SEEDS:
        instance = awkward_instance(kind, seed)
        shifted = replace(instance, values=instance.values + constant * (np.arange(2 + seed % 4) == 0))
        before, after = (each.search(scale=scale) for each in (instance, shifted))
        assert shares(after) == pytest.approx(shares(before), abs=1e-12)


MEANS = np.round(np.divide([[11, 10, 10, 11, 8, 11], [12, 9, 8, 11, 6, 7], [13, 13, 12, 11, 13, 12]], 3), 10)
MONEY = [5e9, 5e9, 3e9, 5e9, 5e9, 4e9], [5, 3, 5, 5, 4, 5], [2, 2, 3, 1, 2, 1], [5, 4, 5, 1, 2, 4]


@pytest.mark.parametrize("algorithm", ["carve", "global", "local"])
@pytest.mark.parametrize(
    ("instance", "largest"), [(star(*MONEY, top=2), 5 / 8), (star(*MEANS, top=3), 5 / 14)]
)
def test_known_shares(instance, largest, algorithm):
    answer = instance.search(algorithm=algorithm)
    assert answer.partitions[0].share == pytest.approx(largest, abs=1e-8)
    check_exactly(instance, answer)


@pytest.mark.parametrize(
    ("columns", "best"),
    [
        ([[1700000000005, 1700000000004, 1700000000003, 1700000000002]], "01"),
        ([[1700000000000005, 1700000000000004, 1700000000000003, 0]], "01"),
        ([[5, 4, 1, 9999999999999]], "03"),
        ([[1.7e308, 4.0001, 4.0002, -1.7e308]], "02"),
        ([[1e9, 1e9, 1e9], [5, 4.0002, 4.0001]], "01"),
    ],
)
def test_different_values_do_not_tie(columns, best):
    answer = star(*columns).search()
    middle = [1 / len(columns)] * len(columns)
    assert [part.communities for part in answer.partitions] == [answer.at(middle)] == [[set(best)]]


@pytest.mark.parametrize("scale", ["none", "minmax", "rank"])
@pytest.mark.parametrize("offset", [0, 0.1, 1e9 + 0.1, 1.7e15])
def test_round_weights_tie_whatever_the_offset(offset, scale):
    instance = star(np.array([4, 1, 2, 3, 0]) + offset, [4, 3, 2, 1, 0])
    assert instance.search(scale=scale).at([0.5, 0.5]) == [set("0123")]


@pytest.mark.parametrize(
    ("weights", "leads"), [([1 / 3, 2 / 3], [2, -1]), ([0.99, 1 - 0.9 - 0.09], [1, -99])]
)
def test_weights_that_floats_cannot_hold_tie_too(weights, leads):
    instance = star([1e13, 100 + leads[0], 100, 0], [1e13, 100 + leads[1], 100, 0])
    assert instance.search().at(weights) == [set("012")]


def test_a_huge_value_without_weight_hides_nothing():
    instance = replace(star([0, 1e300, 0], [9, 1, 2], [9, 2, 1]), weights={"x0": 0, "x1": None, "x2": None})
    assert [part.share for part in instance.search().partitions] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("factor", [0.5, 1 + 1e-6])
def test_cells_that_miss_the_region_are_reported_as_they_are(example, factor):
    def faulty(problem, budget):
        return (batch._replace(volumes=factor * batch.volumes) for batch in settle_region(problem, budget))

    sound = mac_neo.search(example, "v2", k=3, weights=dict.fromkeys(example.attributes))
    answer = solve(Core(sound.graph), sound.question, Budget(), algorithm=faulty)
    assert (sound.complete, sound.warnings, answer.complete) == (True, [], False)
    assert answer.coverage == pytest.approx(factor, abs=1e-12)
    assert f"add up to {100 * factor:.8g}%" in answer.warnings[0]
