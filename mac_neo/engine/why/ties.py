"""Where scores tie, a user can be in although no cell has them, or out although all do.

To overturn a cell's answer, a rival must reach the score of one of its members: the kind of search says
whose, as a `Challenge`. So each cell is cut down to where all of some rival do. That leaves a face or a
corner, or the whole cell if users tie throughout. If nothing is left of any cell, no tie matters.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partitions
from mac_neo.engine.answer.problem import Challenge, Problem
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress

LEAST_SECONDS, MOST_SECONDS = 0.3, 3.0
NEARLY = 1e-10  # wider than the rule for ties, so that the rounding of a corner hides none
MOST_POINTS = 500  # that span a part of a cell
MOST_TRIED = 16  # points of one part, or corners of the region
LARGEST_DENOMINATOR = 10**5


class Ties(NamedTuple):
    """What ties do to a user who is in all the settled cells of an answer, or in none."""

    overturned: np.ndarray | None = None  # weights at which the opposite holds
    by_id: np.ndarray | None = None  # weights at which it would, were the ids in another order
    ruled_out: bool = False  # it is proved that there are no such weights


def ties_of(answer: Answer, user: int, budget: Budget, progress: Progress) -> Ties:
    """For an answer that was just carved."""
    problem, is_in = answer.problem, bool(answer.user_shares[user])
    budget = budget.left(min(LEAST_SECONDS, budget.seconds), MOST_SECONDS)
    by_id, ruled_out = None, False

    def check_time() -> None:
        progress("Looking for ties", 0)
        if budget.elapsed >= budget.seconds:
            raise OutOfTime

    def differs(weights: np.ndarray) -> bool:
        nonlocal by_id
        check_time()
        try:
            (best, *_) = problem.chain_at(weights, (), budget.left(0, budget.seconds))
        except MacNeoError:  # the time ended in a hard search
            raise OutOfTime from None
        if not best.proved:
            raise OutOfTime
        if (user in best.positions) != is_in:
            return True
        if by_id is None and problem.ids_decide(user, best.positions, weights):
            by_id = weights
        return False

    with suppress(OutOfTime):
        # The region's own corners come first: they are round, and most ties are where a weight is 0.
        corners = problem.region.cell.corners
        for weights in _typeable(answer, corners[:MOST_TRIED] if answer.complete else corners[:0]):
            if differs(weights):
                return Ties(overturned=weights)
        by_id, in_doubt = None, False  # a cell's middle says more, if they tie all over it
        for part in _contested(answer, user, check_time):
            in_doubt = True
            for weights in _typeable(answer, np.vstack([part.mean(axis=0), part[:MOST_TRIED]])):
                if differs(weights):
                    return Ties(overturned=weights)
        ruled_out = not in_doubt or not (problem.region.dimensions or by_id is not None)
    return Ties(by_id=by_id, ruled_out=ruled_out)


def _contested(answer: Answer, user: int, check_time: Callable[[], None]) -> Iterator[np.ndarray]:
    """The parts of cells, borders included, in which a rival ties. Each is given by points that span it."""
    assert isinstance(answer.partitions, Partitions)
    problem, cells, latest = answer.problem, answer.partitions.flat_cells(), None
    for cell in cells.partitions.argsort(kind="stable"):
        check_time()
        if cells.partitions[cell] != latest:
            latest = cells.partitions[cell]
            members = answer.partitions[latest].communities[0].positions
        corners = cells.corners[slice(*cells.starts[cell : cell + 2, 0])]
        scores = corners.mean(axis=0) @ (problem.comparable[:, members] - problem.comparable[:, members[:1]])
        for challenge in problem.challenges(user, members[scores.argsort(kind="stable")]):
            yield from _reached(problem, challenge, corners, check_time)
        yield from (corner[None] for corner in problem.tied_corners(user, members, corners))


def _reached(
    problem: Problem, challenge: Challenge, corners: np.ndarray, check_time: Callable[[], None]
) -> Iterator[np.ndarray]:
    """Branch on a rival's member who falls short somewhere: keep to where they do not, or do without them."""
    if _leads(problem, challenge.needed, challenge.key, corners).max(axis=1).min(initial=0) < 0:
        return
    everybody = np.arange(len(problem.graph))
    waiting = [(corners, np.ones(len(everybody), bool))]
    while waiting:
        check_time()
        points, allowed = waiting.pop()
        leads = _leads(problem, everybody, challenge.key, points)
        leads[challenge.exempt] = 0
        allowed = allowed & (leads.max(axis=1) >= 0)
        if not allowed[challenge.needed].all() or not len(rival := challenge.rival_among(allowed)):
            continue
        short = rival[leads[rival].min(axis=1) < 0]
        if not len(short) or len(points) > MOST_POINTS:
            yield points
            continue
        weakest = short[leads[short].max(axis=1).argmin()]
        waiting += [(points, allowed & (everybody != weakest)), (_clipped(points, leads[weakest]), allowed)]


def _leads(problem: Problem, users: np.ndarray, key: int, points: np.ndarray) -> np.ndarray:
    """By how much each user outscores the key at each point, with 0 for a tie."""
    differences = (problem.comparable[:, users] - problem.comparable[:, [key]]).T
    leads = differences @ points.T
    return np.where(np.abs(leads) > NEARLY * (np.abs(differences) @ points.T), leads, 0.0)


def _clipped(points: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """Points that span the part in which the lead is not negative."""
    crossings = [
        (points[below] * leads[above] - points[above] * leads[below]) / (leads[above] - leads[below])
        for above, below in product(np.flatnonzero(leads > 0), np.flatnonzero(leads < 0))
    ]
    return np.vstack([points[leads >= 0], *crossings])


def _typeable(answer: Answer, points: np.ndarray) -> list[np.ndarray]:
    """The points as `at` would read them, the shortest to write first. Simple fractions are made exact."""
    listed = dict.fromkeys(tuple(map(_exact, point)) for point in points.tolist())
    return [answer.weight_vector(point) for point in sorted(listed, key=lambda point: len(str(point)))]


def _exact(weight: float) -> float:
    simple = float(Fraction(weight).limit_denominator(LARGEST_DENOMINATOR))
    return simple if abs(simple - weight) <= 1e-13 * weight else weight
