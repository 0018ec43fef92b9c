"""Cuts a text of the language into words, values and symbols."""

import math
import re
from datetime import date, datetime
from typing import NamedTuple

from mac_neo.errors import InputError

LONGEST_TEXT = 10_000  # characters: enough for a list of a thousand ids

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
TIME = r"[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?:Z|[-+][0-9]{2}:[0-9]{2})?"
DATE = rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}(?:{TIME})?"
KEYWORDS = ("AND", "OR", "NOT", "IN", "IS", "NULL", "TRUE", "FALSE")
SPELLINGS = {"==": "=", "<>": "!=", "≤": "<=", "≥": ">=", "≠": "!="}

_KINDS = {
    "date": DATE,
    "number": NUMBER,
    "text": r""""(?:\\.|""|[^"\\])*"|'(?:\\.|''|[^'\\])*'""",
    "name": r"`(?:``|[^`])+`",
    "word": r"[^\W\d]\w*",
    "symbol": r"<=|>=|!=|<>|==|[-+*/<>=≤≥≠()\[\],]",
    "other": r"\S",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()), re.DOTALL)


class Token(NamedTuple):
    kind: str  # a key of _KINDS, or "end". Keywords are symbols
    text: str  # without quotes, and in one spelling
    start: int
    end: int


def tokens_of(text: str) -> list[Token]:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{text[:30]!r}… is over {LONGEST_TEXT:,} characters long. Shorten it.")
    found = [_token(str(match.lastgroup), match[0], *match.span()) for match in _TOKEN.finditer(text)]
    return [*found, Token("end", "", len(text), len(text))]


def _token(kind: str, text: str, start: int, end: int) -> Token:
    mark, inner = text[0], text[1:-1]
    if kind == "text":
        text = re.sub(rf"""\\[\\'"]|{mark}{mark}""", lambda escape: escape[0][1], inner)
    elif kind == "name":
        text = inner.replace("``", "`")
    elif kind == "word" and text.isascii() and text.upper() in KEYWORDS:
        kind, text = "symbol", text.upper()
    elif kind == "symbol":
        text = SPELLINGS.get(text, text)
    return Token(kind, text, start, end)


def number_in(text: str) -> float | None:
    """A whole number stays exact, as far as Neo4j's do. None if it is too large."""
    if re.fullmatch(r"[-+]?[0-9]{1,19}", text) and abs(int(text)) < 2**63:
        return int(text)
    return float(text) if math.isfinite(float(text)) else None


def date_in(text: str) -> date | None:
    """A day, or a moment if a time follows. None if there is no such thing."""
    try:
        return date.fromisoformat(text) if len(text) == len("2024-05-01") else datetime.fromisoformat(text)
    except ValueError:
        return None
