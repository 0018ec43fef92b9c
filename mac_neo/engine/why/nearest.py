"""The weights nearest to a point at which a user is in rank 1."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import FlatCells, Partitions
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.question import Question
from mac_neo.engine.solve import solve
from mac_neo.progress import Progress

FIRST_REACH, GROWTH = 0.05, 3
HEAVY = 1e5  # how much more it matters that a mix of corners sums to 1 than that it is near
WELL_INSIDE = 1e-9


class Nearest(NamedTuple):
    distance: float
    point: np.ndarray  # on the cell's border, unless it is the start
    witness: np.ndarray  # well inside that cell
    answer: Answer  # whose cell it is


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
            best = Nearest(distance, point, witness, answer)
    return best


def nearest_anywhere(
    answer: Answer, user: int, start: np.ndarray, budget: Budget, progress: Progress
) -> tuple[Nearest | None, Answer]:
    """At any weights, and the widest answer searched. If that is complete, nothing is nearer.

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
            return best, wider
        reach *= GROWTH


def searched(answer: Answer, question: Question, budget: Budget, progress: Progress) -> Answer:
    """Rank 1 of another question about an answer's core, by carving, which misses nothing."""
    return solve(Core(answer.graph), replace(question, top=1, algorithm="carve"), budget, progress)


def just_inside(user: str, nearest: Nearest, digits: Iterable[int]) -> list[np.ndarray]:
    """For each least number of decimals, the roundest weights nearby that have the user, inside a cell."""
    assert isinstance(nearest.answer.partitions, Partitions)
    cells = nearest.answer.partitions.flat_cells()
    return [_first_in(user, nearest, cells, fewest) for fewest in digits]


def inside_a_cell(cells: FlatCells, weights: np.ndarray) -> bool:
    """On a border, a user may be in by a tie alone."""
    failed = cells.planes @ weights <= WELL_INSIDE * (np.abs(cells.planes) @ weights)
    return bool((np.diff(np.append(0, failed.cumsum())[cells.starts[:, 1]]) == 0).any())


def _first_in(user: str, nearest: Nearest, cells: FlatCells, fewest_digits: int) -> np.ndarray:
    problem = nearest.answer.problem
    for weights in _rounded(nearest, fewest_digits):
        if weights.min() >= 0 and not problem.region.broken_limit(weights) and inside_a_cell(cells, weights):
            (best, *_) = problem.chain_at(weights, (), Budget(problem.glance_seconds))
            if not best.proved:  # nor would it be at the next, and the witness is proved already
                break
            if user in best:
                return weights
    return nearest.witness


def _rounded(nearest: Nearest, fewest_digits: int) -> Iterator[np.ndarray]:
    """A step towards the witness ends inside the cell, so with enough digits its rounding does too."""
    way = nearest.witness - nearest.point
    step = 10.0**-fewest_digits / (np.abs(way).max() or 1)
    for digits in range(fewest_digits, 13):
        for steps in (0.5, 1.5):
            weights = (nearest.point + way * min(steps * step, 1)).round(digits)
            weights[weights.argmax()] = round(1 - weights.sum() + weights.max(), digits)
            yield weights
