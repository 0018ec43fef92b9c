"""What can be lost by taking the pick, in words."""

from typing import TYPE_CHECKING

from mac_neo.engine.budget import MEMORY, SECONDS
from mac_neo.engine.question.wording import percent

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer


def risk_of(answer: "Answer") -> str:
    """The most that the pick can lose, in words."""
    return _known_risk(answer) if answer.complete else f"{caution_of(answer)} {_known_risk(answer)}"


def caution_of(answer: "Answer") -> str:
    """How little the pick of an incomplete answer rests on, and what to do about it."""
    # Of what ended the search, a saved answer keeps only the warning.
    spent = MEMORY if any(each.startswith("The memory budget") for each in answer.warnings) else SECONDS
    ways = f"raise {spent}, or narrow the ranges" if spent.is_at_hand else "narrow the ranges"
    doubt = (
        f"The pick rests on only the {percent(answer.coverage)} of your weights that were settled, "
        "and may be poor at the rest"
        if answer.coverage
        else "None of your weights were settled, so the pick may be poor"
    )
    return f"{doubt}. For a safer pick, {ways}."


def _known_risk(answer: "Answer") -> str:
    pick = answer.picked
    assert pick
    score, where = (
        answer.problem.objective_words,
        "your weights" if answer.complete else "the settled weights",
    )
    if pick.regret is None:
        bound = (
            f"Another's {score} is at most {pick.gap:.3g} higher there."
            if pick.gap
            else "A better one may exist."
        )
        return f"It is the best that was found for {percent(pick.share)} of the weights. {bound}"
    if answer.partition_count == 1:
        return f"It is the best at all of {where}."
    scale = "" if answer.question.scale == "none" else " on a scale from 0 to 1"
    return (
        f"It is the best for {percent(pick.share)} of the weights. Anywhere in {where}, its {score} is "
        f"at most {pick.regret:,.3g} below the best group's{scale}. No other group here risks less."
    )
