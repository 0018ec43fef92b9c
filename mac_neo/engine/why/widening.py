"""The change to a question's ranges that gives a user a share."""

import math
from dataclasses import replace

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.remedy import Change, changed
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.question import TOLERANCE
from mac_neo.engine.solve import solve
from mac_neo.engine.syntax import parse_where
from mac_neo.progress import Progress

LEAST_SECONDS = 1.0  # finding the weights may have taken the whole budget


def widening(
    answer: Answer, user: str, points: list[np.ndarray], budget: Budget, progress: Progress
) -> Change | None:
    """The ranges widened to hold the points, if a search of them then has the user in."""
    question = answer.question
    ranges = {
        name: _holding(*ends, weights) for (name, ends), weights in zip(question.ranges.items(), zip(*points))
    }
    change: Change = {"weights": ranges}
    if any(_breaks_constraint(answer, point) for point in points):
        change["where"] = None
    wider = changed(question, change)
    if wider == question:
        return None
    if not wider.may_leave_gaps:  # then later ranks have no bearing on the first
        wider = replace(wider, top=1)
    budget = budget.left(min(LEAST_SECONDS, budget.seconds), budget.seconds)
    return change if solve(Core(answer.graph), wider, budget, progress).shares[user] else None


def _holding(low: float, high: float, weights: tuple[float, ...]) -> list[float]:
    """An end that has to move goes to a whole per cent."""
    if min(weights) < low:
        low = math.floor(round(100 * min(weights), 12)) / 100
    if max(weights) > high:
        high = math.ceil(round(100 * max(weights), 12)) / 100
    return [low, high]


def _breaks_constraint(answer: Answer, weights: np.ndarray) -> bool:
    question = answer.question
    rows = (row for text in question.where for row in parse_where(text, question.attributes))
    return any(np.dot(row, weights) < -TOLERANCE for row in rows)
