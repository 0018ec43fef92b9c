"""How a message names an option: as a flag, a keyword or a key, whichever its reader would type."""

import json
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Place = Literal["command line", "batch", "python", "json", "cypher"]
Value = str | float | bool

_place: ContextVar[Place | None] = ContextVar("place", default=None)


@contextmanager
def read_in(place: Place) -> Iterator[None]:
    """Say where the messages are read that this thread makes. The outermost counts."""
    before = _place.set(_place.get() or place)
    try:
        yield
    finally:
        _place.reset(before)


def present_place() -> Place:
    """Python, unless `read_in` says otherwise."""
    return _place.get() or "python"


@dataclass(frozen=True)
class Spelling:
    """The names of one option. In an f-string it gives the one for the present place.

    >>> scale = Spelling("scale")
    >>> f"Choose a {scale}, such as {scale.set_to('rank')}."
    'Choose a scale, such as scale="rank".'
    """

    keyword: str
    own_flag: str = ""  # if it is not the keyword with dashes
    keyword_in: tuple[Place, ...] = ("python", "json", "cypher")  # elsewhere, only the flag can set it

    @property
    def flag(self) -> str:
        return self.own_flag or "--" + self.keyword.replace("_", "-")

    def __str__(self) -> str:
        if present_place() not in self.keyword_in:
            return self.flag
        return f"the column {self.keyword}" if present_place() == "batch" else self.keyword

    def set_to(self, value: Value) -> str:
        """The option with a value, as it can be typed."""
        place = present_place()
        if place not in self.keyword_in:
            return self.as_flag(value)
        if place == "batch":
            return f"{value} in {self}"
        written = json.dumps(value, ensure_ascii=False)
        if place == "python":
            return f"{self.keyword}={value if isinstance(value, bool) else written}"
        if place == "json":
            return f'"{self.keyword}": {written}'
        if isinstance(value, str):
            written = "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
        return f"{self.keyword}: {written}"

    def as_flag(self, value: Value) -> str:
        if isinstance(value, bool):
            return self.flag if value else "--no-" + self.flag.removeprefix("--")
        return f"{self.flag} {shlex.quote(str(value))}"
