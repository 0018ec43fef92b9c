"""Reads a table of roads and a table of junctions, and matches them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.formats import detect
from mac_neo.readers.maps import travel
from mac_neo.readers.maps.points import Points, find_points
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names
from mac_neo.readers.tables.ends import end_columns, read_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table


@dataclass
class RoadFiles:
    """Roads as read. Their costs wait until the users have shown what the coordinates mean."""

    table: Table
    end_columns: tuple[str, str]
    ends: np.ndarray
    junction_ids: pa.Array
    points: Points | None  # of the first junctions; the others have no row

    def coordinates(self) -> np.ndarray | None:
        """Those of all junctions, NaN where unknown."""
        if not self.points:
            return None
        coordinates = np.full((len(self.junction_ids), 2), np.nan)
        coordinates[: len(self.points.values)] = self.points.values
        return coordinates


def read_roads(roads: Any, junctions: Any, reading: Reading) -> RoadFiles:
    nodes = None
    if junctions is not None:
        content = detect.read(junctions, Role("junctions"), reading)
        nodes = content.table if content.nodes is None else content.nodes
    known, points = _junctions(nodes, reading, need_points=True)
    content = detect.read(roads, role := Role("roads", known), reading)
    if not len(content.table):
        raise InputError(f"{content.table.name} holds no roads. Give a file of roads, or leave out --roads.")
    columns = end_columns(content.table, role, reading)
    table = _open_roads(content.table, reading)
    if nodes is None:
        known, points = _junctions(content.nodes, reading, need_points=False)
    ends, junction_ids = read_ends(table, columns, known, reading)
    if nodes is not None and (ends >= len(known)).all():
        raise InputError(
            f"No road in {table.name} ends at a junction of {nodes.name}. Give files that match."
        )
    if points:
        reading.count(
            "junctions with no coordinates", len(junction_ids) - np.isfinite(points.values[:, 0]).sum()
        )
    files = RoadFiles(table, columns, ends, junction_ids, points)
    return files if len(table) == len(content.table) else _without_unused_junctions(files)


def _junctions(table: Table | None, reading: Reading, *, need_points: bool) -> tuple[pa.Array, Points | None]:
    if table is None:
        return ids.NO_IDS, None
    if need_points and not table.has_header and len(table.columns) >= 3:
        table = table.renamed(["id", "x", "y"])
    axes = [table.find(axis) for axis in (names.LONGITUDE, names.LATITUDE, names.X, names.Y)]
    others = [column for column in table.columns if column not in axes]
    column = "id" if table.unit == "node" else table.find(names.JUNCTION_ID) or next(iter(others), None)
    if column:
        table = ids.one_row_each(table, column, "junction", reading)
    points = find_points(table, reading, planar=True)
    if column is None or (need_points and points is None):
        raise InputError(
            f"{table.name} must have the columns id, lon, lat or id, x, y, "
            f"but has {quoted(*table.columns) or 'none'}. Rename them."
        )
    return table.ids(column), points


def _open_roads(table: Table, reading: Reading) -> Table:
    if reading.travel == "any":
        return table
    usable = np.flatnonzero(travel.usable(table, reading.travel))
    if not len(usable):
        raise InputError(f"No road in {table.name} is open to --travel {reading.travel}. Give --travel any.")
    reading.count(f"roads skipped for --travel {reading.travel}", len(table) - len(usable))
    return table.take(usable)


def _without_unused_junctions(files: RoadFiles) -> RoadFiles:
    used, ends = np.unique(files.ends, return_inverse=True)
    points = files.points
    if points:
        rows = used[used < len(points.values)]
        points = Points(points.table.take(rows), points.columns, points.values[rows])
    return RoadFiles(
        files.table, files.end_columns, ends.reshape(-1, 2), files.junction_ids.take(used), points
    )
