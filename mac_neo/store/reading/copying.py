"""Reads all of a dataset's roads as they are now, in the form of a fixed copy."""

from dataclasses import replace

import numpy as np

from mac_neo.errors import InputError
from mac_neo.roads.known import KnownRoads
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.index.bundles import digest_of, pack
from mac_neo.store.index.road_copy import Fixing
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near.longest_roads import longest_roads
from mac_neo.store.reading.near.road_shapes import ids_and_points, read_shapes


def read_copy(tx: Transaction, dataset: Dataset) -> tuple[bytes, bytes]:
    """The bundles `ways` and `shapes`. Equal roads give equal bytes, in whatever order Neo4j lists them."""
    reader = DatasetReader(tx, replace(dataset, fixed_roads=None))
    junctions, identities = reader.identities(reader.all_junctions())
    return pack(_ways(reader, junctions) | {"identities": identities}), pack(_shapes(reader, junctions))


def differ_now(reader: DatasetReader) -> bool:
    """Whether a dataset's roads are other than their copy."""
    fixing = Fixing.read(str(reader.dataset.fixed_roads))
    try:
        return tuple(map(digest_of, read_copy(reader.tx, reader.dataset))) != (fixing.ways, fixing.shapes)
    except InputError:  # a negative cost, which no copy has
        return True


def _ways(reader: DatasetReader, junctions: np.ndarray) -> dict[str, np.ndarray]:
    arcs = reader.roads_from(junctions)
    arcs = arcs.take(np.isin(arcs.far, junctions))  # not to a junction that was made meanwhile
    known = KnownRoads().with_roads(junctions, arcs.take(np.lexsort(arcs[::-1])))
    reader.check_costs(known, known.faulty)
    return known._asdict()


def _shapes(reader: DatasetReader, junctions: np.ndarray) -> dict[str, np.ndarray]:
    ids, points = ids_and_points(reader, junctions)
    ranks = np.empty(len(ids), np.int32)
    ranks[sorted(range(len(ids)), key=ids.__getitem__)] = np.arange(len(ids))
    shapes = read_shapes(reader, junctions)
    order = np.lexsort([shapes.bends.counts, shapes.costs, *shapes.ends.T, shapes.ends.min(axis=1)])
    shapes, longest = shapes.take(order), longest_roads(reader)
    by_length = np.lexsort([longest.starts, -longest.lengths])
    return {
        "points": points,
        "ranks": ranks,
        "lower_ends": shapes.ends.min(axis=1),
        "ends": shapes.ends,
        "costs": shapes.costs,
        "ferries": shapes.ferries,
        "bend_starts": np.append(0, shapes.bends.counts.cumsum()),
        "bends": shapes.bends.points,
        **{f"longest_{name}": values[by_length] for name, values in longest._asdict().items()},
    }
