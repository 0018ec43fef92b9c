"""One reading of a (k,t)-core: Cypher finds who is near and cuts them down, and the engine finishes."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.filters import Filter
from mac_neo.engine.graph import Graph, position_of, positions
from mac_neo.errors import InputError, listed
from mac_neo.kernels import compile_seconds
from mac_neo.store.datasets.fragments import Fragments, Part
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.candidates import (
    Candidates,
    attribute_names,
    check_distinct,
    fewest_friends,
    read_attributes,
    read_candidates,
)
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.filtering import passing
from mac_neo.store.reading.memo import Entry, OutdatedError
from mac_neo.store.reading.near.meeting_places import MeetingPlaces
from mac_neo.store.reading.near.ranges import Range
from mac_neo.store.reading.users import require_users

EVERYBODY = Entry(dict[str, tuple], Part.ALL, may_age=True)


class Fetch:
    """One reading of cores for given query users."""

    def __init__(
        self,
        connection: Connection,
        reader: DatasetReader,
        query: Sequence[str],
        attributes: Sequence[str] | None,
        only: Sequence[Filter] = (),
        exclude: Sequence[str] = (),
    ) -> None:
        self.reader, self.range = reader, Range(connection, reader)
        self.query, self.attributes, self.only = query, attributes, tuple(only)
        self.nodes, self.excluded = require_users(reader, query), require_users(reader, exclude)
        self.members = self.nodes[:0]  # the nodes of the latest core's users, in its order
        self._chosen = tuple(sorted(attributes or ()))
        self._sifted: Candidates | None = None  # among those who may be in range, at the latest k
        self._check_attributes()

    def core(self, k: int, t: float | None, places: MeetingPlaces | None = None) -> Core:
        """The core, or the reason why there is none."""
        start, near, reason = clock(), None, None
        if t is not None:
            near = self._near(k, t, places)
            reason = self.range.why_apart(dict(zip(self.query, self.nodes.tolist())), near, t, places)
        middle, is_whole = clock(), self._sifted is None

        def near_at(level: int) -> np.ndarray | None:
            return near if t is None or is_whole or level == k else self._near(level, t, places)

        core = Core(self._graph([], np.empty(0, np.int64), []), reason) if reason else self.peel(near_at, k)
        seconds = {"distance": middle - start, "core": clock() - middle}
        return replace(core, warnings=sorted(self.reader.warnings), seconds=seconds)

    def among(self, near: np.ndarray | None, k: int) -> tuple[Graph, np.ndarray]:
        """A graph without attributes that holds the query users and the k-core of `near`, and its nodes."""
        found = self._candidates(near, k)
        if lacking := len(found.lacking):
            who = "users" if near is None else "users in range"
            self.reader.warnings.add(f"Left out {lacking:,} of the {who}, who lack a chosen attribute.")
        peeled = np.flatnonzero(~np.isin(self.nodes, found.nodes))
        ids = [*found.ids, *(self.query[place] for place in peeled.tolist())]
        check_distinct(self.reader, ids)
        return Graph(ids, found.edges), np.append(found.nodes, self.nodes[peeled])

    def _near(self, k: int, t: float, places: MeetingPlaces | None) -> np.ndarray:
        """The users in range, or at least those of their k-core. Peeling is quicker than placing."""

        def sift(users: np.ndarray) -> np.ndarray:
            found = self._sifted = read_candidates(self.reader, self._admitted(users), k, self._chosen)
            return users[np.isin(users, np.concatenate([found.nodes, found.lacking, self.nodes]))]

        self._sifted = None
        # A team's fragments are never run on those whom its filter leaves out.
        sifting = sift if self.reader.dataset.fragments == Fragments() else None
        if places:
            return self.range.around_places(places, t, sifting)
        return self.range.around_users(self.nodes, t, sifting)

    def _candidates(self, near: np.ndarray | None, k: int) -> Candidates:
        attributes = self._chosen
        if near is not None and self._sifted:
            return self._sifted.among(near)
        if near is not None:
            return read_candidates(self.reader, self._admitted(near), k, attributes)
        kept = self.reader.kept(EVERYBODY)  # only the latest, as it can be large
        wanted = attributes, self.only, self.excluded.tolist(), self.only and self.nodes.tolist()
        depth, asked, found = kept.get("candidates", (0, None, None))
        if asked != wanted or depth > k:
            everybody = self._admitted(self.reader.nodes("reading/users/all"))
            found = read_candidates(self.reader, everybody, k, attributes)
            kept["candidates"] = k, wanted, found
        return found

    def _admitted(self, users: np.ndarray) -> np.ndarray:
        stays = passing(self.reader, users, self.only) & ~np.isin(users, self.excluded)
        return users[stays | np.isin(users, self.nodes)]

    def check_kept_rows(self, core: Core, t: float | None) -> None:
        """Refuse a core from old rows if a member has gone since, or has lost a chosen attribute."""
        self.reader.check_same_users(self.members, core.graph.ids)
        lacking = any(np.isnan(core.graph.attributes[name]).any() for name in self.attributes or ())
        if lacking or (t is None and self.reader.ids(self.members) != core.graph.ids):  # whose ids are kept
            raise OutdatedError

    def peel(self, near: Callable[[int], np.ndarray | None], k: int) -> Core:
        """The core among the users whom `near` gives for a k, or among all."""
        level = k
        graph, nodes = self.among(near(level), level)
        # To name the largest k that has a core, look at ever shallower ones until one holds the query.
        while not len((core := find_core(graph, self.query, level)).graph) and level > 1:
            if not (fewest := fewest_friends(self.reader, self.nodes)):
                break
            level = min(level // 2, fewest)
            graph, nodes = self.among(near(level), level)
        if level < k:
            core = find_core(graph, self.query, k)
        ids = sorted(core.graph.ids, key=_id_order)
        renumbered = np.argsort([position_of(core.graph)[user] for user in ids])
        self.members = nodes[positions(graph, ids)]
        return replace(core, graph=self._graph(ids, self.members, renumbered[core.graph.edges]))

    def _graph(self, ids: list[str], nodes: np.ndarray, edges: np.ndarray | list[int]) -> Graph:
        names = attribute_names(self.reader, nodes) if self.attributes is None else self.attributes
        values = read_attributes(self.reader, nodes, names)
        for name, column in values.items():
            if np.isinf(column).any() and self.attributes is not None:
                user = ids[np.isinf(column).argmax()]
                raise InputError(f"The user {user!r} has an infinite {name!r}. Correct it, or remove it.")
            column[np.isinf(column)] = np.nan
        return Graph(ids, edges, values)

    def _check_attributes(self) -> None:
        for name, column in read_attributes(self.reader, self.nodes, self.attributes or ()).items():
            if np.isnan(column).any():
                place = int(np.isnan(column).argmax())
                theirs = attribute_names(self.reader, self.nodes[place : place + 1])
                remedy = f"Choose from {listed(theirs, 30)}" if theirs else "Choose another user"
                raise InputError(
                    f"The query user {self.query[place]!r} has no numeric attribute {name!r}. "
                    f"{remedy}, or give them one."
                )


def clock() -> float:
    """Seconds, without those spent compiling."""
    return time.perf_counter() - compile_seconds()


def _id_order(user: str) -> tuple[bool, int, str]:
    """Numbers by size, then text."""
    return not user.isdigit(), len(user) * user.isdigit(), user
