"""GeoJSON: lines are roads that meet where they share a position, and points are users."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.maps import lines
from mac_neo.readers.maps.projections import DEGREES, declared
from mac_neo.readers.maps.shapes import Lines
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables import names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Content, Table, from_records

Shape = tuple[int, list]  # the feature's position in the file, and the shape's own positions


def is_geojson(document: dict) -> bool:
    is_shape = "type" in document and bool(document.keys() & {"coordinates", "geometries"})
    return (
        is_shape
        or document.get("type") in ("Feature", "FeatureCollection")
        or {"geometry", "properties"} <= document.keys()
        or ("features" in document and "id" not in document)
    )


def read(documents: list[dict], name: str, role: Role, reading: Reading) -> Content:
    """The lines as a graph or the points as a table, whichever the file has or its role needs."""
    shapes: dict[str, list[Shape]] = {"LineString": [], "Point": [], "other": []}
    features = [feature for document in documents for feature in document.get("features", [document])]
    for row, feature in enumerate(features):
        for kind, positions in _parts(feature.get("geometry", feature)):
            shapes[kind].append((row, positions))
    as_lines = bool(shapes["LineString"]) and (role.is_pairs or not shapes["Point"])
    used = shapes["LineString" if as_lines else "Point"]
    if not used and (role.is_pairs or not features):
        raise InputError(f"{name} holds no GeoJSON lines or points. Give roads as LineString features.")
    points = np.array([position[:2] for _, positions in used for position in positions], float).reshape(-1, 2)
    sizes = np.array([len(positions) for _, positions in used], int)
    if len(points) != sizes.sum() or not np.isfinite(points).all():
        raise ValueError("a position lacks a number")
    rows, crs = np.array([row for row, _ in used], int), _crs(documents[0].get("crs"))
    skipped = sum(map(len, shapes.values())) - len(used)
    if as_lines:
        reading.count("shapes of other kinds skipped", skipped)
        return lines.to_roads(_line_table(features, name, reading), Lines(rows, sizes, points, crs), reading)
    table = _point_table([_properties(feature) for feature in features], rows, points, crs, name)
    reading.count("shapes of other kinds skipped", skipped - (len(table) - len(used)))
    return Content(table)


def _crs(crs: Any) -> str:
    if not isinstance(crs, dict):
        return declared(crs or DEGREES)
    own = crs.get("properties") or {}
    return declared(f"EPSG:{own['code']}" if "code" in own else own.get("name") or crs)


def _parts(shape: Any) -> Iterator[tuple[str, list]]:
    kind = shape.get("type") if shape else None
    if kind == "GeometryCollection":
        for part in shape["geometries"]:
            yield from _parts(part)
    elif kind in ("LineString", "MultiLineString"):
        for line in [shape["coordinates"]] if kind == "LineString" else shape["coordinates"]:
            yield "LineString" if len(line) > 1 else "other", line
    else:
        single = kind == "MultiPoint" and len(shape["coordinates"]) == 1
        position = shape["coordinates"][0] if single else kind == "Point" and shape["coordinates"]
        yield ("Point", [position]) if position else ("other", [])


def _properties(feature: dict) -> dict:
    return ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})


def _line_table(features: list[dict], name: str, reading: Reading) -> Table:
    """Only the properties that matter: an export of OpenStreetMap has thousands."""
    records = [feature.get("properties") or {} for feature in features]
    wanted = {
        key: lines.is_wanted(key, reading) for key in dict.fromkeys(key for own in records for key in own)
    }
    reading.took("roads", "unused", (key for key in wanted if not wanted[key]))
    columns = {key: [own.get(key) for own in records] for key in wanted if wanted[key]}
    return replace(from_records(name, columns, [], "feature"), lines=np.arange(len(features)) + 1)


def _point_table(records: list[dict], rows: np.ndarray, points: np.ndarray, crs: str, name: str) -> Table:
    """A feature with no point is a row with no place, if it has an id as the others do."""
    model = records[rows[0] if len(rows) else 0]
    key = next((key for key in model if names.plain(key) in names.USER_ID), next(iter(model), None))
    others = [row for row in np.setdiff1d(np.arange(len(records)), rows) if records[row].get(key) is not None]
    rows, points = (
        np.append(rows, np.array(others, int)),
        np.vstack([points, np.full((len(others), 2), np.nan)]),
    )
    order = rows.argsort(kind="stable")
    axes = dict(zip(("lon", "lat") if crs == DEGREES else ("x", "y"), points[order].T))
    return replace(
        from_records(name, axes, [records[row] for row in rows[order]], "feature"),
        lines=rows[order] + 1,
        crs=crs,
    )
