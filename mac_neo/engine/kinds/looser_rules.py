"""The changes to rules and roles that might give a team."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial

from mac_neo.engine.answer.remedy import Attempt, Change, Relaxation, first_that_works, most_kept
from mac_neo.engine.language.rules import Limit, parse_rule
from mac_neo.engine.question import Question
from mac_neo.engine.question.wording import joined

DIGITS = 4  # of a bound that is offered for a sum or a mean
MOST_LEAPS, MOST_PASSES = 24, 3  # to find a bound that works, and to find its digits
KEEPS_ONE_IN = re.compile(r'count\(user IN \["(?:""|[^"])*"\]\) = 1')


def looser_rules(question: Question) -> list[Relaxation]:
    """Each rule or role by itself, and then as few as it takes of each."""
    found: list[Relaxation] = [OneRuleLooser(question, text) for text in question.rule]
    found += [OneRoleFewer(question, text) for text in dict.fromkeys(question.role)]
    if question.rule:
        found.append(FewerRules(question))
    return [*found, FewerRoles(question)] if question.role else found


class FewerRules(Relaxation):
    option = "rule"

    def loosest(self) -> Change:
        return {"rule": None}

    def tightest(self, attempt: Attempt) -> Change:
        kept = most_kept(self.question.rule, lambda rules: attempt({"rule": rules}))
        dropped = [text for text in self.question.rule if text not in kept]
        return self._loosened(dropped[0], attempt) if len(dropped) == 1 else {"rule": kept or None}

    def cost(self, change: Change) -> float:
        """To move a bound is nearer than to drop one."""
        return 0.5 * (len(self.question.rule) - len(change["rule"] or ()))

    def words(self, change: Change) -> str:
        after = change["rule"] or ()
        if new := [text for text in after if text not in self.question.rule]:
            return f"loosen the rule to {new[0]!r}"
        dropped = [repr(text) for text in self.question.rule if text not in after]
        return f"drop the rule{'s' if len(dropped) > 1 else ''} {joined(dropped)}"

    def _loosened(self, text: str, attempt: Attempt) -> Change:
        """The rules, with the nearest bound in one of them that works; or else without that one."""
        rule = parse_rule(text)

        def with_limits(limits: Sequence[Limit]) -> Change:
            new = [rule.with_limits(tuple(limits))] if limits else []
            texts = [each for old in self.question.rule for each in (new if old == text else [old])]
            return {"rule": list(dict.fromkeys(texts)) or None}

        def attempt_with(place: int, *new: Limit) -> bool:
            return bool(attempt(with_limits([*limits[:place], *new, *limits[place + 1 :]])))

        # Any other bound on whether one user is in asks nothing.
        limits = [] if KEEPS_ONE_IN.fullmatch(text) else _as_inequalities(rule.limits)
        for place, limit in enumerate(limits):
            if limit.operator != "!=" and attempt_with(place):
                is_count = rule.measure.function in ("count", "distinct")
                nearest = _nearest(limit, is_count, partial(attempt_with, place))
                return with_limits([*limits[:place], *nearest, *limits[place + 1 :]])
        return with_limits([])


class OneRuleLooser(FewerRules):
    stands_alone = True

    def __init__(self, question: Question, text: str) -> None:
        super().__init__(question)
        self.text = text

    def loosest(self) -> Change:
        return {"rule": [text for text in self.question.rule if text != self.text] or None}

    def tightest(self, attempt: Attempt) -> Change:
        return self._loosened(self.text, attempt)


class FewerRoles(Relaxation):
    option = "role"

    def loosest(self) -> Change:
        return {"role": None}

    def tightest(self, attempt: Attempt) -> Change:
        return {"role": most_kept(self.question.role, lambda roles: attempt({"role": roles})) or None}

    def cost(self, change: Change) -> float:
        return 0.75 * (len(self.question.role) - len(change["role"] or ()))

    def words(self, change: Change) -> str:
        before, after = self.question.role, change["role"] or []
        dropped = [
            repr(text)
            if text not in after
            else f"{before.count(text) - after.count(text)} of the seats for {text!r}"
            for text in dict.fromkeys(before)
            if after.count(text) < before.count(text)
        ]
        return f"do without {joined(dropped)}"


class OneRoleFewer(FewerRoles):
    stands_alone = True

    def __init__(self, question: Question, text: str) -> None:
        super().__init__(question)
        self.text = text

    def loosest(self) -> Change:
        roles = list(self.question.role)
        roles.remove(self.text)
        return {"role": roles or None}

    def tightest(self, attempt: Attempt) -> Change:
        return self.loosest()


def _as_inequalities(limits: Sequence[Limit]) -> list[Limit]:
    if len(limits) == 1 and limits[0].operator == "=":
        return [Limit(">=", limits[0].number), Limit("<=", limits[0].number)]
    return list(limits)


def _nearest(limit: Limit, is_count: bool, works: Callable[[Limit], int]) -> list[Limit]:
    """The limit that is nearest to this one and works; nothing if only one that asks nothing does."""
    if limit.operator == "=":
        return []
    sign, operator = (1, "<=") if "<" in limit.operator else (-1, ">=")

    def at(bound: float) -> Limit:
        return Limit(operator, float(f"{sign * bound:.12g}") + 0.0)

    def works_at(step: float, steps: int) -> int:
        return works(at(steps * step))

    fails, leap = sign * limit.number, 1 if is_count else (abs(limit.number) or 1) / 16
    leaps = (fails + leap * 16**times for times in range(3 if is_count else MOST_LEAPS))
    if (holds := next((bound for bound in leaps if works(at(bound))), None)) is None:
        return []
    for _ in range(1 if is_count else MOST_PASSES):  # the digits of the bound that is found may be finer
        step = 1.0 if is_count else 10.0 ** (math.floor(math.log10(max(abs(fails), abs(holds)))) + 1 - DIGITS)
        first, last = math.floor(fails / step), math.ceil(holds / step)
        steps = first_that_works(range(first, last), partial(works_at, step))
        holds = (last if steps is None else steps) * step
        fails = holds - step
    return [] if is_count and sign < 0 and holds >= 0 else [at(holds)]
