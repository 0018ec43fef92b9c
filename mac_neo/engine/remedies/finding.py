"""Finds the fewest changes that give a question an answer, and makes each as small as it can be."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple, Protocol

from mac_neo.engine.answer.remedy import Change, Relaxation, Remedy, changed
from mac_neo.engine.budget import SECONDS, Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.graph import Graph
from mac_neo.engine.question.asking import check_together
from mac_neo.engine.remedies.causes import cause, noun_of
from mac_neo.engine.remedies.relaxations import relaxations
from mac_neo.engine.remedies.trials import Trials
from mac_neo.errors import InputError

MOST_REMEDIES = 3
LEAST_SECONDS, MOST_SECONDS = 0.2, 10.0


class Outcome(Protocol):
    """A core, a search or a dominance graph, any of which may have nothing in it."""

    reason: str | None
    remedies: list[Remedy]

    @property
    def graph(self) -> Graph: ...


def _known_cause(empty: Outcome) -> str | None:
    """What only a search of the whole core can tell."""
    return getattr(empty, "conflict", None)


class Advice(NamedTuple):
    reason: str
    remedies: list[Remedy]


def time_for_advice(budget: Budget) -> Budget:
    """What the search has left, within bounds."""
    return budget.left(LEAST_SECONDS, MOST_SECONDS)


def advice(trials: Trials, empty: Outcome) -> Advice:
    """If time runs out once the cause is known, it has the remedies found so far."""
    reason, found = _known_cause(empty) or cause(trials, len(empty.graph)), remedies(trials)
    if trials.around.was_cut_short or trials.is_late:
        reason += f" Time ran out while remedies were looked for: raise {SECONDS} for nearer ones."
    return Advice(reason, found)


def remedies(trials: Trials) -> list[Remedy]:
    """Nearest first. Each has been tried as it stands."""
    found: list[tuple[bool, float, Remedy]] = []
    with suppress(OutOfTime):
        for some in _sufficient(trials):
            change = _tightened(trials, some)
            if _works(trials, change) and all(change != other["change"] for *_, other in found):
                cost = sum(1 + each.cost(change) for each in some)
                remedy = Remedy(text=_sentence(trials, some, change), change=change)
                found.append((any(each.is_drastic for each in some), cost, remedy))
    return [remedy for *_, remedy in sorted(found, key=lambda each: each[:2])[:MOST_REMEDIES]]


def _sufficient(trials: Trials) -> Iterator[Sequence[Relaxation]]:
    """Sets of relaxations that give an answer at their loosest, with none of them needless."""
    every, found = relaxations(trials), list[Sequence[Relaxation]]()
    for drastic in (False, True):
        for count in range(1, len(every) + 1):
            # Beside a mild remedy, a drastic one is worth offering only if it is enough by itself.
            if len(found) >= MOST_REMEDIES or (drastic and found and count > 1):
                break
            for some in combinations([each for each in every if count == 1 or not each.stands_alone], count):
                options = {each.option for each in some}
                if len(options) < count or any(each.is_drastic for each in some) != drastic:
                    continue
                if not any(_makes_needless(other, some) for other in found) and trials.attempt(
                    _loosest(some)
                ):
                    found.append(some)
                    yield some


def _makes_needless(found: Sequence[Relaxation], some: Sequence[Relaxation]) -> bool:
    """A mild change to an option also stands for a drastic one."""
    options = {each.option for each in some if not each.stands_alone}
    return all(each in some or (each.option in options and not each.is_drastic) for each in found)


def _loosest(some: Sequence[Relaxation]) -> Change:
    return {name: value for each in some for name, value in each.loosest().items()}


def _tightened(trials: Trials, some: Sequence[Relaxation]) -> Change:
    change: Change = {}
    for place, relaxation in enumerate(some):
        others = change | _loosest(some[place + 1 :])
        change |= relaxation.tightest(lambda own, others=others: trials.attempt(others | own))  # type: ignore[misc]
    return change


def _works(trials: Trials, change: Change) -> bool:
    try:
        check_together(changed(trials.question, change))
    except InputError:
        return False
    return bool(trials.attempt(change))


def _sentence(trials: Trials, some: Sequence[Relaxation], change: Change) -> str:
    actions, subject, terms = (
        [each.words(change) for each in some if each.clause == clause]
        for clause in ("action", "subject", "terms")
    )
    if subject or terms:
        actions.append(" ".join(["ask for", *(subject or [f"a {noun_of(trials.question)}"]), *terms]))
    sentence = ", and ".join(actions)
    return f"{sentence[0].upper()}{sentence[1:]}."
