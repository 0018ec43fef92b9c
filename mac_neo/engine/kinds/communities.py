"""The paper's communities: everybody who clears the weakest member's bar."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from mac_neo.engine.answer.community import Community, chain_of
from mac_neo.engine.answer.problem import Challenge, Problem, Runner, Settling
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.cohesion.core import core_members
from mac_neo.engine.cohesion.dense import dense_ranks
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, named
from mac_neo.engine.running.tasks import first_task
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress

SECONDS_FOR_WARNING = 1.0  # a truss or clique can take long to peel
MODULES = {
    "carve": "carving.carve",
    "global": "paper.global_search",
    "local": "paper.local.search",
    "local-published": "paper.local.published",
}


class Communities(Problem):
    noun, nouns = "community", "communities"
    costly_option = "top"

    @classmethod
    def size_of_any(cls, graph: Graph, core: np.ndarray, question: Question, patience: int) -> int:
        return int(np.count_nonzero(core))

    def find_any(self, budget: Budget, progress: Progress) -> bool:
        return bool(len(self.graph))

    def settle(self, budget: Budget, run: Runner | None = None) -> Settling:
        module = MODULES[self.question.algorithm] if self.question.cohesion == "core" else "carving.by_links"
        method = import_module(f"mac_neo.engine.{module}")
        return run(method.advance, first_task(self), budget) if run else method.settle_region(self, budget)

    def chain_at(self, weights: np.ndarray, settled: Iterable[Any], budget: Budget) -> list[Community]:
        """A peel is quicker than a look at the `settled` partitions."""
        try:
            return chain_of(self.graph, self.ranks_at(weights, budget))
        except OutOfTime:
            late = f"Time ran out before the {self.question.cohesion} at these weights was found."
            raise MacNeoError(f"{late} Allow more seconds.") from None

    def value(self, members: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
        if self.question.ignore_query_scores:
            members = np.setdiff1d(members, self.peel_graph.query)
        return (float((self.values[members] @ weights).min(initial=np.inf)),)

    def warnings(self, shares: np.ndarray) -> list[str]:
        """It looks at the middle of the region, and only if most of the core is in on average."""
        question, half = self.question, len(self.graph) / 2
        if question.ignore_query_scores or shares.sum() <= half:
            return []
        middle, budget = self.region.cell.corners.mean(axis=0), Budget(SECONDS_FOR_WARNING)
        ignoring = replace(self, question=replace(question, ignore_query_scores=True, top=1))
        try:
            if (fewer := np.count_nonzero(ignoring.ranks_at(middle, budget) == 0)) > half:
                return []
            size = np.count_nonzero(self.ranks_at(middle, budget) == 0)
        except OutOfTime:
            return []
        if size <= half:
            return []
        flag = named("ignore_query_scores").set_to(True)
        return [
            f"A query user's own score sets the bar. In the middle of your weights it lets in {size:,} of "
            f"the core's {len(self.graph):,} users. With {flag} there are {fewer:,}."
        ]

    def challenges(self, user: int, members: np.ndarray) -> Iterator[Challenge]:
        """All who tie stay together, so a tie only ever adds members."""

        def rival_among(allowed: np.ndarray) -> np.ndarray:
            if self.question.cohesion == "core":
                inside = core_members(self.peel_graph, allowed)
            else:
                inside = dense_ranks(self.graph, self.question, allowed.astype(float), None) == 0
            return np.flatnonzero(inside) if inside[user] else members[:0]

        if user not in members:
            yield Challenge(members[0], members[:0], np.array([user]), rival_among)

    def can_sample(self, settled_cells: int) -> bool:
        """A truss or clique that could not settle one cell is too slow to peel."""
        return bool(settled_cells) or self.question.cohesion == "core"

    def more_room(self) -> str:
        return f"raise {named('top')} to see later ranks"
