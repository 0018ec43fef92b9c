"""The values of a dataset's parameters: numbers, texts, dates, truth values and lists of those."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timezone
from typing import Any

from mac_neo.engine.language.parser import parse
from mac_neo.engine.language.tokens import DATE, LONGEST_TEXT, date_in
from mac_neo.engine.language.tree import Constant
from mac_neo.errors import InputError, listed

MOST_PARAMS = 64
ASKERS = "askers"
NAME = r"[^\W\d]\w*"

Params = dict[str, Any]


class Typed(str):
    """What followed `NAME=`. Whether `12345` is a number or a text is not known until the default is."""

    __slots__ = ()


def check_params(given: Any) -> Params:
    """A mapping of values, or texts such as "days=14"."""
    if not isinstance(given, Mapping):
        given = _split([] if given is None else [given] if isinstance(given, str) else given)
    if len(given) > MOST_PARAMS:
        raise InputError(f"There are over {MOST_PARAMS} parameters. Give fewer.")
    for name in given:
        if not isinstance(name, str) or not re.fullmatch(NAME, name):
            raise InputError(f"{name!r:.60} cannot name a parameter. Use letters, digits and _, and no $.")
        if name == ASKERS:
            raise InputError(f"${ASKERS} always holds the ids of a question's askers. Choose another name.")
    return {name: _checked(name, given[name]) for name in sorted(given)}


def own_values(params: Mapping[str, Any]) -> Params:
    """With the type that each is written in, as for a default."""
    return {name: _read(value) if isinstance(value, Typed) else value for name, value in params.items()}


def check_defaults(given: Any) -> Params:
    """A default fixes a type, so a slip in a date or a list must not make it a text."""
    params = check_params(given)
    defaults = own_values(params)
    for name, text in params.items():
        is_text = isinstance(text, Typed) and defaults[name] == text
        if is_text and re.match(r"\[|\d{4}-\d\d?-\d", text):
            example = '[1, 2] or ["a", "b"]' if text.startswith("[") else "2025-03-01 or 2025-03-01T08:00Z"
            raise InputError(
                f"Cannot read {text!r:.60} for the parameter {name!r}. Write it like {example}, "
                "or in quotes if it is a text."
            )
    return defaults


def conformed(params: Mapping[str, Any], defaults: Mapping[str, Any], dataset: str) -> Params:
    """Each in the type of its default."""
    found = {}
    for name, value in params.items():
        if name not in defaults:
            remedy = (
                f"Choose from {listed(list(defaults), 20)}." if defaults else "It has none: leave it out."
            )
            raise InputError(f"The dataset {dataset!r} has no parameter {name!r}. {remedy}")
        found[name] = _like(value, defaults[name])
        if found[name] is None:
            shown = str(value) if isinstance(value, Typed) else literal(value)
            wanted = f"{_kind(defaults[name])}, such as {literal(defaults[name]):.60}"
            raise InputError(f"The parameter {name!r} takes {wanted}, and not {shown or 'nothing':.60}.")
    return found


def as_texts(params: Mapping[str, Any]) -> list[str]:
    """What `check_params` reads as these."""
    return [
        f"{name}={value if isinstance(value, Typed) else literal(value)}" for name, value in params.items()
    ]


def literal(value: Any) -> str:
    """A value as the language writes it."""
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return value.isoformat() if isinstance(value, date) else repr(value).lower()


def _split(texts: Any) -> dict[str, Typed]:
    found: dict[str, Typed] = {}
    for text in texts if isinstance(texts, Iterable) else [texts]:
        if not isinstance(text, str) or "=" not in text:
            raise InputError(f"Cannot read the parameter {text!r:.60}. Write NAME=VALUE, such as days=14.")
        name, _, value = map(str.strip, text.partition("="))
        if found.setdefault(name, Typed(value)) != value:
            raise InputError(f"The parameter {name!r:.60} is given twice. Give it once.")
    return found


def _checked(name: str, given: Any) -> Any:
    from mac_neo.engine.properties import plain_value  # numpy would slow down --help

    try:
        value = given if isinstance(given, Typed) else _with_fixed_offset(plain_value(name, given))
    except InputError:
        value = None
    for item in value if isinstance(value, list) else [value]:
        if not (abs(item) < 2**63 if isinstance(item, int | float) else isinstance(item, str | date)):
            raise InputError(
                f"The parameter {name!r} cannot be {given!r:.60}. "
                "Give a number, a text, a date, a truth value, or a list of those."
            )
    if len(literal(own_values({name: value})[name])) > LONGEST_TEXT:
        raise InputError(f"The parameter {name!r} is over {LONGEST_TEXT:,} characters long. Shorten it.")
    return value


def _with_fixed_offset(value: Any) -> Any:
    """The driver misreads a `ZoneInfo`, and may crash on one."""
    if isinstance(value, list):
        return list(map(_with_fixed_offset, value))
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        return datetime.combine(value.date(), value.time(), timezone(offset))
    return value


def _read(text: str) -> Any:
    """What is no constant of the language is a text, and so is a code with a 0 in front."""
    try:
        tree = parse(text)
    except InputError:
        return str(text)
    if not isinstance(tree, Constant) or re.fullmatch(r"0[0-9]+", text):
        return str(text)
    return list(tree.value) if isinstance(tree.value, tuple) else tree.value


def _like(value: Any, default: Any) -> Any:
    """The value in the default's type, or None if it has another."""
    if isinstance(value, Typed):
        read = _read(value)
        value = str(value) if isinstance(default, str) and not isinstance(read, str) else read
    if isinstance(default, list) and isinstance(value, list):
        kinds = {_kind(item): item for item in default}
        items = [_like(item, default[0]) for item in value] if len(kinds) == 1 else value
        return None if None in items else items
    if isinstance(default, date) and isinstance(value, str) and re.fullmatch(DATE, value):
        value = date_in(value)  # JSON has no dates
    if isinstance(default, datetime) and isinstance(value, date):
        return _moment_like(value, default)
    return value if value is not None and _kind(value) == _kind(default) else None


def _moment_like(value: date, default: datetime) -> datetime:
    """Cypher compares neither a day with a moment, nor a moment that has a zone with one that has none."""
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if default.tzinfo:
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _kind(value: Any) -> str:
    kinds = {
        bool: "true or false",
        str: "a text",
        list: "a list",
        datetime: "a date and time",
        date: "a date",
    }
    return next((words for kind, words in kinds.items() if isinstance(value, kind)), "a number")
