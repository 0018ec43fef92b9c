"""How format 2's release read a test of `only`. Programs rely on it, so this copy never changes."""

import math
import re
from datetime import date
from typing import NamedTuple

from mac_neo.errors import InputError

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


def parse(text: object) -> Filter:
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
