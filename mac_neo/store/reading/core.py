"""Fetches the (k,t)-core: Cypher finds who is near and cuts them down, and the engine finishes the peel."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.filters import Filter, check_exclude, parse_only
from mac_neo.engine.graph import Graph, position_of, positions
from mac_neo.engine.question import check_k, check_query, check_t
from mac_neo.engine.question.checks import check_texts
from mac_neo.errors import DatabaseError, InputError
from mac_neo.kernels import compile_seconds
from mac_neo.store.datasets.dataset import get_dataset, listed
from mac_neo.store.driver.connection import Connection, Transaction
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
from mac_neo.store.reading.memo import Memo, read_settled
from mac_neo.store.reading.near.meeting_places import MeetingPlaces, meeting_places
from mac_neo.store.reading.near.ranges import Range
from mac_neo.store.reading.users import require_users

_UNSETTLED = "The graph kept changing while it was read, so this may mix old and new values. Search again."


def fetch_core(
    connection: Connection,
    name: str,
    query: Sequence[str],
    k: int,
    t: float | None = None,
    attributes: Sequence[str] | None = None,
    *,
    near: Iterable[Sequence[float]] | None = (),
    near_junction: str | Iterable[str] | None = (),
    only: str | Iterable[str] | None = (),
    exclude: str | Iterable[str] | None = (),
) -> Core:
    """The (k,t)-core of the query users, with users sorted by id, read in one read transaction.

    Users who lack one of `attributes` are left out first. With None, nobody is, and the graph has every
    numeric attribute of its users. If there is no core, the graph is empty and `reason` says why.

    `near` holds (latitude, longitude) or planar (x, y) pairs, and `near_junction` ids: `t` is then measured
    to those places. Those in `exclude` are left out, and so is anybody else who fails a test of `only`.
    """
    asked = check_query(query)
    check_k(k)
    check_t(t)
    places, tests = meeting_places(near, near_junction), parse_only(only)
    if places and t is None:
        raise InputError("A meeting place needs t, which says how far from it people may be. Add -t.")
    excluded = check_texts("exclude", exclude)
    check_exclude(asked, excluded)
    return _fetch(connection, name, int(k), t, places, (asked, attributes, tests, excluded))


def _fetch(
    connection: Connection, name: str, k: int, t: float | None, places: MeetingPlaces | None, people: tuple
) -> Core:
    generations: list[str] = []

    def read(tx: Transaction, memo: Memo) -> Core:
        dataset = memo["dataset", name] = memo.get(("dataset", name)) or get_dataset(tx, name)
        generations.append(dataset.generation)
        return Fetch(connection, DatasetReader(tx, dataset, memo), *people).core(k, t, places)

    def at_degree(degree: int) -> Graph:
        return _fetch(connection, name, degree, t, places, people).graph

    core, settled = read_settled(connection, read, _same)
    if not settled and connection.read(lambda tx: get_dataset(tx, name)).generation != generations[-1]:
        raise DatabaseError(
            f"{name!r} was replaced each time it was read. Search again when the loads are over."
        )
    return replace(
        core,
        warnings=core.warnings + [_UNSETTLED] * (not settled),
        at_degree=core.at_degree and at_degree,  # none where the reason is distance, which no k mends
    )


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
        self._check_attributes()

    def core(self, k: int, t: float | None, places: MeetingPlaces | None = None) -> Core:
        """The core, or the reason why there is none."""
        start, near, reason = _clock(), None, None
        if t is not None:
            near = self.range.around_places(places, t) if places else self.range.around_users(self.nodes, t)
            reason = self.range.why_apart(dict(zip(self.query, self.nodes.tolist())), near, t, places)
        middle = _clock()
        core = Core(self._graph([], np.empty(0, np.int64), []), reason) if reason else self._peel(near, k)
        seconds = {"distance": middle - start, "core": _clock() - middle}
        return replace(core, warnings=sorted(self.reader.warnings), seconds=seconds)

    def among(self, near: np.ndarray | None, k: int) -> tuple[Graph, np.ndarray]:
        """A graph without attributes that holds the query users and the k-core of `near`, and its nodes."""
        found = self._candidates(near, k)
        if found.lacking:
            who = "users" if near is None else "users in range"
            self.reader.warnings.add(f"Left out {found.lacking:,} of the {who}, who lack a chosen attribute.")
        peeled = np.flatnonzero(~np.isin(self.nodes, found.nodes))
        ids = [*found.ids, *(self.query[place] for place in peeled.tolist())]
        check_distinct(self.reader, ids)
        return Graph(ids, found.edges), np.append(found.nodes, self.nodes[peeled])

    def _candidates(self, near: np.ndarray | None, k: int) -> Candidates:
        attributes = tuple(sorted(self.attributes or ()))
        if near is not None:
            return read_candidates(self.reader, self._admitted(near), k, attributes)
        kept = self.reader.kept("everybody")  # only the latest, as it can be large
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

    def _peel(self, near: np.ndarray | None, k: int) -> Core:
        level = k
        graph, nodes = self.among(near, level)
        # To name the largest k that has a core, look at ever shallower ones until one holds the query.
        while not len((core := find_core(graph, self.query, level)).graph) and level > 1:
            if not (fewest := fewest_friends(self.reader, self.nodes)):
                break
            level = min(level // 2, fewest)
            graph, nodes = self.among(near, level)
        if level < k:
            core = find_core(graph, self.query, k)
        ids = sorted(core.graph.ids, key=_id_order)
        renumbered = np.argsort([position_of(core.graph)[user] for user in ids])
        return replace(
            core, graph=self._graph(ids, nodes[positions(graph, ids)], renumbered[core.graph.edges])
        )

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


def _clock() -> float:
    return time.perf_counter() - compile_seconds()


def _id_order(user: str) -> tuple[bool, int, str]:
    """Numbers by size, then text."""
    return not user.isdigit(), len(user) * user.isdigit(), user


def _same(first: Core, second: Core) -> bool:
    one, other = first.graph, second.graph
    return (
        (first.reason, one.ids, list(one.attributes)) == (second.reason, other.ids, list(other.attributes))
        and np.array_equal(one.edges, other.edges)
        and all(np.array_equal(one.attributes[name], other.attributes[name], True) for name in one.attributes)
    )
