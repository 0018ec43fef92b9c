"""The peel for trusses and cliques. Both yield links between users, which are replayed into the chain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mac_neo.engine.cancelling import check
from mac_neo.engine.cohesion.clique import clique_links
from mac_neo.engine.cohesion.disjoint_sets import find
from mac_neo.engine.cohesion.truss import FALLEN, Mesh, remove_users
from mac_neo.kernels import kernel

NEVER = np.iinfo(np.int32).max  # the place of a user who joins at no threshold


class Stage(NamedTuple):
    """What is left to decide within a cell. Users who are not loose are either always there, or never."""

    loose: np.ndarray  # int32 users
    values: np.ndarray  # (e, loose)
    safe: np.ndarray  # marks the users who are always there
    groups: np.ndarray  # int32: one user stands for all whom the safe users' links connect
    slack: np.ndarray  # truss only: of each friendship
    bridges: np.ndarray  # truss only: the friendships that still stand, and connect two groups


@dataclass
class LinkPeel:
    """A graph's k-truss, which holds all of its k-cliques too."""

    mesh: Mesh
    k: int
    by_cliques: bool
    query: np.ndarray
    halt: np.ndarray

    def whole(self, slack: np.ndarray, values: np.ndarray) -> Stage:
        """The stage in which everybody is loose."""
        users = np.arange(len(self.mesh.offsets) - 1, dtype=np.int32)
        slack = slack[:0] if self.by_cliques else slack
        return Stage(users, values, np.zeros(len(users), bool), users, slack, np.arange(len(slack)))

    def joins(self, stage: Stage, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The loose users from the highest score down, as indices; and for each user the place in that order
        at whose score they join the query users' community. Of equal scores the first place is given.
        """
        order = np.argsort(-scores, kind="stable")
        falling = -scores[order]
        users, asked = stage.loose[order], np.zeros(len(stage.groups), bool)
        asked[self.query] = True
        together = np.flatnonzero(asked[users]).max(initial=0) + 1  # no community lacks a query user
        links = self._links(stage, users, int(together))
        links[:, 2] = falling.searchsorted(falling)[links[:, 2]]
        places = _replay(links, stage.groups, int(self.query[0]))
        return order, np.maximum(places, places[self.query].max())

    def restricted(self, stage: Stage, safe: np.ndarray, dropped: np.ndarray) -> Stage:
        """The stage in which some of the loose users are always there, and some never."""
        rest, slack, bridges = ~(safe | dropped), stage.slack, stage.bridges
        if self.by_cliques:
            links = self._links(stage, stage.loose[safe], 0)
        else:
            slack = self._slack_without(slack, stage.loose[dropped], 0)
            standing = self._slack_without(slack, stage.loose[rest], 0)[bridges] >= 0
            links = self.mesh.edges[bridges[standing]]
        groups, now_safe = _merged(stage.groups, np.ascontiguousarray(links[:, :2])), stage.safe.copy()
        now_safe[stage.loose[safe]] = True
        first, second = groups[self.mesh.edges[bridges]].T
        bridges = bridges[(slack[bridges] >= 0) & (first != second)]
        values = np.ascontiguousarray(stage.values[:, rest])
        return Stage(stage.loose[rest], values, now_safe, groups, slack, bridges)

    def _links(self, stage: Stage, users: np.ndarray, together: int) -> np.ndarray:
        """Rows (user, user, place), by place: the link holds once the users up to that place are there.

        A truss does not tell the first `together` places apart, which spares it their removal.
        """
        if self.by_cliques:
            links = clique_links(self.mesh, self.k, stage.safe.copy(), stage.groups, users, self.halt)
            check(self.halt)
            return links
        slack = self._slack_without(stage.slack, users, together)[stage.bridges]
        places = np.maximum(FALLEN - slack, together - 1)
        order = places.argsort()
        return np.column_stack([self.mesh.edges[stage.bridges[order]], places[order]])

    def _slack_without(self, slack: np.ndarray, users: np.ndarray, kept: int) -> np.ndarray:
        slack = slack.copy()
        remove_users(self.mesh, slack, users, kept, np.empty(len(slack), np.int32), self.halt)
        check(self.halt)
        return slack


@kernel
def _replay(links: np.ndarray, groups: np.ndarray, start: int) -> np.ndarray:
    """The place of the link that connects each user to `start`. The groups of one set form a ring."""
    parents, ring, places = groups.copy(), groups.copy(), groups.copy()
    for user in range(len(groups)):
        places[user] = NEVER
    root = groups[start]
    for link in range(len(links)):
        kept, joining = find(parents, links[link, 0]), find(parents, links[link, 1])
        if joining == root:
            kept, joining = joining, kept
        if kept == joining:
            continue
        parents[joining] = kept
        if kept == root:
            places[root] = min(places[root], links[link, 2])
            while places[joining] == NEVER:
                places[joining], joining = links[link, 2], ring[joining]
        else:
            ring[kept], ring[joining] = ring[joining], ring[kept]
    for user in range(len(groups)):
        places[user] = places[groups[user]]
    return places


@kernel
def _merged(groups: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    parents = groups.copy()
    for pair in range(len(pairs)):
        parents[find(parents, pairs[pair, 0])] = find(parents, pairs[pair, 1])
    for user in range(len(parents)):
        parents[user] = find(parents, np.int32(user))
    return parents
