"""Who may use a road and how fast, going by OpenStreetMap's tags."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.tables import names
from mac_neo.readers.tables.table import Table

TAGS = ("highway", "maxspeed", "access", "foot", "motor_vehicle", "oneway", "oneway:foot", "junction")
WALKING_SPEED = 5.0  # km/h, like all speeds here
SPEEDS = {
    "motorway": 100.0,
    "trunk": 80.0,
    "primary": 60.0,
    "secondary": 50.0,
    "tertiary": 40.0,
    "unclassified": 40.0,
    "road": 40.0,
    "residential": 30.0,
    "service": 20.0,
    "living_street": 10.0,
}
_NOT_FOR_WALKING = (
    "motorway",
    "construction",
    "proposed",
    "planned",
    "abandoned",
    "razed",
    "raceway",
    "busway",
)
_CLOSED, _OPEN = ("no", "private"), ("yes", "designated", "permissive", "destination")


def usable(roads: Table, travel: str) -> np.ndarray:
    """Which roads are open to those who "drive" or "walk". Roads with no `highway` tag are."""
    own_tag = "foot" if travel == "walk" else "motor_vehicle"
    allowed = each(roads, own_tag, lambda value: value in _OPEN)
    closed = each(roads, own_tag, lambda value: value in _CLOSED)
    closed |= each(roads, "access", lambda value: value in _CLOSED) & ~allowed
    if travel == "walk":
        return ~closed & (
            allowed | each(roads, "highway", lambda value: _kind(value) not in _NOT_FOR_WALKING)
        )
    return ~closed & each(roads, "highway", lambda value: not value or _kind(value) in SPEEDS)


def metres_a_second(roads: Table, travel: str) -> np.ndarray:
    """The speed limit, or else a usual speed for the kind of road. Paths are walked."""
    if travel == "walk":
        return np.full(len(roads), WALKING_SPEED / 3.6)
    speeds = each(roads, roads.find(names.SPEED), _speed_limit)
    usual = each(roads, "highway", lambda value: SPEEDS.get(_kind(value), WALKING_SPEED) if value else np.nan)
    speeds = np.where(speeds > 0, speeds, usual)
    if np.isnan(speeds).any():
        raise InputError(
            f"{roads.where(np.isnan(speeds).argmax())}: --cost seconds needs a `maxspeed` or `highway`. "
            "Give --travel walk, or name a column of times with --cost-column."
        )
    return speeds / 3.6


def each(roads: Table, column: str | None, meaning: Callable[[str], Any]) -> np.ndarray:
    """The meaning of each road's tag, worked out once for each distinct value."""
    if column not in roads.columns:
        return np.full(len(roads), meaning(""))
    values = pc.dictionary_encode(roads.texts(str(column)).fill_null(""))
    return np.array([meaning(value) for value in values.dictionary.to_pylist()])[values.indices.to_numpy()]


def _kind(highway: str) -> str:
    """OSMnx lists the kinds of a merged road, as in ['primary', 'trunk']: the first counts."""
    word = re.search(r"\w+", highway)
    return word[0].removesuffix("_link") if word else ""


def _speed_limit(maxspeed: str) -> float:
    number = re.search(r"\d{1,3}(\.\d+)?", maxspeed)
    return float(number[0]) * (1.609344 if "mph" in maxspeed else 1) if number else np.nan
