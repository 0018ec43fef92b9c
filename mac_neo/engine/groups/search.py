"""Searches the region for groups. Where the budget ends that, it offers the best that it can find quickly."""

from collections.abc import Generator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from mac_neo.engine.answer.partitions import Partition, convex_cell
from mac_neo.engine.answer.problem import Runner
from mac_neo.engine.answer.settled import Settled, meanwhile
from mac_neo.engine.budget import SEARCH_PART, Budget
from mac_neo.engine.cancelling import Watch
from mac_neo.engine.groups.carve import advance, contest_of, task_of
from mac_neo.engine.groups.keys import best_at, members_of
from mac_neo.engine.running.tasks import Task
from mac_neo.engine.weights.cell import Cell, draw_witness, facets_of
from mac_neo.engine.weights.packing import alone, unpack
from mac_neo.engine.weights.volume import volume

if TYPE_CHECKING:
    from mac_neo.engine.kinds.groups import Groups

BRIEF = 300_000  # operations for each step of a search that need not prove anything
LEAST_SECONDS, MOST_SECONDS = 0.05, 2.0  # for the groups that are not proved
MOST_OPEN_CELLS = 1000


def settle_region(
    problem: "Groups", draft: np.ndarray, budget: Budget, run: Runner
) -> Generator[Settled, None, list[Partition]]:
    """From any one group, it yields what is settled, and returns the groups that are not proved."""
    watch = Watch(budget, part=SEARCH_PART)
    first = task_of(problem.contest(watch.halt), alone(problem.region.cell), draft[None])
    batches = run(partial(advance, problem.question, watch.halt), first, budget, watch.halt)

    def step() -> Settled | list[Task]:
        try:
            return next(batches)
        except StopIteration as end:
            return end.value

    try:
        while isinstance(outcome := (yield from meanwhile(watch.pending(step))), Settled):
            yield outcome
    finally:
        watch.halt[0] = True  # for tasks still under way
    return _unproved(problem, outcome, budget.left(LEAST_SECONDS, MOST_SECONDS)) if outcome else []


def _unproved(problem: "Groups", tasks: list[Task], budget: Budget) -> list[Partition]:
    """For each open cell, largest first, the best group that a brief search finds at its witness."""
    watch, region = Watch(budget), problem.region
    found: dict[tuple[int, ...], list[tuple[float, np.ndarray, Cell]]] = {}

    def search() -> None:
        waiting = ((task, index) for task in tasks for index in task.order[::-1])
        for task, index in islice(waiting, MOST_OPEN_CELLS):
            cell, draft = unpack(task.cells, index), task.graph.rows[index].copy()
            contest, points = contest_of(task, problem.question, watch.halt), cell.corners[:1].copy()
            draw_witness(cell.corners, points[0])
            best_at(contest, draft, points, BRIEF)
            members = tuple(sorted(contest.origins[members_of(draft)].tolist()))
            found.setdefault(members, []).append((volume(cell) / region.volume, points[0], cell))
            if budget.elapsed > budget.seconds + LEAST_SECONDS:
                return

    def partition(members: tuple[int, ...]) -> Partition:
        shares, witnesses, cells = zip(*sorted(found[members], key=lambda each: -each[0]))
        listed = [convex_cell(region, cell.corners, facets_of(cell)) for cell in cells]
        return Partition(problem, sum(shares), witnesses[0], lambda: listed, np.array(members), proved=False)

    watch.run(search)
    return sorted(map(partition, found), key=lambda each: -each.share)
