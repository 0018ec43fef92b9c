"""Reads the people around a question's users, friend by friend, so that the work is bounded."""

from collections.abc import Mapping

import numpy as np

from mac_neo.engine.graph import Graph
from mac_neo.engine.question.params import ASKERS
from mac_neo.engine.remedies.trials import Surroundings
from mac_neo.roads.paths import TOLERANCE, distinct, locate
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.explaining.distances import Distances
from mac_neo.store.reading.candidates import check_distinct, read_neighbours
from mac_neo.store.reading.fetch import Fetch
from mac_neo.store.reading.filtering import passing

ROUND = 200  # a round of statements costs as much as so many friendships
FIRST_BATCH, LARGEST_BATCH = 32, 2000  # users


class Explorer:
    """It starts from the query users and some others, whose friends are all taken in."""

    def __init__(self, fetch: Fetch, others: Mapping[str, int], names: Mapping[str, str]) -> None:
        self.fetch, self.reader, self.names = fetch, fetch.reader, names
        self._seeds = dict(zip(fetch.question.query, fetch.nodes.tolist())) | dict(others)
        self.seeds = np.array(list(self._seeds.values()), np.int64)
        t = fetch.question.t
        self.distances = None if t is None else Distances(fetch, t)
        named = self._seeds | dict(zip(fetch.question.askers, fetch.askers.tolist()))
        nodes = np.array(list(named.values()), np.int64)
        self._no_place = {} if t is None else fetch.range.lacks_of_place(list(named), nodes)
        self.pairs = np.empty((0, 2), np.int64)  # the friendships of the visited
        self._visited = self._waiting = self._met = self.seeds[:0]  # each in order
        self._visit(np.sort(self.seeds))
        self._first_friends = self._waiting

    def grow(self, friendships: int, *, anywhere: bool = False) -> None:
        """Visit those within the limit who wait, best known first, until about so many more are read."""
        goal, batch = len(self.pairs) + friendships, FIRST_BATCH
        if not self.fetch.question.query:
            self._meet(self._everybody(anywhere))
        candidates = self._eligible(self._waiting, anywhere)
        while True:
            users, passes = candidates
            if not len(users) or len(self.pairs) >= goal:
                return
            ends = np.sort(self.pairs[:, 1])
            known_by = np.searchsorted(ends, users, side="right") - np.searchsorted(ends, users)
            order = np.lexsort([-known_by, ~passes, ~np.isin(users, self._first_friends)])
            before, now, later = len(self.pairs), order[:batch], order[batch:]
            new = self._eligible(self._visit(np.sort(users[now])), anywhere)
            candidates = np.append(users[later], new[0]), np.append(passes[later], new[1])
            goal -= ROUND
            each = max((len(self.pairs) - before) / len(now), 1)
            batch = int(min(4 * batch, LARGEST_BATCH, max((goal - len(self.pairs)) / each, FIRST_BATCH)))

    def nearest_beyond(self) -> float:
        """The least limit that may bring in somebody more; infinite if none would."""
        assert self.distances
        is_walked = self.distances.by_road and self.distances.is_exhaustive
        if not (
            self.fetch.question.query or is_walked or len(self._met) >= len(self._everybody(anywhere=True))
        ):
            return self.distances.nearest_beyond or 1.0
        away = self.distances.to(np.union1d(self._waiting, self.seeds)).max(axis=0)
        beyond = away[away > self.distances.limit * (1 + TOLERANCE)]
        if self.distances.is_exhaustive or not len(beyond):
            return float(beyond.min(initial=np.inf))
        return self.distances.nearest_beyond

    def surroundings(self) -> Surroundings:
        """The visited and the first friends, with all that the question needs to know of them."""
        nodes = np.union1d(self._visited, self._first_friends)
        ids = self.reader.ids(nodes)
        for user, node in self._seeds.items():  # even one who has just been deleted
            ids[np.searchsorted(nodes, node)] = user
        nodes, named = nodes[[user is not None for user in ids]], [user for user in ids if user is not None]
        check_distinct(self.reader, named)
        edges = locate(nodes, self.pairs)
        graph = Graph(named, edges[(edges >= 0).all(axis=1)])
        fetch, fragments = self.fetch, self.reader.dataset.fragments
        distances = self.distances.deciding if self.distances else fetch.range.distances
        graph = fetch.with_values(graph, nodes, fetch.question.attributes, distances)
        around = Surroundings(graph, fetch.meaning, names=self.names)
        around.has_user_filter = bool(fragments.user_filter)
        around.follows_askers = ASKERS in fragments.parameters_of(Part.ALL)
        around.is_whole = not self._is_within(self._waiting, self.fetch.question.t).any()
        if self.distances:
            around.distances, around.limit = self.distances.to(nodes), self.distances.limit
            around.is_exhaustive, around.rounding = self.distances.is_exhaustive, TOLERANCE
            around.no_place = self._no_place
        return around

    def _visit(self, users: np.ndarray) -> np.ndarray:
        """Read these users' friendships. Returns the users who are met for the first time."""
        users_too = users[[user is not None for user in self.reader.ids(users)]]
        pairs = np.column_stack(read_neighbours(self.reader, users_too))
        self.pairs, self._visited = np.vstack([self.pairs, pairs]), np.union1d(self._visited, users)
        self._met, self._waiting = (
            np.union1d(self._met, users),
            np.setdiff1d(self._waiting, users, assume_unique=True),
        )
        return self._meet(distinct(pairs[:, 1]))

    def _meet(self, users: np.ndarray) -> np.ndarray:
        new = np.setdiff1d(users, self._met, assume_unique=True)
        self._met = np.union1d(self._met, new)
        new = new[passing(self.reader, new, {})]  # no fragment is run on those who fail the user filter
        self._waiting = np.union1d(self._waiting, new)
        return new

    def _everybody(self, anywhere: bool) -> np.ndarray:
        """With no query user to start from, all who are in range."""
        if self.distances and not anywhere:
            return distinct(self.fetch.in_range(self.distances.limit))
        return self.reader.nodes("reading/users/all")

    def _is_within(self, users: np.ndarray, limit: float | None) -> np.ndarray:
        if not self.distances or limit is None:
            return np.ones(len(users), bool)
        away = self.distances.to(users)[self.distances.is_placed].max(axis=0, initial=0)
        return away <= limit * (1 + TOLERANCE)

    def _eligible(self, users: np.ndarray, anywhere: bool) -> tuple[np.ndarray, np.ndarray]:
        """Those within the limit, and whether each passes the question's tests."""
        if self.distances and not anywhere:
            users = users[self._is_within(users, self.distances.limit)]
        tests = self.fetch.tests
        return users, passing(self.reader, users, tests) if tests else np.ones(len(users), bool)
