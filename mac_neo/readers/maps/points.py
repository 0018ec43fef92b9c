"""Coordinates: finds them in a table, tells degrees from planar ones, and rights swapped axes."""

from dataclasses import dataclass

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.table import Table
from mac_neo.roads import geometry

_LONGEST_USUAL_ROAD = 0.1  # in degrees
_NEARBY = 5000  # metres beyond the roads' bounds


@dataclass
class Points:
    """A point for each row of a table, NaN where it has none."""

    table: Table
    columns: tuple[str, str]
    values: np.ndarray

    @property
    def named_degrees(self) -> bool:
        return self.table.has_header and names.plain(self.columns[0]) in names.LONGITUDE

    def swap(self, reason: str, reading: Reading) -> None:
        self.values = self.values[:, ::-1].copy()
        reading.warn(f"{self.table.name}: swapped latitude and longitude, because {reason}.")


def find_points(table: Table, reading: Reading, *, planar: bool) -> Points | None:
    """The columns named for longitude and latitude or, if `planar` ones are wanted, for x and y."""
    choices = [(names.LONGITUDE, names.LATITUDE), (names.X, names.Y)][: 1 + planar]
    for across, up in reversed(choices) if reading.coordinates == "planar" else choices:
        x, y = table.find(across), table.find(up)
        if x and y:
            values = np.column_stack([numeric.numbers(table, axis, reading) for axis in (x, y)])
            values[np.isnan(values).any(axis=1)] = np.nan
            if (huge := (np.abs(values) > 1e15).any(axis=1)).any():
                table.refuse(huge.argmax(), "a coordinate is beyond 1e15. Correct it.")
            return Points(table, (x, y), values)
    return None


def fit_degrees(values: np.ndarray) -> bool:
    """Whether pairs of numbers could be longitudes and latitudes, in either order."""
    largest = np.nan_to_num(np.abs(values)).max(axis=0, initial=0)
    return bool(largest.max() <= 180 and largest.min() <= 90)


def are_degrees(junctions: Points, ends: np.ndarray, users_in_degrees: bool, reading: Reading) -> bool:
    """Numbers that no header calls degrees are degrees if they fit, and make roads of a usual length."""
    if reading.coordinates != "auto":
        return reading.coordinates == "degrees"
    values = junctions.values
    if junctions.named_degrees or not fit_degrees(values):
        return junctions.named_degrees
    if junctions.table.has_header and (np.abs(values[:, 1]) > 90).any():
        return False
    if users_in_degrees:
        return True
    spans = np.linalg.norm(np.subtract(*values[ends[(ends < len(values)).all(axis=1)].T]), axis=1)
    degrees = bool((spans < _LONGEST_USUAL_ROAD).sum() > len(spans) / 2 and (np.abs(values) > 1).any())
    if degrees or np.nan_to_num(values % 1).any():
        taken, other = ("degrees", "planar") if degrees else ("planar", "degrees")
        reading.warn(
            f"{junctions.table.name}: took the coordinates as {taken}. If not, give --coordinates {other}."
        )
    return degrees


def check_degrees(points: Points, reading: Reading) -> None:
    """Swap axes that are plainly swapped, bring longitudes into -180 to 180, and refuse the impossible."""
    beyond_poles = np.abs(points.values[:, 1]) > 90
    if beyond_poles.sum() > len(beyond_poles) / 10 and fit_degrees(points.values):
        points.swap("the latitudes went beyond 90", reading)
    wrong = (np.abs(points.values) > (360, 90)).any(axis=1)
    if wrong.any():
        x, y = points.values[wrong.argmax()]
        points.table.refuse(
            wrong.argmax(),
            f"longitude {x:g}, latitude {y:g} is not on Earth. Correct it, or give --coordinates planar.",
        )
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
        raise InputError(
            f"{users.table.name} has degrees, but {junctions.table.name} has planar coordinates. "
            "Convert one of them, or give --coordinates planar if both are planar."
        )


def _count_near(points: np.ndarray, junctions: np.ndarray) -> int:
    known = geometry.to_space(junctions[np.isfinite(junctions[:, 0])], geographic=True)
    low, high = known.min(axis=0, initial=np.inf), known.max(axis=0, initial=-np.inf)
    points, margin = geometry.to_space(points, geographic=True), geometry.chord(_NEARBY)
    return int(((points >= low - margin) & (points <= high + margin)).all(axis=1).sum())
