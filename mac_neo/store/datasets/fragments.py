"""The fragments of Cypher that a team gives to `attach`, and what their text tells."""

import re
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property, lru_cache
from itertools import pairwise

from mac_neo.engine.question.params import ASKERS, NAME, Params, check_params, own_values
from mac_neo.store.driver.statements import Condition, quote

PARAMETER = "mac_param_"  # before the name of each, in a statement

_OPAQUE = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|//[^\n]*|/\*.*?\*/""", re.DOTALL)
_PARAMETER = re.compile(rf"\$({NAME})|\$`([^`]*)`|{_OPAQUE.pattern}", re.DOTALL)
_STEP = re.compile(r"\s*(?:(\(_*\))|(<?)-(\[_*\])?-(>?))\s*")
_CLOCK = re.compile(
    r"(date|time|timestamp|rand|uuid)\s*\(\s*(\)|\{\s*timezone)|\.(realtime|statement|transaction|truncate)\b",
    re.IGNORECASE,
)
_USER, _NO_TYPE = r"\(\s*(?:user|friend)\b[^()]*\)", r"-(?:\[[^\]:]*\])?-"
_INTO_USER = re.compile(rf"{_USER}\s*<?{_NO_TYPE}\s*\(|\)\s*{_NO_TYPE}>?\s*{_USER}")


class Part(Flag):
    """The parts of a dataset that a reading may depend on."""

    ROADS = auto()
    USERS = auto()
    PLACES = auto()
    FRIENDSHIPS = auto()
    PROPERTIES = auto()
    ALL = ROADS | USERS | PLACES | FRIENDSHIPS | PROPERTIES


@dataclass(frozen=True)
class Fragments:
    """They are code, so they go into statements of read transactions only."""

    friend_pattern: str | None = None
    user_filter: str | None = None
    location: str | None = None
    at_pattern: str | None = None
    attribute_names: tuple[str, ...] = ()
    attribute_expressions: tuple[str, ...] = ()
    text_attributes: tuple[str, ...] = ()  # the names of those that give no numbers
    list_attributes: tuple[str, ...] = ()
    params: tuple[str, ...] = ()  # NAME=DEFAULT

    @cached_property
    def defaults(self) -> Params:
        return own_values(check_params(self.params))

    def parameters_of(self, parts: Part) -> list[str]:
        """The names that the fragments of these parts have after a $."""
        return sorted({name for text in self.defining(parts) for name in parameters_in(text)})

    def defining(self, parts: Part) -> list[str]:
        """The fragments that these parts are made by."""
        by_part: dict[Part, list[str | None]] = {
            Part.USERS: [self.user_filter],
            Part.PLACES: [self.location, self.at_pattern],
            Part.FRIENDSHIPS: [self.friend_pattern],
            Part.PROPERTIES: list(self.attribute_expressions),
        }
        return [text for part, texts in by_part.items() if part in parts for text in texts if text]

    def reads_clock(self, parts: Part) -> bool:
        """Whether these parts may be different later, though nothing was committed."""
        return any(map(_CLOCK.search, self.defining(parts)))

    def places(self, location_property: str) -> dict[str, Condition]:
        """What statements may hold. Where one stands, no variable but `user`, `friend` or `junction` may be
        in scope, or a fragment's own variable of the same name would be taken for it.
        """
        cases = "".join(
            f" WHEN $mac_attributes[{number}] THEN {_enclosed(self._renamed(expression))}"
            for number, expression in enumerate(self.attribute_expressions)
        )
        value = f"CASE mac_name{cases} ELSE user[mac_name] END" if cases else "user[mac_name]"
        location = self._renamed(self.location) or f"user.{quote(location_property)}"
        return {
            "friend_pattern": lambda _: f"{self._renamed(self.friend_pattern)}\n",
            "friend_paths": lambda _: _with_paths(self._renamed(self.friend_pattern)),
            "at_pattern": lambda _: f"{self._renamed(self.at_pattern)}\n",
            "user_filter": lambda _: _enclosed(self._renamed(self.user_filter) or "true"),
            "location": lambda _: _enclosed(location),
            "values": lambda _: f"[mac_name IN $names | {value}]",
        }

    def _renamed(self, fragment: str | None) -> str:
        """A parameter such as $limit must not be taken for a statement's own."""

        def renamed(found: re.Match[str]) -> str:
            name = found[1] or found[2]
            return f"${quote(PARAMETER + name)}" if name == ASKERS or name in self.defaults else found[0]

        return _PARAMETER.sub(renamed, fragment or "")


@lru_cache(256)
def parameters_in(fragment: str) -> frozenset[str]:
    """Those that start with mac_ are the statements' own."""
    names = (found[1] or found[2] for found in _PARAMETER.finditer(fragment))
    return frozenset(name for name in names if name and not name.startswith("mac_"))


def is_symmetric(pattern: str) -> bool:
    """Whether a pattern is plainly its own mirror image, so that one way round finds everybody."""
    outline = _outline(_split(pattern)[0])
    steps = list(_STEP.finditer(outline))
    if "".join(step[0] for step in steps) != outline or len(re.findall(r"\b(user|friend)\b", pattern)) != 2:
        return False

    def spelt(step: re.Match[str], mirrored: bool) -> tuple[str, bool, bool]:
        text = pattern[slice(*step.span(1 if step[1] else 3))]
        if not mirrored:
            return text, bool(step[2]), bool(step[4])
        swapped = re.sub(r"\b(user|friend)\b", lambda end: "user" if end[0] == "friend" else "friend", text)
        return swapped, bool(step[4]), bool(step[2])

    ends = {spelt(step, False)[0].strip("() ").partition(":")[0] for step in (steps[0], steps[-1])}
    mirror = [spelt(step, True) for step in reversed(steps)]
    return ends == {"user", "friend"} and [spelt(step, False) for step in steps] == mirror


def meets_results(fragment: str) -> bool:
    """Whether it plainly takes relationships of any type that end at a user, as those of saved results do."""
    bare = _OPAQUE.sub("_", fragment)
    return bool(_INTO_USER.search(re.sub(rf"({_USER})\s*<?{_NO_TYPE}>?\s*(?={_USER})", r"\1,", bare)))


def on_one_line(fragment: str) -> str:
    """The fragment without its line breaks, and the comments that they end."""
    bare = _OPAQUE.sub(lambda found: "" if found[0].startswith("//") else found[0], fragment)
    return " ".join(bare.splitlines())


def _with_paths(pattern: str) -> str:
    """The pattern, and a clause that lists the nodes of a match, also unnamed ones, as `mac_nodes`."""
    paths, where = _split(pattern)
    commas = [-1, *(comma.start() for comma in re.finditer(",", _outline(paths))), len(paths)]
    parts, names = [], []
    for number, (start, end) in enumerate(pairwise(commas)):
        part = paths[start + 1 : end]
        own = _outline(part).find("=")
        names.append(part[:own] if own >= 0 else f"mac_path{number}")
        parts.append(part if own >= 0 else f"{names[-1]} = {part}")
    nodes = " + ".join(f"nodes({name})" for name in names)
    return f"{','.join(parts)}{where}\nWITH user, friend, {nodes} AS mac_nodes"


def _split(pattern: str) -> tuple[str, str]:
    """The paths, and the WHERE clause if there is one."""
    found = re.search(r"\bWHERE\b", _outline(pattern), re.IGNORECASE)
    return (pattern[: found.start()], pattern[found.start() :]) if found else (pattern, "")


def _outline(text: str) -> str:
    """The text with `_` for all that is inside brackets, quotes and comments."""
    depth, shown = 0, []
    for letter in _OPAQUE.sub(lambda found: "_" * len(found[0]), text):
        depth -= letter in ")]}"
        shown.append("_" if depth else letter)
        depth += letter in "([{"
    return "".join(shown)


def _enclosed(expression: str) -> str:
    return f"({expression}\n)"  # it may end in a comment
