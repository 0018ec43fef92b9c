"""One load's options, and the record of what it merged, skipped and doubted."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from importlib import import_module
from numbers import Integral, Real
from typing import Any

from mac_neo.errors import InputError
from mac_neo.spelling import storing

Columns = str | list[str] | tuple[str, ...]  # names, or one text with commas between them

COST_UNITS = ("metres", "km", "miles", "seconds", "minutes", "hours")
_CHOICES = {
    "cost": ("file", "metres", "seconds"),
    "travel": ("any", "drive", "walk"),
    "snap": ("road", "junction"),
    "decimal": ("auto", "point", "comma"),
    "coordinates": ("auto", "degrees", "planar"),
}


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
        taken = {column for others in purposes.values() for column in others}
        if new := [column for column in columns if column and column not in taken]:
            purposes.setdefault(purpose, []).extend(new)

    def quiet(self) -> "Reading":
        """The same options, for a trial that leaves no record."""
        return replace(self, warnings=[], counts={}, columns={})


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
