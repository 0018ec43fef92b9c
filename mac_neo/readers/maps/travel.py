"""Who may use a road, going by OpenStreetMap's tags."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mac_neo.readers.tables.table import Table, mask


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


ACCESS = {"drive": ("motorcar", "motor_vehicle", "vehicle", "access"), "walk": ("foot", "access")}
# Like those of access, the most specific comes first.
ONE_WAY = {"drive": ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle"), "walk": ("oneway:foot",)}
LIMITS = ("maxspeed:forward", "maxspeed:backward")
_ACCESS_TAGS = ("foot", *ACCESS["drive"])
DIRECTED_TAGS = (
    *ONE_WAY["drive"],
    *ONE_WAY["walk"],
    *LIMITS,
    *(f"{tag}:{side}" for tag in _ACCESS_TAGS for side in ("forward", "backward")),
)
TAGS = ("highway", "route", "maxspeed", "oneway", "junction", "motorroad", *_ACCESS_TAGS, *DIRECTED_TAGS)
CROSSING = "duration of ferries"  # a column that the readers make: each row's share of it, in seconds
BARRIER_TAGS = ("barrier", "locked", *_ACCESS_TAGS)
OTHER_THINGS = ("waterway", "railway", "power", "barrier", "building", "boundary", "natural", "landuse")

SPEEDS = {  # in km/h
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
PATHS = _set("footway path pedestrian steps cycleway bridleway track busway")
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
    roads = each(table, "highway", lambda value: not kinds(value) & _NO_ROADS)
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
        for_walkers = each(roads, "highway", lambda value: not kinds(value) & _NOT_FOR_WALKING)
        for_walkers &= each(roads, "motorroad", lambda value: not re.search(r"(?i)\b(yes|true|1)\b", value))
        return (access >= 0) & (invited | for_walkers)
    invited |= (access > 0) & each(roads, "highway", lambda value: kinds(value) <= {"track", *SPEEDS})
    invited &= each(roads, "highway", lambda value: not kinds(value) & _NEVER_FOR_CARS)
    for_cars = each(roads, "highway", lambda value: kinds(value) <= set(SPEEDS)) & ~are_ferries(roads)
    return (access >= 0) & (invited | for_cars)


def closed_towards(roads: Table, travel: str, side: str) -> np.ndarray:
    """Which roads are closed "forward" or "backward", as by `vehicle:backward=no`."""
    closed = np.zeros(len(roads), bool)
    for tag in reversed(ACCESS[travel]):
        if f"{tag}:{side}" in roads.columns or closed.any():
            access = _access(roads, (f"{tag}:{side}", tag))
            closed = np.where(access == 0, closed, access < 0)
    return closed


def blocked(junctions: Table, travel: str) -> np.ndarray:
    """Which junctions have a barrier to those who "drive" or "walk". A gate is one only if it says so."""
    stopping = _STOP_CARS if travel == "drive" else _WALLS
    stops = each(junctions, "barrier", lambda value: value in stopping)
    stops |= each(junctions, "locked", lambda value: value == "yes")
    access = _access(junctions, ACCESS[travel])
    return each(junctions, "barrier", bool) & np.where(access == 0, stops, access < 0)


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


def kinds(highway: str) -> set[str]:
    """OSMnx lists the kinds of a merged road in any order, as in ['steps', 'residential']."""
    words = re.findall(r"\w+", highway)
    return {word.removesuffix("_link") for word in (words if re.search(r"[\[;]", highway) else words[:1])}
