"""The verdict on a user of the core: in always, sometimes or never, and at which weights they would be."""

from decimal import Decimal
from typing import TypedDict

import numpy as np

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.engine.answer.partitions import Partitions
from mac_neo.engine.answer.remedy import Change
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, SECONDS, Budget
from mac_neo.engine.graph import position_of
from mac_neo.engine.question import TOLERANCE, named
from mac_neo.engine.question.checks import check_one_user
from mac_neo.engine.question.wording import make_them_a_query_user, meets
from mac_neo.engine.why.names import identify
from mac_neo.engine.why.nearest import (
    Nearest,
    inside_a_cell,
    just_inside,
    nearest_anywhere,
    nearest_in,
    searched,
)
from mac_neo.engine.why.ties import MOST_SECONDS, Ties, ties_of
from mac_neo.engine.why.widening import widening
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


def never_a_member(user: str) -> Verdict:
    message = f"Never a member, since the question is measured from them: take them out of {named('around')}."
    return verdict(user, "filtered", message)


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
    (user, doubt), budget = identify(answer, check_one_user(user)), Budget(seconds, memory, threads)
    start = answer.problem.region.cell.corners.mean(axis=0) if at is None else answer.weight_vector(at)
    found = _explain(answer, user, start, budget, progress)
    found["message"] += doubt
    return found


def _explain(answer: Answer, user: str, start: np.ndarray, budget: Budget, progress: Progress) -> Verdict:
    if user in answer.question.exclude:
        return verdict(user, "filtered", f"Excluded by the question: take them out of {named('exclude')}.")
    if user in answer.question.around:
        return never_a_member(user)
    if user not in position_of(answer.graph):
        cause = "Not among the users that this answer chose from"
        return verdict(user, "outside_core", f"{cause}: ask the dataset why, with the same question.")
    if answer.reason and not answer.complete:
        raise MacNeoError(answer.reason)
    if not answer.shares[user] and (found := _ruled_out(answer, user, budget, progress)):
        return found
    if answer.reason:
        message = f"In the core, but no weights give a {answer.problem.noun}. {answer.reason}"
        return verdict(
            user, "outscored", message, change=next((each["change"] for each in answer.remedies), None)
        )
    if user in answer.question.query:
        return verdict(user, "always", "In at all of your weights, as a query user.", share=1.0)
    # A stored answer may lack cells, and those of local search may have gaps.
    asked, is_stored = answer, not isinstance(answer.partitions, Partitions)
    if (is_stored or answer.question.may_leave_gaps) and not (
        answer.complete and answer.shares[user] in (0, 1)
    ):
        answer = _carved(answer, budget, progress)
    if not answer.coverage:
        raise MacNeoError(f"The budget ended before any of the weights were settled. Raise {SECONDS}.")
    if answer.shares[user] == answer.coverage:
        return _always(answer, user, budget, progress)
    if answer.shares[user]:
        return _sometimes(answer, user, start)
    found, offered = _never(answer, user, start, budget, progress)
    if offered:
        found["change"] = widening(asked, user, offered, budget, progress)
    return found


def _ruled_out(answer: Answer, user: str, budget: Budget, progress: Progress) -> Verdict | None:
    conditions = answer.problem.conflict(budget, progress, position_of(answer.graph)[user])
    if conditions is None:
        return None
    fault = meets(conditions) if conditions else "has enough friendships"
    return verdict(user, "ruled_out", f"No {answer.problem.noun} of this size with them {fault}.")


def _carved(answer: Answer, budget: Budget, progress: Progress) -> Answer:
    if isinstance(answer.partitions, Partitions) and answer.question.algorithm == "carve":
        return answer
    return searched(answer, answer.question, budget.left(0, budget.seconds), progress)


def _ties(answer: Answer, user: str, budget: Budget, progress: Progress) -> Ties:
    carved = _carved(answer, budget.left(0, MOST_SECONDS), progress)
    if not carved.coverage or carved.shares[user] != (carved.coverage if answer.shares[user] else 0):
        return Ties()  # one of the two searches was cut short
    ties = ties_of(carved, position_of(answer.graph)[user], budget, progress)
    return ties._replace(ruled_out=ties.ruled_out and (carved is answer or carved.complete))


def _always(answer: Answer, user: str, budget: Budget, progress: Progress) -> Verdict:
    ties = _ties(answer, user, budget, progress) if answer.problem.ties_exclude else Ties(ruled_out=True)
    if ties.overturned is not None:
        rest = f", except where scores tie and ids decide, such as {_spelt(answer, ties.overturned)}."
        return verdict(user, "always", f"In at {_yours(answer)}{rest}", share=answer.shares[user])
    message = f"In at all of {_yours(answer)}."
    if not ties.ruled_out:
        message = f"In at all of {_yours(answer)} at which no scores tie."
    if ties.by_id is not None:
        message += f" Ids decide for them where scores tie, such as {_spelt(answer, ties.by_id)}."
    return verdict(user, "always", message, share=answer.shares[user])


def _sometimes(answer: Answer, user: str, start: np.ndarray) -> Verdict:
    assert isinstance(answer.partitions, Partitions)
    share, nearest = answer.shares[user], nearest_in(answer, position_of(answer.graph)[user], start)
    assert nearest
    best = answer.at(start.tolist(), seconds=answer.problem.glance_seconds)[0]
    here = best.proved and user in best and inside_a_cell(answer.partitions.flat_cells(), start)
    shown, given = just_inside(user, Nearest(0, start, start, answer) if here else nearest, DIGITS)
    part = _percent(share) if answer.complete else f"at least {_percent(share)}"
    which = "such as" if user in best else "the nearest being"
    message = f"In at {part} of your weights, {which} {_spelt(answer, shown)}."
    return verdict(user, "sometimes", message, share=share, weights=start if here else given)


def _never(
    answer: Answer, user: str, start: np.ndarray, budget: Budget, progress: Progress
) -> tuple[Verdict, list[np.ndarray]]:
    """The verdict on a user whom no cell has, and the weights that it offers from a cell elsewhere."""
    ties = _ties(answer, user, budget, progress)
    nearest, widest = nearest_anywhere(answer, position_of(answer.graph)[user], start, budget, progress)
    if nearest:
        shown, given = just_inside(user, nearest, DIGITS)
        elsewhere = f"In from {_spelt(answer, shown)}{_limit_passed(answer, given)}"
        message = f"{_out_of_yours(answer, ties)}. {elsewhere}."
        return verdict(user, "outscored", message, weights=given), [shown, given]
    if not widest.complete:
        message = (
            f"{_out_of_yours(answer, ties)}, and none found elsewhere within the budget: raise {SECONDS}."
        )
        return verdict(user, "outscored", message, weights=ties.overturned), []
    if ties.overturned is None:
        further = _ties(widest, user, budget, progress)
        ties = further if ties.by_id is None else further._replace(by_id=ties.by_id, ruled_out=False)
    remedy = f"{answer.problem.more_room()}, or {make_them_a_query_user()}"
    return verdict(user, "outscored", _out_of_all(answer, ties, remedy), weights=ties.overturned), []


def _out_of_yours(answer: Answer, ties: Ties) -> str:
    if ties.overturned is not None:
        return f"At {_yours(answer)}, in only where scores tie, such as {_spelt(answer, ties.overturned)}"
    if ties.by_id is not None:
        return f"No share of {_yours(answer)}: {_loses_on_id(answer, ties.by_id)}"
    return f"Not in at any of {_yours(answer)}" + ("" if ties.ruled_out else ", ties aside")


def _out_of_all(answer: Answer, ties: Ties, remedy: str) -> str:
    if ties.overturned is not None:
        where = _spelt(answer, ties.overturned) + _limit_passed(answer, ties.overturned)
        return f"In only where scores tie, such as {where}. For more than that, {remedy}."
    if ties.by_id is not None:
        where = _loses_on_id(answer, ties.by_id) + _limit_passed(answer, ties.by_id)
        return f"No share of any weights, yours or not: {where}. To have them in, {remedy}."
    if ties.ruled_out:
        return f"Outscored at all weights, yours or not: {remedy}."
    return f"Outscored wherever no scores tie, at your weights or others: {remedy}."


def _loses_on_id(answer: Answer, weights: np.ndarray) -> str:
    loss, rule = answer.problem.tie_loss, answer.problem.tie_rule
    return f"they lose on {loss}, as scores tie at {_spelt(answer, weights)} and {rule}"


def _yours(answer: Answer) -> str:
    if answer.complete:
        return "your weights"
    return f"the {_percent(answer.coverage)} of your weights that were settled"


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
    """With every digit, since a tie is lost by rounding."""
    percents = (Decimal(repr(abs(weight))).scaleb(2).normalize() for weight in weights.tolist())
    return ", ".join(f"{name} = {percent:f}%" for name, percent in zip(answer.question.ranges, percents))


def _percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else "over 99.9%" if share > 0.999 else f"{100 * share:.3g}%"
