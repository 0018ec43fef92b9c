"""Words advice for the place where it is read. Messages are written with flags, as for the command line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from mac_neo.errors import MacNeoError

Place = Literal["command line", "batch", "python", "json", "cypher"]

# The flags that are names elsewhere. Others, such as --max-seconds, are flags wherever they are spoken of.
NAMES = {"-q": "query", "-k": "k", "-t": "t", "-w": "weights", "--lambda": "lam"}
NAMES |= {"--model": "models", "--keyword": "keywords"}
NAMES |= {
    f"--{name.replace('_', '-')}": name
    for names in (
        ("size", "near", "near_junction", "only", "exclude", "top", "where", "scale", "invert"),
        ("algorithm", "cohesion", "priority", "zeta", "max_age", "seconds", "memory", "hops"),
    )
    for name in names
}
SWITCHES = {"--replace": ("replace", True), "--no-links": ("links", False)}

# Quotes hold users' text, and backticks whole commands: both stay as they are.
_PARTS = re.compile(
    r"""(?<!\w)(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`)"""
    r"|(?<!\S)(?P<flag>--?[a-z][a-z-]*)(?: (?P<value>minmax|rank|atc|PROPERTY=WORD|[0-9]+))?(?![\w-])"
)
_place: ContextVar[Place | None] = ContextVar("place", default=None)


@contextmanager
def read_in(place: Place) -> Iterator[None]:
    """Say where this thread's messages are read, and word the errors that leave. The outermost counts."""
    before = _place.set(_place.get() or place)
    try:
        yield
    except MacNeoError as error:
        error.args = (worded(str(error)),)
        raise
    finally:
        _place.reset(before)


def worded(message: str) -> str:
    """The message for the present place, or else for Python.

    >>> worded("'--top' is taken. Raise --seconds, or add --replace or --scale rank.")
    '\\'--top\\' is taken. Raise seconds, or add replace=True or scale="rank".'
    """
    place = _place.get() or "python"
    if place == "command line":
        return message
    return _PARTS.sub(lambda part: _option(part["flag"], part["value"], place) or part[0], message)


def _option(flag: str | None, value: str | bool | None, place: Place) -> str | None:
    if place == "batch":  # it has the other flags
        return "the column memory" if flag == "--memory" else None
    if flag in SWITCHES:
        name, value = SWITCHES[flag]
    elif flag in NAMES:
        name = NAMES[flag]
    else:
        return None
    if value is None:
        return name
    if isinstance(value, bool):
        value = str(value) if place == "python" else str(value).lower()
    elif not value.isdigit():
        value = f"'{value}'" if place == "cypher" else f'"{value}"'
    return {"python": f"{name}={value}", "json": f'"{name}": {value}', "cypher": f"{name}: {value}"}[place]
