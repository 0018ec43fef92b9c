"""Fetches the (k,t)-core: Cypher finds who is near and cuts them down, and the engine finishes the peel."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mac_neo.engine.cohesion.core import Core, find_core
from mac_neo.engine.graph import Graph, position_of, positions
from mac_neo.engine.question import check_k, check_query, check_t
from mac_neo.errors import DatabaseError, InputError, NotFoundError
from mac_neo.kernels import compile_seconds
from mac_neo.roads.paths import TOLERANCE, Spots
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.candidates import (
    Candidates,
    attribute_names,
    check_distinct,
    read_attributes,
    read_candidates,
)
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Memo, read_settled
from mac_neo.store.reading.near import by_index, by_roads

_UNSETTLED = "The graph kept changing while it was read, so this may mix old and new values. Search again."


def fetch_core(
    connection: Connection,
    name: str,
    query: Sequence[str],
    k: int,
    t: float | None = None,
    attributes: Sequence[str] | None = None,
) -> Core:
    """The (k,t)-core of the query users, with users sorted by id, read in one read transaction.

    Users who lack one of `attributes` are left out first. With None, nobody is, and the graph has every
    numeric attribute of its users. If there is no core, the graph is empty and `reason` says why.
    """
    asked = check_query(query)
    check_k(k)
    check_t(t)
    generations: list[str] = []

    def read(tx: Transaction, memo: Memo) -> Core:
        dataset = memo["dataset", name] = memo.get(("dataset", name)) or get_dataset(tx, name)
        generations.append(dataset.generation)
        return Fetch(connection, DatasetReader(tx, dataset, memo), asked, attributes).core(int(k), t)

    def at_degree(degree: int) -> Graph:
        return fetch_core(connection, name, asked, degree, t, attributes).graph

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
    ) -> None:
        self.connection, self.reader = connection, reader
        self.dataset, self.query, self.attributes = reader.dataset, query, attributes
        found = self.dataset.find_users(reader.tx, query)
        if unknown := [user for user in query if user not in found]:
            raise NotFoundError(
                f"The dataset {self.dataset.name!r} has no user {_listed(unknown)}. Check the id: "
                "`mac-neo datasets` suggests some."
            )
        self.nodes = np.array([found[user] for user in query])
        self._check_attributes()

    def core(self, k: int, t: float | None) -> Core:
        """The core, or the reason why there is none."""
        start = _clock()
        near = None if t is None else self.near(self.nodes, t)
        reason = None if t is None or near is None else self._why_apart(near, t)
        middle = _clock()
        core = Core(self._graph([], np.empty(0, np.int64), []), reason) if reason else self._peel(near, k)
        seconds = {"distance": middle - start, "core": _clock() - middle}
        return replace(core, warnings=sorted(self.reader.warnings), seconds=seconds)

    def near(self, users: np.ndarray, t: float) -> np.ndarray:
        """The users within `t` of all of these."""
        if not self.dataset.has_roads:
            raise InputError(
                f"The dataset {self.dataset.name!r} has no roads. Leave out t, or give it roads."
            )
        sources: Spots = self.reader.spots(users)
        if len(sources.users) < len(users):
            return np.empty(0, np.int64)
        limit = t * (1 + TOLERANCE)
        near = by_index.users_in_range(self.connection, self.reader, sources, limit)
        return by_roads.users_in_range(self.reader, sources, limit) if near is None else near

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
            return read_candidates(self.reader, near, k, attributes)
        kept = self.reader.kept("everybody")  # only the latest, as it can be large
        asked, found = kept.get("candidates", (None, None))
        if found is None or asked[0] > k or asked[1] != attributes:
            found = read_candidates(self.reader, self.reader.nodes("reading/users/all"), k, attributes)
            kept["candidates"] = (k, attributes), found
        return found

    def _peel(self, near: np.ndarray | None, k: int) -> Core:
        level = k
        graph, nodes = self.among(near, level)
        # To name the largest k that has a core, look at ever shallower ones until one holds the query.
        while not len((core := find_core(graph, self.query, level)).graph) and level > 1:
            if not (fewest := self._fewest_friends()):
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

    def _fewest_friends(self) -> int:
        return self.reader.rows("reading/core/fewest_friends", nodes=self.nodes.tolist())[0]["friends"] or 0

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
                remedy = f"Choose from {_listed(theirs, 30)}" if theirs else "Choose another user"
                raise InputError(
                    f"The query user {self.query[place]!r} has no numeric attribute {name!r}. "
                    f"{remedy}, or give them one."
                )

    def _why_apart(self, near: np.ndarray, t: float) -> str | None:
        """Why a query user is not in range of all the others, if one is not."""
        outside = ~np.isin(self.nodes, near)
        if not outside.any():
            return None
        unplaced = ~np.isin(self.nodes, self.reader.spots(self.nodes).users)
        place = int((unplaced if unplaced.any() else outside).argmax())
        for _ in range(2):
            beyond = ~np.isin(self.nodes, self.near(self.nodes[place : place + 1], t))
            if beyond[place]:
                return (
                    f"The query user {self.query[place]!r} has no place on the roads. Leave out t, or them."
                )
            user, place = self.query[place], int(beyond.argmax())  # who may turn out to have lost their road
        return (
            f"The query users {self.query[place]!r} and {user!r} are too far apart: "
            f"more than t = {t:g} by road. Raise t."
        )


def _clock() -> float:
    return time.perf_counter() - compile_seconds()


def _listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(map(repr, names[:most])) + ", …" * (len(names) > most)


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
