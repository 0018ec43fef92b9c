"""Verdicts on the users of a core, against a brute force over a grid of weights."""

import re

import numpy as np
import pytest

import mac_neo
from tests.engine.brute import random_instance
from tests.engine.groups.brute import all_groups, best_group, group_instance

GRIDS = {
    2: np.column_stack([steps := np.linspace(1e-4, 1 - 2e-4, 61), 1 - steps]),
    3: np.random.default_rng(0).dirichlet(np.ones(3), 120),
}
WIT_AND_CHARM = mac_neo.Graph(
    "qabcz", [(0, 1), (0, 2), (0, 3)], {"wit": [9, 8, 2, 1, 9], "charm": [9, 2, 4, 1, 9]}
)


def weights_in(message, names):
    return [float(re.search(rf"{name} = ([\d.e-]+)%", message)[1]) / 100 for name in names]


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("d", [2, 3])
def test_offered_weights_work_and_none_on_a_grid_are_nearer(d, grouped):
    seen = set()
    for seed in range(10):
        instance, size = group_instance(seed, d=d, tied=False, k=2) if grouped else (None, None)
        instance = instance or random_instance(seed, d=d, tied=False, users=10, k=2)
        instance.weights, instance.where = dict.fromkeys(instance.weights) | {"x0": (0.3, 0.5)}, []
        answer, groups = instance.search(size=size), grouped and all_groups(instance, size)
        if answer.reason:
            continue

        def best(weights, instance=instance, groups=groups):
            return best_group(instance, groups, weights) if grouped else instance.chain_at(weights)[0]

        middle, winners = answer.problem.region.cell.corners.mean(axis=0), list(map(best, GRIDS[d]))
        for user in answer.graph.ids:
            found, share = mac_neo.why(answer, user), answer.shares[user]
            expected = "always" if share == 1 else "sometimes" if share else "outscored"
            assert (found["verdict"], found["share"]) == (expected, share)
            seen.add((expected, found["weights"] is None))
            points = GRIDS[d][[user in each for each in winners]]
            points = points[(points[:, 0] >= 0.3) & (points[:, 0] <= 0.5)] if share else points
            if found["weights"] is None:
                assert share == 1 or not len(points)
                continue
            assert user in best(found["weights"]) and user in best(
                weights_in(found["message"], instance.weights)
            )
            assert (0.3 - 1e-9 <= found["weights"][0] <= 0.5 + 1e-9) == bool(share)
            distances = np.linalg.norm(points - middle, axis=1)
            assert np.linalg.norm(found["weights"] - middle) <= distances.min(initial=2) + 1e-3
    assert seen == {("always", True), ("sometimes", False), ("outscored", False), ("outscored", True)}


def test_the_sentences():
    answer = mac_neo.search(WIT_AND_CHARM, "q", k=1, weights={"wit": (0.5, 0.9), "charm": None})
    assert [mac_neo.why(answer, user)["message"] for user in "qabc"] == [
        "In at all of your weights, as a query user.",
        "In at all of your weights.",
        "Not in at any of your weights. In from wit = 24%, charm = 76%; your range of wit starts at 50%.",
        "Outscored at all weights, yours or not: raise top to see later ranks, or make them a query user.",
    ]
    assert mac_neo.why(answer, "z")["verdict"] == "outside_core"


def test_the_nearest_weights_are_measured_from_at():
    answer = mac_neo.search(WIT_AND_CHARM, "q", k=1, weights={"wit": None, "charm": None})
    assert mac_neo.why(answer, "b", at={"wit": 0.1})["weights"] == [0.1, 0.9]
    assert mac_neo.why(answer, "b", at={"wit": 0.9})["weights"] == pytest.approx([0.25, 0.75], abs=3e-4)


@pytest.mark.parametrize("budget", [{"seconds": 0}, {"memory": 0, "seconds": None}], ids=["time", "memory"])
def test_a_wider_search_that_spends_its_budget_says_none_found(crowd, budget):
    weights = {f"x{axis}": (0.19, 0.2) for axis in range(4)} | {"x4": None}
    answer = mac_neo.search(crowd, "1", k=5, weights=weights)
    worst = min(answer.graph.ids, key=lambda user: sum(crowd.attributes[name][int(user)] for name in weights))
    found = mac_neo.why(answer, worst, **budget)
    assert (found["verdict"], found["weights"]) == ("outscored", None) and "none found" in found["message"]
