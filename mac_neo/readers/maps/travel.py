"""Who may use a road and how fast, going by OpenStreetMap's tags."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.tables import names
from mac_neo.readers.tables.table import Table, mask
from mac_neo.spelling import storing


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


ACCESS = {"drive": ("motorcar", "motor_vehicle", "vehicle", "access"), "walk": ("foot", "access")}
TAGS = ("highway", "route", "maxspeed", "oneway", "oneway:foot", "junction", "foot", *ACCESS["drive"])
BARRIER_TAGS = ("barrier", "locked", "foot", *ACCESS["drive"])
OTHER_THINGS = ("waterway", "railway", "power", "barrier", "building", "boundary", "natural", "landuse")

WALKING_SPEED, FERRY_SPEED, TRACK_SPEED = 5.0, 20.0, 15.0  # km/h, like all speeds here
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
_NO_ROADS = _set(
    "proposed planned construction abandoned disused razed demolished dismantled removed destroyed no "
    "platform bus_stop rest_area services street_lamp traffic_island"
)
_NOT_FOR_WALKING = _set("motorway raceway busway bus_guideway")
_NEVER_FOR_CARS = _set("steps elevator corridor via_ferrata")
_OPEN = _set("yes designated permissive destination customers official discouraged")
_CLOSED = _set("no private agricultural forestry delivery emergency military permit psv bus taxi")
_WALLS = _set("wall fence hedge ditch retaining_wall city_wall")
_STOP_CARS = _WALLS | _set(
    "bollard block chain rope log debris planter jersey_barrier guard_rail barrier_board bus_trap "
    "sump_buster cycle_barrier motorcycle_barrier stile horse_stile kissing_gate turnstile "
    "full-height_turnstile wicket_gate"
)


def are_roads(table: Table) -> np.ndarray:
    """False for what is unbuilt, gone or a mere outline, and for rivers and the like among highways."""
    roads = each(table, "highway", lambda value: not _kinds(value) & _NO_ROADS)
    for tag in OTHER_THINGS if "highway" in table.columns else ():
        if tag in table.columns:
            roads &= mask(pc.or_(table.columns[tag].is_null(), table.columns["highway"].is_valid()))
    return roads


def are_ferries(roads: Table) -> np.ndarray:
    return each(roads, "route", lambda value: value == "ferry") & each(
        roads, "highway", lambda value: not value
    )


def usable(roads: Table, travel: str) -> np.ndarray:
    """Which roads are open to those who "drive" or "walk". Roads with no `highway` tag are."""
    access = _access(roads, ACCESS[travel])
    invited = _access(roads, ACCESS[travel][:-1]) > 0  # by name: `access=yes` opens no footway to cars
    if travel == "walk":
        return (access >= 0) & (
            invited | each(roads, "highway", lambda value: not _kinds(value) & _NOT_FOR_WALKING)
        )
    invited |= (access > 0) & each(roads, "highway", lambda value: _kinds(value) <= {"track", *SPEEDS})
    invited &= each(roads, "highway", lambda value: not _kinds(value) & _NEVER_FOR_CARS)
    for_cars = each(roads, "highway", lambda value: _kinds(value) <= set(SPEEDS)) & ~are_ferries(roads)
    return (access >= 0) & (invited | for_cars)


def blocked(junctions: Table, travel: str) -> np.ndarray:
    """Which junctions have a barrier to those who "drive" or "walk". A gate is one only if it says so."""
    stopping = _STOP_CARS if travel == "drive" else _WALLS
    stops = each(junctions, "barrier", lambda value: value in stopping)
    stops |= each(junctions, "locked", lambda value: value == "yes")
    access = _access(junctions, ACCESS[travel])
    return each(junctions, "barrier", bool) & np.where(access == 0, stops, access < 0)


def metres_a_second(roads: Table, travel: str) -> np.ndarray:
    """The speed limit, or else a usual speed for the kind of road. Paths are walked."""
    ferries = are_ferries(roads)
    column = roads.find(names.SPEED)
    limits = each(roads, column, lambda value: _speed_limit(value, in_mph="mph" in str(column).lower()))
    slowest = TRACK_SPEED if travel == "drive" else WALKING_SPEED
    usual = each(
        roads, "highway", lambda value: _mean([SPEEDS.get(kind, slowest) for kind in sorted(_kinds(value))])
    )
    speeds = np.where(limits > 0, limits, np.where(ferries, FERRY_SPEED, usual))
    if travel == "walk":
        speeds[~ferries] = WALKING_SPEED
    if np.isnan(speeds).any():
        raise InputError(
            f"{roads.where(np.isnan(speeds).argmax())}: "
            f"{storing('cost').set_to('seconds')} needs a `maxspeed` or `highway`. "
            f"Give {storing('travel').set_to('walk')}, "
            f"or name a column of times with {storing('cost_column')}."
        )
    return speeds / 3.6


def each(table: Table, column: str | None, meaning: Callable[[str], Any]) -> np.ndarray:
    """The meaning of each row's tag, worked out once for each distinct value."""
    if column not in table.columns or not len(table):
        return np.full(len(table), meaning(""))
    values = pc.dictionary_encode(table.texts(str(column)).fill_null(""))
    return np.array([meaning(value) for value in values.dictionary.to_pylist()])[values.indices.to_numpy()]


def _access(table: Table, tags: tuple[str, ...]) -> np.ndarray:
    """1 for open, -1 for closed and 0 for unsaid, by the most specific tag that says."""
    access = np.zeros(len(table), int)
    for tag in tags:
        access = np.where(access == 0, each(table, tag, _permission), access)
    return access


def _permission(value: str) -> int:
    """`delivery;destination` lets either in. OSMnx's `['yes', 'no']` is a road with a closed part."""
    words = set(re.findall(r"\w+", value.lower()))
    if words & _CLOSED and (value.startswith("[") or not words & _OPEN):
        return -1
    return int(bool(words & _OPEN))


def _kinds(highway: str) -> set[str]:
    """OSMnx lists the kinds of a merged road in any order, as in ['steps', 'residential']."""
    words = re.findall(r"\w+", highway)
    return {word.removesuffix("_link") for word in (words if re.search(r"[\[;]", highway) else words[:1])}


def _speed_limit(maxspeed: str, in_mph: bool) -> float:
    limits = maxspeed.split(",") if maxspeed.startswith("[") else [maxspeed]
    numbers = [(re.search(r"\d{1,3}(\.\d+)?", limit), in_mph or "mph" in limit) for limit in limits]
    return _mean([float(number[0]) * (1.609344 if mph else 1) for number, mph in numbers if number])


def _mean(speeds: list[float]) -> float:
    return sum(speeds) / len(speeds) if speeds else np.nan
