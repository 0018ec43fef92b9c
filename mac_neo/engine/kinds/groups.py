"""Groups of a given size, ranked by their weakest members."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from mac_neo.engine.answer.community import Community, group_of
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.problem import Problem, Runner, Settling
from mac_neo.engine.answer.remedy import Relaxation
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import Watch
from mac_neo.engine.graph import Graph, adjacency_among, positions
from mac_neo.engine.groups.branching import ENDLESS, NONE, UNKNOWN
from mac_neo.engine.groups.keys import SIZE, any_group, best_at, members_of, new_draft
from mac_neo.engine.groups.ranking import Contest, contest_among
from mac_neo.engine.groups.search import BRIEF, settle_region
from mac_neo.engine.kinds.sizes import NoSize, OtherSize
from mac_neo.engine.question import LARGEST_GROUP, Question, named
from mac_neo.engine.question.wording import friends
from mac_neo.engine.running.threads import run_tasks
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress

GRACE_SECONDS = 0.2  # the hunt for a first group may overrun the budget by this
WELL_INSIDE = 1e-9


class Groups(Problem):
    noun, nouns = "group", "groups"
    costly_option = "size"
    detail_names = ("proved",)
    lists_members = True
    glance_seconds = 1.0

    any_draft: np.ndarray  # the group that `find_any` found

    @classmethod
    def relaxations(cls, question: Question) -> list[Relaxation]:
        return [OtherSize(question), NoSize(question)]

    @classmethod
    def why_none(cls, question: Question, core_size: int, query_users: str) -> str:
        assert question.size
        least, most = question.size
        sizes = f"{most}" if least == most else f"up to {most}" if least == 1 else f"{least} to {most}"
        each = friends(question.k)
        if core_size < least:
            return f"Only {core_size} people can be with {query_users} with {each} each, too few for {sizes}."
        return f"No group of {sizes} in which everybody has {each} holds {query_users}."

    @classmethod
    def size_of_any(cls, graph: Graph, core: np.ndarray, question: Question, patience: int) -> int:
        assert question.size
        least, most = question.size
        if np.count_nonzero(core) < least or most < max(question.k + 1, len(question.query)):
            return 0
        offsets, inside = adjacency_among(graph, core)
        contest = contest_among(graph, np.zeros((1, len(graph))), question, np.zeros(1, np.bool_))
        draft = new_draft(positions(graph, question.query), most)
        return max(any_group(contest._replace(offsets=offsets, friends=inside), draft, patience), 0)

    def find_any(self, budget: Budget, progress: Progress) -> bool:
        if not len(self.graph):
            return False
        watch, self.any_draft = Watch(budget, GRACE_SECONDS), self.first_draft()
        hunt = partial(any_group, self.contest(watch.halt), self.any_draft, ENDLESS)
        size = watch.run(hunt, meanwhile=lambda: progress("Searching", 0))
        if size == UNKNOWN:
            budget.ended_by = "time"
        return size > 0

    def settle(self, budget: Budget, run: Runner | None = None) -> Settling:
        return settle_region(self, self.any_draft, budget, run or run_tasks)

    def value(self, members: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
        """The scores outside the query users, weakest first. To run out of members is best."""
        others = np.setdiff1d(members, positions(self.graph, self.question.query))
        return *np.sort(self.values[others] @ weights).tolist(), np.inf

    def line_up(self, partition: Partition) -> dict[int, str]:
        notes = super().line_up(partition)
        last = next(reversed(notes))
        return notes | {last: notes[last] or "weakest"}

    def more_room(self) -> str:
        """With a range of sizes, nobody is in who is not needed, so only its lower end adds seats."""
        assert self.question.size
        least, most = self.question.size
        if least < most:
            return f"raise the lower end of {named('size')}"
        return f"raise {named('size')}" if most < LARGEST_GROUP else "exclude somebody"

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
