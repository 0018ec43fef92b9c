"""The maximal community: the component of the k-core that holds all the query users."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mac_neo.engine.bits import as_int, mix
from mac_neo.engine.cohesion.peel import PeelGraph, cascade, flood, lowest_at, mark_survivors, new_trace
from mac_neo.engine.filters import passing
from mac_neo.engine.graph import Graph, adjacency, positions, subgraph
from mac_neo.engine.meaning import Meaning
from mac_neo.engine.question import Question
from mac_neo.errors import InputError, listed
from mac_neo.kernels import kernel


@dataclass
class Core:
    """A (k,t)-core, or an empty graph with the reason why there is none."""

    graph: Graph
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    as_of: str | None = None  # with a `max_age`: every commit before this time, in ISO 8601, shows
    remedies: list[Any] = field(default_factory=list)


def find_core(graph: Graph, query: Sequence[str], k: int, attributes: Sequence[str] = ()) -> Core:
    """Leave out the users who lack one of the attributes, and take the core of the rest."""
    asked = positions(graph, query)
    usable = _has_attributes(graph, query, asked, attributes)
    lacking = len(graph) - np.count_nonzero(usable)
    core = Core(subgraph(graph, core_members(peel_graph(graph, asked, k), usable)))
    if lacking:
        core.warnings.append(f"Left out {lacking:,} of {len(graph):,} users, who lack a chosen attribute.")
    if not len(core.graph):
        core.reason = f"No connected {k}-core holds {listed(query)}." if query else f"There is no {k}-core."
    return core


def core_passing(core: Core, question: Question, meaning: Meaning) -> Core:
    """What is left of a core once it has the values that depend on the question."""
    graph, tests = core.graph, meaning.late_tests
    if not len(graph) or not (tests or meaning.computed):
        return core
    kept = passing(graph, replace(question, exclude=(), around=()), tests)
    usable = _has_attributes(graph, question.query, positions(graph, question.query), list(meaning.computed))
    if (kept & usable).all():
        return core
    rest, warnings = find_core(subgraph(graph, kept & usable), question.query, question.least_friends), []
    if lacking := np.count_nonzero(kept & ~usable):
        names = [name for name in meaning.computed if np.isnan(graph.attributes[name][kept]).any()]
        warnings = [f"Left out {lacking:,} of the core's {len(graph):,} users, who have no {listed(names)}."]
    return replace(core, graph=rest.graph, reason=rest.reason, warnings=core.warnings + warnings)


def peel_graph(graph: Graph, query: np.ndarray, k: int, values: np.ndarray | None = None) -> PeelGraph:
    """The whole graph in the form that kernels peel. `values` is (e, users)."""
    offsets, friends = adjacency(graph)
    slack, marks, users = _vertex_arrays(offsets, k)
    values = np.empty((0, 0)) if values is None else values
    blocks = np.empty((0, (len(graph) + 63) // 64), np.uint64)
    return PeelGraph(offsets, friends, slack, query, values, marks, users, blocks)


@kernel
def core_members(graph: PeelGraph, usable: np.ndarray) -> np.ndarray:
    """Mark the component that holds the query in the k-core of the usable users; nobody if there is none.

    With no query, it marks the whole k-core.
    """
    trace, count = new_trace(len(usable)), 0
    for user in range(len(usable)):
        trace.slack[user] = graph.slack[user] if usable[user] else -1
        if trace.slack[user] < 0:
            trace.gone[count] = user
            count += 1
    cascade(graph, trace, as_int(0), count)
    members = np.empty(len(usable), np.bool_)
    if not len(graph.query):
        for user in range(len(usable)):
            members[user] = trace.slack[user] >= 0
        return members
    apart = mark_survivors(graph, trace)
    if trace.slack[graph.query[0]] >= 0:
        flood(graph, trace, graph.query[0], as_int(0), apart)
    whole = lowest_at(trace.ranks, graph.query) == 0
    for user in range(len(usable)):
        members[user] = whole and trace.ranks[user] == 0
    return members


@kernel
def _vertex_arrays(offsets: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    count = len(offsets) - 1
    slack, marks, users = (
        np.empty(count, np.int32),
        np.empty(count, np.uint64),
        np.empty((count, 2), np.int32),
    )
    for user in range(count):
        slack[user] = as_int(offsets[user + 1]) - as_int(offsets[user]) - k
        marks[user], users[user, 0], users[user, 1] = mix(np.uint64(user)), user, user
    return slack, marks, users


def _has_attributes(
    graph: Graph, query: Sequence[str], asked: np.ndarray, attributes: Sequence[str]
) -> np.ndarray:
    usable = np.ones(len(graph), bool)
    for name in attributes:
        usable &= ~np.isnan(graph.attributes[name])
    if not usable[asked].all():
        place = usable[asked].argmin()
        name = next(name for name in attributes if np.isnan(graph.attributes[name][asked[place]]))
        raise InputError(f"The query user {query[place]!r} has no {name!r}. Give them one, or leave it out.")
    return usable
