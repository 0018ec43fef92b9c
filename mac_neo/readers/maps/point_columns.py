"""Chooses the columns of a table that hold its points."""

import re

import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.maps import projections, shapes
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names, numeric, units
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_PLACE_WORDS = {"pos", "position", "coord", "coords", "point", "home", "loc", "location", "geo", "utm", "gps"}


def choose(
    table: Table, reading: Reading, *, planar: bool, besides: str | None
) -> tuple[tuple[str, ...], str]:
    """The columns for x and y, the one for both, or none. Also their system, if anything tells."""
    if flagged := _flagged(table, reading):
        return flagged
    planar |= table.crs == DEGREES or bool(
        (table.crs or reading.crs) and projections.find(str(table.crs or reading.crs))
    )
    choices = [(names.LONGITUDE, names.LATITUDE, DEGREES), (names.X, names.Y, table.crs)][: 1 + planar]
    choices = choices[::-1] if reading.coordinates == "planar" else choices
    for across, up, crs in choices:
        if (x := table.find(across)) and (y := table.find(up)):
            return (x, y), crs
    for across, up, crs in choices:
        if pairs := _named_alike(table, across, up, crs == DEGREES, reading):
            if len(pairs) > 1:
                reading.warn(
                    f"{table.name}: took the points from {quoted(*pairs[0])}, not from {quoted(*pairs[1])}. "
                    f"{storing('point_columns')} names others."
                )
            return pairs[0], crs
    column = shapes.point_column(table, besides, needed=planar)
    return ((column,) if column else ()), table.crs


def _flagged(table: Table, reading: Reading) -> tuple[tuple[str, ...], str] | None:
    """The flags hold for each file that has such columns. Two are latitude and longitude, or x and y."""
    if reading.geometry_column is not None and (found := table.all_named([reading.geometry_column])):
        reading.flags_used.add("geometry_column")
        return (found[0],), table.crs
    if reading.point_columns is None or not (found := table.all_named(reading.point_columns)):
        return None
    reading.flags_used.add("point_columns")
    if len(found) > 2 or len(set(found)) < len(found):
        raise InputError(
            f"Give {storing('point_columns')} two columns, as in LAT,LON or X,Y, or one that holds both."
        )
    if len(found) == 1:
        return (found[0],), table.crs
    first, second = found
    words = set(_words(first))
    if words & {*names.LONGITUDE, *names.LATITUDE}:
        return ((first, second) if words & set(names.LONGITUDE) else (second, first)), DEGREES
    if words & set(names.Y):
        return (second, first), table.crs
    if words & set(names.X) or reading.coordinates == "planar" or _usual_size(table, first, reading) > 360:
        return (first, second), table.crs
    return (second, first), DEGREES


def _named_alike(
    table: Table, across: tuple[str, ...], up: tuple[str, ...], degrees: bool, reading: Reading
) -> list[tuple[str, str]]:
    """Pairs such as `lon_pos` and `lat_pos`, whose names differ only in the axis. A home comes first."""
    xs, ys = (_by_other_words(table, axis) for axis in (across, up))
    pairs = [
        (xs[rest], ys[rest])
        for rest in sorted(xs, key=lambda rest: "home" not in rest)
        if rest in ys and (degrees or _PLACE_WORDS.issuperset(rest))
    ]
    limit = 360 if degrees else 1e15
    return [pair for pair in pairs if all(_usual_size(table, axis, reading) <= limit for axis in pair)]


def _by_other_words(table: Table, axis: tuple[str, ...]) -> dict[tuple[str, ...], str]:
    found: dict[tuple[str, ...], str] = {}
    for column in table.columns:
        words = _words(column)
        if len(words) == 1 and (
            ending := next((name for name in axis if len(name) > 2 and words[0].endswith(name)), None)
        ):
            words = [words[0].removesuffix(ending), ending]  # as in `userlat`
        if set(words) & set(axis):
            found.setdefault(tuple(word for word in words if word not in axis), column)
    return found


def _usual_size(table: Table, column: str, reading: Reading) -> float:
    """The usual size of a column's numbers, or infinity if it holds words."""
    first = table.take(pc.indices_nonzero(table.columns[column].is_valid())[:200].to_numpy())
    sizes = sorted(abs(value) for value in numeric.parse(first, column, reading)[0] if value == value)
    return sizes[len(sizes) // 2] if sizes else float("inf")


def _words(column: str) -> list[str]:
    return units.words(re.sub(r"\d+", r" \g<0> ", column))
