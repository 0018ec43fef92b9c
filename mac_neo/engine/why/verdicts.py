"""The verdict on a user of the core: in always, sometimes or never, and at which weights they would be."""

from typing import TypedDict

import numpy as np

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.engine.answer.partitions import Partitions
from mac_neo.engine.answer.remedy import Change
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, SECONDS, Budget
from mac_neo.engine.graph import position_of
from mac_neo.engine.question import TOLERANCE, named
from mac_neo.engine.question.checks import check_one_user
from mac_neo.engine.why.nearest import (
    Nearest,
    just_inside,
    nearest_anywhere,
    nearest_in,
    searched,
)
from mac_neo.errors import InputError, MacNeoError
from mac_neo.progress import Progress, silent

DIGITS = 2, 4  # the fewest decimals of weights in a message, and in `weights`


class Verdict(TypedDict):
    user: str
    verdict: str
    message: str
    share: float  # of the weights at which the user is in rank 1
    weights: list[float] | None  # the nearest at which they are, in the order of the attributes
    distance: float | None  # the least t that has them in range
    change: Change | None  # to the question, which takes away what keeps them out


def verdict(
    user: str,
    kind: str,
    message: str,
    *,
    share: float = 0.0,
    weights: np.ndarray | None = None,
    distance: float | None = None,
    change: Change | None = None,
) -> Verdict:
    listed = None if weights is None else weights.tolist()
    return Verdict(
        user=user,
        verdict=kind,
        message=message,
        share=share,
        weights=listed,
        distance=distance,
        change=change,
    )


def excluded(user: str) -> Verdict:
    return verdict(user, "filtered", f"Excluded by the question: take them out of {named('exclude')}.")


def why(
    answer: Answer,
    user: str,
    *,
    at: Point | None = None,
    seconds: float | None = DEFAULT_SECONDS,
    memory: float | None = DEFAULT_MEMORY,
    threads: int | None = None,
    progress: Progress = silent,
) -> Verdict:
    """Why a user, by id or by name, is in an answer or is not. It knows the answer's core, and nobody else.

    Args:
        at: the weights from which the nearest are measured; by default the middle of the region.
        seconds, memory, threads: the budget for searching outside the ranges.
    """
    if not isinstance(answer, Answer):
        raise InputError(f"Cannot explain a {type(answer).__name__}. Give the answer of a search.")
    user, budget = _id_in(answer, user), Budget(seconds, memory, threads)
    start = answer.problem.region.cell.corners.mean(axis=0) if at is None else answer.weight_vector(at)
    if user in answer.question.exclude:
        return excluded(user)
    if user not in position_of(answer.graph):
        cause = "Not among the users that this answer chose from"
        return verdict(user, "outside_core", f"{cause}: ask the dataset why, with the same question.")
    if answer.reason:
        if not answer.complete:
            raise MacNeoError(answer.reason)
        message = f"In the core, but no weights give a {answer.problem.noun}. {answer.reason}"
        return verdict(
            user, "outscored", message, change=next((each["change"] for each in answer.remedies), None)
        )
    stored = not isinstance(answer.partitions, Partitions)
    if (stored or answer.question.may_leave_gaps) and not (answer.complete and answer.shares[user] in (0, 1)):
        answer = searched(answer, answer.question, budget.left(0, budget.seconds), progress)
    return _in_the_core(answer, user, start, budget, progress)


def _id_in(answer: Answer, given: str) -> str:
    user = check_one_user(given)
    namesakes = [each for each, name in answer.names.items() if name == user]
    if user in position_of(answer.graph) or not namesakes:
        return user
    if len(namesakes) > 1:
        raise InputError(f"Several users are called {user!r}. Give one's id: {', '.join(namesakes[:7])}.")
    return namesakes[0]


def _in_the_core(answer: Answer, user: str, start: np.ndarray, budget: Budget, progress: Progress) -> Verdict:
    position, share = position_of(answer.graph)[user], answer.shares[user]
    if user in answer.question.query:
        return verdict(user, "always", "In at all of your weights, as a query user.", share=1.0)
    if not answer.coverage:
        raise MacNeoError(f"The budget ended before any of the weights were settled. Raise {SECONDS}.")
    yours = (
        "your weights"
        if answer.complete
        else f"the {_percent(answer.coverage)} of your weights that were settled"
    )
    if share == answer.coverage:
        return verdict(user, "always", f"In at all of {yours}.", share=share)
    if share:
        nearest = nearest_in(answer, position, start)
        assert nearest
        best = answer.at(start.tolist(), seconds=answer.problem.glance_seconds)[0]
        here = best.proved and user in best
        nearest = Nearest(0, start, start) if here else nearest
        shown, given = just_inside(answer, position, nearest, DIGITS, inside=True)
        part = _percent(share) if answer.complete else f"at least {_percent(share)}"
        which = "such as" if here else "the nearest being"
        message = f"In at {part} of your weights, {which} {_spelt(answer, shown)}."
        return verdict(user, "sometimes", message, share=share, weights=start if here else given)
    nearest, complete = nearest_anywhere(answer, position, start, budget, progress)
    if nearest:
        shown, given = just_inside(answer, position, nearest, DIGITS, inside=False)
        message = f"Not in at any of {yours}. In from {_spelt(answer, shown)}{_limit_passed(answer, given)}."
        return verdict(user, "outscored", message, weights=given)
    if not complete:
        message = f"Not in at any of {yours}, and none found elsewhere within the budget: raise {SECONDS}."
        return verdict(user, "outscored", message)
    remedy = answer.problem.more_room()
    return verdict(
        user, "outscored", f"Outscored at all weights, yours or not: {remedy}, or make them a query user."
    )


def _limit_passed(answer: Answer, weights: np.ndarray) -> str:
    ranges = answer.question.ranges
    misses = [max(low - weight, weight - high) for weight, (low, high) in zip(weights, ranges.values())]
    if max(misses) <= TOLERANCE:
        limit = answer.problem.region.broken_limit(weights)
        return f"; that breaks {limit}" if limit else ""
    axis = int(np.argmax(misses))
    name, (low, high) = list(ranges.items())[axis]
    end = f"ends at {100 * high:.10g}%" if weights[axis] > high else f"starts at {100 * low:.10g}%"
    return f"; your range of {name} {end}"


def _spelt(answer: Answer, weights: np.ndarray) -> str:
    return ", ".join(
        f"{name} = {100 * weight:.14g}%" for name, weight in zip(answer.question.ranges, weights)
    )


def _percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else "over 99.9%" if share > 0.999 else f"{100 * share:.3g}%"
