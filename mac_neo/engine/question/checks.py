"""Checks of single values. Each returns the value in its one plain form, or refuses it."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from mac_neo.engine.language.meaning import check_syntax
from mac_neo.engine.language.rules import parse_rule
from mac_neo.engine.syntax import NUMBER, parse_weights
from mac_neo.errors import InputError

MOST_ATTRIBUTES = 8
LARGEST_COUNT = 1_000_000  # for k and top
LARGEST_GROUP = 64
TOLERANCE = 1e-9  # how far weights may miss a bound or their sum of 1
MOST_RULES = 32
MOST_PLACES = MOST_TESTS = 64

Weights = Mapping[str, float | str | Sequence[float | None] | None] | Sequence[str]


def check_query(query: str | Iterable[str]) -> tuple[str, ...]:
    users = check_texts("query", query)
    if not users:
        raise InputError("There is no query user. Name at least one.")
    return users


def check_one_user(user: str) -> str:
    first, *others = check_query(user)
    if others:
        raise InputError("Ask about one user at a time.")
    return first


def check_k(k: int) -> int:
    return check_count("k", k, least=1)


def check_t(t: float | None) -> float | None:
    return None if t is None else check_amount("t", t)


def check_size(size: Any) -> tuple[int, int] | None:
    """A number, a pair, or text such as "10", "6:10" and ":10"."""
    if size is None:
        return None
    ends: list[Any] = list(size) if isinstance(size, list | tuple) else [size, size]
    if isinstance(size, str) and (
        typed := re.fullmatch(r"(?:([0-9]{0,9}):)?([0-9]{1,9})", size.replace(" ", ""))
    ):
        ends = [int(typed[2] if typed[1] is None else typed[1] or 1), int(typed[2])]
    least: Any
    most: Any
    least, most = (1 if ends[0] is None else ends[0], ends[1]) if len(ends) == 2 else (None, None)
    if not all(isinstance(end, Integral) and not isinstance(end, bool) for end in (least, most)) or not (
        0 <= least <= most
    ):
        raise InputError(
            f"Cannot use the size {size!r:.60}. Give one such as 10, a range 6:10, or :10 for up to 10."
        )
    if most > LARGEST_GROUP:
        raise InputError(
            f"A group has at most {LARGEST_GROUP} members, not {most}. Lower the size, or leave it out."
        )
    return max(int(least), 1), int(most)


def check_points(given: Any) -> tuple[tuple[float, float], ...]:
    """Pairs, or texts such as "53.8,-1.55". One may stand for the list, and so may numbers end to end."""
    several = isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "latitude")
    items = list(given) if several else [] if given is None else [given]
    if items and all(map(is_number, items)):
        items = [items[start : start + 2] for start in range(0, len(items), 2)]
    if len(items) > MOST_PLACES:
        raise InputError(f"There are over {MOST_PLACES} meeting places. Give fewer.")
    return tuple(dict.fromkeys(map(_check_point, items)))


def _check_point(point: Any) -> tuple[float, float]:
    pair = list(point) if isinstance(point, Iterable) else []
    if hasattr(point, "latitude"):  # Neo4j's points have the longitude first
        pair = [point.latitude, point.longitude]
    elif isinstance(point, str):
        typed = re.fullmatch(rf"([-+]?{NUMBER})(?: *, *| +)([-+]?{NUMBER})", point[:100].strip("() "))
        pair = list(map(float, typed.groups())) if typed else []
    if len(pair) != 2 or not all(map(is_number, pair)):
        raise InputError(f"Cannot use the place {point!r:.60}. Give two numbers, such as 53.8,-1.55.")
    return float(pair[0]), float(pair[1])


def check_only(given: Any) -> tuple[str, ...]:
    tests = check_texts("only", given)
    if len(tests) > MOST_TESTS:
        raise InputError(f"There are over {MOST_TESTS} tests of the users. Give fewer.")
    for test in tests:
        check_syntax(test)
    return tests


def check_rules(given: Any) -> tuple[str, ...]:
    rules = check_texts("rule", given)
    if len(rules) > MOST_RULES:
        raise InputError(f"There are over {MOST_RULES} rules. Give fewer: one with `per` stands for many.")
    for text in rules:
        parse_rule(text)
    return rules


def check_roles(given: Any) -> tuple[str, ...]:
    """A role that is repeated is so many seats."""
    roles = check_texts("role", given, keep_repeats=True)
    if len(roles) > LARGEST_GROUP:
        raise InputError(f"There are over {LARGEST_GROUP} roles, and each needs a member. Give fewer.")
    for text in roles:
        check_syntax(text)
    return roles


def check_count(name: str, value: Any, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= LARGEST_COUNT:
        raise InputError(f"{name} must be a whole number from {least} to {LARGEST_COUNT:,}, not {value!r}.")
    return int(value)


def check_amount(name: str, value: Any) -> float:
    if not is_number(value) or value < 0:
        raise InputError(f"{name} must be a finite number of 0 or more, not {value!r}.")
    return float(value)


def is_number(value: Any) -> bool:
    size: Any = abs(value) if isinstance(value, (float, Real)) and not isinstance(value, bool) else math.inf
    return size < 1e308


def check_switch(name: str, value: Any) -> bool:
    if value is not None and value not in (True, False):
        raise InputError(f"{name} must be true or false, not {value!r:.60}.")
    return bool(value)


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose from {', '.join(choices)}.")
    return choices[choices.index(value)]


def check_texts(name: str, given: Any, *, keep_repeats: bool = False) -> tuple[str, ...]:
    """One text or several. Whole numbers stand for their digits."""
    items = [] if given is None else given
    items = list(items) if isinstance(items, Iterable) and not isinstance(items, str | bytes) else [items]
    for item in items:
        if isinstance(item, bool) or not isinstance(item, str | Integral):
            raise InputError(f"{name} takes texts, not {item!r}.")
    return tuple(map(str, items) if keep_repeats else dict.fromkeys(map(str, items)))


def check_ranges(weights: Weights) -> dict[str, tuple[float, float]]:
    texts = [weights] if isinstance(weights, str) else weights
    if isinstance(texts, list | tuple) and all(isinstance(text, str) for text in texts):
        weights = parse_weights(texts)
    if not isinstance(weights, Mapping) or not all(isinstance(name, str) for name in weights):
        raise InputError("weights must map each attribute's name to (low, high), one number, or None.")
    if not 1 <= len(weights) <= MOST_ATTRIBUTES:
        raise InputError(f"Give weights for 1 to {MOST_ATTRIBUTES} attributes, not {len(weights)}.")
    ranges = {name: _check_range(name, given) for name, given in weights.items()}
    least, most = (math.fsum(bounds) for bounds in zip(*ranges.values()))
    if least > 1 + TOLERANCE or most < 1 - TOLERANCE:
        named = ", ".join(
            f"{name}={low:g}:{high:g}" if low < high else f"{name}={low:g}"
            for name, (low, high) in ranges.items()
        )
        fault = f"at least {least:.10g}. Lower one" if least > 1 else f"at most {most:.10g}. Raise one"
        raise InputError(f"The weights {named} cannot sum to 1: they sum to {fault}, or leave one free.")
    return ranges


def _check_range(name: str, given: Any) -> tuple[float, float]:
    if isinstance(given, str):
        (given,) = parse_weights([f"{name}={given}"]).values()
    bounds = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given, given]
    if len(bounds) == 2:
        low, high = (default if bound is None else bound for bound, default in zip(bounds, (0.0, 1.0)))
        if is_number(low) and is_number(high) and 0 <= low <= high <= 1:
            return float(low), float(high)
        if is_number(low) and is_number(high) and 0 <= low <= high <= 100:
            ends = list(dict.fromkeys([low, high]))
            percents, parts = ":".join(f"{e:g}%" for e in ends), ":".join(f"{e / 100:g}" for e in ends)
            raise InputError(
                f"The weight of {name!r} is over 1, and weights sum to 1. Write {name}={percents} or "
                f"{name}={parts}."
            )
    raise InputError(
        f"The weight of {name!r} is {given!r}. Give a number from 0 to 1, or such a range, low end first."
    )
