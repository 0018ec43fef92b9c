"""Evaluates a tree for many users at once. A truth value is 1 or 0, and a missing value is NaN or None."""

import operator
from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from mac_neo.engine.language.tree import PLAIN_UNEQUAL, Constant, Node, Property, names_in
from mac_neo.engine.properties import as_number, as_numbers, object_array

EXACT = 2**53  # larger whole numbers may share a float

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    PLAIN_UNEQUAL: operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_ARITHMETIC: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda top, bottom: np.where(bottom == 0, np.nan, top / bottom),
    "abs": np.abs,
    "log": lambda numbers: np.where(numbers > 0, np.log(numbers), np.nan),
    "sqrt": np.sqrt,
}


class Column(NamedTuple):
    numbers: np.ndarray  # NaN where a value is missing, or no number
    values: np.ndarray  # the same array, or else one of objects
    is_day: bool = False  # a date that was typed without a time, and so stands for its whole day

    @classmethod
    def of(cls, values: np.ndarray) -> "Column":
        return cls(as_numbers(values) if values.dtype == object else values, values)

    @property
    def present(self) -> np.ndarray:
        if self.values.dtype != object:
            return ~np.isnan(self.values)
        return np.array([value is not None for value in self.values.tolist()], bool)

    @property
    def truths(self) -> np.ndarray:
        return np.where((self.numbers == 0) | (self.numbers == 1), self.numbers, np.nan)


def evaluate(tree: Node, columns: Mapping[str, np.ndarray], users: int) -> Column:
    """`columns` holds each property that the tree reads, as a Graph does."""
    with np.errstate(all="ignore"):
        return _evaluate(tree, {name: Column.of(columns[name]) for name in names_in(tree)}, users)


def passes(test: Node, columns: Mapping[str, np.ndarray], users: int) -> np.ndarray:
    """Mark the users of whom a test is true."""
    return evaluate(test, columns, users).numbers == 1


def is_day(value: object) -> bool:
    return isinstance(value, date) and not isinstance(value, datetime)


def _evaluate(node: Node, columns: Mapping[str, Column], users: int) -> Column:
    if isinstance(node, Property):
        return columns[node.name]
    if isinstance(node, Constant):
        values = np.broadcast_to(object_array([node.value]), users)
        return Column(np.broadcast_to(as_number(node.value), users), values, is_day(node.value))
    name, parts = node.name, [_evaluate(argument, columns, users) for argument in node.arguments]
    if name == "coalesce":
        return reduce(_coalesce, parts)
    if (
        name in ("+", "-")
        and parts[0].is_day
        and not parts[1].is_day
        and not (parts[1].numbers % 1 > 0).any()
    ):
        numbers = _ARITHMETIC[name](parts[0].numbers, parts[1].numbers)
        return Column(numbers, numbers, is_day=True)  # so many days later is a whole day too
    if name in _ARITHMETIC:
        numbers = _ARITHMETIC[name](*(part.numbers for part in parts))
    elif name in _COMPARISONS:
        numbers = _compare(name, *parts)
    elif name in ("AND", "OR"):
        truths, decisive = np.array([part.truths for part in parts]), float(name == "OR")
        numbers = np.where((truths == decisive).any(axis=0), decisive, truths.max(axis=0))  # NaN wins a max
    elif name == "NOT":
        numbers = 1 - parts[0].truths
    elif name == "IS NULL":
        numbers = 1.0 * ~parts[0].present
    elif name == "size":
        sized = (list, tuple, str)
        numbers = np.array(
            [len(each) if isinstance(each, sized) else None for each in parts[0].values], float
        )
    elif isinstance(items := node.arguments[1], Constant) and isinstance(items.value, tuple):
        numbers = _among_constants(parts[0], items.value)
    else:
        numbers = _among(*parts)
    return Column(numbers, numbers)


def _coalesce(first: Column, second: Column) -> Column:
    values = np.where(
        first.present, first.values, np.where(second.present, second.values, object_array([None]))
    )
    return Column(np.where(first.present, first.numbers, second.numbers), values)


def _compare(name: str, left: Column, right: Column) -> np.ndarray:
    one = np.floor(left.numbers) if right.is_day else left.numbers
    other = np.floor(right.numbers) if left.is_day else right.numbers
    results = np.where(np.isnan(one) | np.isnan(other), np.nan, _COMPARISONS[name](one, other))
    open_ = np.flatnonzero(np.isnan(results) | ((one == other) & (np.abs(one) >= EXACT)))
    left, right = (Column(side.numbers[open_], side.values[open_]) for side in (left, right))
    both = left.present & right.present
    pairs = zip(left.values[both].tolist(), right.values[both].tolist())
    results[open_[both]] = [_compare_values(name, *pair) for pair in pairs]
    return results


def _compare_values(name: str, one: Any, other: Any) -> float:
    """As in Cypher, values of different types are unequal, and in no order."""
    texts = isinstance(one, str) and isinstance(other, str)
    if texts or (isinstance(one, int | float) and isinstance(other, int | float)):
        return _COMPARISONS[name](one, other)
    if name in ("=", "!="):
        return _COMPARISONS[name](comparable(one), comparable(other))
    return np.nan


def comparable(value: Any) -> Any:
    """What is equal for equal values, and can be put in a set."""
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(comparable, value))
    number = as_number(value)
    return value if np.isnan(number) else number


def _among_constants(item: Column, items: tuple[Any, ...]) -> np.ndarray:
    wanted = set(map(comparable, items))
    found = np.array([comparable(value) in wanted for value in item.values.tolist()], bool)
    found |= np.isin(np.floor(item.numbers), [as_number(each) for each in items if is_day(each)])
    return np.where(item.present | (not items), found, np.nan)


def _among(item: Column, lists: Column) -> np.ndarray:
    """As in Cypher, a value that is no list counts as a list of one."""

    def holds(wanted: Any, is_present: bool, held: Any) -> float:
        items = held if isinstance(held, list | tuple) else [held]
        if not is_present:
            return np.nan if items else 0.0
        keys = np.floor(list(map(as_number, items))) if item.is_day else map(comparable, items)
        return 1.0 if comparable(wanted) in keys else np.nan if None in items else 0.0

    results = list(map(holds, item.values.tolist(), item.present.tolist(), lists.values.tolist()))
    return np.where(lists.present, results, np.nan)
