"""Coordinates: finds them in a table, tells degrees from planar ones, and rights swapped axes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.readers.maps import point_columns, projections, shapes
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.reading import Reading, optional, quoted
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.table import Table
from mac_neo.roads import geometry
from mac_neo.roads.degrees import fit_degrees, look_like_degrees
from mac_neo.spelling import storing

_LONGEST_USUAL_ROAD = 0.1  # in degrees
_NEARBY = 5000  # metres beyond the roads' bounds


@dataclass
class Points:
    """A point for each row of a table, NaN where it has none."""

    table: Table
    columns: tuple[str, ...]  # x and y, or one that holds both
    values: np.ndarray
    crs: str = ""  # if the file or the columns' names tell
    purpose: str = "point"  # how the report describes the columns

    @property
    def named_degrees(self) -> bool:
        return self.table.has_header and self.crs == DEGREES

    def take(self, rows: np.ndarray) -> "Points":
        return replace(self, table=self.table.take(rows), values=self.values[rows])

    def swap(self, reason: str, reading: Reading) -> None:
        self.values = self.values[:, ::-1].copy()
        reading.warn(f"{self.table.name}: swapped latitude and longitude, because {reason}.")


def find_points(
    table: Table, reading: Reading, *, planar: bool, besides: str | None = None, lenient: bool = False
) -> Points | None:
    """The points in the columns that are flagged or named for them. Bare x and y count if `planar`.

    If `lenient`, a few rows that cannot be read have no point. Otherwise they are refused.
    """
    columns, crs = point_columns.choose(table, reading, planar=planar, besides=besides)
    if len(columns) == 2:
        (x, wrong_x), (y, wrong_y) = (numeric.parse(table, axis, reading) for axis in columns)
        points = Points(
            table, columns, np.column_stack([x, y]), crs, "longitude, latitude" if crs == DEGREES else "point"
        )
        wrong, culprit = np.union1d(wrong_x, wrong_y), columns[1]
        if len(wrong_x) and wrong_x[0] == wrong[0]:
            culprit = columns[0]
    elif columns and (found := shapes.points_in(table, columns[0], reading)):
        points = _in_one_cell(table, columns[0], *found, reading)
        wrong, culprit = shapes.unread(table, columns[0], np.isfinite(points.values).all(axis=1)), columns[0]
    else:
        return None
    if len(wrong):
        cell = quoted(table.texts(culprit)[wrong[0]].as_py())
        problem = f"{cell} in {quoted(culprit)} is not a {'number' if len(columns) == 2 else 'point'}"
        _drop_or_refuse(points, wrong, problem, "Correct it.", lenient, reading)
    points.values[np.isnan(points.values).any(axis=1)] = np.nan
    if len(huge := np.flatnonzero((np.abs(points.values) > 1e15).any(axis=1))):
        _drop_or_refuse(points, huge, "a coordinate is beyond 1e15", "Correct it.", lenient, reading)
    if (
        reading.crs
        and points.crs in ("", DEGREES)
        and (reading.crs == DEGREES or is_projected(points.values))
    ):
        points.crs = reading.crs
    elif points.crs == DEGREES and table.crs not in ("", DEGREES):
        _fill_from_plane(points, reading)
    return points


def _in_one_cell(table: Table, column: str, values: np.ndarray, crs: str | None, reading: Reading) -> Points:
    """People write latitude first, and programs that write lists longitude first."""
    if crs is not None or reading.coordinates == "planar" or not mostly_degrees(values):
        return Points(table, (column,), values, crs or "")
    name = names.plain(column)
    is_list = "".join(table.sample(column)[:1].to_pylist()).startswith("[")
    if re.search("l(on|ng).*lat|xy", name) or (is_list and "lat" not in name):
        return Points(table, (column,), values, "", "point, longitude first")
    return Points(table, (column,), values[:, ::-1].copy(), DEGREES, "point, latitude first")


def _fill_from_plane(points: Points, reading: Reading) -> None:
    """A junction that OSMnx has merged has projected x and y, but no lon and lat."""
    table, gaps = points.table, np.flatnonzero(np.isnan(points.values[:, 0]))
    x, y = table.find(names.X), table.find(names.Y)
    if not (len(gaps) and x and y):
        return
    if projections.find(table.crs):
        plane = np.column_stack([numeric.parse(table, axis, reading)[0][gaps] for axis in (x, y)])
        points.values[gaps] = projections.to_degrees(plane, table.crs)
    else:
        reading.warn(
            f"{table.where(gaps[0])}: it has projected x and y but no lon and lat, so its roads take no "
            f"users. Such rows in all: {len(gaps):,}. {install('geo')}"
        )


def _drop_or_refuse(
    points: Points, rows: np.ndarray, problem: str, remedy: str, lenient: bool, reading: Reading
) -> None:
    """A few bad rows are slips. Many mean that the columns are something else."""
    points.values[rows] = np.nan
    good = np.isfinite(points.values).all(axis=1).sum()
    are_few = good >= 2 and len(rows) <= max(1, good / 4)
    if not lenient or not (are_few or (good and len(points.columns) == 1)):
        points.table.refuse(rows[0], f"{problem}. {remedy}")
    reading.count("rows with impossible coordinates", len(rows))
    reading.warn(
        f"{points.table.where(rows[0])}: {problem}, so the row gives no place. "
        f"Such rows in all: {len(rows):,}."
    )


def mostly_degrees(values: np.ndarray) -> bool:
    known = np.sort(np.abs(values[np.isfinite(values).all(axis=1)]), axis=1)
    return bool((known > (90, 180)).any(axis=1).sum() <= len(known) / 5)


def is_projected(values: np.ndarray) -> bool:
    """Whether most of the points are far beyond any degrees."""
    largest = np.abs(values[:: len(values) // 1000 + 1]).max(axis=1, initial=0)
    return bool((largest > 360).sum() > (largest <= 360).sum())


def are_degrees(junctions: Points, ends: np.ndarray, users_in_degrees: bool, reading: Reading) -> bool:
    """Numbers that no header calls degrees are degrees if they fit, and make roads of a usual length."""
    if reading.coordinates != "auto":
        return reading.coordinates == "degrees"
    values = junctions.values
    if junctions.crs == DEGREES or not fit_degrees(values):
        return junctions.crs == DEGREES
    if junctions.table.has_header and (np.abs(values[:, 1]) > 90).any():
        if look_like_degrees(values):  # with the latitude as x
            _warn_of_guess(junctions, "planar", "degrees", reading)
        return False
    if users_in_degrees:
        return True
    spans = np.linalg.norm(np.subtract(*values[ends[(ends < len(values)).all(axis=1)].T]), axis=1)
    degrees = bool((spans < _LONGEST_USUAL_ROAD).sum() > len(spans) / 2 and (np.abs(values) > 1).any())
    if degrees or np.nan_to_num(values % 1).any():
        taken, other = ("degrees", "planar") if degrees else ("planar", "degrees")
        _warn_of_guess(junctions, taken, other, reading)
    return degrees


def _warn_of_guess(junctions: Points, taken: str, other: str, reading: Reading) -> None:
    reading.warn(
        f"{junctions.table.name}: took the coordinates as {taken}. "
        f"If not, give {storing('coordinates').set_to(other)}."
    )


def check_degrees(points: Points, reading: Reading, *, lenient: bool = False) -> None:
    """Convert projected points, swap axes that are plainly swapped, and bring longitudes into -180 to 180."""
    if points.crs not in ("", DEGREES) and projections.find(points.crs):
        points.values, points.crs = projections.to_degrees(points.values, points.crs), DEGREES
    beyond_poles = np.abs(points.values[:, 1]) > 90
    if beyond_poles.sum() > max(len(beyond_poles) / 10, len(beyond_poles) > 2) and fit_degrees(points.values):
        points.swap("the latitudes went beyond 90", reading)
    if len(wrong := np.flatnonzero((np.abs(points.values) > (360, 90)).any(axis=1))):
        x, y = points.values[wrong[0]]
        remedy = (
            f"Correct it, name its projection with {storing('crs')}, "
            f"or give {storing('coordinates').set_to('planar')}."
        )
        if points.crs not in ("", DEGREES):
            remedy = f"To convert from {projections.title(points.crs)}, pyproj must know it. {install('geo')}"
        problem = f"longitude {x:g}, latitude {y:g} is not on Earth"
        _drop_or_refuse(points, wrong, problem, remedy, lenient and points.crs == DEGREES, reading)
    points.values[:, 0] = geometry.wrap(points.values[:, 0])


def drop_null_island(points: Points) -> np.ndarray:
    """Devices write (0, 0) when they have no fix. Returns the rows that had it."""
    unknown = (points.values == 0).all(axis=1)
    points.values[unknown] = np.nan
    return unknown


def align(users: Points, junctions: Points, geographic: bool, reading: Reading) -> None:
    """Make sure that users and roads are on one map."""
    if geographic:
        swapped = users.values[:, ::-1]
        as_given = _count_near(users.values, junctions.values)
        if not (np.abs(swapped[:, 1]) > 90).any() and _count_near(swapped, junctions.values) > 2 * as_given:
            guessed = users.named_degrees and not junctions.named_degrees and fit_degrees(junctions.values)
            wrong = junctions if guessed and not (np.abs(junctions.values[:, 0]) > 90).any() else users
            wrong.swap("only then are the users near the roads", reading)
    elif users.named_degrees and reading.coordinates == "auto" and fit_degrees(users.values):
        remedy = (
            install("geo")
            if junctions.crs and not optional("pyproj")
            else f"Name their projection with {storing('crs')}."
        )
        raise InputError(
            f"{users.table.name} has degrees, but {junctions.table.name} has planar coordinates. "
            f"{remedy} If both are planar, give {storing('coordinates').set_to('planar')}."
        )


def _count_near(points: np.ndarray, junctions: np.ndarray) -> int:
    known = geometry.to_space(junctions[np.isfinite(junctions[:, 0])], geographic=True)
    low, high = known.min(axis=0, initial=np.inf), known.max(axis=0, initial=-np.inf)
    points, margin = geometry.to_space(points, geographic=True), geometry.chord(_NEARBY)
    return int(((points >= low - margin) & (points <= high + margin)).all(axis=1).sum())
