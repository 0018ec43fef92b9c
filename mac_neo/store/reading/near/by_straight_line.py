"""Who is in range where there are no roads: Cypher takes the users in a box, and their distances decide."""

from functools import reduce

import numpy as np

from mac_neo.roads.geometry import lengths
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near.boxes import boxes_around, nodes_in

_ROUNDING = 1e-7  # metres: one point of the Earth can have several coordinates


def users_in_range(reader: DatasetReader, centres: np.ndarray, limit: float, nearest: bool) -> np.ndarray:
    """The users within `limit` of every centre, or of the nearest. A centre is an x, a y, and a z or NaN."""
    dataset = reader.dataset
    groups = centres[:, None] if nearest else [centres]
    boxes = [box for some in groups for box in boxes_around(some, limit, dataset.geographic)]
    if dataset.fragments.location:
        users = reader.nodes("reading/places/computed_in_boxes", boxes=[list(box) for box in boxes])
    else:
        users = nodes_in(reader, dataset.user_labels, boxes)
    away = deciding(centres, reader.user_points(users), dataset.geographic, nearest)
    return users[away <= limit + _ROUNDING * dataset.geographic]


def deciding(centres: np.ndarray, points: np.ndarray, geographic: bool, nearest: bool) -> np.ndarray:
    """Each point's distance to the farthest centre, or to the nearest."""
    each = (distances(centre, points, geographic) for centre in centres)
    return reduce(np.minimum if nearest else np.maximum, each)


def distances(centre: np.ndarray, points: np.ndarray, geographic: bool) -> np.ndarray:
    """From one point to each of many. A difference in height counts where both have one."""
    ground = lengths(centre[None, :2], points[:, :2], geographic)
    return np.hypot(ground, np.nan_to_num(points[:, 2] - centre[2]))
