"""Verdicts where scores tie, and the changes that they offer, against a brute force."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

import mac_neo
from tests.engine.brute import random_instance
from tests.engine.groups.brute import all_groups, best_group, group_instance
from tests.engine.why.test_why import weights_in


def round_weights(d, steps):
    """With small whole numbers as values, many of these are ties."""
    return np.array([row for row in product(range(steps + 1), repeat=d) if sum(row) == steps]) / steps


GRIDS = {1: round_weights(1, 1), 2: round_weights(2, 60), 3: round_weights(3, 12)}


def tied_case(seed, grouped):
    """An instance, its size, and the brute force for rank 1."""
    d = [2, 3, 3, 2, 3, 1][seed % 6]
    if not grouped:
        instance = random_instance(seed, d=d, tied=True, users=11, top=1)
        return instance, None, lambda weights: instance.chain_at(weights)[0]
    instance, size = group_instance(seed, d=d, tied=True)
    groups = all_groups(instance, size)
    return instance, size, lambda weights: best_group(instance, groups, weights)


def clique(ids, **attributes):
    return mac_neo.Graph(ids, list(nx.complete_graph(len(ids)).edges), attributes)


@pytest.mark.parametrize("grouped", [False, True])
def test_no_claim_fails_on_a_tie_and_each_tie_that_is_named_is_real(grouped):
    seen = set()
    for seed in range(40):
        instance, size, best = tied_case(seed, grouped)
        answer, grid = instance.search(size=size), GRIDS[len(instance.weights)]
        if answer.reason:
            continue
        everywhere = instance.search(size=size, weights=list(instance.weights), where=[])
        winners = list(map(best, grid))
        yours = [each for each, at in zip(winners, grid) if not answer.problem.region.broken_limit(at)]
        for user in answer.graph.ids:
            found = mac_neo.why(answer, user)
            message, case = found["message"], (seed, user, found)
            claims = {
                "at all weights": all(user not in each for each in winners),
                "Not in at any of your weights.": all(user not in each for each in yours),
                "In at all of your weights.": all(user in each for each in yours),
            }
            for claim, holds in claims.items():
                assert holds or claim not in message, case
            if "only where scores tie" in message:
                named = weights_in(message, instance.weights)
                assert user in best(named) and user in everywhere.at(named)[0], case
                assert user in everywhere.at(found["weights"])[0] and not found["share"], case
            elif "except where scores tie" in message:
                assert user not in best(weights_in(message, instance.weights)), case
            elif not grouped and not everywhere.shares[user]:  # for communities, the search is exact
                assert "at all weights" in message, case
            phrases = [*claims, "only where scores tie", "except where", "lose on ids"]
            seen.update(phrase for phrase in phrases if phrase in message)
    assert len(seen) == (6 if grouped else 4), seen


@pytest.mark.parametrize("grouped", [False, True])
def test_offered_weights_are_on_no_border_and_each_change_gives_a_share(grouped):
    rng, changes = np.random.default_rng(0), []
    for seed in range(40):
        instance, size, best = tied_case(seed, grouped)
        answer = instance.search(size=size)
        if answer.reason:
            continue
        everywhere = instance.search(size=size, weights=list(instance.weights), where=[])
        for user in answer.graph.ids:
            found = mac_neo.why(answer, user)
            change, case = found["change"], (seed, user, found)
            assert bool(change) == bool(everywhere.shares[user] and not found["share"]), case
            if change or found["verdict"] == "sometimes":
                corners = (everywhere if change else answer).problem.region.cell.corners
                shown = weights_in(found["message"].rpartition("In from")[2], instance.weights)
                for point, mix in product((found["weights"], shown), rng.dirichlet([1] * len(corners), 4)):
                    assert user in best(point + 1e-8 * (point - mix @ corners)), case
                    assert user in best(point - 1e-8 * (point - mix @ corners)), case
            if change:
                changes.append(change)
                wider = replace(
                    instance, weights=change["weights"], where=change.get("where", instance.where) or []
                )
                followed = wider.search(size=size)
                assert followed.shares[user] > 1e-9 and user in followed.at(found["weights"])[0], case
                for name, (low, high) in answer.question.ranges.items():
                    assert change["weights"][name][0] <= low and high <= change["weights"][name][1]
    assert {tuple(change) for change in changes} == {("weights",), ("weights", "where")}


def test_a_tie_in_the_middle_of_a_border_is_found():
    """z needs a and b, who reach the bar together only where x = y, away from any corner."""
    ids = ["q", "m", "n", "z", "a", "b"]
    values = {"x": [9, 4, 9, 9, 6, 2], "y": [9, 4, 9, 9, 2, 6], "w": [9, 4, 9, 9, 4, 4]}
    graph = mac_neo.Graph(ids, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (0, 4), (0, 5)], values)
    answer = mac_neo.search(graph, "q", k=2, weights={"x": None, "y": None, "w": (0.1, 0.4)})
    found = mac_neo.why(answer, "z")
    assert "only where scores tie" in found["message"] and found["change"] is None
    assert found["weights"][0] == found["weights"][1] and "z" in answer.at(found["weights"])[0]


@pytest.mark.parametrize("cohesion", ["core", "truss", "clique"])
def test_a_tie_where_a_weight_is_0(cohesion):
    graph = clique("qabc", wit=[9, 9, 5, 5], charm=[9, 9, 5, 1])
    asked = {"k": 2 if cohesion == "core" else 3, "cohesion": cohesion}
    found = mac_neo.why(mac_neo.search(graph, "q", weights={"wit": (0.2, 0.5), "charm": None}, **asked), "c")
    assert (found["verdict"], found["weights"], found["change"]) == ("outscored", [1, 0], None)
    assert found["message"].startswith(
        "In only where scores tie, such as wit = 100%, charm = 0%; your range of wit ends at 50%."
    )


def test_whoever_wins_or_loses_on_their_id_is_told():
    answer = mac_neo.search(
        clique(["ann", "bob", "cy", "di"], s=[0, 0, 0, -1]), "ann", k=1, size=2, weights="s"
    )
    bob, cy, di = (mac_neo.why(answer, user)["message"] for user in ("bob", "cy", "di"))
    assert "Ids decide for them" in bob and "lose on ids alone, as scores tie" in cy and "utscored" not in cy
    assert di.startswith("Outscored at all weights")


def test_ids_are_said_to_decide_just_when_another_order_gives_another_group():
    outcomes = set()
    for seed in range(60):
        instance, size = group_instance(seed, d=1 + seed % 2, tied=True)
        answer, groups = instance.search(size=size), all_groups(instance, size)
        for partition in answer.partitions:
            members, scores = set(partition.communities[0]), (instance.values @ partition.weights).round(12)

            def best_if_last(unlucky, scores=scores, groups=groups, users=instance.graph):
                ranking = sorted(users, key=lambda user: (-scores[int(user)], user in unlucky, user))
                return min(groups, key=lambda group: sum(2 ** ranking.index(user) for user in group))

            losers, rival = answer.problem.lost_on_ids(partition), best_if_last(members)
            assert bool(losers) == (rival != members) and set(losers) <= rival - members
            outcomes.add(bool(losers))
            for user in set(answer.graph.ids) - set(answer.shares):
                if user in best_if_last(set(instance.graph) - {user}):
                    assert "tie" in mac_neo.why(answer, user)["message"]
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("size", "remedy"),
    [(":64", "raise the lower end of size"), (2, "raise size"), (64, "exclude somebody")],
)
def test_the_end_of_the_size_that_makes_room_is_named(size, remedy):
    graph = mac_neo.Graph(map(str, range(66)), [(0, user) for user in range(1, 66)], {"s": -np.arange(66)})
    last = "65" if size == 64 else "2"
    assert (
        f": {remedy}, or"
        in mac_neo.why(mac_neo.search(graph, "0", k=1, size=size, weights="s"), last)["message"]
    )
    assert mac_neo.search(graph, "0", k=1, size="3:64", weights="s").shares["2"] == 1
