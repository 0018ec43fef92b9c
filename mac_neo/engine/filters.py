"""Who a question leaves out: the tests of `only`, and the users of `exclude`."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mac_neo.errors import InputError, NotFoundError

if TYPE_CHECKING:
    from mac_neo.engine.graph import Graph

# What each operator accepts: a user's value that is below (-1), equal to (0) or above (1) the test's.
SIGNS = {"<": [-1], "<=": [-1, 0], "=": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1]}

_SPELLINGS = {"==": "=", "<>": "!=", "≤": "<=", "≥": ">=", "≠": "!="}
_TEST = re.compile(r"""(`[^`]+`|"[^"]+"|'[^']+'|[^<>=!≤≥≠]+)\s*(<=|>=|!=|<>|==|[<>=≤≥≠])(.+)""", re.DOTALL)
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_WORD = re.compile(r"[^\W\d][\w-]*")
_EXAMPLES = """Write one such as 'age >= 18' or 'city = "Leeds"', and repeat --only for more."""


class Filter(NamedTuple):
    """One test of `only`. A truth value counts as 1 or 0, and a date as its days since 1970."""

    name: str
    operator: str  # a key of SIGNS
    value: float | str


def parse_only(only: str | Iterable[str] | None) -> tuple[Filter, ...]:
    """The tests that some texts spell.

    >>> parse_only(["age >= 18", 'city = "Leeds"'])
    (Filter(name='age', operator='>=', value=18), Filter(name='city', operator='=', value='Leeds'))
    """
    texts = only if isinstance(only, Iterable) and not isinstance(only, str) else [only] * (only is not None)
    return tuple(dict.fromkeys(map(_parse, texts)))


def check_exclude(query: Sequence[str], exclude: Iterable[str]) -> None:
    """Refuse to exclude a query user."""
    for user in exclude:
        if user in query:
            raise InputError(
                f"{user!r} is a query user, and so cannot be excluded. Leave out one or the other."
            )


def passing(
    graph: "Graph", query: Sequence[str], only: str | Iterable[str] | None = (), exclude: Sequence[str] = ()
) -> np.ndarray:
    """Mark the users who stay: the query users, and those who pass every test and are not excluded."""
    check_exclude(query, exclude)
    kept = np.ones(len(graph), bool)
    for test in parse_only(only):
        kept &= _passes(graph, test)
    position = {user: place for place, user in enumerate(graph.ids)}
    for user in exclude:
        if user not in position:
            raise NotFoundError(f"There is no user {user!r} to exclude. Check the id.")
        kept[position[user]] = False
    kept[[position[user] for user in query if user in position]] = True
    return kept


def _passes(graph: "Graph", test: Filter) -> np.ndarray:
    if isinstance(test.value, str):
        raise InputError(
            f"A graph in memory holds numbers only, so {test.name!r} cannot be tested for {test.value!r}. "
            "Search a dataset, or leave those users out of the graph."
        )
    if test.name not in graph.attributes:
        raise InputError(
            f"There is no numeric attribute {test.name!r} to test. Choose from {list(graph.attributes)}."
        )
    values = graph.attributes[test.name]
    by_sign = {-1: values < test.value, 0: values == test.value, 1: values > test.value}
    return np.any([by_sign[sign] for sign in SIGNS[test.operator]], axis=0)


def _parse(text: object) -> Filter:
    found = _TEST.fullmatch(text.strip()) if isinstance(text, str) else None
    value = _value(found[3].strip()) if found else None
    if not found or value is None:
        raise InputError(f"{text!r} is not a test. {_EXAMPLES}")
    name, operator = found[1].strip(), _SPELLINGS.get(found[2], found[2])
    if isinstance(value, str | bool) and operator not in ("=", "!="):
        raise InputError(f"In {text!r}, {operator} needs a number. Text and truth values take = and != only.")
    return Filter(_unquoted(name) or name, operator, int(value) if isinstance(value, bool) else value)


def _value(text: str) -> float | str | None:
    if text.lower() in ("true", "false", "null"):
        return {"true": True, "false": False}.get(text.lower())
    if _NUMBER.fullmatch(text):
        if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
            return int(text)
        return float(text) if math.isfinite(float(text)) else None
    if _DATE.fullmatch(text):
        try:
            return (date.fromisoformat(text) - date(1970, 1, 1)).days
        except ValueError:
            return None
    return text if _WORD.fullmatch(text) else _unquoted(text)  # a shell may have eaten a word's quotes


def _unquoted(text: str) -> str | None:
    """What stands between a pair of quotes, in which that quote is doubled."""
    mark, inner = text[0], text[1:-1]
    if mark in "`\"'" and len(text) > 1 and text[-1] == mark and mark not in inner.replace(2 * mark, ""):
        return inner.replace(2 * mark, mark)
    return None
