"""OpenStreetMap extracts, as PBF or XML."""

from array import array
from typing import Any

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.maps import travel
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables.table import Content, make_table


def read(data: bytes, encoding: str, name: str, reading: Reading) -> Content:
    """Every way tagged `highway`, cut wherever the extract lacks a node."""
    import osmium

    try:
        file = osmium.io.FileBuffer(data, encoding)
        ways, sizes, refs, tags = _highways(file)
        ids, positions = np.unique(refs, return_inverse=True)
        points = _locations(file, ids)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{name} cannot be read as OpenStreetMap ({cause(error)}). Get a whole copy."
        ) from None

    owners = np.arange(len(ways)).repeat(sizes)
    starts = np.flatnonzero(owners[:-1] == owners[1:])
    located = np.isfinite(points[positions, 0])
    whole = located[starts] & located[starts + 1]
    reading.count("roads cut for lack of a node", (~whole).sum())
    starts = starts[whole]

    table = make_table(name, tags, "way")
    table.lines = np.array(ways)
    table = table.take(owners[starts])
    table.columns |= make_table(name, {"source": refs[starts], "target": refs[starts + 1]}).columns
    used = np.union1d(positions[starts], positions[starts + 1])
    return Content(table, make_table(name, {"id": ids[used], "lon": points[used, 0], "lat": points[used, 1]}))


def _highways(file: Any) -> tuple[list[int], np.ndarray, np.ndarray, dict[str, list]]:
    """The ways' ids, their numbers of nodes, all their nodes in a row, and the tags that matter."""
    import osmium

    ways, sizes, refs = [], array("q"), array("q")
    tags: dict[str, list] = {tag: [] for tag in travel.TAGS}
    way: Any
    for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway")):
        own = dict(way.tags)
        if "building" in own and own["highway"] not in travel.SPEEDS:
            continue
        ways.append(way.id)
        sizes.append(len(way.nodes))
        refs.extend(node.ref for node in way.nodes)
        for tag, values in tags.items():
            values.append(own.get(tag))
    return ways, np.array(sizes), np.array(refs), tags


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
