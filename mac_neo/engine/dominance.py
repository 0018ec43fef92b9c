"""The r-dominance graph as an answer of its own: who beats whom, whatever the weights."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Unpack

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.remedy import Remedy
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.cohesion.in_memory import core_in
from mac_neo.engine.graph import Graph
from mac_neo.engine.kinds import narrowed, problem_of
from mac_neo.engine.paper.dominance.arcs import build_dominance
from mac_neo.engine.question import (
    Options,
    Question,
    Weights,
    ask,
    check_count,
    lists_options,
)
from mac_neo.engine.remedies.in_memory import advise
from mac_neo.engine.weights.scaling import scale_warnings, scaled_values
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress, silent


@dataclass(eq=False, repr=False)
class DominanceGraph:
    """One user beats another by scoring at least as much at all the weights, and more at some.

    Users who tie at all the weights are one node. Nodes go by their score at `pivot`, highest first.
    """

    problem: Problem
    nodes: np.ndarray  # each user's node, by position in the graph
    layers: np.ndarray  # each node's: 1 if nobody beats it, else one more than the deepest that does
    arcs: np.ndarray  # (m, 2): winner and loser, without the arcs that follow from others
    reason: str | None  # why there is no core
    warnings: list[str]
    seconds: dict[str, float]
    remedies: list[Remedy] = field(default_factory=list, kw_only=True)

    @property
    def question(self) -> Question:
        return self.problem.question

    @property
    def graph(self) -> Graph:
        """The (k,t)-core, whose users are compared."""
        return self.problem.graph

    @property
    def pivot(self) -> list[float]:
        """The mean of the region's corners."""
        return self.problem.region.weights(self.problem.region.cell.corners.mean(axis=0)).tolist()

    @cached_property
    def scores(self) -> np.ndarray:
        """Each node's score at the pivot."""
        scores = np.empty(len(self.layers))
        scores[self.nodes] = self.problem.values @ self.pivot
        return scores

    @cached_property
    def groups(self) -> list[list[str]]:
        """The ids in each node."""
        groups: list[list[str]] = [[] for _ in self.layers]
        for user, node in zip(self.graph.ids, self.nodes.tolist()):
            groups[node].append(user)
        return groups

    def to_dict(self, limit: int = 0) -> dict[str, Any]:
        """JSON values, with the nodes of the first `limit` layers and the arcs among them; 0 lists all."""
        listed = self.layers <= (check_count("limit", limit, least=0) or len(self.layers))
        asked = {
            name: part for name, part in self.question.to_dict().items() if name not in ("top", "algorithm")
        }
        return asked | {
            "core": {"users": len(self.graph), "friendships": len(self.graph.edges)},
            "reason": self.reason,
            "remedies": self.remedies,
            "pivot": self.pivot,
            "layer_count": int(self.layers.max(initial=0)),
            "node_count": len(self.layers),
            "arc_count": len(self.arcs),
            "nodes": [
                {
                    "node": node,
                    "layer": self.layers.item(node),
                    "score": float(f"{self.scores[node]:.14g}"),
                    "users": self.groups[node],
                }
                for node in np.flatnonzero(listed).tolist()
            ],
            "arcs": self.arcs[listed[self.arcs[:, 1]]].tolist(),
            "warnings": self.warnings,
            "seconds": {"distance": 0.0, "core": 0.0} | self.seconds,
        }

    def __repr__(self) -> str:
        size = f"{len(self.layers):,} nodes in {self.layers.max(initial=0):,} layers, {len(self.arcs):,} arcs"
        return f"<DominanceGraph: {self.reason or size}>"


@lists_options
def dominance(
    graph: Graph,
    query: str | Iterable[str] = (),
    *,
    k: int,
    weights: Weights,
    seconds: float | None = DEFAULT_SECONDS,
    memory: float | None = DEFAULT_MEMORY,
    progress: Progress = silent,
    **options: Unpack[Options],
) -> DominanceGraph:
    """Find who beats whom among the users that `search` would choose from. The arguments are as there.

    >>> graph = Graph("abc", [(0, 1), (0, 2)], {"wit": [9, 8, 2], "charm": [9, 2, 4]})
    >>> beats = dominance(graph, ["a"], k=1, weights={"wit": None, "charm": None})
    >>> beats.groups, beats.layers.tolist(), beats.arcs.tolist()
    ([['a'], ['b'], ['c']], [1, 2, 2], [[0, 1], [0, 2]])
    """
    question = ask(query, k=k, weights=weights, **options)
    budget = Budget(seconds, memory)
    found = dominance_of(core_in(graph, question), question, budget, progress)
    if found.reason:
        advise(found, graph, question, budget, progress)
    return found


def dominance_of(
    core: Core, question: Question, budget: Budget, progress: Progress = silent
) -> DominanceGraph:
    """The graph among a core's users. Part of one would mislead, so the budget's end is an error."""
    budget.start()
    core = narrowed(core, question, budget)
    if budget.ended_by:
        raise MacNeoError(str(core.reason))
    problem = problem_of(question, core.graph, scaled_values(core.graph, question))
    nodes, layers, arcs = _build(problem, budget, progress)
    warnings = core.warnings + scale_warnings(problem.values, question)
    return DominanceGraph(
        problem, nodes, layers, arcs, core.reason, warnings, core.seconds | {"dominance": budget.elapsed}
    )


def _build(problem: Problem, budget: Budget, progress: Progress) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    everybody = np.arange(len(problem.graph))
    if not len(everybody):
        return everybody, everybody, everybody.reshape(0, 2)
    building = build_dominance(problem.peel_graph.values, everybody, problem.region.cell.corners, budget)
    try:
        while True:
            progress("Comparing users", next(building))
    except StopIteration as end:
        built = end.value
    if built is not None:
        budget.free_bytes -= 4 * built.children.nbytes  # to list the arcs in order
    if built is None or (budget.free_bytes <= 0 and budget.spent()):
        raise MacNeoError(
            f"The {budget.ended_by} budget ended before all {len(everybody):,} users were compared. "
            f"Raise {budget.spent_option}, or compare fewer with a larger k or a smaller t."
        )
    winners = np.repeat(np.arange(len(built.layers)), np.diff(built.offsets))
    pairs = np.sort(winners << 32 | built.children)
    return built.nodes, built.layers, np.column_stack([winners, pairs & 0xFFFFFFFF])
