"""What a user's properties need for a test to be true, in a form that Cypher checks with parameters alone.

Needs only cut the candidates down. They may let through somebody who fails, and the evaluator decides.
"""

import math
from itertools import product
from typing import NamedTuple

from mac_neo.engine.language.evaluate import is_day
from mac_neo.engine.language.tree import PLAIN_UNEQUAL, Call, Constant, Node, is_stored
from mac_neo.engine.properties import as_number

_MOST_NEEDS = 16  # of one OR, which multiplies those of its sides
_SLACK = 1e-9  # Python's dates have no nanoseconds, and its floats fewer digits than Neo4j's integers
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "IN": "HAS"}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "!=": "=", PLAIN_UNEQUAL: "="}


class Way(NamedTuple):
    """The property is, or is a list that has, one of the texts. Or it is a number in the range."""

    name: str
    texts: tuple[str, ...] = ()
    low: float = math.inf
    high: float = -math.inf


Need = list[Way]  # any one will do


def needs_of(test: Node, wanted: bool = True) -> list[Need]:
    """All of them hold wherever the test has the wanted truth value."""
    if is_stored(test):
        return [[Way(test.name, (), float(wanted), float(wanted))]]
    if not isinstance(test, Call):
        return []
    if test.name == "NOT":
        return needs_of(test.arguments[0], not wanted)
    if test.name not in ("AND", "OR"):
        way = _way(test.name if wanted else _NEGATED.get(test.name, ""), test.arguments)
        return [[way]] if way else []
    sides = [needs_of(argument, wanted) for argument in test.arguments]
    if (test.name == "AND") == wanted:
        return [need for side in sides for need in side]
    if math.prod(map(len, sides)) > _MOST_NEEDS:
        sides = [side[:1] for side in sides]
    return [[way for need in needs for way in need] for needs in product(*sides)]


def _way(operator: str, sides: tuple[Node, ...]) -> Way | None:
    """For a property that is compared with a constant."""
    if operator not in _MIRRORED:
        return None
    left, right = sides
    if isinstance(left, Constant):
        operator, left, right = _MIRRORED[operator], right, left
    if not (is_stored(left) and isinstance(right, Constant)):
        return None
    if isinstance(right.value, tuple) != (operator == "IN"):
        return None
    values = right.value if isinstance(right.value, tuple) else (right.value,)
    texts = tuple(value for value in values if isinstance(value, str))
    numbers = [value for value in values if not isinstance(value, str)]
    if not numbers:
        return Way(left.name, texts) if operator in ("=", "IN", "HAS") else None
    if operator == "HAS":
        return None
    low = -math.inf if "<" in operator else min(map(as_number, numbers))
    high = math.inf if ">" in operator else max(as_number(value) + is_day(value) for value in numbers)
    return Way(left.name, texts, low - _SLACK * (1 + abs(low)), high + _SLACK * (1 + abs(high)))
