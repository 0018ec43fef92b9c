"""The weights nearest to a point at which a user is in rank 1."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partitions
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.kinds import problem_of
from mac_neo.engine.question import Question
from mac_neo.engine.solve import solve
from mac_neo.progress import Progress

FIRST_REACH, GROWTH = 0.05, 3
HEAVY = 1e5  # how much more it matters that a mix of corners sums to 1 than that it is near


class Nearest(NamedTuple):
    distance: float
    point: np.ndarray  # on the cell's border, unless it is the start
    witness: np.ndarray  # well inside that cell


def nearest_in(answer: Answer, user: int, start: np.ndarray) -> Nearest | None:
    """Among the settled cells of an answer that was just searched."""
    assert isinstance(answer.partitions, Partitions)
    best, problem = None, answer.problem
    for bound, corners, witness in answer.partitions.near(user, start):
        if best and bound >= best.distance:
            break
        rows = np.vstack([(corners - start).T, np.full(len(corners), HEAVY)])
        mix = nnls(rows, np.append(np.zeros(len(start)), HEAVY))[0]
        point = mix @ corners / mix.sum()
        distance = float(np.linalg.norm(point - start))
        if (not best or distance < best.distance) and (
            problem.lists_members or problem.ranks_at(witness)[user] == 0
        ):
            best = Nearest(distance, point, witness)
    return best


def nearest_anywhere(
    answer: Answer, user: int, start: np.ndarray, budget: Budget, progress: Progress
) -> tuple[Nearest | None, bool]:
    """At any weights, and whether all that could be nearer were searched.

    All weights can have millions of partitions, so it searches ever larger boxes around the start.
    """
    reach = max(2 * np.abs(answer.problem.region.cell.corners - start).max(), FIRST_REACH)
    best = None
    while True:
        bounds = zip(np.maximum(start - reach, 0).tolist(), np.minimum(start + reach, 1).tolist())
        question = replace(answer.question, ranges=dict(zip(answer.question.attributes, bounds)), where=())
        wider = searched(answer, question, budget.left(0, budget.seconds), progress)
        found = nearest_in(wider, user, start)
        best = found if found and (not best or found.distance < best.distance) else best
        if not wider.complete or reach >= 1 or (best and best.distance <= reach):
            return best, wider.complete
        reach *= GROWTH


def searched(answer: Answer, question: Question, budget: Budget, progress: Progress) -> Answer:
    """Rank 1 of another question about an answer's core, by an algorithm that misses nothing."""
    algorithm = "carve" if question.may_leave_gaps else question.algorithm
    return solve(Core(answer.graph), replace(question, top=1, algorithm=algorithm), budget, progress)


def just_inside(
    answer: Answer, user: int, nearest: Nearest, digits: Iterable[int], *, inside: bool
) -> list[np.ndarray]:
    """For each least number of decimals, the roundest weights near those at which a search puts the user in.

    With `inside` they keep to the answer's region.
    """
    free = replace(answer.question, ranges=dict.fromkeys(answer.question.attributes, (0.0, 1.0)), where=())
    problem = answer.problem if inside else problem_of(replace(free, top=1), answer.graph, answer.values)
    return [_first_in(problem, answer.graph.ids[user], nearest, fewest) for fewest in digits]


def _first_in(problem: Problem, user: str, nearest: Nearest, fewest_digits: int) -> np.ndarray:
    for weights in _rounded(nearest, fewest_digits):
        if weights.min() >= 0 and not problem.region.broken_limit(weights):
            (best, *_) = problem.chain_at(weights, (), Budget(problem.glance_seconds))
            if not best.proved:  # nor would it be at the next, and the witness is proved already
                break
            if user in best:
                return weights
    return nearest.witness


def _rounded(nearest: Nearest, fewest_digits: int) -> Iterator[np.ndarray]:
    way = nearest.witness - nearest.point
    for digits in range(fewest_digits, 13):
        for steps in (0.5, 1.5):
            weights = (nearest.point + way * min(steps * 10.0**-digits / (np.abs(way).max() or 1), 1)).round(
                digits
            )
            weights[weights.argmax()] = round(1 - weights.sum() + weights.max(), digits)
            yield weights
