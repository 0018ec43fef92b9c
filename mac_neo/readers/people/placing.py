"""Puts the users of a network on its roads, and reports who is left without a place."""

import numpy as np
import pyarrow as pa

from mac_neo.network import Network, Places
from mac_neo.readers.people.users import Users
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids
from mac_neo.readers.tables.table import mask
from mac_neo.roads.snapping import snap
from mac_neo.spelling import storing


def named_junctions(users: Users, junction_ids: pa.Array, reading: Reading) -> np.ndarray:
    """The position of the junction that each row names, or -1."""
    table, named = users.table, users.table.texts(str(users.junction_column))
    found = ids.match(named, junction_ids, table.name, reading)
    unknown = (found < 0) & mask(named.is_valid())
    if unknown.any():
        row = unknown.argmax()
        problem = f"no road has the junction {quoted(named[row].as_py())}."
        if (found < 0).all() and users.points is None:
            table.refuse(row, f"{problem} Give the ids that the roads use.")
        reading.count("users at unknown junctions", unknown.sum())
        reading.warn(f"{table.where(row)}: {problem} Unknown junctions in all: {unknown.sum():,}.")
    return found


def place_users(network: Network, junctions: np.ndarray, reading: Reading) -> Places:
    """A user's named junction comes first, and then the road or junction nearest to their coordinates."""
    assert network.roads is not None
    points = np.full((len(junctions), 2), np.nan)
    if network.coordinates is not None:
        points[junctions < 0] = network.coordinates[junctions < 0]
    places = snap(
        network.roads, points, geographic=network.geographic, onto=reading.snap, max_distance=reading.max_snap
    )
    places.ends[junctions >= 0, 0] = junctions[junctions >= 0]

    unplaced, has_point = places.ends[:, 0] < 0, np.isfinite(points[:, 0])
    reading.count("users with no place", unplaced.sum())
    if network.roads.coordinates is None and has_point.any():
        reading.warn(
            f"The roads have no coordinates, so users' coordinates place nobody. Give {storing('junctions')}."
        )
    elif too_far := (unplaced & has_point).sum():
        reading.count("users beyond --max-snap", too_far)
        limit = storing("max_snap").set_to_literal(f"{reading.max_snap:g}")
        reading.warn(f"Users left with no place for being beyond {limit}: {too_far:,}.")
    elif unplaced.all():
        reading.warn(
            "No user has a place. Give users a junction or lat and lon, name their columns with "
            f"{storing('point_columns')} or {storing('junction_column')}, "
            f"or give {storing('checkins')} or {storing('place').set_to(True)}."
        )
    return places
