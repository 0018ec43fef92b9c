"""Gives each road its cost: a number from the file, its length, or the time that it takes."""

import re

import numpy as np

from mac_neo.errors import InputError
from mac_neo.network import Bends
from mac_neo.readers.maps import projections, speeds, travel
from mac_neo.readers.maps.points import Points
from mac_neo.readers.reading import COST_UNITS, Reading, quoted
from mac_neo.readers.roads.road_files import RoadFiles
from mac_neo.readers.tables import names, numeric, units
from mac_neo.readers.tables.table import Table
from mac_neo.readers.tables.units import METRES, SECONDS, Unit
from mac_neo.roads import geometry
from mac_neo.spelling import storing


def costs_of(
    files: RoadFiles, bends: Bends | None, geographic: bool, reading: Reading
) -> tuple[np.ndarray, str | None]:
    """The cost of each row, or the costs there and the costs back, and their unit if it is known."""
    table, column = files.table, None
    if reading.cost_column is not None:
        column = table.named(reading.cost_column, storing("cost_column"))
    elif reading.cost == "file":
        column = _cost_column(files, reading)
    elif reading.cost == "seconds":  # other times are for cars
        others = [own for own in table.columns if reading.travel == "walk" and "walk" not in own.lower()]
        column = _column_in(table.without(*others), SECONDS, reading)
    if column is None:
        costs, unit = _lengths(files, bends, geographic, reading)
    else:
        costs, unit = _given_costs(files, column, reading), _unit_of(table, column, reading)
        if geographic and reading.cost == "file":  # whatever unit they are said to be in
            _warn_of_degrees(files, costs, reading)

    if reading.cost == "file":
        return costs, unit.name if unit and unit.name in COST_UNITS else None
    if unit is None:
        return costs, reading.cost
    if unit.base == reading.cost:
        return costs * unit.size, reading.cost
    if unit.base == "seconds":
        raise InputError(
            f"{table.name}: the costs are {unit.name}, not lengths. Give {storing('cost').set_to('seconds')}."
        )
    return speeds.seconds_along(table, costs * unit.size, reading), reading.cost


def _unit_of(table: Table, column: str, reading: Reading) -> Unit | None:
    """What the flag says, else what the name says, else what OSMnx means by the name."""
    unit = units.stated(column)
    if reading.cost_unit:
        if unit and unit.name != reading.cost_unit:
            reading.warn(f"{table.name}: took {quoted(column)} for {reading.cost_unit}, as told.")
        return units.UNITS[reading.cost_unit]
    if unit is None and _is_from_osm(table) and not re.search(r"[(\[]", column):
        return {"length": METRES, "traveltime": SECONDS}.get(names.plain(column))
    return unit


def _column_in(table: Table, base: Unit, reading: Reading) -> str | None:
    """A column of lengths or of times. Of several, that which needs no conversion."""
    found = {column: unit for column in table.columns if (unit := units.of_cost(column))}
    fitting = [column for column, unit in found.items() if unit.base == base.name]
    if fitting:
        return min(fitting, key=lambda column: found[column] != base)
    if reading.cost_unit and units.UNITS[reading.cost_unit].base == base.name:
        return table.find(names.COST, besides=found)
    in_other_units = [column for column in table.columns if re.search(r"[(\[]", column)]
    if base == SECONDS:
        return table.find(names.SECONDS, besides=in_other_units)
    return table.find(["length"], besides=in_other_units) if _is_from_osm(table) else None


def _is_from_osm(table: Table) -> bool:
    return bool(table.find(["osmid", "highway"]))


def _cost_column(files: RoadFiles, reading: Reading) -> str | None:
    """The column named as a cost or, where nothing else could give one, the first that holds numbers."""
    table, columns = files.table, list(files.table.columns)
    named = [other for other in columns if names.is_cost(other) and other not in files.end_columns]
    column = table.find(names.COST, besides=files.end_columns) or next(iter(named), None)
    rivals = [other for other in named if other != column]
    if column is None:
        after = columns[columns.index(files.end_columns[1]) + 1 :]
        spare = [other for other in (columns if table.has_header else after) if _could_be_cost(files, other)]
        rivals = [other for other in spare if len(numeric.parse(table, other, reading)[1]) < len(table) / 2]
        if rivals and (files.points is None or not table.has_header):
            column = rivals.pop(0)
    guessed = column is not None and table.has_header and not named
    if (rivals or guessed) and names.plain(column or "") != "cost":
        source = quoted(column) if column else "the coordinates"
        unused = f", not from {quoted(*rivals)}" if rivals else ""
        reading.warn(
            f"{table.name}: took the costs from {source}{unused}. {storing('cost_column')} chooses a column."
        )
    return column


def _could_be_cost(files: RoadFiles, column: str) -> bool:
    if files.table.columns[column].null_count == len(files.table):
        return False
    taken = (*files.end_columns, *travel.TAGS, travel.CROSSING, "column1")
    other_things = (*names.ROW_ID, *names.ONE_WAY)
    return column not in taken and not names.is_id(column) and names.plain(column) not in other_things


def _given_costs(files: RoadFiles, column: str, reading: Reading) -> np.ndarray:
    table = files.table
    reading.took("roads", "cost", [column])
    costs = numeric.numbers(table, column, reading)
    if np.isnan(costs).any():
        table.refuse(
            np.isnan(costs).argmax(),
            f"{quoted(column)} gives no cost. "
            f"Fill it in, or give {storing('cost').set_to('metres')} to measure all roads.",
        )
    if (costs < 0).any():
        table.refuse((costs < 0).argmax(), f"the cost {costs[costs < 0][0]:g} is negative. Give 0 or more.")
    return costs


def _lengths(
    files: RoadFiles, bends: Bends | None, geographic: bool, reading: Reading
) -> tuple[np.ndarray, Unit | None]:
    """A stated length follows the bends, so it beats the distance between the ends."""
    table, coordinates = files.table, files.coordinates()
    column = _column_in(table, METRES, reading)
    if column and (coordinates is None or not table.columns[column].null_count):
        return _given_costs(files, column, reading), _unit_of(table, column, reading) or METRES
    if coordinates is None:
        raise InputError(
            f"{table.name} gives no coordinates to measure its roads by. "
            f"Give {storing('junctions')}, or name a column of costs with {storing('cost_column')}."
        )
    stated = [own for own in table.columns if names.plain(own) != "cost" and _states_a_unit(own)]
    if stated and reading.cost != "file" and reading.travel != "walk" and table.has_header:
        reading.warn(
            f"{table.name}: measured the roads, and did not use {quoted(*stated)}. "
            f"{storing('cost_column')} chooses a column, and {storing('cost_unit')} gives its unit."
        )
    starts, stops = coordinates[files.ends[:, 0]], coordinates[files.ends[:, 1]]
    if bends is None:
        lengths = geometry.lengths(starts, stops, geographic)
    else:
        parts, rows = bends.segments(starts, stops)
        lengths = np.bincount(rows, geometry.lengths(parts[:, 0], parts[:, 1], geographic))
    if np.isnan(lengths).any():
        ends = files.ends[row := np.isnan(lengths).argmax()]
        junction = files.junction_ids[ends[np.isnan(coordinates[ends, 0]).argmax()]].as_py()
        table.refuse(row, f"the junction {quoted(junction)} has no coordinates to measure by. Add them.")
    if not geographic and not reading.cost_unit and files.points and _is_in_metres(files.points):
        return lengths, METRES
    if reading.cost != "file" and not geographic and not reading.cost_unit:
        reading.warn(f"{table.name}: the coordinates are planar, so their unit was taken for a metre.")
        return lengths, METRES
    return lengths, measured_unit(geographic, reading)


def _states_a_unit(column: str) -> bool:
    unit = units.stated(column)
    if names.is_cost(column):
        return bool(unit or re.search(r"[(\[]", column))
    return bool(unit and unit.name in ("km", "miles", "minutes", "hours"))


def _is_in_metres(points: Points) -> bool:
    return (
        bool(points.crs)
        and projections.is_in_metres(points.crs)
        and projections.keeps_lengths(points.values, points.crs)
    )


def measured_unit(geographic: bool, reading: Reading) -> Unit | None:
    """The unit of a distance between coordinates."""
    if not geographic:
        return units.UNITS.get(reading.cost_unit or "")
    if reading.cost_unit not in (None, "metres", reading.cost):
        raise InputError(
            f"Distances between degrees are measured in metres, not {reading.cost_unit}. "
            f"Leave out {storing('cost_unit')}, or name a column of costs with {storing('cost_column')}."
        )
    return METRES


def _warn_of_degrees(files: RoadFiles, costs: np.ndarray, reading: Reading) -> None:
    if (coordinates := files.coordinates()) is None:
        return
    starts, stops = coordinates[files.ends[:1000].T]
    spans = geometry.lengths(starts, stops, geographic=False)
    if np.isclose(costs[:1000], spans, rtol=0.05).mean() > 0.9:
        reading.warn(
            f"{files.table.name}: the costs are in degrees, and so is t. "
            f"{storing('cost').set_to('metres')} gives metres."
        )
