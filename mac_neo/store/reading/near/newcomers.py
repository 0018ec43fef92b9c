"""Looks for users who stand on junctions or roads that were made after the roads were fixed.

No road of the copy leads to them, so a search would never meet them. Reading their places warns of them.
"""

import json
from contextlib import suppress

import numpy as np

from mac_neo.store.datasets.fragments import Part
from mac_neo.store.index.bundles import cache_folder
from mac_neo.store.index.road_copy import RoadCopy
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.memo import Entry

SMALL_MAP = 5_000  # junctions, which are all compared with the copy after any commit

NEW_JUNCTIONS = Entry(dict[str, np.ndarray], Part.ROADS, may_age=True)  # by the copy's digest

# By a copy's digest: the database's counts at the latest comparison, and the junctions that it found.
_compared: dict[str, tuple[list[int], list[int]]] = {}


def look_for_newcomers(reader: DatasetReader, copy: RoadCopy) -> None:
    kept, digest = reader.kept(NEW_JUNCTIONS), copy.fixing.ways
    if digest not in kept:
        is_small = len(copy.known.junctions) <= SMALL_MAP
        kept[digest] = _compare(reader, copy) if is_small else _compare_if_counts_changed(reader, copy)
    if len(kept[digest]):
        reader.spots_at(kept[digest])


def _compare(reader: DatasetReader, copy: RoadCopy) -> np.ndarray:
    """The junctions that the copy lacks, or at which it lacks a road."""
    rows = reader.rows("reading/roads/possible_junctions")
    nodes, roads = (column(rows, name, np.int64) for name in ("nodes", "roads"))
    junctions, identities = reader.identities(nodes)
    is_same = np.isin(nodes, junctions[copy.has(junctions, identities)])
    is_same[is_same] = copy.degrees(nodes[is_same]) == roads[is_same]
    return np.sort(nodes[~is_same])


def _compare_if_counts_changed(reader: DatasetReader, copy: RoadCopy) -> np.ndarray:
    """Loading another dataset changes the counts for good, so later commands are told the outcome too."""
    counts, digest = reader.road_counts(), copy.fixing.ways
    if counts == copy.fixing.counts:
        return np.empty(0, np.int64)
    path = cache_folder() / f"{digest}.json"
    seen, new = _compared.get(digest, ([], []))
    if seen != counts:
        with suppress(OSError, ValueError, TypeError):
            seen, new = json.loads(path.read_bytes())
    if seen != counts:
        new = _compare(reader, copy).tolist()
        with suppress(OSError):
            path.write_text(json.dumps([counts, new]))
    _compared[digest] = counts, new
    return np.array(new, np.int64)
