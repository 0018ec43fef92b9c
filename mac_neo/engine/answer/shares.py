"""Each user's share of the region: exact over the settled cells, or estimated over all of it."""

import math
from dataclasses import replace

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget
from mac_neo.engine.graph import Graph
from mac_neo.engine.weights.sampling import uniform_points

MOST_SAMPLES = 10_000
LEAST_SECONDS, MOST_SECONDS = 0.03, 2.0  # a search that overran its part still gets more than one sample
RISK = 0.05  # the chance that one user's estimate is off by more than the stated error


class Shares(dict[str, float]):
    """Lists the users who are in rank 1 somewhere, largest share first. Anybody else's share is 0."""

    def __missing__(self, user: str) -> float:
        return 0.0


def named_shares(graph: Graph, shares: np.ndarray) -> Shares:
    order = np.argsort(-shares.round(12), kind="stable")
    order = order[shares[order] > 0]
    return Shares(zip(map(graph.ids.__getitem__, order.tolist()), shares[order].tolist()))


def settled_shares(credit: np.ndarray, cells: int, volume: float, coverage: float) -> np.ndarray:
    """Counting cells keeps "always" and "never" exact, whatever the rounding of volumes."""
    between = np.minimum(np.maximum(credit[:, 0] / volume, 1e-300), coverage * (1 - 1e-15))
    return np.where(credit[:, 1] == cells, coverage, between) * (credit[:, 1] > 0)


def estimate_shares(
    problem: Problem, settled: np.ndarray, coverage: float, budget: Budget
) -> tuple[np.ndarray, float]:
    """Peel at uniform random weights until the time is up. Returns the shares and Hoeffding's error bound."""
    first_only = replace(problem, question=replace(problem.question, top=1))
    hits, samples = np.zeros(len(settled)), 0
    budget = budget.left(LEAST_SECONDS, MOST_SECONDS)
    for point in uniform_points(problem.region.cell, MOST_SAMPLES, np.random.default_rng(0)):
        hits += first_only.ranks_at(point) == 0
        samples += 1
        if budget.elapsed >= budget.seconds:
            break
    error = min(math.sqrt(math.log(2 / RISK) / (2 * samples)), 1 - coverage)
    return np.clip(hits / samples, settled, np.minimum(settled + 1 - coverage, 1.0)), error
