"""How long a road takes, going by OpenStreetMap's tags. Speeds are in km/h."""

import re

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.maps import travel
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables import names
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_WALKING_SPEED, _FERRY_SPEED, _TRACK_SPEED = 5.0, 20.0, 15.0
_UNITS = {"mph": 1.609344, "knot": 1.852, "kn": 1.852, "kt": 1.852}


def seconds_along(roads: Table, metres: np.ndarray, reading: Reading) -> np.ndarray:
    """The time for each road or, where it depends on the direction, a row of times there and one back."""
    seconds = metres / (_speeds(roads, reading) / 3.6)
    if travel.CROSSING not in roads.columns:
        return seconds
    crossings = roads.columns[travel.CROSSING].to_numpy(zero_copy_only=False)
    return np.where(crossings > 0, crossings, seconds)


def _speeds(roads: Table, reading: Reading) -> np.ndarray:
    """The speed limit, or else a usual speed for the kind of road. Paths are walked."""
    ferries, limits = travel.are_ferries(roads), _limits(roads, reading)
    slowest = _TRACK_SPEED if reading.travel == "drive" else _WALKING_SPEED
    usual = travel.each(roads, "highway", lambda value: _usual_speed(value, slowest))
    speeds = np.where(limits > 0, limits, np.where(ferries, _FERRY_SPEED, usual))
    if reading.travel == "walk":
        speeds[..., ~ferries] = _WALKING_SPEED
    if np.isnan(speeds).any():
        raise InputError(
            f"{roads.where(np.isnan(speeds).argmax() % len(roads))}: "
            f"{storing('cost').set_to('seconds')} needs a `maxspeed` or `highway`. "
            f"Give {storing('travel').set_to('walk')}, "
            f"or name a column of times with {storing('cost_column')}."
        )
    return speeds


def _limits(roads: Table, reading: Reading) -> np.ndarray:
    """A road that has one cost for both directions gets the cheaper, as with a row for each."""
    column = roads.find(names.SPEED)
    unit = _UNITS["mph"] if "mph" in str(column).lower() else 1
    general = travel.each(roads, column, lambda value: _limit(value, unit))
    if not roads.columns.keys() & travel.LIMITS:
        return general
    own = np.array([travel.each(roads, tag, _limit) for tag in travel.LIMITS])
    limits = np.where(own > 0, own, general)
    return limits if reading.one_way and roads.directed is not False else np.fmax(*limits)


def _limit(maxspeed: str, unit: float = 1) -> float:
    """OSMnx lists the limits of a merged road. NaN for one with no number, such as `none` or `DE:urban`."""
    speeds = []
    for limit in maxspeed.lower().split(",") if maxspeed.startswith("[") else [maxspeed.lower()]:
        if number := re.search(r"\d{1,3}(\.\d+)?", limit):
            stated = re.search(r"mph|(?<![a-z])(knot|kn|kt)(?=s?\b)", limit)
            speeds.append(float(number[0]) * (_UNITS[stated[0]] if stated else unit))
        elif "walk" in limit:
            speeds.append(_WALKING_SPEED)
    return _mean(speeds)


def _usual_speed(highway: str, slowest: float) -> float:
    return _mean([travel.SPEEDS.get(kind, slowest) for kind in sorted(travel.kinds(highway))])


def _mean(speeds: list[float]) -> float:
    return sum(speeds) / len(speeds) if speeds else np.nan
