"""OpenStreetMap extracts, as PBF or XML."""

import re
from array import array
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.maps import travel
from mac_neo.readers.maps.lines import junction_table
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables.table import Content, Table, from_records, make_table, text_array
from mac_neo.roads import geometry

_WANTED = frozenset(travel.TAGS)


@dataclass
class _Ways:
    """Ways in flat arrays. Those with the same tags share one entry."""

    ids: array = field(default_factory=lambda: array("q"))
    sizes: array = field(default_factory=lambda: array("q"))
    refs: array = field(default_factory=lambda: array("q"))  # all their nodes in a row
    kinds: array = field(default_factory=lambda: array("q"))  # positions in `tags`
    tags: dict[tuple, int] = field(default_factory=dict)
    points: list[tuple[float, float]] | None = None  # of `refs`, if the ways carry them
    hours: dict[int, float] = field(default_factory=dict)  # of the ferries that tell, by position


def read(data: bytes, encoding: str, name: str, reading: Reading) -> Content:
    """Every way tagged `highway`, cut wherever the extract lacks a node. Ferries count with --travel."""
    import osmium

    try:
        file = osmium.io.FileBuffer(data, encoding)
        ways = _ways(file, reading)
        refs = _refs(ways)
        ids, positions = np.unique(refs, return_inverse=True)
        points = _locations(file, ids)
        barriers = _barriers(file) if reading.travel != "any" else {}
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{name} cannot be read as OpenStreetMap ({cause(error)}). Get a whole copy."
        ) from None
    if ways.points:
        carried = np.array(ways.points)
        known = np.isfinite(carried[:, 0])
        points[positions[known]] = carried[known]

    owners = np.arange(len(ways.ids)).repeat(ways.sizes)
    starts = np.flatnonzero(owners[:-1] == owners[1:])
    located = np.isfinite(points[positions, 0])
    whole = located[starts] & located[starts + 1]
    if len(whole) and not whole.any():
        raise InputError(
            f"{name} holds roads, but not their nodes. Ask Overpass for `out geom`, or for `(._;>;)`."
        )
    reading.count("roads cut for lack of a node", (~whole).sum())
    starts = starts[whole]

    tags = from_records(name, {}, [{"highway": None, "oneway": None} | dict(own) for own in ways.tags], "way")
    table = replace(
        tags.take(np.array(ways.kinds, int)[owners[starts]]), lines=np.array(ways.ids)[owners[starts]]
    )
    table.columns |= make_table(name, {"source": refs[starts], "target": refs[starts + 1]}).columns
    if ways.hours:
        metres = geometry.lengths(points[positions[starts]], points[positions[starts + 1]], geographic=True)
        _set_ferry_speeds(
            table, ways, owners[starts], metres, np.bincount(owners[starts], minlength=len(ways.ids))
        )
    used = np.union1d(positions[starts], positions[starts + 1])
    junctions = junction_table(name, ids[used], points[used, 0], points[used, 1], DEGREES)
    if barriers:
        rows = pc.index_in(junctions.columns["id"], pa.array(barriers.keys()))
        junctions.columns |= {
            tag: values.take(rows)
            for tag, values in from_records(name, {}, list(barriers.values()), "").columns.items()
        }
    return Content(table, junctions)


def _ways(file: Any, reading: Reading) -> _Ways:
    import osmium

    ways = _Ways()
    way: Any
    for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(
        osmium.filter.KeyFilter("highway", "route")
    ):
        own = dict(way.tags)
        if "highway" not in own:
            if own["route"] != "ferry":
                continue
            if reading.travel == "any":
                reading.count("ferries skipped (see --travel)", 1)
                continue
            if hours := _hours(own.get("duration", "")):
                ways.hours[len(ways.ids)] = hours
        elif "building" in own and own["highway"] not in travel.SPEEDS:
            continue
        nodes = way.nodes
        if not ways.ids and any(node.location.valid() for node in nodes):
            ways.points = []  # as from Overpass's `out geom`
        if ways.points is not None:
            ways.points += [
                (node.lon, node.lat) if node.location.valid() else (np.nan, np.nan) for node in nodes
            ]
        ways.ids.append(way.id)
        ways.sizes.append(len(nodes))
        ways.refs.extend(node.ref for node in nodes)
        wanted = tuple(tag for tag in own.items() if tag[0] in _WANTED)
        ways.kinds.append(ways.tags.setdefault(wanted, len(ways.tags)))
    return ways


def _refs(ways: _Ways) -> np.ndarray:
    """The ways' nodes. Where a file gives positions but no ids, the positions are numbered."""
    refs = np.array(ways.refs, np.int64)
    if ways.points and not refs.any():
        return np.unique(np.array(ways.points) @ [1, 1j], return_inverse=True)[1] + 1
    return refs


def _hours(duration: str) -> float:
    """OpenStreetMap writes minutes, `hh:mm` or `hh:mm:ss`."""
    found = re.fullmatch(r"(?:(\d{1,4}):)?(\d{1,4})(?::(\d\d))?", duration)
    return sum(int(part or 0) / 60**power for power, part in enumerate(found.groups())) if found else 0


def _set_ferry_speeds(
    table: Table, ways: _Ways, owners: np.ndarray, metres: np.ndarray, parts: np.ndarray
) -> None:
    """A crossing's duration gives its speed, if the extract has all of it."""
    km = np.bincount(owners, metres, len(ways.ids)) / 1000
    speeds = {
        way: f"{km[way] / hours:f}" for way, hours in ways.hours.items() if parts[way] == ways.sizes[way] - 1
    }
    own = text_array(map(speeds.get, range(len(ways.ids)))).take(owners)
    table.columns["maxspeed"] = pc.coalesce(own, table.columns.get("maxspeed", own))


def _barriers(file: Any) -> dict[int, dict[str, str]]:
    import osmium

    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE).with_filter(osmium.filter.KeyFilter("barrier"))
    return {node.id: {key: value for key, value in node.tags if key in travel.BARRIER_TAGS} for node in nodes}


def _locations(file: Any, ids: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes, NaN where unknown. Nodes may come in any order, and after the ways."""
    import osmium

    points = np.full((len(ids), 2), np.nan)
    rows = dict(zip(ids.tolist(), range(len(ids))))
    node: Any
    for node in osmium.FileProcessor(file, osmium.osm.NODE):
        if (row := rows.get(node.id)) is not None and (location := node.location).valid():
            points[row] = location.lon, location.lat
    return points
