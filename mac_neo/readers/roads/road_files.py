"""Reads a table of roads and a table of junctions, and matches them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.formats import detect
from mac_neo.readers.maps import tags, travel
from mac_neo.readers.maps.points import Points, find_points
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.roads import geometries
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.ends import end_columns, read_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.spelling import storing


@dataclass
class RoadFiles:
    """Roads as read. Their costs wait until the users have shown what the coordinates mean."""

    table: Table
    end_columns: tuple[str, str]
    ends: np.ndarray
    junction_ids: pa.Array
    points: Points | None  # of the first junctions; the others have no row
    line_column: str | None  # that which holds the roads' bends

    def coordinates(self) -> np.ndarray | None:
        """Those of all junctions, NaN where unknown."""
        if not self.points:
            return None
        if len(self.points.values) == len(self.junction_ids):
            return self.points.values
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
        raise InputError(
            f"{content.table.name} holds no roads. Give a file of roads, or leave out {storing('roads')}."
        )
    content, line_column = geometries.with_junctions(content, nodes is not None, reading)
    is_made = content.nodes is not None and content.nodes.unit == "position" and line_column is None
    columns = ("source", "target") if is_made else end_columns(content.table, role, reading)
    table = content.table if is_made else tags.standardised(content.table, reading, besides=columns)
    table = _open_roads(table, reading)
    some_closed = len(table) < len(content.table)
    if reading.one_way:
        table = _with_ways_back(table, columns, reading)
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
    files = RoadFiles(table, columns, ends, junction_ids, points, line_column)
    if some_closed:
        files = _without_unused_junctions(files)
    return files if reading.travel == "any" else _cut_at_barriers(files, reading)


def _junctions(table: Table | None, reading: Reading, *, need_points: bool) -> tuple[pa.Array, Points | None]:
    if table is None:
        return ids.NO_IDS, None
    if need_points and not table.has_header and len(table.columns) >= 3:
        table = table.renamed(["id", "x", "y"])
    axes = [table.find(axis) for axis in (names.LONGITUDE, names.LATITUDE, names.X, names.Y, names.GEOMETRY)]
    others = [column for column in table.columns if column not in axes]
    column = table.key or table.find(names.JUNCTION_ID) or next(iter(others), None)
    if column:
        table = ids.one_row_each(table, column, "junction", reading)
    points = find_points(table, reading, planar=True, besides=column)
    if column is None or (need_points and points is None):
        raise InputError(
            f"{table.name} must have the columns id, lon, lat or id, x, y, "
            f"but has {quoted(*table.columns) or 'none'}. Rename them, or give {storing('point_columns')}."
        )
    if points and table.unit != "position":
        reading.took("junctions", "id", [column])
        reading.took("junctions", points.purpose, points.columns)
        reading.took("junctions", "unused", table.columns)
    return table.ids(column), points


def _open_roads(table: Table, reading: Reading) -> Table:
    kept = travel.are_roads(table)
    if not kept.any():
        raise InputError(f"{table.name} holds no roads, but only things such as plans and platforms.")
    reading.count("stretches that are no roads skipped", (~kept).sum())
    if reading.travel != "any":
        usable = kept & travel.usable(table, reading.travel)
        if not usable.any():
            raise InputError(
                f"No road in {table.name} is open to {storing('travel').set_to(reading.travel)}. "
                f"Give {storing('travel').set_to('any')}."
            )
        reading.count(f"roads skipped for --travel {reading.travel}", kept.sum() - usable.sum())
        kept = usable
    return table if kept.all() else table.take(np.flatnonzero(kept))


def _with_ways_back(table: Table, ends: tuple[str, str], reading: Reading) -> Table:
    """pgRouting gives the way back as `reverse_cost`, and a closed way a negative cost: each gets a row."""
    backs = {own: twin for own in table.columns if (twin := table.find([f"reverse{names.plain(own)}"]))}
    if (cost := table.find(["cost"])) not in backs or cost is None:
        return table
    there, back = (np.flatnonzero(numeric.numbers(table, own, reading) >= 0) for own in (cost, backs[cost]))
    both = table.take(np.append(there, back))
    for own, other in (backs | {ends[0]: ends[1], ends[1]: ends[0]}).items():
        both.columns[own] = pa.concat_arrays([table.texts(own).take(there), table.texts(other).take(back)])
    reading.took("roads", "cost of the way back", [backs[cost]])
    overruled = (table.find(names.ONE_WAY), *travel.DIRECTED_TAGS)
    return replace(both.without(*backs.values(), *overruled), directed=True)


def _without_unused_junctions(files: RoadFiles) -> RoadFiles:
    used, ends = np.unique(files.ends, return_inverse=True)
    points = files.points and files.points.take(used[used < len(files.points.values)])
    return replace(files, ends=ends.reshape(-1, 2), junction_ids=files.junction_ids.take(used), points=points)


def _cut_at_barriers(files: RoadFiles, reading: Reading) -> RoadFiles:
    """Each road to a barrier ends at a junction of its own: `5` for the first, then `5/2` and so on."""
    if not files.points or "barrier" not in files.points.table.columns:
        return files
    barriers = np.flatnonzero(travel.blocked(files.points.table, reading.travel))
    rows, sides = np.nonzero(np.isin(files.ends, barriers))
    approaches, which = np.unique(
        np.column_stack([files.ends[rows, sides], files.ends[rows, 1 - sides]]), axis=0, return_inverse=True
    )
    junctions = approaches[:, 0]
    numbers = np.arange(len(junctions)) - junctions.searchsorted(junctions) + 1
    copied = junctions[numbers > 1]
    ends = files.ends.copy()
    ends[rows, sides] = np.where(
        numbers > 1, len(files.junction_ids) + (numbers > 1).cumsum() - 1, junctions
    )[which.ravel()]
    new_ids = [
        f"{own}/{number}"
        for own, number in zip(files.junction_ids.take(copied).to_pylist(), numbers[numbers > 1])
    ]
    reading.count(f"barriers that stop --travel {reading.travel}", len(np.unique(copied)))
    coordinates = files.coordinates()
    assert coordinates is not None
    return replace(
        files,
        ends=ends,
        junction_ids=pa.concat_arrays([files.junction_ids, pa.array(new_ids, TEXT)]),
        points=replace(files.points, values=np.vstack([coordinates, coordinates[copied]])),
    )
