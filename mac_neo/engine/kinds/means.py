"""Teams by the mean score of all their members."""

from collections.abc import Iterator
from contextlib import nullcontext

import numpy as np

from mac_neo.engine.answer.community import Community, group_of
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.problem import Challenge, Problem, Runner, Settling
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.groups.keys import members_of
from mac_neo.engine.groups.ranking import Contest
from mac_neo.engine.groups.search import BRIEF
from mac_neo.engine.kinds.teams import PATIENT, Teams
from mac_neo.engine.running.jobs import ThreadJobs
from mac_neo.engine.teams.means import MeanSearch
from mac_neo.engine.teams.solver import ENDLESS

TIE = 1e-10  # of the spread of the scores
AT_ONCE = 1 << 20  # pairs of a team and a corner


class MeanTeams(Teams):
    detail_names = (*Teams.detail_names, "gap")
    objective_words = "mean score"
    tie_loss = "a tie alone"
    tie_rule = "any one of the teams that tie is given"

    def settle(self, budget: Budget, run: Runner | None = None) -> Settling:
        with run.jobs(budget) if run else nullcontext(ThreadJobs(budget)) as jobs:
            search = MeanSearch(self, self.solver, members_of(self.any_draft).astype(np.int32), budget)
            return (yield from search.settle(jobs))

    def value(self, members: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
        return (float((self.values[members] @ weights).mean()),)

    def regrets(self, groups: np.ndarray, corners: np.ndarray, owners: np.ndarray) -> np.ndarray:
        seated = (groups >= 0)[..., None]
        means = (self.values[groups] * (seated / seated.sum(axis=1, keepdims=True))).sum(axis=1)
        best, step = (means[owners] * corners).sum(axis=1), max(AT_ONCE // len(corners), 1)
        parts = (means[start : start + step] for start in range(0, len(means), step))
        return np.concatenate([(best - part @ corners.T).max(axis=1) for part in parts])

    def line_up(self, partition: Partition) -> dict[int, str]:
        return Problem.line_up(self, partition)

    def more_room(self) -> str:
        return "exclude somebody"

    def challenges(self, user: int, members: np.ndarray) -> Iterator[Challenge]:
        return iter(())

    def tied_corners(self, user: int, members: np.ndarray, corners: np.ndarray) -> Iterator[np.ndarray]:
        """A mean that is nowhere higher can equal the best in a cell only if it does at a corner."""
        return (corner for corner in corners if self.ids_decide(user, members, corner))

    def ids_decide(self, user: int, members: np.ndarray, weights: np.ndarray) -> bool:
        """Whether a team that differs in this user has the same mean."""
        scores, allowed = weights @ self.comparable, np.arange(len(self.graph)) != user
        forced = self.solver.query if user in members else np.append(self.solver.query, user)
        floor = scores[members].mean() - TIE * (np.ptp(scores) or 1)
        found = self.solver.best_team(scores, floor, PATIENT * BRIEF, np.zeros(1, np.bool_), forced, allowed)
        if found.members is None and not found.proved:
            raise OutOfTime
        return found.members is not None

    def lost_on_ids(self, partition: Partition) -> list[str]:
        return []

    def _search_at(self, contest: Contest, points: np.ndarray) -> list[Community]:
        scores, draft = points[0] @ self.comparable, self.first_draft()
        if not self._has_first(contest, draft):
            return []
        members, proved = members_of(draft), False
        for patience in (PATIENT * BRIEF, ENDLESS):
            if not proved:
                better, proved, _ = self.solver.best_team(
                    scores, scores[members].mean(), patience, contest.halt
                )
                members = members if better is None else better
        return [group_of(self.graph, members, proved=proved)]
