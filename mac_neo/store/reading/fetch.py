"""One reading of a (k,t)-core: Cypher finds who is near and cuts them down, and the engine finishes."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mac_neo.engine.cohesion.core import Core, core_passing, find_core
from mac_neo.engine.derived import computed_attributes, read_columns
from mac_neo.engine.graph import Graph, position_of, positions
from mac_neo.engine.language.tree import functions_in
from mac_neo.engine.properties import object_array
from mac_neo.engine.question import Question
from mac_neo.engine.rules import CALLED
from mac_neo.errors import InputError
from mac_neo.kernels import compile_seconds
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.candidates import (
    Candidates,
    attribute_names,
    check_distinct,
    read_attributes,
    read_candidates,
)
from mac_neo.store.reading.dataset_reader import DatasetReader, Sift
from mac_neo.store.reading.filtering import passing, unknown_texts
from mac_neo.store.reading.meaning import DatasetMeaning, read_meaning
from mac_neo.store.reading.memo import Entry, OutdatedError
from mac_neo.store.reading.near.meeting_places import meeting_places
from mac_neo.store.reading.near.ranges import Range
from mac_neo.store.reading.people import DatasetPeople
from mac_neo.store.reading.ruling_out import rules_out
from mac_neo.store.reading.users import require_users


class _Everybody(NamedTuple):
    """The candidates among all the users, and what they were read for."""

    asked: Question
    found: Candidates


# Each has only the latest, as it can be large. Filters are read each time, whatever `max_age` allows.
UNFILTERED = Entry(list[_Everybody], Part.ALL, may_age=True)
FILTERED = Entry(list[_Everybody], Part.ALL, may_age=False)


class Fetch:
    """One reading for a question. With no weights in it, nobody is left out for lack of an attribute."""

    def __init__(
        self,
        connection: Connection,
        reader: DatasetReader,
        question: Question,
        earlier: "Fetch | None" = None,
    ) -> None:
        """An `earlier` reading has settled what its texts mean, the attributes, and how far everybody is."""
        self.reader = reader = reader.asking(question)
        self.question, self.nodes = question, require_users(reader, question.query)
        self.askers = require_users(reader, question.around) if question.around else self.nodes
        self.excluded = require_users(reader, question.exclude)
        if question.around:
            self.excluded = np.append(self.excluded, self.askers)
        self.members = self.nodes[:0]  # the nodes of the latest core's users, in its order
        self._worst_connected = self.nodes  # those of the query users who are likeliest to be in no core
        self.is_apart = False  # whether a query user was found to be out of range
        self._needs: DatasetMeaning = (
            earlier._needs if earlier else read_meaning(reader, question, self.nodes)
        )
        self.meaning, self.tests = self._needs.texts, self._needs.texts.tests
        needs_distances = "distance" in functions_in(*self._needs.trees)
        self.range: Range = earlier.range if earlier else Range(connection, reader, needs_distances)
        self._chosen = tuple(sorted(set(question.attributes) - set(self.meaning.computed)))
        self._sifted: Candidates | None = None  # among those who may be in range
        self._attributes: list[str] = earlier._attributes if earlier else list(question.attributes)

    def core(self) -> Core:
        """The core, or the reason why there is none."""
        start, near, reason = clock(), None, None
        if (t := self.question.t) is not None:
            near = self._near(t)
            reason = self.range.why_apart(self.question.query, self.nodes, near)
            self.is_apart = bool(reason)
        middle = clock()
        core = Core(self._graph([], self.members, []), reason) if reason else self.peel(near)
        warnings = (
            sorted(self.reader.warnings)
            + core.warnings
            + unknown_texts(self.reader, self.tests | self.meaning.terms.tests, core.graph.properties)
        )
        return replace(
            core, warnings=warnings, seconds={"distance": middle - start, "core": clock() - middle}
        )

    def peel(self, near: np.ndarray | None) -> Core:
        """The core among these users, or among all."""
        graph, nodes = self.among(near)
        core = find_core(graph, self.question.query, self.question.least_friends)
        if not len(core.graph) and len(self.nodes):
            friends = np.bincount(graph.edges.ravel(), minlength=len(graph))
            theirs = friends[positions(graph, self.question.query)]
            self._worst_connected = self.nodes[theirs == theirs.min()]
        ids = sorted(core.graph.ids, key=_id_order)
        renumbered = np.argsort([position_of(core.graph)[user] for user in ids])
        valued = self._graph(ids, nodes[positions(graph, ids)], renumbered[core.graph.edges])
        core = core_passing(replace(core, graph=valued), self.question, self.meaning)
        self.members = nodes[positions(graph, core.graph.ids)]
        return core

    def among(self, near: np.ndarray | None) -> tuple[Graph, np.ndarray]:
        """A graph without attributes that holds the query users and the k-core of `near`, and its nodes."""
        found = self._candidates(near)
        if lacking := len(found.lacking):
            who = "users" if near is None else "users in range"
            self.reader.warnings.add(f"Left out {lacking:,} of the {who}, who lack a chosen attribute.")
        peeled = np.flatnonzero(~np.isin(self.nodes, found.nodes))
        ids = [*found.ids, *(self.question.query[place] for place in peeled.tolist())]
        check_distinct(self.reader, ids)
        return Graph(ids, found.edges), np.append(found.nodes, self.nodes[peeled])

    def check_kept_rows(self, core: Core) -> None:
        """Refuse a core from old rows if a member has gone since, or has lost a chosen attribute."""
        self.reader.check_same_users(self.members, core.graph.ids)
        lacking = any(np.isnan(core.graph.attributes[name]).any() for name in self._chosen)
        ids_are_kept = self.question.t is None
        if lacking or (ids_are_kept and self.reader.ids(self.members) != core.graph.ids):
            raise OutdatedError

    def confirms_no_core(self, first: "Fetch") -> bool:
        """Whether a short reading bears out an earlier one that found none. False if it cannot tell."""
        if not len(self.nodes) or not np.array_equal(self.nodes, first.nodes):
            return False
        keep_near = first.range.on_fixed_roads(self.reader, self.askers)
        if first.is_apart:
            return keep_near is not None and len(keep_near(self.nodes)) < len(self.nodes)

        def admit(users: np.ndarray) -> np.ndarray:
            return keep_near(self._admitted(users)) if keep_near else self._admitted(users)

        # A team's fragments are never run on those whom its filter leaves out.
        return not self.reader.dataset.fragments.defining(Part.ALL) and rules_out(
            self.reader, first._worst_connected, self.question.least_friends, self._chosen, admit
        )

    def with_values(
        self,
        graph: Graph,
        nodes: np.ndarray,
        attributes: list[str],
        distances: Callable[[np.ndarray], np.ndarray],
    ) -> Graph:
        """Give a graph its users' attributes, which may be infinite, and the properties that are needed."""
        computed, people = self.meaning.computed, DatasetPeople(self.reader, self.askers, distances)
        graph.properties = read_columns(self._needs.trees, people, nodes)
        values = read_attributes(self.reader, nodes, [name for name in attributes if name not in computed])
        values |= computed_attributes(computed, graph.properties, len(graph))
        graph.attributes = {name: values[name] for name in attributes}
        if called := self._needs.called:
            graph.properties[CALLED] = object_array([called.get(user) for user in graph.ids])
        return graph

    def in_range(self, t: float, sift: Sift | None = None) -> np.ndarray:
        """The users within `t` of whatever the question measures it to."""
        if self.question.around:
            return self.range.around_any(self.question.around, self.askers, t, sift)
        if places := meeting_places(self.question):
            return self.range.around_places(places, t, sift)
        return self.range.around_users(self.nodes, t, sift)

    def _near(self, t: float) -> np.ndarray:
        """The users in range, or at least those of their k-core. Peeling is quicker than placing."""

        def sift(users: np.ndarray) -> np.ndarray:
            found = self._sifted = self._read_candidates(users)
            return users[np.isin(users, np.concatenate([found.nodes, found.lacking, self.nodes]))]

        # A team's fragments are never run on those whom its filter leaves out.
        return self.in_range(t, None if self.reader.dataset.fragments.defining(Part.ALL) else sift)

    def _candidates(self, near: np.ndarray | None) -> Candidates:
        if near is not None:
            return self._sifted.among(near) if self._sifted else self._read_candidates(near)
        is_filtered = self.tests or self.reader.dataset.fragments.user_filter
        kept = self.reader.kept(FILTERED if is_filtered else UNFILTERED)
        for earlier, found in kept.copy():
            if self._is_served_by(earlier):
                return found
        found = self._read_candidates(self.reader.nodes("reading/users/all"))
        kept[:] = [_Everybody(self.question, found)]
        return found

    def _is_served_by(self, earlier: Question) -> bool:
        """Whether the candidates among everybody for an earlier question hold those for this one."""
        now = self.question
        return (
            earlier.least_friends <= now.least_friends
            and (earlier.ranges.keys(), earlier.only, earlier.exclude, earlier.around)
            == (now.ranges.keys(), now.only, now.exclude, now.around)
            and (not now.only or earlier.query == now.query)  # query users are exempt from tests
        )

    def _read_candidates(self, users: np.ndarray) -> Candidates:
        return read_candidates(self.reader, self._admitted(users), self.question.least_friends, self._chosen)

    def _admitted(self, users: np.ndarray) -> np.ndarray:
        stays = passing(self.reader, users, self.tests) & ~np.isin(users, self.excluded)
        return users[stays | np.isin(users, self.nodes)]

    def _graph(self, ids: list[str], nodes: np.ndarray, edges: np.ndarray | list[int]) -> Graph:
        self._attributes = self._attributes or attribute_names(self.reader, nodes)
        graph = self.with_values(Graph(ids, edges), nodes, self._attributes, self.range.distances)
        for name, column in graph.attributes.items():
            if np.isinf(column).any() and self._chosen:
                user = ids[np.isinf(column).argmax()]
                raise InputError(f"The user {user!r} has an infinite {name!r}. Correct it, or remove it.")
            column[np.isinf(column)] = np.nan
        return graph


def clock() -> float:
    """Seconds, without those spent compiling."""
    return time.perf_counter() - compile_seconds()


def _id_order(user: str) -> tuple[bool, int, str]:
    """Numbers by size, then text."""
    return not user.isdigit(), len(user) * user.isdigit(), user
