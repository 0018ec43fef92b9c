"""How a message names an option: as a flag, a keyword, a key or a field, whichever its reader would use."""

import json
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Place = Literal["command line", "batch", "python", "json", "cypher", "page"]
Value = str | float | bool

_SETTINGS = {
    "batch": "{value} in the column {keyword}",
    "python": "{keyword}={value}",
    "json": '"{keyword}": {value}',
    "cypher": "{keyword}: {value}",
}
_place: ContextVar[Place | None] = ContextVar("place", default=None)


@contextmanager
def read_in(place: Place, *, anew: bool = False) -> Iterator[None]:
    """Say where the messages are read that this thread makes. The outermost counts, unless `anew`."""
    before = _place.set(place if anew else _place.get() or place)
    try:
        yield
    finally:
        _place.reset(before)


def index_command(dataset: str) -> str:
    """For a message, such that it can be pasted."""
    return f"`mac-neo index {shlex.quote(dataset)}`"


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
    field: str = ""  # what the page calls it, if the page can set it

    @property
    def flag(self) -> str:
        return self.own_flag or "--" + self.keyword.replace("_", "-")

    @property
    def _is_a_field(self) -> bool:
        return present_place() == "page" and bool(self.field)

    @property
    def is_at_hand(self) -> bool:
        """Whether advice to change it is of use: the page has no field for some options."""
        return present_place() != "page" or bool(self.field)

    def __str__(self) -> str:
        if self._is_a_field:
            return self.field
        if present_place() not in self.keyword_in:
            return self.flag
        return f"the column {self.keyword}" if present_place() == "batch" else self.keyword

    def set_to(self, value: Value) -> str:
        """The option with a value, as it can be typed."""
        place = present_place()
        if self._is_a_field and isinstance(value, bool):
            return f"{self.field} {'ticked' if value else 'unticked'}"
        if self._is_a_field:
            return self.set_to_literal(str(value))
        if place not in self.keyword_in:
            return self.as_flag(value)
        return self.set_to_literal(_literal(value, place))

    def set_to_literal(self, literal: str) -> str:
        """Like `set_to`, for a value that is written already: a rounded number, or a text in quotes."""
        place = present_place()
        if self._is_a_field:
            return f"{self.field} set to {literal}"
        if place not in self.keyword_in:
            return f"{self.flag} {literal}"
        return _SETTINGS[place].format(keyword=self.keyword, value=literal)

    def switch_on(self) -> str:
        """What to do, such as "add --replace"."""
        return f"tick {self.field}" if self._is_a_field else f"add {self.set_to(True)}"

    def by_means(self, *values: Value) -> str:
        """How to give it, such as "with --scale minmax or --scale rank". A field shows its own choices."""
        if self._is_a_field:
            return f"under {self.field}"
        return f"with {' or '.join(map(self.set_to, values)) or self}"

    def as_flag(self, value: Value) -> str:
        if isinstance(value, bool):
            return self.flag if value else "--no-" + self.flag.removeprefix("--")
        return f"{self.flag} {shlex.quote(str(value))}"


# Datasets, results and backups share these, and no one signature declares them.
REPLACE = Spelling("replace", field="Replace")
LINKS = Spelling("links", field="Link")


def storing(keyword: str) -> Spelling:
    """A keyword of `Database.load`, `generate` or `attach`. Their signatures declare it, and its flag.

    Only Python can store a dataset, so JSON and Cypher are told the flag.
    """
    return Spelling(keyword, keyword_in=("python",))


def _literal(value: Value, place: Place) -> str:
    if place == "batch" or (place == "python" and isinstance(value, bool)):
        return str(value)
    if place == "cypher" and isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return json.dumps(value, ensure_ascii=False)
