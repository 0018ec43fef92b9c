"""Looks for users who stand on junctions that were made after the roads were fixed.

No road of the copy leads to them, so a search would never meet them. Reading their places warns of them.
"""

import numpy as np

from mac_neo.store.index.road_copy import RoadCopy
from mac_neo.store.reading.candidates import read_neighbours
from mac_neo.store.reading.dataset_reader import DatasetReader

_MOST_FRIENDS = 200

# By a copy's digest: the database's counts when its junctions were last compared, and those that it lacks.
_lacking: dict[str, tuple[list[int], np.ndarray]] = {}


def look_for_newcomers(reader: DatasetReader, copy: RoadCopy, askers: np.ndarray) -> None:
    """A pass over all junctions is needed only when their number, or that of roads, has changed."""
    counts = reader.road_counts()
    if counts != copy.fixing.counts:
        seen, lacking = _lacking.get(copy.fixing.ways, (None, askers[:0]))
        if seen != counts:
            junctions, identities = reader.identities(reader.nodes("reading/roads/all_junctions"))
            lacking = junctions[~copy.has(junctions, identities)]
            _lacking[copy.fixing.ways] = counts, lacking
        reader.spots_at(lacking)
    if len(askers) and not reader.dataset.fragments.friend_pattern:
        # As many junctions may have been deleted as were made, so the askers' friends are looked at anyway.
        reader.spots(np.unique(read_neighbours(reader, askers)[1])[:_MOST_FRIENDS])
