"""The core of a Graph that a caller holds, with no database."""

import time
from collections.abc import Sequence
from copy import copy

import numpy as np

from mac_neo.engine.cohesion.core import Core, core_passing, find_core
from mac_neo.engine.derived import Columns, computed_attributes, read_columns
from mac_neo.engine.filters import GraphCatalogue, passing, text_warnings, texts_in, wanted_texts
from mac_neo.engine.graph import Graph, adjacency, columns_of, positions, subgraph
from mac_neo.engine.language.meaning import attribute_of
from mac_neo.engine.language.tree import derived_in
from mac_neo.engine.meaning import Meaning, meaning_in, offered_attributes
from mac_neo.engine.question import Question, check_in_memory
from mac_neo.engine.rules import CALLED, USER
from mac_neo.errors import InputError, listed
from mac_neo.kernels import compile_seconds


class GraphPeople:
    """Users are known by their position."""

    def __init__(self, graph: Graph, question: Question) -> None:
        self.graph, self.askers = graph, positions(graph, question.askers).astype(np.int64)
        offsets, self._friends = adjacency(graph)
        self._offsets = offsets.astype(np.int64)

    def stored(self, names: Sequence[str], users: np.ndarray) -> Columns:
        return {name: columns_of(self.graph)[name][users] for name in names}

    def friend_counts(self, users: np.ndarray) -> np.ndarray:
        return self._offsets[users + 1] - self._offsets[users]

    def askers_friends(self) -> np.ndarray:
        return self._friends_of(self.askers)

    def friends_among(self, users: np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.bincount(self._friends_of(others), minlength=len(self.graph))[users]

    def distances(self, users: np.ndarray) -> np.ndarray:
        raise NotImplementedError("A question that needs them is refused.")

    def _friends_of(self, users: np.ndarray) -> np.ndarray:
        counts = self.friend_counts(users)
        arcs = np.arange(counts.sum()) + (self._offsets[users] - counts.cumsum() + counts).repeat(counts)
        return self._friends[arcs].astype(np.int64)


def core_in(graph: Graph, question: Question) -> Core:
    """The users of a graph among whom a question is answered."""
    if not isinstance(graph, Graph):
        raise InputError(f"Cannot search a {type(graph).__name__}. Build a mac_neo.Graph from it.")
    check_in_memory(question)
    started, meaning = time.perf_counter() - compile_seconds(), meaning_of_graph(graph, question)
    early = {text: test for text, test in meaning.tests.items() if text not in meaning.late_tests}
    is_sifted = early or question.exclude or question.around
    admitted = subgraph(graph, passing(graph, question, early)) if is_sifted else graph
    stored = [name for name in question.attributes if name not in meaning.computed]
    core = find_core(admitted, question.query, question.least_friends, stored)
    core.graph = with_derived(core.graph, graph, question, meaning)
    core = core_passing(core, question, meaning)
    core.warnings += _absent_texts(graph, meaning)
    core.seconds["core"] = time.perf_counter() - compile_seconds() - started
    return core


def meaning_of_graph(graph: Graph, question: Question) -> Meaning:
    catalogue, computed = GraphCatalogue(graph), {}
    for name in (name for name in question.attributes if name not in graph.attributes):
        if (tree := attribute_of(name, catalogue)) is None:
            lists = [each for each in graph.properties if catalogue.holds(each, "list")]
            choices = [*graph.attributes, *offered_attributes(lists, has_distance=False)]
            raise InputError(f"There is no numeric attribute {name!r}. Choose from {listed(choices, 30)}.")
        computed[name] = tree
    return meaning_in(question, catalogue, computed)


def with_derived(part: Graph, whole: Graph, question: Question, meaning: Meaning) -> Graph:
    """Some users of a graph, with the values that the question has worked out."""
    derived = derived_in(*meaning.trees)
    if not (derived or meaning.computed):
        return part
    adjacency(part)  # so that the next question has it too
    part, users = copy(part), positions(whole, part.ids).astype(np.int64)
    part.properties = part.properties | read_columns(derived.values(), GraphPeople(whole, question), users)
    part.attributes = part.attributes | computed_attributes(meaning.computed, columns_of(part), len(part))
    return part


def _absent_texts(graph: Graph, meaning: Meaning) -> list[str]:
    wanted = wanted_texts(meaning.tests | meaning.terms.tests)
    seen = {name: texts_in(columns_of(graph)[name]) for name in wanted}
    if users := meaning.terms.users:
        wanted[USER], seen[USER] = users, set(graph.ids) | set(graph.properties.get(CALLED, ())) - {None}
    absent = {name: [text for text in wanted[name] if text not in seen[name]] for name in wanted}
    return text_warnings(absent, seen)
