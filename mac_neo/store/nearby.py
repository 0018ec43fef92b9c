"""Who is in range, without the G-tree: read the roads around the query users, and run Dijkstra on them.

The point index only guesses which roads to read. Reading goes on until every junction that was reached
within the limit has had all its roads read, so a ferry or a travel time costs time, never the answer.
"""

from collections.abc import Iterator

import numpy as np

from mac_neo.roads.paths import RoadMap, Spots
from mac_neo.store.schema import junction_lookup
from mac_neo.store.survey import Survey

_DISCS_A_ROUND = 8
_FEW = 50  # junctions: a round that finds fewer than this with discs walks instead


def users_in_range(survey: Survey, sources: Spots, limit: float) -> np.ndarray:
    """The users within `limit` of every source."""
    roads, costs = explore(survey, sources, limit)
    spots = survey.spots_at(_meeting_ground(roads, costs <= limit, sources))
    return spots.users[(roads.between(sources, costs, spots) <= limit).all(axis=0)]


def explore(survey: Survey, sources: Spots, limit: float) -> tuple[RoadMap, np.ndarray]:
    """A map with all the roads within `limit` of any source, and the costs from each to its junctions."""
    frontier = np.unique(sources.ends)
    slack = np.full(len(frontier), limit)
    pace = _pace(survey, frontier)
    read, ends, prices = np.empty(0, np.int64), np.empty((0, 2), np.int64), np.empty(0)
    while True:
        ahead = np.setdiff1d(np.concatenate([frontier, *_discs(survey, frontier, slack, pace)]), read)
        if not pace or len(ahead) < len(frontier) + _FEW:
            ahead = np.setdiff1d(
                np.append(ahead, survey.nodes("roads/within_hops", nodes=frontier.tolist())), read
            )
        more_ends, more_prices = survey.roads(ahead)
        read = np.concatenate([read, ahead])
        ends, prices = np.concatenate([ends, more_ends]), np.concatenate([prices, more_prices])
        roads = RoadMap(ends, prices, sources.ends)
        costs = roads.from_spots(sources, limit)
        nearest = costs.min(axis=0)
        unread = (nearest <= limit) & ~np.isin(roads.junctions, read)
        if not unread.any():
            return roads, costs
        frontier, slack = roads.junctions[unread], limit - nearest[unread]


def _pace(survey: Survey, junctions: np.ndarray) -> float:
    """The straight distance a unit of cost, or 0 where the point index cannot help."""
    if junction_lookup(survey.dataset).state(survey.tx) != "ONLINE":
        return 0.0
    pace = survey.rows("roads/pace", nodes=junctions.tolist())[0]["pace"] or 0.0
    return pace if np.isfinite(pace) else 0.0


def _discs(survey: Survey, frontier: np.ndarray, slack: np.ndarray, pace: float) -> Iterator[np.ndarray]:
    """Discs around the junctions with the most cost left, but for those that an earlier disc holds."""
    for _ in range(_DISCS_A_ROUND if pace else 0):
        if not len(frontier):
            return
        best = slack.argmax()
        disc = survey.nodes("roads/in_disc", node=int(frontier[best]), radius=float(slack[best]) * pace)
        yield disc
        outside = ~np.isin(frontier, np.append(disc, frontier[best]))
        frontier, slack = frontier[outside], slack[outside]


def _meeting_ground(roads: RoadMap, reached: np.ndarray, sources: Spots) -> np.ndarray:
    """Junctions that hold a link of every user in range: each source reaches an end of that user's road."""
    by_all = reached[:, roads.ends].any(axis=2).all(axis=0)
    return np.unique(
        np.concatenate(
            [
                roads.junctions[reached.all(axis=0)],
                roads.junctions[roads.ends[by_all, 0]],
                sources.ends.ravel(),
            ]
        )
    )
