"""Makes roads out of lines, which meet wherever they share a position."""

from dataclasses import replace

import numpy as np

from mac_neo.readers.maps import tags, travel
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.maps.shapes import Lines
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.table import Content, Table, make_table
from mac_neo.roads import geometry
from mac_neo.roads.degrees import fit_degrees

_TAGS = {*map(names.plain, (*travel.TAGS, *travel.OTHER_THINGS)), *names.ONE_WAY, *names.SPEED, "osmid"}
_TAG_SOURCES = set(map(names.plain, tags.SOURCES))


def is_wanted(column: str, reading: Reading) -> bool:
    """Whether a property of a line can matter to a road."""
    return names.plain(column) in _TAG_SOURCES or _is_kept(column, reading)


def to_roads(table: Table, lines: Lines, reading: Reading) -> Content:
    """A road for each straight part of a line, and a junction for each position."""
    table, positions = tags.standardised(table, reading), lines.points
    if lines.crs == DEGREES:
        positions[positions[:, 0] == -180, 0] = 180  # GeoJSON cuts lines in two at this meridian
    distinct, junctions = np.unique(positions[:, 0] + 1j * positions[:, 1], return_inverse=True)
    owners = np.arange(len(lines.rows)).repeat(lines.sizes)
    starts = np.flatnonzero(owners[:-1] == owners[1:])
    rows = lines.rows[owners[starts]]

    unused = [column for column in table.columns if not _is_kept(column, reading)]
    costs = _costs(table.without(*unused), np.unique(lines.rows), reading)
    unused += [column for column in table.columns if _is_cost(column, reading) and column not in costs]
    reading.took("roads", "unused", unused)
    if travel.CROSSING in table.columns:
        costs[travel.CROSSING] = table.columns[travel.CROSSING].to_numpy()
    made = {"source": junctions[starts], "target": junctions[starts + 1]}
    if costs:
        geographic = lines.crs == DEGREES or (not lines.crs and fit_degrees(positions))
        spans = geometry.lengths(positions[starts], positions[starts + 1], geographic) + 1e-300
        shares = spans / np.bincount(rows, spans)[rows]  # a row's cost is for all of its lines
        made |= {column: values[rows] * shares for column, values in costs.items()}
    roads = table.without(*unused).take(rows)
    roads = replace(roads, columns=roads.columns | make_table(table.name, made).columns)
    return Content(
        roads, junction_table(table.name, np.arange(len(distinct)), distinct.real, distinct.imag, lines.crs)
    )


def junction_table(name: str, ids: object, x: np.ndarray, y: np.ndarray, crs: str) -> Table:
    across, up = ("lon", "lat") if crs == DEGREES else ("x", "y")
    return replace(make_table(name, {"id": ids, across: x, up: y}, "position"), crs=crs, key="id")


def _is_kept(column: str, reading: Reading) -> bool:
    return names.plain(column) in _TAGS or column == travel.CROSSING or _is_cost(column, reading)


def _is_cost(column: str, reading: Reading) -> bool:
    return names.is_cost(column) or names.plain(column) == names.plain(reading.cost_column or "cost")


def _costs(table: Table, rows: np.ndarray, reading: Reading) -> dict[str, np.ndarray]:
    """The columns of costs. Lines can be measured, so one with gaps counts only if it is asked for."""
    costs = {}
    for column in (column for column in table.columns if _is_cost(column, reading)):
        if names.plain(column) == names.plain(reading.cost_column or "cost"):
            costs[column] = numeric.numbers(table, column, reading)
        elif (known := (values := numeric.parse(table, column, reading)[0])[rows] >= 0).all():
            costs[column] = values
        elif known.mean() > 0.5:
            reading.warn(
                f"{table.where(rows[known.argmin()])}: {quoted(column)} gives no cost, so it is not used."
            )
    return costs
