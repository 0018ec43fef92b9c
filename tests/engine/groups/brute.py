"""Groups by trying every subset, with scores in rational arithmetic."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from tests.engine.brute import generic_point, random_instance


def is_group(graph, members, k):
    members = set(members)
    enough = all(len(members.intersection(graph[user])) >= k for user in members)
    return enough and nx.is_connected(graph.subgraph(members))


def all_groups(instance, size, k=None):
    others, asked = sorted(set(instance.graph) - set(instance.query)), len(instance.query)
    subsets = (
        {*instance.query, *added}
        for count in range(max(size[0] - asked, 0), size[1] - asked + 1)
        for added in combinations(others, count)
    )
    return [members for members in subsets if is_group(instance.graph, members, k or instance.k)]


def best_group(instance, groups, weights):
    """The one with the least sum of 2^rank. Scores that differ by the weights' rounding alone are equal."""
    exact = [sum(Fraction(w) * Fraction(x) for w, x in zip(weights, row)) for row in instance.values.tolist()]
    scores = [round(score + Fraction(1, 7 * 10**12), 12) for score in exact]
    ranking = sorted(instance.graph, key=lambda user: (-scores[int(user)], user))
    return min(groups, key=lambda group: sum(2 ** ranking.index(user) for user in group))


def group_instance(seed, **options):
    """An instance and a size. Query users are drawn at random, so most are not friends."""
    rng = np.random.default_rng(seed)
    instance = random_instance(seed, top=1, users=int(rng.integers(7, 14)), **options)
    most = max(instance.k + 1, len(instance.query)) + int(rng.integers(0, 6))
    return instance, (int(rng.choice([1, most, max(most - 2, 1)])), most)


def check_groups(instance, size, answer, points=12):
    groups, rng = all_groups(instance, size), np.random.default_rng(0)
    assert answer.complete and not answer.unproved
    assert bool(answer.reason) == (not groups) == (not answer.partitions)
    if not groups:
        return
    partitions = list(answer.partitions)
    assert sum(partition.share for partition in partitions) == pytest.approx(1, abs=1e-9)
    assert len({frozenset(partition.communities[0]) for partition in partitions}) == len(partitions)
    for user in instance.graph:
        share = sum(partition.share for partition in partitions if user in partition.communities[0])
        assert answer.shares[user] == pytest.approx(share, abs=1e-9)
    cells = [(partition, cell) for partition in partitions for cell in partition.cells]
    for index in rng.permutation(len(cells))[:points]:
        partition, cell = cells[index]
        point = 0.99 * cell.corners[rng.integers(len(cell.corners))] + 0.01 * generic_point(cell.corners, rng)
        assert partition.communities == [best_group(instance, groups, point)]
        for corner in cell.corners[:2]:  # on borders, where scores tie
            if np.array_equal(corner, corner.round(6)):
                assert answer.at(corner) == [best_group(instance, groups, corner)]
    for _ in range(points // 3):
        point = generic_point(answer.problem.region.cell.corners, rng)
        (holder,) = [partition for partition, cell in cells if (cell.halfspaces @ point >= -1e-13).all()]
        assert holder.communities == answer.at(point) == [best_group(instance, groups, point)]
