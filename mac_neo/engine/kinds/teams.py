"""Groups that keep rules, fill roles, or have no query user, ranked by their weakest members."""

from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.remedy import Relaxation
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime, Watch
from mac_neo.engine.graph import Graph, adjacency, position_of, positions
from mac_neo.engine.groups.branching import NONE, UNKNOWN
from mac_neo.engine.groups.keys import SIZE
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.groups.search import BRIEF
from mac_neo.engine.kinds.groups import Groups
from mac_neo.engine.kinds.looser_rules import looser_rules
from mac_neo.engine.language.rules import Rule
from mac_neo.engine.question import Question
from mac_neo.engine.running.threads import Advance
from mac_neo.engine.teams.failures import Failures
from mac_neo.engine.teams.moves import fewest_moves
from mac_neo.engine.teams.rulebook import rulebook_of
from mac_neo.engine.teams.solver import ENDLESS, Found, Solver
from mac_neo.engine.teams.weakest import Keys, advance
from mac_neo.progress import Progress

PATIENT = 10  # times the operations that a group without rules gets, in a search that may give up
LEAST_SECONDS, MOST_SECONDS = 0.2, 5.0  # for the rules that conflict


class Teams(Groups):
    detail_names: ClassVar[tuple[str, ...]] = ("proved", "regret", "roles", "measures")
    leads_with_pick = True

    @classmethod
    def lacking(cls, graph: Graph, question: Question) -> dict[str, np.ndarray]:
        return rulebook_of(graph, question).lacking

    @classmethod
    def relaxations(cls, question: Question) -> list[Relaxation]:
        sizes = [each for each in super().relaxations(question) if not each.is_drastic]  # a team needs one
        return [*looser_rules(question), *sizes]

    @classmethod
    def size_of_any(cls, graph: Graph, core: np.ndarray, question: Question, patience: int) -> int:
        book = rulebook_of(graph, question)
        solver = Solver.of(book.conditions(question.k), positions(graph, question.query), book.sizes(), core)
        team = solver.any_team(solver.query, core, _liking(graph), PATIENT * patience, _unhalted()).members
        return 0 if team is None else len(team)

    @cached_property
    def solver(self) -> Solver:
        return self._solver_with()

    def complete(self, contest: Contest, draft: np.ndarray, patience: int) -> int:
        middle = self.region.cell.corners.mean(axis=0)
        found = Keys(self.solver, contest).redraft(draft, Bar(NOBODY, middle, middle[None][:0]), patience)
        return int(draft[SIZE]) if found.members is not None else NONE if found.proved else UNKNOWN

    def best_at(self, contest: Contest, draft: np.ndarray, points: np.ndarray, patience: int) -> bool:
        return Keys(self.solver, contest).best_at(draft, points, min(PATIENT * patience, ENDLESS))

    def advancing(self, halt: np.ndarray) -> Advance:
        return partial(advance, self.solver, self.contest(halt), Failures())

    def _group_among(self, forced: np.ndarray, barred: list[int], allowed: np.ndarray) -> np.ndarray:
        allowed = allowed.copy()
        allowed[barred] = False
        found = self.solver.any_team(forced, allowed, _liking(self.graph), PATIENT * BRIEF, _unhalted())
        if not found.proved:
            raise OutOfTime
        return forced[:0] if found.members is None else found.members

    def roles(self, members: np.ndarray) -> list[str]:
        return [self.graph.ids[user] for user in self.rulebook.filling(members)]

    def moves(self, partition: Partition, member: str, reserve: str) -> list[tuple[str, str | None]]:
        at, members = position_of(self.graph), partition.communities[0].positions.tolist()
        holders = [at[user] for user in partition.roles]
        return [
            (self.graph.ids[user], None if role is None else self.question.role[role])
            for user, role in fewest_moves(self.rulebook.can_fill, holders, members, at[member], at[reserve])
        ]

    def measures(self, members: np.ndarray) -> dict[str, Any]:
        return self.rulebook.measures(members)

    def conflict(self, budget: Budget, progress: Progress, user: int | None = None) -> list[str] | None:
        watch = Watch(budget.left(LEAST_SECONDS, MOST_SECONDS))
        work = partial(self._conflict, user, watch.halt)
        return watch.run(work, meanwhile=lambda: progress("Looking for the cause", 0))

    def _conflict(self, user: int | None, halt: np.ndarray) -> list[str] | None:
        """Leave out one condition after another, for good if there is still no team without it."""
        question, book = self.question, self.rulebook
        forced = self.solver.query if user is None else np.union1d(self.solver.query, [user])

        def search(kept: list[int]) -> Found:
            rules = [rule for place, rule in enumerate(book.rules) if place in kept]
            roles = [place - len(book.rules) for place in kept if place >= len(book.rules)]
            solver = self._solver_with(rules, roles)
            return solver.any_team(forced, solver.allowed, _liking(self.graph), ENDLESS, halt)

        def is_impossible(kept: list[int]) -> bool:
            found = search(kept)
            return found.members is None and found.proved

        kept = list(range(len(question.rule) + len(question.role)))
        if user is not None and not is_impossible(kept):
            return None
        if is_impossible([]):
            return []
        for place in reversed(kept):
            if is_impossible(fewer := [other for other in kept if other != place]):
                kept = fewer
        texts = [f"the rule {text!r}" for text in question.rule] + [
            f"the role {text!r}" for text in question.role
        ]
        named = [texts[place] for place in kept]
        return [
            text if named.count(text) == 1 else f"{text} {named.count(text)} times"
            for text in dict.fromkeys(named)
        ]

    def _solver_with(self, rules: list[Rule] | None = None, roles: list[int] | None = None) -> Solver:
        query, everybody = positions(self.graph, self.question.query), np.ones(len(self.graph), bool)
        conditions = self.rulebook.conditions(self.question.k, rules, roles)
        return Solver.of(conditions, query, self.rulebook.sizes(rules), everybody)


def _liking(graph: Graph) -> np.ndarray:
    """Where scores do not matter, those with many friends are likeliest to make a team."""
    degrees = np.diff(adjacency(graph).offsets)
    return degrees / max(degrees.max(initial=0), 1)


def _unhalted() -> np.ndarray:
    return np.zeros(1, np.bool_)
