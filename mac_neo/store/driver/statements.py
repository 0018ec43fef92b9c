"""Loads the statements in cypher/, and quotes labels, types and properties into them.

Values always travel as parameters. Names cannot, without losing the indexes, so a statement marks their
places as `<name>`, and those of a condition on a variable as `<name variable>`.
"""

import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mac_neo.errors import InputError

_PACKAGE = Path(__file__).parents[2]
FOLDER = _PACKAGE / "cypher" if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent / "cypher"
LONGEST_NAME = 1000

_PLACE = re.compile(r"<([a-z_]+)(?: ([a-z_]+))?>")
_UNQUOTABLE = re.compile(
    r"\\u|[\x00\ud800-\udfff]"
)  # Neo4j reads \u0060 as a backtick, even inside backticks

Condition = Callable[[str], str]


class Statement(NamedTuple):
    """Cypher text, with the parameters that its conditions need."""

    text: str
    parameters: Mapping[str, Any] = {}
    path: str = ""  # of its file in cypher/


def statement(path: str, /, **names: str | Condition) -> Statement:
    """The statement in cypher/<path>.cypher, with its names filled in."""

    def fill(place: re.Match[str]) -> str:
        name = names[place[1]]
        return quote(name) if isinstance(name, str) else name(place[2])

    return Statement(_PLACE.sub(fill, _source(path)), path=path)


def quote(name: str) -> str:
    """A label, a relationship type or a property, as Cypher that can mean nothing else."""
    if not name or len(name) > LONGEST_NAME or _UNQUOTABLE.search(name):
        raise InputError(
            f"{name[:60]!r} cannot name a label, a type or a property. "
            f"Use 1 to {LONGEST_NAME} characters, without a null or '\\u'."
        )
    return "`" + name.replace("`", "``") + "`"


def any_of(*names: str) -> Condition:
    """Labels or types, any of which will do."""
    return lambda _: "|".join(map(quote, names))


@cache
def _source(path: str) -> str:
    lines = (FOLDER / f"{path}.cypher").read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if not line.lstrip().startswith("//"))
