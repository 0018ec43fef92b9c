"""Columns of numbers as data teams have them, and a check of answers in exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pytest

from tests.engine.brute import chain, k_core, random_instance


def stars(rng, users, d):
    return rng.integers(1, 6, (users, d)).astype(float)


def beside_stars(column):
    def make(rng, users, d):
        values = stars(rng, users, d)
        values[:, rng.integers(d)] = column(rng, users)
        return values

    return make


def percentages(rng, users, d):
    parts = stars(rng, users, d)
    return 100 * parts / parts.sum(axis=1, keepdims=True)


def multiples(rng, users, d):
    values = stars(rng, users, d)
    values[:, 1] = values[:, 0] * rng.choice([0.1, 1.609344, 1 / 3, 1e9])
    return values


def sentinels(rng, users, d):
    values = stars(rng, users, d) + rng.integers(0, 3, (users, d)) / 10_000
    values[rng.random((users, d)) < 0.1] = rng.choice([9999999999999, -9999999999999, 3.4e38])
    return values


KINDS = {
    "money": beside_stars(lambda rng, users: 1e9 * rng.integers(1, 6, users)),
    "cents": beside_stars(
        lambda rng, users: 1e9 * rng.integers(1, 3, users) + rng.integers(0, 9, users) / 100
    ),
    "milliseconds": beside_stars(lambda rng, users: 1.7e12 + rng.integers(0, 6, users)),
    "constant": beside_stars(lambda rng, users: 1e9),
    "means": lambda rng, users, d: np.round(rng.integers(3, 16, (users, d)) / 3, 10),
    "thirds": lambda rng, users, d: rng.integers(3, 16, (users, d)) / 3,
    "float32": lambda rng, users, d: np.float32(4 + stars(rng, users, d) / 10).astype(float),
    "percentages": percentages,
    "multiples": multiples,
    "sentinels": sentinels,
}


def awkward_instance(kind, seed):
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    d, users = 2 + seed % 4, int(rng.integers(5, [15, 13, 10, 8][seed % 4]))
    instance = random_instance(int(rng.integers(2**31)), d=d, users=users, k=int(rng.integers(1, 3)))
    instance.values = KINDS[kind](rng, users, d)
    if rng.random() < 0.6:  # query users who score well let the peel run long
        instance.values[[int(user) for user in instance.query]] = instance.values.max(axis=0)
    if rng.random() < 0.6:
        instance.weights, instance.where = dict.fromkeys(instance.weights), []
    return instance


def exact_chain(instance, weights, cohesive=k_core):
    """Numbers count as they print. Scores that differ by the rounding of the weights alone are equal."""
    weights, scores = [Fraction(weight) for weight in weights], {}
    rows = [[Fraction(repr(value)) for value in row] for row in instance.values.tolist()]
    for user, row in enumerate(rows):
        for equal in rows[: user + 1]:
            terms = [weight * (ours - theirs) for weight, ours, theirs in zip(weights, row, equal)]
            if abs(sum(terms)) * 10**14 <= sum(map(abs, terms)):
                break
        scores[str(user)] = sum(weight * value for weight, value in zip(weights, equal))
    return chain(instance.graph, scores, instance.query, instance.k, instance.top, cohesive)


def clearance(cell, point, fixed):
    """How far inside a cell a point is, relative to the sizes of the terms."""
    rows = cell.halfspaces[: len(cell.halfspaces) - 2 * fixed]
    return (rows @ point / (np.abs(rows) @ point)).min(initial=1)


def check_exactly(instance, answer, cohesive=k_core, points=6):
    rng, region = np.random.default_rng(0), answer.problem.region
    if answer.reason:
        assert not exact_chain(instance, region.cell.corners[0], cohesive)
        return
    assert answer.complete
    partitions, fixed = list(answer.partitions), len(region.equalities)
    assert sum(partition.share for partition in partitions) == pytest.approx(1, abs=1e-9)
    assert len({tuple(map(frozenset, p.communities)) for p in partitions}) == len(partitions)
    cells = [(partition, cell) for partition in partitions for cell in partition.cells]
    for index in rng.permutation(len(cells))[:points]:
        partition, cell = cells[index]
        inner = rng.dirichlet(np.ones(len(cell.corners))) @ cell.corners
        point = 0.99 * cell.corners[rng.integers(len(cell.corners))] + 0.01 * inner
        point = point if clearance(cell, point, fixed) > 1e-11 else partition.weights
        assert partition.communities == answer.at(point) == exact_chain(instance, point, cohesive)
    for _ in range(points // 2):
        point = rng.dirichlet(np.ones(len(region.cell.corners))) @ region.cell.corners
        (holder,) = [partition for partition, cell in cells if clearance(cell, point, fixed) >= 0]
        assert holder.communities == answer.at(point) == exact_chain(instance, point, cohesive)
