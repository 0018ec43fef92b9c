"""Turns the rows of a road file into roads: one a pair of junctions, or one for each way."""

import numpy as np

from mac_neo.network import Roads
from mac_neo.readers.maps import travel
from mac_neo.readers.pairs import cheapest_pairs
from mac_neo.readers.reading import Reading
from mac_neo.readers.roads import geometries, one_way
from mac_neo.readers.roads.costs import costs_of
from mac_neo.readers.roads.road_files import RoadFiles
from mac_neo.readers.tables import names


def finish_roads(files: RoadFiles, geographic: bool, reading: Reading) -> tuple[Roads, str | None]:
    """The cheapest road between each two junctions, and the unit of the costs if it is known."""
    table, coordinates, bends = files.table, files.coordinates(), None
    if files.line_column and coordinates is not None:
        bends = geometries.bends_of(table, files.line_column, coordinates[files.ends], geographic, reading)
    costs, unit = costs_of(files, bends, geographic, reading)
    loops = (files.ends[:, 0] == files.ends[:, 1]).sum()
    reading.count("road rows read", len(files.ends))
    reading.count("road loops skipped", loops)
    if reading.one_way:
        pairs, origins = one_way.arcs(files, reading)
        costs = _costs_of_arcs(costs, files.ends, pairs, origins)
        ends, kept = cheapest_pairs(pairs, costs, directed=True)
        rows, costs = origins[kept], costs[kept]
        reading.count("parallel roads merged", len(pairs) - len(ends))
        reading.count("one-way roads", one_way.count(ends))
    else:
        ends, rows = cheapest_pairs(files.ends, costs, directed=False)
        costs = costs[rows]
        reading.count("parallel roads merged", len(files.ends) - loops - len(ends))
        if one_way.is_stated(table):
            seen = one_way.count(one_way.arcs(files, reading)[0])
            reading.count("one-way roads taken both ways (see --one-way)", seen)

    roads = Roads(files.junction_ids.to_pylist(), ends, costs, coordinates, reading.one_way)
    roads.bends = bends and bends.take(rows, backwards=files.ends[rows, 0] != ends[:, 0])
    if (ferries := travel.are_ferries(table)).any():
        roads.ferries = ferries[rows]
    others = [
        column
        for column in table.columns
        if column not in files.end_columns and table.columns[column].null_count < len(table)
    ]
    tags = (*travel.TAGS, travel.CROSSING, table.find(names.ONE_WAY), table.find(names.SPEED))
    reading.took("roads", "tags", (column for column in others if column in tags))
    reading.took("roads", "unused", others)
    return roads, unit


def _costs_of_arcs(costs: np.ndarray, ends: np.ndarray, arcs: np.ndarray, rows: np.ndarray) -> np.ndarray:
    if costs.ndim == 1:
        return costs[rows]
    are_backwards = arcs[:, 0] != ends[rows, 0]
    return costs[are_backwards.astype(int), rows]
