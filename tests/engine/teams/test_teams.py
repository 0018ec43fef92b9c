"""Teams against trying every set. MAC_NEO_ROUNDS=100 tries a hundred times as many."""

import os
import sys
import time

import numpy as np
import pytest

import mac_neo
from tests.engine.brute import generic_point
from tests.engine.teams.brute import random_case

ROUNDS = int(os.environ.get("MAC_NEO_ROUNDS", "1"))
each_objective = pytest.mark.parametrize("objective", ["mean", "weakest"])


def cases(first, count, d, objective):
    return ((seed, random_case(seed, d, objective)) for seed in range(first, first + count * ROUNDS))


def check_partitions(case, answer, teams, rng):
    def assert_best(team, weights):
        if case.objective == "weakest":
            assert team == case.best_by_weakest(teams, weights)
        else:
            scores = case.scores(weights)
            assert team in teams
            assert case.value(team, scores) == pytest.approx(
                max(case.value(each, scores) for each in teams), 1e-10
            )

    assert sum(partition.share for partition in answer.partitions) == pytest.approx(1, abs=1e-9)
    cells = [(partition, cell) for partition in answer.partitions for cell in partition.cells]
    for index in rng.permutation(len(cells))[:5]:
        partition, cell = cells[index]
        point = 0.99 * cell.corners[rng.integers(len(cell.corners))] + 0.01 * generic_point(cell.corners, rng)
        assert_best(set(partition.communities[0]), point)
    point = generic_point(answer.problem.region.cell.corners, rng)
    (holder,) = [partition for partition, cell in cells if (cell.halfspaces @ point >= -1e-13).all()]
    assert_best(set(holder.communities[0]), point)
    for corner in answer.problem.region.cell.corners[:2]:  # where scores tie
        assert_best(set(answer.at(corner)[0]), corner)


def check_pick(case, answer, teams):
    corners = np.vstack([cell.corners for partition in answer.partitions for cell in partition.cells])
    scores = corners @ case.values.T

    def values(team):
        counted = team if case.objective == "mean" else team - set(case.query)
        theirs = scores[:, list(map(int, counted))] if counted else np.zeros((len(corners), 1))
        return theirs.mean(axis=1) if case.objective == "mean" else theirs.min(axis=1)

    best = np.max([values(team) for team in teams], axis=0)
    regrets = [(best - values(set(each.communities[0]))).max() for each in answer.partitions]
    if set(case.query) not in teams or case.objective == "mean":
        assert [each.regret for each in answer.partitions] == pytest.approx(regrets, abs=1e-7)
        assert regrets[answer.pick - 1] == pytest.approx(min(regrets), abs=1e-7)
    team, worth = set(answer.picked.communities[0]), case.scores(answer.picked.weights)
    assert answer.reserves.keys() == team - set(case.query)
    for member, reserve in answer.reserves.items():
        able = [user for user in case.people.keys() - team if team - {member} | {user} in teams]
        assert reserve in able and worth[reserve] == max(map(worth.get, able)) if able else reserve is None
    assert len(set(answer.picked.roles)) == len(case.roles) and team >= set(answer.picked.roles)
    assert all(fits(case.people[user]) for user, (_, fits) in zip(answer.picked.roles, case.roles))


@each_objective
@pytest.mark.parametrize("d", [1, 2, 3, 4, 5])
def test_answers_are_those_of_the_brute_force(d, objective):
    found = 0
    for seed, case in cases(100_000 * d, 40, d, objective):
        answer, teams = case.search(), case.teams()
        assert answer.complete and bool(answer.partitions) == bool(teams) != bool(answer.reason), seed
        if teams:
            check_partitions(case, answer, teams, np.random.default_rng(seed))
            check_pick(case, answer, teams)
            found += 1
    assert found > 8


def test_with_no_team_the_conflict_is_least_and_every_remedy_works():
    conflicts, changed = 0, set()
    for seed, case in cases(0, 150, 1, "mean"):
        if not (answer := case.search()).reason:
            continue
        if case.teams(rules=[], roles=[]):
            rules = [rule for rule in case.rules if repr(rule[0]) in answer.reason]
            roles = [role for role in dict(case.roles).items() if f"role {role[0]!r}" in answer.reason]
            roles = [role for role in roles for _ in range(seats(role[0], answer.reason))]
            assert not case.teams(rules=rules, roles=roles), seed
            assert all(
                case.teams(rules=rules[:n] + rules[n + 1 :], roles=roles) for n in range(len(rules))
            ), seed
            assert all(
                case.teams(rules=rules, roles=roles[:n] + roles[n + 1 :]) for n in range(len(roles))
            ), seed
            assert answer.remedies
            conflicts += 1
        for remedy in answer.remedies:
            assert case.search(**remedy["change"]).partitions, (seed, remedy)
            changed |= remedy["change"].keys()
    assert conflicts > 20 and changed >= {"rule", "role", "size", "k"}


def seats(role, reason):
    return next((count for count in (2, 3) if f"{role!r} {count} times" in reason), 1)


@each_objective
def test_why_says_who_is_ruled_out(objective):
    verdicts = set()
    for seed, case in cases(0, 25, 2, objective):
        answer, teams = case.search(), case.teams()
        for user in answer.graph.ids if case.rules or case.roles else ():
            found = mac_neo.why(answer, user)
            assert (found["verdict"] == "ruled_out") == (not any(user in team for team in teams)), (
                seed,
                user,
            )
            if found["change"] and not answer.reason:
                assert case.search(**found["change"]).shares[user] > 0, (seed, user)
            verdicts.add(found["verdict"])
    assert verdicts == {"ruled_out", "outscored", "sometimes", "always"}


def test_the_answer_is_the_same_for_any_number_of_threads():
    for _, case in cases(0, 30, 4, "mean"):
        one, many = (case.search(threads=threads).to_dict() | {"seconds": 0} for threads in (1, 8))
        assert one == many


def test_when_the_budget_ends_no_team_is_better_than_the_gap_says():
    gaps = []
    for seed, case in cases(0, 60, 3, "mean"):
        answer, teams = case.search(seconds=0), case.teams()
        for partition in answer.unproved:
            team = set(partition.communities[0])
            assert team in teams and not partition.proved and not answer.complete, seed
            for corner in partition.cells[0].corners:
                scores = case.scores(corner)
                lead = max(case.value(each, scores) for each in teams) - case.value(team, scores)
                assert lead <= partition.gap + 1e-9, seed
                gaps.append(lead)
    assert max(gaps) > 0


def searching():
    """The threads that are inside a search for a team."""
    return [frame for frame in sys._current_frames().values() if frame.f_code.co_name.endswith("_team")]


@each_objective
def test_cancelling_reaches_into_the_branch_and_bound(objective):
    rng = np.random.default_rng(0)
    edges = np.argwhere(np.triu(rng.random((300, 300)) < 0.15, 1))
    graph = mac_neo.Graph(map(str, range(300)), edges, dict(zip("abc", rng.random((3, 300)))))
    asked = {"k": 6, "size": 24, "weights": ["a", "b", "c"], "rule": "sum(a) <= 9", "objective": objective}
    mac_neo.search(graph, **asked | {"k": 1}, seconds=0)  # compiles
    began = time.monotonic()

    def cancel(step, done):
        if time.monotonic() > began + 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mac_neo.search(graph, **asked, seconds=None, progress=cancel)
    while searching() and time.monotonic() < began + 30:
        time.sleep(0.01)
    assert not searching()
