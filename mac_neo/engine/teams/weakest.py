"""Teams by their weakest members: the method of `groups/carve.py`, asking the solver that knows rules."""

from dataclasses import dataclass, field

import numpy as np

from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.groups.keys import FIXED, MEMBERS, SIZE, key_of, members_of
from mac_neo.engine.groups.ranking import Bar, Contest, clears
from mac_neo.engine.running.tasks import Task, new_task
from mac_neo.engine.teams.batches import settled_groups
from mac_neo.engine.teams.failures import Failures
from mac_neo.engine.teams.solver import ENDLESS, Found, Solver
from mac_neo.engine.weights.cell import CUT, Cell, draw_witness, plane_between, side
from mac_neo.engine.weights.packing import alone, unpack
from mac_neo.engine.weights.splitting import split, split_effort
from mac_neo.kernels import kernel

QUOTA = 3_000_000  # operations in one task
CALL = 50_000  # what Python adds to each question, as operations
MOST_CUTTING = 50_000_000  # past this, cutting one cell pauses, so that the budget is looked at


@dataclass
class Keys:
    """Fixes the members of drafts, as `groups/keys.py` does."""

    solver: Solver
    contest: Contest
    failures: Failures = field(default_factory=Failures)
    work: np.ndarray = field(default_factory=lambda: np.zeros(1, np.int64))

    def redraft(self, draft: np.ndarray, bar: Bar, patience: int) -> Found:
        """Replace the members who are not fixed by some who clear the bar."""
        allowed, liking = _clearing(self.contest, bar)
        fixed = draft[MEMBERS : MEMBERS + draft[FIXED]]
        self.work[0] += CALL
        if self.failures.cover(fixed, allowed):
            return Found(None, True)
        found = self.solver.any_team(fixed, allowed, liking, patience, self.contest.halt, self.work)
        if found.members is None and found.proved:
            self.failures.add(fixed, allowed)
        if found.members is not None:
            draft[SIZE], draft[MEMBERS : MEMBERS + len(found.members)] = len(found.members), found.members
        return found

    def raise_key(self, draft: np.ndarray, points: np.ndarray, patience: int) -> bool:
        """Make the key the best that there is at points[0]. Returns whether that is proved."""
        while draft[FIXED] < draft[SIZE]:
            bar = Bar(key_of(self.contest, draft, points[0]), points[0], points[:0])
            if (found := self.redraft(draft, bar, patience)).members is None:
                return found.proved
        return True

    def best_at(self, draft: np.ndarray, points: np.ndarray, patience: int) -> bool:
        proved = True
        while draft[FIXED] < draft[SIZE] and not self.contest.halt[0]:
            proved &= self.raise_key(draft, points, patience)
            draft[FIXED] = min(draft[FIXED] + 1, draft[SIZE])
        return proved and draft[FIXED] == draft[SIZE]

    def fix_key(self, cell: Cell, draft: np.ndarray, waiting: list[tuple[Cell, np.ndarray]]) -> Cell:
        """Fix one more member, unless it must pause. Returns what is left of the cell; the rest waits."""
        points = np.empty((1, cell.corners.shape[1]))
        draw_witness(cell.corners, points[0])
        if not self.raise_key(draft, points, ENDLESS) or draft[FIXED] == draft[SIZE]:
            return cell
        key, rival, cutting = key_of(self.contest, draft, points[0]), draft.copy(), 0
        above = members_of(draft)[draft[FIXED] + 1 :].tolist()
        while above or len(cell.corners) > 1:
            if is_own := bool(above):  # the other members stay above the key
                plane = self._plane(above.pop(), key)
            elif (
                found := self.redraft(rival, Bar(key, points[0], cell.corners), ENDLESS)
            ).members is not None:
                plane = self._plane(key, key_of(self.contest, rival, points[0]))  # the key is above a rival's
            elif found.proved:
                break
            else:
                return cell
            if side(cell.corners, plane) == CUT:
                if cutting > MOST_CUTTING:
                    return cell
                cutting += split_effort(cell.corners)
                self.work[0] += split_effort(cell.corners)
                cell, outside = split(cell, plane)
                waiting.append((outside, rival.copy()))
            elif not is_own:  # it is too thin to hold its witness
                break
        draft[FIXED] += 1
        return cell

    def _plane(self, upper: int, lower: int) -> np.ndarray:
        plane = np.empty(len(self.contest.values))
        plane_between(self.contest.values, upper, lower, plane)
        return plane


def advance(solver: Solver, contest: Contest, failures: Failures, task: Task) -> tuple[Settled, list[Task]]:
    """Work on a task for a moment. Returns the cells settled and the tasks that remain."""
    keys, cells, teams = Keys(solver, contest, failures), [], []
    waiting = [(unpack(task.cells, index), task.drafts[index].copy()) for index in task.order.tolist()]
    while waiting and keys.work[0] < QUOTA and not contest.halt[0]:
        cell, draft = waiting.pop()
        if draft[FIXED] == draft[SIZE]:
            cells.append(cell)
            teams.append(members_of(draft))
        else:
            waiting.append((keys.fix_key(cell, draft, waiting), draft))
    left = [new_task(task.graph, alone(cell), 0, 1, drafts=draft[None]) for cell, draft in waiting]
    return settled_groups(cells, teams, solver.most, len(contest.values)), left


@kernel
def _clearing(contest: Contest, bar: Bar) -> tuple[np.ndarray, np.ndarray]:
    """Marks who clears a bar, and gives each a score at the witness from 0 to 1."""
    allowed, liking = np.empty(len(contest.id_order), np.bool_), np.zeros(len(contest.id_order))
    lowest, highest = np.inf, -np.inf
    for user in range(len(allowed)):
        allowed[user] = clears(contest, bar, user)
        for axis in range(len(bar.witness)):
            liking[user] += contest.values[axis, user] * bar.witness[axis]
        lowest, highest = min(lowest, liking[user]), max(highest, liking[user])
    for user in range(len(allowed)):
        liking[user] = (liking[user] - lowest) / (highest - lowest) if highest > lowest else 0.0
    return allowed, liking
