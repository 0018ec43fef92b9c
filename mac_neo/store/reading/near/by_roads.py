"""Who is in range, without the G-tree: read the roads around the query users, and run Dijkstra on them.

The point index only guesses which roads to read. Reading goes on until every junction that was reached
within the limit has had all its roads read, so a ferry or a travel time costs time, never the answer.
"""

from collections.abc import Iterator

import numpy as np

from mac_neo.roads.geometry import between, lengths
from mac_neo.roads.known import UNKNOWN
from mac_neo.roads.paths import Spots, distinct, locate
from mac_neo.roads.reach import Reach, part_within, reach
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.datasets.schema import junction_lookup
from mac_neo.store.driver.connection import Row
from mac_neo.store.reading.dataset_reader import DatasetReader, Sift
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.near.routes import Reached

_DISCS_A_ROUND = 32
_GROWTH = 1.5
_REMEMBERED = 32  # searches
MOST_COSTS = 1_500_000  # sources times junctions. Past it, cutting out the part in range saves memory
_FARTHEST = 1e100  # keeps a radius finite

PACES = Entry(dict[tuple[int, ...], float], Part.ROADS, may_age=True)  # around some junctions
SEARCHED = Entry(list[tuple[np.ndarray, int]], Part.ROADS, may_age=True)  # junctions, and runs of Dijkstra


def users_in_range(
    reader: DatasetReader, sources: Spots, limit: float, sift: Sift | None = None, nearest: bool = False
) -> Reached:
    """The users within `limit` of every source, or of the nearest."""
    ways = explore(reader, sources, limit, nearest)
    ground = _meeting_ground(ways, sources)
    reader.kept(SEARCHED).append((ground, len(ways.costs)))
    del reader.kept(SEARCHED)[:-_REMEMBERED]
    spots = reader.spots_at(ground, sift)
    near = (ways.between(sources, spots) <= limit).all(axis=0)
    return Reached(spots.users[near], sources, limit, lambda: ways, nearest)


def visits(reader: DatasetReader, sources: Spots) -> int:
    """How many runs of Dijkstra have reached all these places of late, with no commit since."""
    latest = reader.kept(SEARCHED).copy()
    return sum(runs for ground, runs in latest if (locate(ground, sources.ends[:, 0]) >= 0).all())


def explore(reader: DatasetReader, sources: Spots, limit: float, nearest: bool = False) -> Reach:
    """The ways from each source to all that is within `limit`. Roads that are known are not read again."""
    frontier = np.unique(sources.ends)
    slack, is_first = np.full(len(frontier), limit), True
    known = reader.known_roads(frontier)
    if reader.copy and (1 if nearest else len(sources.users)) * len(known.junctions) > MOST_COSTS:
        known = part_within(known, sources, limit, reader.dataset.one_way)
    while True:
        ways = reach(known, sources, limit, reader.dataset.one_way, nearest)
        reached = ways.reached
        unread = reached & (known.starts == UNKNOWN)
        if not unread.any():
            reader.check_costs(known, known.junctions[reached])
            reader.check_roads_agree(known, reached)
            return ways
        if not is_first:  # one guess around the sources is cheaper than many along the edge of what is known
            frontier, slack = known.junctions[unread], limit - ways.costs[:, unread].min(axis=0)
        guesses = [
            known.junctions[unread],
            reader.nodes("reading/roads/within_hops", nodes=frontier.tolist()),
        ]
        if pace := _pace_around(reader, sources):
            discs = list(_discs(reader, frontier, np.minimum(slack, _FARTHEST) * pace))
            guesses.append(reader.nodes("reading/roads/in_discs", discs=discs))
        known, is_first = reader.known_roads(distinct(np.concatenate(guesses))), False


def can_guess(reader: DatasetReader, sources: Spots) -> bool:
    """Whether the point index can tell which roads to read."""
    return any(reader.kept(PACES).copy().values()) or bool(_pace_around(reader, sources))


def _pace_around(reader: DatasetReader, sources: Spots) -> float:
    """The straight distance a unit of cost, or 0 where the point index cannot help."""
    kept, junctions = reader.kept(PACES), tuple(np.unique(sources.ends).tolist())
    if junctions not in kept:
        online = junction_lookup(reader.dataset).state(reader.tx) == "ONLINE"
        pace = online and reader.rows("reading/roads/pace", nodes=list(junctions))[0]["pace"]
        kept[junctions] = pace if pace and np.isfinite(pace) else 0.0
    return kept[junctions]


def _discs(reader: DatasetReader, frontier: np.ndarray, radii: np.ndarray) -> Iterator[Row]:
    """The largest of the discs around the frontier, each grown to take in its neighbours."""
    geographic, places = reader.dataset.geographic, reader.points(frontier)

    def radii_around(place: np.ndarray) -> np.ndarray:
        return lengths(places, place[None], geographic) + radii

    left = np.isfinite(places).all(axis=1)
    for _ in range(_DISCS_A_ROUND):
        if not left.any():
            return
        largest = np.where(left, radii, -1).argmax()
        needed = radii_around(places[largest])
        covered = left & (needed <= _GROWTH * radii[largest])
        # Midway between the two that reach farthest from each other, one disc holds them with least to spare.
        one = places[np.where(covered, needed, -1).argmax()]
        other = places[np.where(covered, radii_around(one), -1).argmax()]
        centre = between(one[None], other[None], np.array([0.5]), geographic)[0]
        radius, (x, y) = float(radii_around(centre)[covered].max()), centre.tolist()
        yield {"node": int(frontier[largest]), "x": x, "y": y, "radius": radius}
        left &= ~covered


def _meeting_ground(ways: Reach, sources: Spots) -> np.ndarray:
    """Junctions that hold a link of every user in range: each source reaches an end of that user's road."""
    known, reached = ways.known, np.isfinite(ways.costs)
    ground = np.array(reached.all(axis=0))
    near, arcs = known.arcs_from(np.flatnonzero(reached.any(axis=0) & ~ground))
    far = known.heads[arcs]
    ground[near[(reached[:, near] | reached[:, far]).all(axis=0) & ~ground[far]]] = True
    return distinct(np.append(known.junctions[ground], sources.ends))
