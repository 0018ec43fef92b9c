"""Turns a question's rules and roles into the arrays of `Conditions`, and measures a team by them."""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from mac_neo.engine.graph import Graph, adjacency
from mac_neo.engine.language.evaluate import Column, comparable, evaluate
from mac_neo.engine.language.rules import Limit, Measure, Rule, parse_rule
from mac_neo.engine.language.tree import FUNCTIONS, Call, Node
from mac_neo.engine.properties import as_text
from mac_neo.engine.question import LARGEST_GROUP, Question
from mac_neo.engine.rules import Terms, columns_with_users, terms_in_core
from mac_neo.engine.teams import conditions as kinds
from mac_neo.engine.teams.conditions import DIGIT_BITS, NO_CLASS, Conditions, Rows

DOUBT = 1e-12  # of the sizes of a row's terms
MOST_DECIMALS = 6  # that are found without a look at each number


@dataclass
class Row:
    kind: int
    classes: np.ndarray | None  # None without `per`
    amounts: np.ndarray  # whole numbers: floats, or else Python's own
    bound: int


_latest: WeakKeyDictionary[Graph, "Rulebook"] = WeakKeyDictionary()


def rulebook_of(graph: Graph, question: Question) -> "Rulebook":
    """The steps of one search share it."""
    book = _latest.get(graph)
    if not book or book.question is not question:
        adjacency(graph)  # so that the copy has it too
        book = _latest[graph] = Rulebook(copy(graph), question)  # the graph itself would keep its entry alive
    return book


class Rulebook:
    """What a question's rules and roles come to for the users of one graph."""

    def __init__(self, graph: Graph, question: Question) -> None:
        self.graph, self.question = graph, question
        self.terms: Terms = terms_in_core(graph, question)
        self.rules = list(map(parse_rule, question.rule))
        self._columns = columns_with_users(graph) if question.rule or question.role else {}
        self._evaluated: dict[Node, Column] = {}

    @cached_property
    def can_fill(self) -> np.ndarray:
        """As (roles, users)."""
        rows = [self._column(self.terms.roles[text]).numbers == 1 for text in self.question.role]
        return np.array(rows, bool).reshape(len(rows), len(self.graph))

    @cached_property
    def lacking(self) -> dict[str, np.ndarray]:
        """For each number that is summed or averaged, marks the users who have none."""
        summed = (rule.measure for rule in self.rules if rule.measure.function in ("sum", "avg"))
        return {each.argument: ~np.isfinite(self._argument(each).numbers) for each in summed}

    def conditions(
        self, k: int, rules: list[Rule] | None = None, roles: list[int] | None = None
    ) -> Conditions:
        """Of all the rules and roles, or of some."""
        users = len(self.graph)
        rows = [row for rule in (self.rules if rules is None else rules) for row in self._rows(rule)]
        fills = self.can_fill if roles is None else self.can_fill[roles]
        bits = (fills.astype(np.uint64) << np.arange(len(fills), dtype=np.uint64)[:, None]).sum(
            axis=0, dtype=np.uint64
        )
        rough = [_rough(row) for row in rows]
        arrays = Rows(
            np.array([row.kind for row in rows], np.int64),
            np.array([row.classes is not None for row in rows], bool),
            np.array([bound for _, bound in rough], float),
            np.array(
                [np.zeros(users) if row.classes is None else row.classes for row in rows], np.int32
            ).reshape(len(rows), users),
            np.array([amounts for amounts, _ in rough], float).reshape(len(rows), users),
        )
        return Conditions(*adjacency(self.graph), k, bits, len(fills), arrays, _digits(rows, users))

    def sizes(self, rules: list[Rule] | None = None) -> list[int]:
        """Those of the question that whole classes can add up to. A search would be slow to see it."""
        assert self.question.size
        sizes, rules = (
            set(range(self.question.size[0], self.question.size[1] + 1)),
            self.rules if rules is None else rules,
        )
        for per in {rule.measure.per for rule in rules if rule.measure.per and rule.measure.argument == "*"}:
            if self._column(self.terms.classes[per]).present.all():
                each, classes = _counts(rules, "count", "*", per), _counts(rules, "distinct", per, None)
                totals, reached = {0}, set()
                for number in range(1, max(sizes, default=0) + 1):
                    totals = {
                        total + count for total in totals for count in each if total + count <= max(sizes)
                    }
                    reached |= totals if number in classes else set()
                sizes &= reached
        return sorted(sizes)

    def filling(self, members: np.ndarray) -> list[int]:
        """The member for each role."""
        holders: dict[int, int] = {}  # the role, by member

        def place(role: int, tried: set[int]) -> bool:
            fit = [user for user in members.tolist() if self.can_fill[role, user]]
            for user in sorted(fit, key=holders.__contains__):
                if user not in tried:
                    tried.add(user)
                    if user not in holders or place(holders[user], tried):
                        holders[user] = role
                        return True
            return False

        for role in range(len(self.can_fill)):
            place(role, set())
        return sorted(holders, key=holders.__getitem__)

    def measures(self, members: np.ndarray) -> dict[str, Any]:
        """By each measure's text, its value; with `per`, its value by class."""
        found: dict[str, Any] = {}
        for measure in (rule.measure for rule in self.rules):
            if measure.per is None:
                found[measure.text] = self._value(measure, members)
                continue
            tree, values = self.terms.classes[measure.per], {}
            classes, labels = self._classes(tree), self._column(tree).values
            for class_ in sorted(set(classes[members].tolist()) - {NO_CLASS}):
                them = members[classes[members] == class_]
                label = _label(labels[them[0]], tree)
                while label in values:  # such as the number 1 and the text "1"
                    label += "'"
                values[label] = self._value(measure, them)
            found[measure.text] = dict(sorted(values.items()))
        return found

    def _value(self, measure: Measure, members: np.ndarray) -> float:
        if measure.function == "count":
            return int(self._passing(measure)[members].sum())
        if measure.function == "distinct":
            return len(set(self._classes(self.terms.arguments[measure])[members].tolist()) - {NO_CLASS})
        total = sum(map(_exact, _numbers(self._argument(measure), members)), Fraction(0))
        total /= len(members) if measure.function == "avg" else 1
        return int(total) if total.denominator == 1 else float(total)

    def _rows(self, rule: Rule) -> Iterator[Row]:
        measure = rule.measure
        classes = None if measure.per is None else self._classes(self.terms.classes[measure.per])
        for limit in rule.limits:
            if measure.function == "distinct":
                yield from _distinct_rows(classes, self._classes(self.terms.arguments[measure]), limit)
            elif measure.function == "count":
                yield from _sum_rows(
                    classes, self._passing(measure).astype(float), _exact(limit.number), limit.operator
                )
            else:
                amounts, bound = _whole(self._argument(measure), _exact(limit.number))
                if measure.function == "avg":  # the differences from the bound add up to at least 0
                    amounts, bound = amounts - (bound if amounts.dtype == object else float(bound)), 0
                yield from _sum_rows(classes, amounts, Fraction(bound), limit.operator)

    def _passing(self, measure: Measure) -> np.ndarray:
        return (
            np.ones(len(self.graph), bool)
            if measure.argument == "*"
            else self._argument(measure).numbers == 1
        )

    def _argument(self, measure: Measure) -> Column:
        return self._column(self.terms.arguments[measure])

    def _classes(self, tree: Node) -> np.ndarray:
        """A number for each distinct value."""
        numbers: dict[Any, int] = {}
        column = self._column(tree)
        held = zip(column.values.tolist(), column.present.tolist())
        return np.array(
            [numbers.setdefault(comparable(value), len(numbers)) if has else NO_CLASS for value, has in held],
            np.int32,
        )

    def _column(self, tree: Node) -> Column:
        if tree not in self._evaluated:
            self._evaluated[tree] = evaluate(tree, self._columns, len(self.graph))
        return self._evaluated[tree]


def _counts(rules: list[Rule], function: str, argument: str, per: str | None) -> set[int]:
    """The values from 1 up that the rules allow of one count."""
    asked = (rule for rule in rules if (*rule.measure[:2], rule.measure.per) == (function, argument, per))
    limits = [limit for rule in asked for limit in rule.limits]
    return {count for count in range(1, LARGEST_GROUP + 1) if all(limit.allows(count) for limit in limits)}


def _label(value: Any, tree: Node) -> str:
    is_test = isinstance(tree, Call) and tree.name not in (*"+-*/", *FUNCTIONS)
    if is_test or isinstance(value, bool):
        return "true" if value else "false"
    return f"[{as_text(value)}]" if isinstance(value, list) else as_text(value)


def _numbers(column: Column, users: Any = slice(None)) -> list[float]:
    """Whole numbers as they are stored, which a float may not hold. Those who have none get 0."""
    pairs = zip(column.values[users].tolist(), column.numbers[users].tolist())
    return [
        value if type(value) is int else number if math.isfinite(number) else 0 for value, number in pairs
    ]


def _exact(number: float) -> Fraction:
    """The decimal that it prints as."""
    return Fraction(Decimal(repr(number)))


def _whole(column: Column, bound: Fraction) -> tuple[np.ndarray, int]:
    """The numbers and the bound, all times one factor that makes them whole."""
    numbers = np.where(np.isfinite(column.numbers), column.numbers, 0.0)
    largest = max(float(np.abs(numbers).max(initial=0)), abs(float(bound)))
    for factor in (10**decimals for decimals in range(MOST_DECIMALS + 1)):
        if largest * factor >= 2**45:
            break
        whole = np.rint(numbers * factor)
        if (bound * factor).denominator == 1 and (whole / factor == numbers).all():
            return whole, int(bound * factor)
    exact = list(map(_exact, _numbers(column)))
    factor = math.lcm(bound.denominator, *{each.denominator for each in exact})
    return np.array([int(each * factor) for each in exact], object), int(bound * factor)


def _sum_rows(
    classes: np.ndarray | None, amounts: np.ndarray, bound: Fraction, operator: str
) -> Iterator[Row]:
    if operator == "!=":
        if bound.denominator == 1:
            yield Row(kinds.UNEQUAL, classes, amounts, int(bound))
        return
    if operator in (">=", ">", "="):
        yield Row(
            kinds.AT_LEAST, classes, amounts, math.floor(bound) + 1 if operator == ">" else math.ceil(bound)
        )
    if operator in ("<=", "<", "="):
        yield Row(
            kinds.AT_LEAST,
            classes,
            -amounts,
            math.floor(-bound) + 1 if operator == "<" else math.ceil(-bound),
        )


def _distinct_rows(classes: np.ndarray | None, values: np.ndarray, limit: Limit) -> Iterator[Row]:
    for row in _sum_rows(classes, np.ones(1), _exact(limit.number), limit.operator):
        if row.kind == kinds.UNEQUAL:
            yield Row(kinds.DISTINCT_UNEQUAL, classes, values, row.bound)
        elif row.amounts[0] > 0:
            yield Row(kinds.DISTINCT_AT_LEAST, classes, values, row.bound)
        else:
            yield Row(kinds.DISTINCT_AT_MOST, classes, values, -row.bound)


def _rough(row: Row) -> tuple[np.ndarray, float]:
    """As floats. Amounts that differ by more than 1 are scaled to about that, so that prices are alike."""
    largest = max(int(np.abs(row.amounts).max(initial=0)), 1)
    bound = max(min(row.bound, 65 * largest), -65 * largest)  # no team gets beyond these
    if row.kind != kinds.AT_LEAST:
        return row.amounts, bound if row.kind == kinds.UNEQUAL else max(min(row.bound, 65), -1)
    amounts = (row.amounts / largest).astype(float)
    spread = 2 * amounts.std() if largest > 1 else 1.0
    scale = 1 / max(spread, 1e-3)
    return amounts * scale, (bound / largest - 130 * DOUBT) * scale


def _digits(rows: list[Row], users: int) -> np.ndarray:
    numbers = [
        np.append(row.amounts.astype(object), row.bound)
        if _is_long(row)
        else np.append(row.amounts, row.bound)
        for row in rows
    ]
    bits = max((int(np.abs(each).max()).bit_length() for each in numbers), default=0)
    digits = np.zeros((len(rows), bits // DIGIT_BITS + 1, users + 1), np.int64)
    for target, whole in zip(digits, numbers):
        rest = np.array(list(map(int, whole)), object) if whole.dtype == object else whole.astype(np.int64)
        for digit in range(len(target) - 1):
            target[digit], rest = rest & (2**DIGIT_BITS - 1), rest >> DIGIT_BITS
        target[-1] = rest
    return digits


def _is_long(row: Row) -> bool:
    return row.amounts.dtype == object or abs(row.bound) >= 2**52
