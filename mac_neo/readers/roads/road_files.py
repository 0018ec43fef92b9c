"""Makes roads out of a table of roads and a table of junctions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.network import Roads
from mac_neo.readers.formats import detect
from mac_neo.readers.maps import travel
from mac_neo.readers.maps.points import Points, find_points
from mac_neo.readers.pairs import cheapest_pairs
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.ends import end_columns, read_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table
from mac_neo.roads import geometry


@dataclass
class RoadFiles:
    """Roads as read. Their costs wait until the users have shown what the coordinates mean."""

    table: Table
    end_columns: tuple[str, str]
    ends: np.ndarray
    junction_ids: pa.Array
    points: Points | None  # of the first junctions; the others have no row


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


def finish_roads(files: RoadFiles, geographic: bool, reading: Reading) -> Roads:
    """Give each road its cost, and keep the cheapest between each two junctions."""
    coordinates = None
    if files.points:
        coordinates = np.full((len(files.junction_ids), 2), np.nan)
        coordinates[: len(files.points.values)] = files.points.values
    ends, costs = cheapest_pairs(files.ends, _costs(files, coordinates, geographic, reading))
    loops = (files.ends[:, 0] == files.ends[:, 1]).sum()
    reading.count("road rows read", len(files.ends))
    reading.count("road loops skipped", loops)
    reading.count("parallel roads merged", len(files.ends) - loops - len(ends))
    return Roads(files.junction_ids.to_pylist(), ends, costs, coordinates)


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


def _costs(
    files: RoadFiles, coordinates: np.ndarray | None, geographic: bool, reading: Reading
) -> np.ndarray:
    table = files.table
    if reading.cost_column is not None:
        return _given_costs(table, table.named(reading.cost_column, "--cost-column"), reading)
    if reading.cost == "file" and (column := _cost_column(files, reading)):
        costs = _given_costs(table, column, reading)
        if geographic and coordinates is not None:
            _warn_of_degrees(files, costs, coordinates, reading)
        return costs
    if reading.cost != "seconds":
        return _lengths(files, coordinates, geographic, reading)
    if reading.travel != "walk" and (column := table.find(names.SECONDS)):
        return _given_costs(table, column, reading)
    return _lengths(files, coordinates, geographic, reading) / travel.metres_a_second(table, reading.travel)


def _cost_column(files: RoadFiles, reading: Reading) -> str | None:
    """The column named as a cost or, where nothing else could give one, the first that holds numbers."""
    table, columns = files.table, list(files.table.columns)
    column = table.find(names.COST, besides=files.end_columns)
    rivals = [other for other in columns if names.plain(other) in names.COST and other != column]
    if column is None:
        after = columns[columns.index(files.end_columns[1]) + 1 :]
        spare = [other for other in (columns if table.has_header else after) if _could_be_cost(files, other)]
        rivals = [other for other in spare if len(numeric.parse(table, other, reading)[1]) < len(table) / 2]
        if rivals and (files.points is None or not table.has_header):
            column = rivals.pop(0)
    guessed = column is not None and table.has_header and names.plain(column) not in names.COST
    if (rivals or guessed) and names.plain(column or "") != "cost":
        source = quoted(column) if column else "the coordinates"
        unused = f", not from {quoted(*rivals)}" if rivals else ""
        reading.warn(f"{table.name}: took the costs from {source}{unused}. --cost-column chooses a column.")
    return column


def _could_be_cost(files: RoadFiles, column: str) -> bool:
    taken = (*files.end_columns, *travel.TAGS, "column1")
    return column not in taken and not names.is_id(column) and names.plain(column) not in names.ROW_ID


def _given_costs(table: Table, column: str, reading: Reading) -> np.ndarray:
    costs = numeric.numbers(table, column, reading)
    if np.isnan(costs).any():
        table.refuse(
            np.isnan(costs).argmax(),
            f"{quoted(column)} gives no cost. Fill it in, or give --cost metres to measure all roads.",
        )
    if (costs < 0).any():
        table.refuse((costs < 0).argmax(), f"the cost {costs[costs < 0][0]:g} is negative. Give 0 or more.")
    return costs


def _lengths(
    files: RoadFiles, coordinates: np.ndarray | None, geographic: bool, reading: Reading
) -> np.ndarray:
    """OSMnx's `length` is in metres and follows the bends, so it beats the distance between the ends."""
    table = files.table
    column = table.find((*names.METRES, "length") if table.find(["osmid", "highway"]) else names.METRES)
    if column and (coordinates is None or not table.columns[column].null_count):
        return _given_costs(table, column, reading)
    if coordinates is None:
        raise InputError(
            f"{table.name} gives no coordinates to measure its roads by. "
            "Give --junctions, or name a column of costs with --cost-column."
        )
    lengths = geometry.lengths(coordinates[files.ends[:, 0]], coordinates[files.ends[:, 1]], geographic)
    if np.isnan(lengths).any():
        ends = files.ends[row := np.isnan(lengths).argmax()]
        junction = files.junction_ids[ends[np.isnan(coordinates[ends, 0]).argmax()]].as_py()
        table.refuse(row, f"the junction {quoted(junction)} has no coordinates to measure by. Add them.")
    if reading.cost != "file" and not geographic:
        reading.warn(f"{table.name}: the coordinates are planar, so their unit was taken for a metre.")
    return lengths


def _warn_of_degrees(files: RoadFiles, costs: np.ndarray, coordinates: np.ndarray, reading: Reading) -> None:
    starts, stops = coordinates[files.ends[:1000].T]
    spans = geometry.lengths(starts, stops, geographic=False)
    if np.isclose(costs[:1000], spans, rtol=0.05).mean() > 0.9:
        reading.warn(
            f"{files.table.name}: the costs are in degrees, and so is t. --cost metres gives metres."
        )
