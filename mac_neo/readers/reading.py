"""One load's options, and the record of what it merged, skipped and doubted."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from numbers import Integral, Real
from typing import Any

from mac_neo.errors import InputError
from mac_neo.spelling import storing

Columns = str | list[str] | tuple[str, ...]  # names, or one text with commas between them

ByFile = Mapping[str, Any] | list[str] | str | int  # by a file's role, or texts such as `users=5`

COST_UNITS = ("metres", "km", "miles", "seconds", "minutes", "hours")
_CHOICES = {
    "cost": ("file", "metres", "seconds"),
    "travel": ("any", "drive", "walk"),
    "snap": ("road", "junction"),
    "decimal": ("auto", "point", "comma"),
    "coordinates": ("auto", "degrees", "planar"),
    "dates": ("auto", "day-first", "month-first"),
    "repeated_users": ("refuse", "first", "last"),
}
ROLES = ("friends", "users", "checkins", "roads", "junctions")


@dataclass
class Reading:
    """Each option is the flag of `mac-neo load` of the same name."""

    id_column: str | None = None
    cost: str = "file"
    cost_column: str | None = None
    travel: str = "any"
    snap: str = "road"
    max_snap: float = 5000
    header: bool | None = None
    encoding: str | None = None
    decimal: str = "auto"
    coordinates: str = "auto"
    one_way: bool = False
    cost_unit: str | None = None
    name_column: str | None = None
    friend_columns: Columns | None = None
    road_columns: Columns | None = None
    point_columns: Columns | None = None
    geometry_column: str | None = None
    junction_column: str | None = None
    adjacency: bool = False
    layer: str | None = None
    crs: str | None = None  # unless it is given, that of the roads, once they are read
    join_within: float = 0
    largest_piece: bool = False
    list_column: Columns | None = None
    text_column: Columns | None = None
    dates: str = "auto"
    repeated_users: str = "refuse"
    header_row: ByFile | None = None
    sheet: ByFile | None = None
    matrix: bool = False
    friend_separator: str | None = None
    friends_by: Columns | None = None
    friend_filter: str | list[str] | None = None
    flags_used: set[str] = field(default_factory=set)  # of those that may speak of any file
    header_was_needed: bool = False  # whether --header or --no-header has settled a doubt
    warnings: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    columns: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # by file and by purpose

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            check_choice(name, getattr(self, name), choices)
        if self.cost_unit is not None:
            check_choice("cost_unit", self.cost_unit, COST_UNITS)
        for name, distance in {"max_snap": self.max_snap, "join_within": self.join_within}.items():
            if not isinstance(distance, Real) or not distance >= 0:
                raise InputError(f"{storing(name)} must be a distance of 0 or more, not {distance!r}.")

    def by_file(self, option: str) -> dict[str, str]:
        """What a flag says of each file, by its role. A value with no role, which is for all, is under ""."""
        given = getattr(self, option)
        if isinstance(given, Mapping):
            for role in given:
                check_choice(option, role, ROLES)
            return {role: str(value) for role, value in given.items()}
        parts = (re.fullmatch(f"(?s)(?:({'|'.join(ROLES)})=)?(.*)", text) for text in as_texts(given))
        return {found[1] or "": found[2] for found in parts if found}

    def told(self, option: str, role: str) -> str | None:
        """What a flag says of one file. Whoever asks must obey."""
        values = self.by_file(option)
        key = role if role in values else ""
        self.flags_used.add(f"{option} {key}")
        return values.get(key)

    def header_lines(self, role: str) -> range | None:
        """Those that a flag names for a file. Empty if it is said to have no header."""
        if (told := self.told("header_row", role)) is None:
            return None
        found = re.fullmatch(r"0|([1-9]\d{0,8})(?:-(\d{1,9}))?", told.strip(), re.ASCII)
        first = int(found[1] or 0) if found else 0
        last = int(found[2] or first) if found else -1
        if not 0 <= last - first < 10:
            raise InputError(
                f"{storing('header_row')} takes a file and a line, as in users=5, or a few, as in users=1-2, "
                f"or users=0 for no header. The files are {', '.join(ROLES)}. It was given {quoted(told)}."
            )
        return range(first, last + 1 if first else 0)

    def names_one_of(self, cells: list[str]) -> bool:
        """Whether a flag names a column of people by one of these, which are then headings."""
        flags = (self.id_column, self.name_column, self.friend_columns, self.friends_by)
        named = {name for flag in flags for text in as_texts(flag) for name in (text, *text.split(","))}
        return any(cell in named and not cell.isdecimal() for cell in cells if cell)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def count(self, what: str, number: Any) -> None:
        """Add to the report's counts, which leave out zeros.

        Programs may rely on `what`, so a flag in it stays a flag wherever it is read.
        """
        if number:
            self.counts[what] = self.counts.get(what, 0) + int(number)

    def took(self, role: str, purpose: str, columns: Iterable[str | None]) -> None:
        """Note for the report what some columns of a file were taken for. The first purpose holds."""
        purposes = self.columns.setdefault(role, {})
        taken = {
            column for own, others in purposes.items() if not own.startswith("read as") for column in others
        }
        if new := [column for column in columns if column and column not in taken]:
            purposes.setdefault(purpose, []).extend(new)

    def read_as(self, role: str, kind: str, *columns: str) -> None:
        """Note for the report how a column's cells were read, besides what it was taken for."""
        self.columns.setdefault(role, {}).setdefault(f"read as {kind}", []).extend(columns)

    def quiet(self) -> "Reading":
        """The same options, for a trial that leaves no record."""
        return replace(self, warnings=[], counts={}, columns={})


def as_texts(given: Any) -> list[str]:
    """The values of a flag that may be repeated."""
    return [] if given is None else list(map(str, given if isinstance(given, list | tuple) else [given]))


def check_choice(keyword: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{storing(keyword)} must be one of {', '.join(choices)}, not {value!r}.")


def check_whole(keyword: str, value: Any, low: int, high: int) -> None:
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(
            f"{storing(keyword)} must be a whole number from {low:,} to {high:,}, not {value!r}."
        )


def optional(module: str) -> Any:
    """A library of one of the extras, or None if it is not installed."""
    try:
        return import_module(module)
    except ImportError:
        return None


def quoted(*texts: object) -> str:
    """A few values from a file, made fit for a one-line message."""
    shown = [repr(text if len(text) <= 60 else text[:57] + "...") for text in map(str, texts[:12])]
    return ", ".join(shown) + (", ..." if len(texts) > 12 else "")


def cause(error: BaseException) -> str:
    """What a library says went wrong, on one line."""
    return " ".join(str(error).split())[:150] or type(error).__name__
