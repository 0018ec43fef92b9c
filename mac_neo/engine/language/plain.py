"""The plain test, NAME OPERATOR VALUE, in which the name needs no quotes whatever it looks like."""

import re
from typing import NamedTuple

from mac_neo.engine.language.tokens import DATE, NUMBER, SPELLINGS, date_in, number_in
from mac_neo.engine.language.tree import PLAIN_UNEQUAL, Call, Constant, Property, Scalar, call

_TEST = re.compile(r"""(`[^`]+`|"[^"]+"|'[^']+'|[^<>=!≤≥≠]++)\s*(<=|>=|!=|<>|==|[<>=≤≥≠])(.+)""", re.DOTALL)
WORD = r"[^\W\d][\w-]*"


class PlainTest(NamedTuple):
    name: str
    operator: str
    value: Scalar

    @property
    def tree(self) -> Call:
        operator = PLAIN_UNEQUAL if self.operator == "!=" else self.operator
        return call(operator, Property(self.name), Constant(self.value))


def plain_test(text: str) -> PlainTest | None:
    """The text as one, if it has that form.

    >>> plain_test("height (cm) >= 180"), plain_test("a > 1 OR b > 2")
    (PlainTest(name='height (cm)', operator='>=', value=180), None)
    """
    found = _TEST.fullmatch(text.strip())
    if not found or (value := _value(found[3].strip())) is None:
        return None
    name, operator = found[1].strip(), SPELLINGS.get(found[2], found[2])
    if isinstance(value, str | bool) and operator not in ("=", "!="):
        return None
    return PlainTest(_unquoted(name) or name, operator, value)


def as_name(name: str) -> str:
    """A property's name as a test can have it."""
    return name if name.isidentifier() else "`" + name.replace("`", "``") + "`"


def _value(text: str) -> Scalar | None:
    if text.lower() in ("true", "false", "null"):
        return {"true": True, "false": False}.get(text.lower())
    if re.fullmatch(f"[-+]?{NUMBER}", text):
        return number_in(text)
    if re.fullmatch(DATE, text):
        return date_in(text)
    return text if re.fullmatch(WORD, text) else _unquoted(text)  # a shell may have eaten a word's quotes


def _unquoted(text: str) -> str | None:
    """What stands between a pair of quotes, in which that quote is doubled."""
    mark, inner = text[0], text[1:-1]
    if mark in "`\"'" and len(text) > 1 and text[-1] == mark and mark not in inner.replace(2 * mark, ""):
        return inner.replace(2 * mark, mark)
    return None
