"""A question for groups, in the form that its kernels search, and the best group at exact weights."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mac_neo.engine.answer.community import Community, group_of
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import Watch
from mac_neo.engine.graph import positions
from mac_neo.engine.groups.branching import ENDLESS, NONE, UNKNOWN
from mac_neo.engine.groups.keys import SIZE, any_group, best_at, members_of, new_draft
from mac_neo.engine.groups.ranking import Contest, contest_among
from mac_neo.errors import MacNeoError

BRIEF = 300_000  # operations for each step of a search that need not prove anything
WELL_INSIDE = 1e-9


@dataclass
class GroupProblem(Problem):
    def contest(self, halt: np.ndarray) -> Contest:
        return contest_among(self.graph, self.comparable, self.question, halt)

    def first_draft(self) -> np.ndarray:
        """The query users, who are no group yet."""
        assert self.question.size
        return new_draft(positions(self.graph, self.question.query), self.question.size[1])

    def chain_at(self, weights: np.ndarray, settled: Iterable[Partition], budget: Budget) -> list[Community]:
        """A hard search is not made twice: well inside a settled cell, its group is the answer."""
        fixed = 2 * len(self.region.equalities)
        for partition in settled:
            for cell in partition.cells:
                rows = cell.halfspaces[: len(cell.halfspaces) - fixed]
                if (rows @ weights > WELL_INSIDE * (np.abs(rows) @ weights)).all():
                    return partition.communities
        watch = Watch(budget)
        return watch.run(lambda: self._search_at(self.contest(watch.halt), np.array([weights])))

    def _search_at(self, contest: Contest, points: np.ndarray) -> list[Community]:
        draft = self.first_draft()
        size = any_group(contest, draft, ENDLESS)
        if size == NONE:
            return []
        if size == UNKNOWN:
            raise MacNeoError("Time ran out before any group was found, though there may be one. Allow more.")
        fallback = draft.copy()
        if best_at(contest, fallback, points, BRIEF):
            return [group_of(self.graph, members_of(fallback))]
        draft[SIZE:] = fallback[SIZE:]  # as a start, with only the query users fixed
        proved = best_at(contest, draft, points, ENDLESS)
        return [group_of(self.graph, members_of(draft if proved else fallback), proved=proved)]
