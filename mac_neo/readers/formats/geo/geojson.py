"""GeoJSON: lines are roads that meet where they share a position, and points are users."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.maps import travel
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.table import Content, Table, from_records, make_table
from mac_neo.roads import geometry

Shape = tuple[int, list, dict]  # the feature's number, its positions, and its properties


def read(text: bytes, name: str, reading: Reading) -> Content:
    """The lines as a graph or, if there are none, the points as a table."""
    shapes: dict[str, list[Shape]] = {"LineString": [], "Point": [], "other": []}
    try:
        documents = list(_documents(text.decode()))
        features = [feature for document in documents for feature in document.get("features", [document])]
        for number, feature in enumerate(features, 1):
            properties = {"id": feature["id"]} if "id" in feature else {}
            properties |= feature.get("properties") or {}
            for kind, positions in _parts(feature.get("geometry", feature)):
                shapes[kind].append((number, positions, properties))
        crs = json.dumps(documents[0].get("crs") or "CRS84")
        axes = ("lon", "lat") if re.search("CRS84|4326|4269|4258", crs) else ("x", "y")
        used = shapes["LineString"] or shapes["Point"]
        points = np.array([position[:2] for shape in used for position in shape[1]], float).reshape(-1, 2)
        if len(points) != sum(len(shape[1]) for shape in used) or not np.isfinite(points).all():
            raise ValueError("a position lacks a number")
    except (ValueError, TypeError, AttributeError, LookupError, RecursionError, OverflowError) as error:
        raise InputError(f"{name} is not valid GeoJSON ({cause(error)}). Give GeoJSON or CSV.") from None
    if not used:
        raise InputError(f"{name} holds no GeoJSON lines or points. Give roads as LineString features.")
    reading.count("shapes of other kinds skipped", sum(map(len, shapes.values())) - len(used))
    if shapes["LineString"]:
        return _roads(used, points, axes, name, reading)
    return Content(_features(used, dict(zip(axes, points.T)), name))


def _documents(text: str) -> Iterator[Any]:
    """One JSON value, or a sequence of them."""
    decoder, gap = json.JSONDecoder(), re.compile(r"[^\s\x1e]")
    end = 0
    while start := gap.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        yield from document if isinstance(document, list) else [document]


def _parts(shape: Any) -> Iterator[tuple[str, list]]:
    kind = shape.get("type") if shape else None
    if kind == "GeometryCollection":
        for part in shape["geometries"]:
            yield from _parts(part)
    elif kind in ("LineString", "MultiLineString"):
        for line in [shape["coordinates"]] if kind == "LineString" else shape["coordinates"]:
            yield "LineString" if len(line) > 1 else "other", line
    else:
        yield ("Point", [shape["coordinates"]]) if kind == "Point" else ("other", [])


def _features(shapes: list[Shape], fixed: dict[str, Any], name: str) -> Table:
    table = from_records(name, fixed, [shape[2] for shape in shapes], "feature")
    table.lines = np.array([shape[0] for shape in shapes])
    return table


def _roads(
    lines: list[Shape], points: np.ndarray, axes: tuple[str, str], name: str, reading: Reading
) -> Content:
    if axes[0] == "lon":
        points[points[:, 0] == -180, 0] = 180  # GeoJSON cuts lines in two at this meridian
    distinct, junctions = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    owners = np.arange(len(lines)).repeat([len(line[1]) for line in lines])
    starts = np.flatnonzero(owners[:-1] == owners[1:])

    wanted = {*travel.TAGS, *names.ONE_WAY, "cost", names.plain(reading.cost_column or "cost")}
    kept = [
        (n, line, {k: v for k, v in tags.items() if k in wanted or names.plain(k) in wanted})
        for n, line, tags in lines
    ]
    table = _features(kept, {}, name).take(owners[starts])
    made = {"source": junctions[starts], "target": junctions[starts + 1]}
    if column := table.find([names.plain(reading.cost_column or "cost")]):
        spans = geometry.lengths(points[starts], points[starts + 1], axes[0] == "lon") + 1e-300
        shares = spans / np.bincount(table.lines, spans)[table.lines]  # a feature's cost is for all of it
        made[column] = numeric.numbers(table, column, reading) * shares
    table.columns |= make_table(name, made).columns
    nodes = {"id": np.arange(len(distinct)), axes[0]: distinct.real, axes[1]: distinct.imag}
    return Content(table, make_table(name, nodes, "position"))
