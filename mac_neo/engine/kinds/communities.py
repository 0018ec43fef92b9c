"""The paper's communities: everybody who clears the weakest member's bar."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any

import numpy as np

from mac_neo.engine.answer.community import Community, chain_of
from mac_neo.engine.answer.problem import Problem, Runner, Settling
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, named
from mac_neo.engine.running.tasks import first_task
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress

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
        return (float((self.values[members] @ weights).min()),)

    def can_sample(self, settled_cells: int) -> bool:
        """A truss or clique that could not settle one cell is too slow to peel."""
        return bool(settled_cells) or self.question.cohesion == "core"

    def more_room(self) -> str:
        return f"raise {named('top')} to see later ranks"
