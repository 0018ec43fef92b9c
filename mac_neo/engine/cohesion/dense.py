"""Trusses and cliques in place of k-cores: the maximal community, and the chain at one weighting."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from mac_neo.engine.budget import SECONDS, Budget
from mac_neo.engine.cancelling import OutOfTime, Watch
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.cohesion.links import NEVER, LinkPeel, Stage
from mac_neo.engine.cohesion.truss import Mesh, truss_of
from mac_neo.engine.graph import Graph, positions, subgraph
from mac_neo.engine.question import Question
from mac_neo.errors import listed

GRACE_SECONDS = 0.5  # a peel under way may overrun the budget by this, so that a tiny budget gets a cell
NAMES = {"truss": "{}-truss", "clique": "union of {}-cliques"}

_latest_truss: WeakKeyDictionary[Graph, tuple[int, Mesh, np.ndarray]] = WeakKeyDictionary()


def narrow(core: Core, question: Question, budget: Budget | None = None) -> Core:
    """From the (k - 1)-core to the maximal community, or to the reason why there is none."""
    if not len(core.graph):
        return core
    watch, name = Watch(budget, GRACE_SECONDS), NAMES[question.cohesion].format(question.k)
    nobody = subgraph(core.graph, np.zeros(len(core.graph), bool))
    try:
        members = _members(core.graph, question, watch)
    except OutOfTime:
        assert budget
        budget.ended_by = "time"
        reason = f"Time ran out before the {name} was found. Lower k or t, or raise {SECONDS}."
        return replace(core, graph=nobody, reason=reason)
    if members.any():
        return replace(core, graph=subgraph(core.graph, members))
    reason = f"No connected {name} holds {listed(question.query)}."
    return replace(core, graph=nobody, reason=reason)


def dense_ranks(graph: Graph, question: Question, scores: np.ndarray, budget: Budget | None) -> np.ndarray:
    """The rank from 0 at which each user joins the chain; negative for the others."""
    watch = Watch(budget)
    return watch.run(lambda: _ranks(graph, question, scores, watch))


def _members(graph: Graph, question: Question, watch: Watch) -> np.ndarray:
    scores = np.zeros(len(graph))
    return watch.run(lambda: _ranks(graph, question, scores, watch)) == 0


def _ranks(graph: Graph, question: Question, scores: np.ndarray, watch: Watch) -> np.ndarray:
    link_peel, stage = new_link_peel(graph, question, scores[None], watch)
    places = link_peel.joins(stage, scores)[1]
    ranks = np.unique(places, return_inverse=True)[1].astype(np.int32)
    ranks[(places == NEVER) | (ranks >= question.top)] = -1
    return ranks


def new_link_peel(
    graph: Graph, question: Question, values: np.ndarray, watch: Watch
) -> tuple[LinkPeel, Stage]:
    known = _latest_truss.get(graph)
    if known is None or known[0] != question.k:
        known = _latest_truss[graph] = question.k, *truss_of(graph.edges, len(graph), question.k, watch.halt)
    k, mesh, slack = known
    link_peel = LinkPeel(mesh, k, question.cohesion == "clique", positions(graph, question.query), watch.halt)
    return link_peel, link_peel.whole(slack, values)
