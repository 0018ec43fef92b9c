"""OpenStreetMap extracts, as PBF or XML."""

from array import array
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.formats.geo.osm_objects import Objects
from mac_neo.readers.maps import durations, travel
from mac_neo.readers.maps.lines import junction_table
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables.table import Content, from_records, make_table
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
    seconds: dict[int, float] = field(default_factory=dict)  # of the ferries that tell, by position


def read(data: bytes, encoding: str, name: str, reading: Reading) -> Content:
    """Every way tagged `highway`, cut wherever the extract lacks a node. Ferries count with --travel."""
    import osmium

    try:
        objects = Objects(data, encoding)
        ways = _ways(objects, reading)
        refs = _refs(ways)
        ids, positions = np.unique(refs, return_inverse=True)
        points = _locations(objects, ids)
        barriers = _barriers(objects) if reading.travel != "any" else {}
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
    if ways.seconds:
        metres = geometry.lengths(points[positions[starts]], points[positions[starts + 1]], geographic=True)
        table.columns[travel.CROSSING] = pa.array(_crossings(ways, owners[starts], metres))
    used = np.union1d(positions[starts], positions[starts + 1])
    junctions = junction_table(name, ids[used], points[used, 0], points[used, 1], DEGREES)
    if barriers:
        rows = pc.index_in(junctions.columns["id"], pa.array(barriers.keys()))
        junctions.columns |= {
            tag: values.take(rows)
            for tag, values in from_records(name, {}, list(barriers.values()), "").columns.items()
        }
    return Content(table, junctions)


def _ways(objects: Objects, reading: Reading) -> _Ways:
    ways = _Ways()
    for way in objects.ways("highway", "route"):
        own = dict(way.tags)
        if "highway" not in own:
            if own["route"] != "ferry":
                continue
            if reading.travel == "any":
                reading.count("ferries skipped (see --travel)", 1)
                continue
            if seconds := durations.seconds_in(own.get("duration", "")):
                ways.seconds[len(ways.ids)] = seconds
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


def _crossings(ways: _Ways, owners: np.ndarray, metres: np.ndarray) -> np.ndarray:
    """Each part's share of its ferry's duration, if the extract has the whole crossing. Otherwise 0."""
    seconds = np.zeros(len(ways.ids))
    seconds[list(ways.seconds)] = list(ways.seconds.values())
    seconds[np.bincount(owners, minlength=len(seconds)) < np.array(ways.sizes) - 1] = 0
    return seconds[owners] * (metres / (np.bincount(owners, metres)[owners] + 1e-300))


def _barriers(objects: Objects) -> dict[int, dict[str, str]]:
    return {
        node.id: {key: value for key, value in node.tags if key in travel.BARRIER_TAGS}
        for node in objects.nodes("barrier")
    }


def _locations(objects: Objects, ids: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes, NaN where unknown. Nodes may come in any order, and after the ways."""
    points = np.full((len(ids), 2), np.nan)
    rows = dict(zip(ids.tolist(), range(len(ids))))
    for node in objects.nodes():
        if (row := rows.get(node.id)) is not None and (location := node.location).valid():
            points[row] = location.lon, location.lat
    return points
