"""Who is in range where there are no roads: Cypher takes the users in a box, and their distances decide."""

import numpy as np

from mac_neo.roads.geometry import lengths
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near.boxes import boxes_around, nodes_in

_ROUNDING = 1e-7  # metres: one point of the Earth can have several coordinates


def users_in_range(reader: DatasetReader, centres: np.ndarray, limit: float) -> np.ndarray:
    """The users within `limit` of every centre, which is an x, a y, and a z or NaN."""
    dataset = reader.dataset
    boxes = boxes_around(centres, limit, dataset.geographic)
    if dataset.fragments.location:
        users = reader.nodes("reading/places/computed_in_boxes", boxes=[list(box) for box in boxes])
    else:
        users = nodes_in(reader, dataset.user_labels, boxes)
    points = reader.user_points(users)
    for centre in centres:
        near = distances(centre, points, dataset.geographic) <= limit + _ROUNDING * dataset.geographic
        users, points = users[near], points[near]
    return users


def distances(centre: np.ndarray, points: np.ndarray, geographic: bool) -> np.ndarray:
    """From one point to each of many. A difference in height counts where both have one."""
    ground = lengths(centre[None, :2], points[:, :2], geographic)
    return np.hypot(ground, np.nan_to_num(points[:, 2] - centre[2]))
