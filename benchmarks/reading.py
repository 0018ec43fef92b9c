"""Reading files and snapping users, in each format of roads, at New York's size and at ten times that."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import osmium
import pandas as pd

from benchmarks.measure import in_new_process, peak_mb, timed
from mac_neo.network import Network, Roads
from mac_neo.readers.assemble import read_network
from mac_neo.readers.synthetic.generators import generate_network

NEW_YORK = {"junctions": 264_346, "users": 82_168, "friendships": 504_230}


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Each reading is a new process. A format's peer is itself at a tenth of the size."""
    figures: dict[str, dict[str, Any]] = {}
    for times in (1, 10):
        sizes = {name: size * times // (100 if quick else 1) for name, size in NEW_YORK.items()}
        with TemporaryDirectory() as folder:
            for kind, files in _written(generate_network(**sizes), Path(folder)):
                figures.setdefault(kind, {})[f"x{times}"] = in_new_process("benchmarks.reading:read", files)
    return figures


def read(files: dict[str, Path]) -> dict[str, float]:
    seconds, network = timed(lambda: read_network(**files))
    report = network.report("")
    return {"seconds": seconds, "peak_mb": peak_mb(), "roads": report["roads"], "placed": report["placed"]}


def _written(network: Network, folder: Path) -> Iterator[tuple[str, dict[str, Path]]]:
    roads, places = network.roads, network.places
    assert roads and roads.coordinates is not None and places
    homes = roads.coordinates[places.ends[:, 0]] + 1e-4
    tables = {
        "friends": pd.DataFrame(network.friendships, columns=["source", "target"]),
        "users": pd.DataFrame({"lon": homes[:, 0], "lat": homes[:, 1], **network.attributes}),
        "roads": pd.DataFrame(roads.ends, columns=["source", "target"]).assign(cost=roads.costs),
        "junctions": pd.DataFrame(roads.coordinates, columns=["lon", "lat"]),
    }
    for kind, quoting in {"quoted CSV": csv.QUOTE_ALL, "CSV": csv.QUOTE_MINIMAL}.items():
        for name, table in tables.items():
            numbered = "source" not in table
            table.round(7).to_csv(
                folder / name, index=numbered, index_label=numbered and "id", quoting=quoting
            )
        yield kind, {name: folder / name for name in tables}
    people = {name: folder / name for name in ("friends", "users")}
    for kind, lines in {"GeoJSON": _geojson, "GraphML": _graphml, "OpenStreetMap": _osm}.items():
        with (path := folder / "map.osm").open("w") as file:
            file.writelines(lines(roads))
        if kind == "OpenStreetMap":
            with osmium.SimpleWriter(folder / "map.pbf") as writer:
                osmium.apply(osmium.io.Reader(path), writer)
            path = folder / "map.pbf"
        yield kind, people | {"roads": path}


def _geojson(roads: Roads) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for number, line in enumerate(roads.coordinates.round(7)[roads.ends]):
        shape = {"type": "LineString", "coordinates": line.tolist()}
        yield "," * bool(number) + json.dumps({"type": "Feature", "properties": {}, "geometry": shape})
    yield "]}"


def _graphml(roads: Roads) -> Iterator[str]:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph>'
    for number, (lon, lat) in enumerate(roads.coordinates.round(7).tolist()):
        yield f'<node id="{number}"><data key="lon">{lon}</data><data key="lat">{lat}</data></node>\n'
    for (source, target), cost in zip(roads.ends.tolist(), roads.costs.tolist()):
        yield f'<edge source="{source}" target="{target}"><data key="length">{cost:.1f}</data></edge>\n'
    yield "</graph></graphml>"


def _osm(roads: Roads) -> Iterator[str]:
    yield '<osm version="0.6">'
    for number, (lon, lat) in enumerate(roads.coordinates.tolist(), 1):
        yield f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}"/>\n'
    for number, (a, b) in enumerate((roads.ends + 1).tolist(), 1):
        yield f'<way id="{number}"><nd ref="{a}"/><nd ref="{b}"/><tag k="highway" v="residential"/></way>\n'
    yield "</osm>"
