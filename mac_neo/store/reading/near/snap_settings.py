"""What a dataset's users were put on, and from how far, so that a meeting place can follow them."""

import numpy as np

from mac_neo.roads import geometry
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Entry

_SAMPLE = 1_000  # users

GUESSED = Entry(dict[str, tuple[str, float]], Part.USERS | Part.PLACES | Part.ROADS, may_age=True)


def how_users_were_snapped(reader: DatasetReader) -> tuple[str, float]:
    """Onto a "road" or a "junction", and from how far at most."""
    dataset = reader.dataset
    if dataset.snap:
        return dataset.snap, dataset.max_snap or 0.0
    if dataset.attached and not dataset.snapped:
        return "road", 0.0
    kept = reader.kept(GUESSED)
    if "settings" not in kept:
        kept["settings"] = _guess(reader)
    return kept["settings"]


def _guess(reader: DatasetReader) -> tuple[str, float]:
    """Earlier releases stored neither, but users who all stand on junctions away from their points tell."""
    spots = reader.spots(reader.nodes("reading/roads/some_residents", limit=_SAMPLE))
    own, ends = reader.user_points(spots.users)[:, :2], reader.points(spots.ends[:, 0])
    moved = float(np.nan_to_num(geometry.lengths(own, ends, reader.dataset.geographic)).max(initial=0))
    on_junctions = (spots.ends[:, 0] == spots.ends[:, 1]).all()
    return "junction" if moved and on_junctions else "road", moved
