"""Reads roads back as `load` had them when it placed the users: with their bends, and which are ferries."""

from itertools import chain

import numpy as np

from mac_neo.network import Bends, Roads
from mac_neo.roads.paths import RoadMap, distinct
from mac_neo.store.index.road_copy import Shapes
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.near.boxes import FARTHEST


def road_shapes(reader: DatasetReader, roads: RoadMap) -> tuple[np.ndarray, Roads]:
    """The nodes of a map's junctions in order, and the roads between them, each in its stored direction."""
    dataset = reader.dataset
    stored = read_shapes(reader, distinct(roads.junctions[roads.ends[:, 0]]))
    ends, costs = stored.ends, stored.costs
    # A search can start only from a road that its map has.
    kept = np.flatnonzero(np.isfinite(costs) & np.isfinite(roads.ways_between(np.sort(ends))).any(axis=1))
    kept = kept[_are_cheapest(ends[kept] if dataset.one_way else np.sort(ends[kept]), costs[kept])]

    junctions = distinct(ends[kept].ravel())
    ids, points = ids_and_points(reader, junctions)
    shapes = Roads(ids, junctions.searchsorted(ends[kept]), costs[kept], points, dataset.one_way)
    if dataset.snap or not dataset.snapped:  # an earlier release's `attach` put users on straight lines
        shapes.bends, shapes.ferries = stored.bends.take(kept), stored.ferries[kept]
    return junctions, shapes


def read_shapes(reader: DatasetReader, junctions: np.ndarray) -> Shapes:
    """The roads whose end with the lower node is one of these distinct junctions."""
    if reader.copy:
        return reader.copy.shapes(junctions)
    rows = reader.in_blocks("reading/roads/shapes", junctions)
    ends = np.column_stack([column(rows, "starts", np.int64), column(rows, "stops", np.int64)])
    bends = _bends(list(chain.from_iterable(row["bends"] for row in rows)), reader.dataset.geographic)
    return Shapes(ends, column(rows, "costs", float), bends, column(rows, "ferries", bool))


def _are_cheapest(ends: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """A place names only two junctions, and so is on the cheapest of the roads between them."""
    pairs = np.unique(ends, axis=0, return_inverse=True)[1].ravel()
    least = np.full(len(ends), np.inf)
    np.minimum.at(least, pairs, costs)
    return costs == least[pairs]


def ids_and_points(reader: DatasetReader, junctions: np.ndarray) -> tuple[list[str], np.ndarray]:
    if reader.copy:
        return reader.copy.sort_keys(junctions), reader.copy.points(junctions)
    rows = reader.in_blocks("reading/roads/ids_and_points", junctions)
    found = junctions.searchsorted(column(rows, "nodes", np.int64))
    ids, points = np.full(len(junctions), "", object), np.full((len(junctions), 2), np.nan)
    ids[found] = column(rows, "ids", object)
    points[found] = np.column_stack([column(rows, "x", float), column(rows, "y", float)])
    return ids.tolist(), points


def _bends(lines: list[list[float]], geographic: bool) -> Bends:
    """A team's list may hold anything. A road with an impossible point is straight."""
    counts = np.array([len(line) // 2 for line in lines], np.int64)
    flat = chain.from_iterable(line[: len(line) // 2 * 2] for line in lines)
    points, owners = np.fromiter(flat, float).reshape(-1, 2), np.arange(len(lines)).repeat(counts)
    possible = (np.abs(points) <= ([360, 90] if geographic else FARTHEST)).all(axis=1)
    counts[owners[~possible]] = 0
    return Bends(counts, points[counts[owners] > 0])
