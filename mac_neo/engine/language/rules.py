"""Parses a rule: a measure of a whole team, its limits, and the property that `per` names."""

from functools import lru_cache
from typing import NamedTuple

from mac_neo.engine.language.meaning import check_syntax
from mac_neo.engine.language.parser import Parser
from mac_neo.engine.language.tree import COMPARISONS

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


class Measure(NamedTuple):
    function: str  # count, distinct, sum or avg
    argument: str  # a text of the language, or *
    call: str  # as it was typed
    per: str | None

    @property
    def text(self) -> str:
        return self.call if self.per is None else f"{self.call} per {self.per}"


class Limit(NamedTuple):
    operator: str  # with the measure on its left
    number: float

    def allows(self, value: float) -> bool:
        if value == self.number:
            return self.operator in ("<=", "=", ">=")
        return self.operator == "!=" or ("<" if value < self.number else ">") in self.operator


class Rule(NamedTuple):
    measure: Measure
    limits: tuple[Limit, ...]

    def with_limits(self, limits: tuple[Limit, ...]) -> str:
        """The text of the same rule with other numbers."""
        *before, last = ((limit.operator, repr(limit.number).removesuffix(".0")) for limit in limits)
        words = [f"{number} {_MIRRORED[operator]}" for operator, number in before] + [
            self.measure.call,
            *last,
        ]
        return " ".join(words if self.measure.per is None else [*words, "per", self.measure.per])


@lru_cache(256)
def parse_rule(text: str) -> Rule:
    """
    >>> rule = parse_rule("1 <= count(*) < 3 per team")
    >>> rule.measure.text, [tuple(limit) for limit in rule.limits]
    ('count(*) per team', [('>=', 1), ('<', 3)])
    """
    return _RuleParser(text).rule()


class _RuleParser(Parser):
    def rule(self) -> Rule:
        limits = []
        if self.next.kind != "word":
            number = self._number("count, sum or avg, as in 'count(*) <= 3 per team',")
            limits.append(Limit(_MIRRORED[self._comparison_sign()], number))
        function, argument, call = self._measure()
        if not limits or self.next.text in COMPARISONS:
            limits.append(Limit(self._comparison_sign(), self._number("a number")))
        per = None
        if self.next.kind == "word" and self.next.text.lower() == "per":
            self._advance()
            if self.next.kind == "end":
                raise self.expected("a property")
            per = self.text[self.next.start :].strip()
        elif self.next.kind != "end":
            raise self.expected("per, or the rule's end,", "Give each rule by itself")
        if function in ("sum", "avg") and any(limit.operator == "!=" for limit in limits):
            raise self.refusal("only a count takes !=. Use < or >")
        return Rule(Measure(function, argument, call, per), tuple(limits))

    def _measure(self) -> tuple[str, str, str]:
        start, function = self.next.start, self.next.text.lower()
        if self.next.kind != "word" or function not in ("count", "sum", "avg"):
            raise self.expected("count, sum or avg, as in 'count(*) <= 3 per team',")
        self._advance()
        self.require("(")
        if self.next.kind == "word" and self.next.text.lower() == "distinct":
            if function != "count":
                raise self.refusal("only count takes DISTINCT. Leave it out")
            function = self._advance().text.lower()
        first, depth = self.next, 1
        while depth := depth + {("symbol", "("): 1, ("symbol", ")"): -1}.get(self.next[:2], 0):
            if self.next.kind == "end":
                raise self.expected(")")
            self._advance()
        argument = self.text[first.start : self.next.start].strip()
        if not argument or (argument == "*" and function != "count"):
            raise self.refusal(f"expected a property at {self.text[first.start :][:20]!r}")
        if function == "count" and argument != "*":
            check_syntax(argument)
        return function, argument, self.text[start : self._advance().end]

    def _comparison_sign(self) -> str:
        if sign := self.take(*COMPARISONS):
            return sign
        raise self.expected("<, <=, =, >= or >")

    def _number(self, expected: str) -> float:
        place, number = self._place, self._constant()
        if isinstance(number, bool) or not isinstance(number, int | float):
            self._place = place
            raise self.expected(expected)
        return number
