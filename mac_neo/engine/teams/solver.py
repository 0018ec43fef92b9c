"""The two questions that searches for teams ask: is there any, and which has the best mean."""

import math
from typing import NamedTuple

import numpy as np

from mac_neo.engine.teams.board import BEST
from mac_neo.engine.teams.branching import common_step, search, within_hops
from mac_neo.engine.teams.conditions import Conditions

ENDLESS = 1 << 60  # operations
LIKING = 1e-3  # little beside the prices, so that it only breaks their ties
SAMPLE = 256  # scores, which are enough to tell what is usual
HAIR = 1e-12  # of a total, in units of the scores' spread: teams that are closer tie


class Found(NamedTuple):
    members: np.ndarray | None  # positions in the core
    proved: bool  # that there is none, or none better
    bound: float = math.inf  # on the mean


class Solver(NamedTuple):
    """It holds only numbers, so it can be sent to a worker."""

    conditions: Conditions
    query: np.ndarray
    sizes: list[int]
    most: int
    allowed: np.ndarray  # marks those who may be in

    @classmethod
    def of(cls, conditions: Conditions, query: np.ndarray, sizes: list[int], allowed: np.ndarray) -> "Solver":
        sizes = [size for size in sizes if size > conditions.k and size >= len(query)]
        most = max(sizes, default=1)
        # A connected graph with least degree k has a diameter under 3 n / (k + 1).
        for user in query.tolist():
            allowed = within_hops(conditions, user, min(most - 1, 3 * most // (conditions.k + 1)), allowed)
        return cls(conditions, query.astype(np.int32), sizes, most, allowed)

    def any_team(
        self,
        forced: np.ndarray,
        allowed: np.ndarray,
        liking: np.ndarray,
        patience: int,
        halt: np.ndarray,
        work: np.ndarray | None = None,
    ) -> Found:
        """One of the least size that has any. It tries first those whose `liking`, from 0 to 1, is high."""
        work = np.zeros(1, np.int64) if work is None else work
        users, patience, proved = self._users(forced, allowed), patience + int(work[0]), True
        scores = LIKING * liking
        for size in self._sizes(forced, users):
            marks, team = np.array([-1e-6, math.inf, -math.inf, math.inf]), np.empty(size, np.int32)
            bound = search(self.conditions, users, len(forced), scores, marks, team, work, patience, halt)
            if marks[BEST] > -math.inf:
                return Found(team, True)
            proved &= bound == -math.inf
        return Found(None, proved)

    def best_team(
        self,
        scores: np.ndarray,
        floor: float,
        patience: int,
        halt: np.ndarray,
        forced: np.ndarray | None = None,
        allowed: np.ndarray | None = None,
        lingering: float = math.inf,
    ) -> Found:
        """The one with the highest mean score, if that is over the floor.

        Once it has found a team, it goes on to at most `lingering` times the work that this took.
        """
        forced = self.query if forced is None else forced
        users = self._users(forced, self.allowed if allowed is None else allowed)
        if not (sizes := self._sizes(forced, users)):
            return Found(None, True, floor)
        lowest, spread = _range_of(scores[users])
        scores, floor = (scores - lowest) / spread, max((floor - lowest) / spread, -1.0)
        step, work = common_step(scores[users]), np.zeros(1, np.int64)
        best, bound = None, -math.inf
        for size in sizes:
            goal = floor * size + HAIR * (1 + abs(floor) * size)
            goal = (math.floor(goal / step + 1e-7) + 1 - 1e-6) * step if step else goal
            marks = np.array([goal, max(step * (1 - 1e-6), HAIR), -math.inf, lingering])
            team = np.empty(size, np.int32)
            open_ = search(self.conditions, users, len(forced), scores, marks, team, work, patience, halt)
            if marks[BEST] > -math.inf:
                best, floor = team, marks[BEST] / size
            bound = max(bound, open_ / size)
        return Found(best, bound == -math.inf, max(bound, floor) * spread + lowest)

    def _users(self, forced: np.ndarray, allowed: np.ndarray) -> np.ndarray:
        others = allowed & self.allowed
        others[forced] = False
        return np.concatenate([forced, np.flatnonzero(others)], dtype=np.int32, casting="unsafe")

    def _sizes(self, forced: np.ndarray, users: np.ndarray) -> list[int]:
        return [size for size in self.sizes if len(forced) <= size <= len(users)]


def _range_of(scores: np.ndarray) -> tuple[float, float]:
    """The lowest score, and a spread that one outlier does not decide. Prices move in steps of that unit."""
    some = np.sort(scores[:: len(scores) // SAMPLE + 1])
    lowest, usual, highest = float(scores.min()), float(some[len(some) * 9 // 10]), float(scores.max())
    return lowest, min(highest - lowest, 10 * (usual - lowest)) or highest - lowest or 1.0
