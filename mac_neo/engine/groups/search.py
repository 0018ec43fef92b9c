"""Searches the region for groups. Where the budget ends that, it offers the best that it can find quickly."""

from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from functools import partial
from itertools import islice
from queue import SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mac_neo.engine.answer.partitions import ConvexCell, Partition, convex_cell
from mac_neo.engine.answer.settled import Settled, meanwhile
from mac_neo.engine.budget import SEARCH_PART, Budget
from mac_neo.engine.cancelling import GLANCE_SECONDS, Watch
from mac_neo.engine.groups.carve import contest_of, task_of
from mac_neo.engine.groups.keys import members_of
from mac_neo.engine.running.tasks import Task, largest_cells
from mac_neo.engine.weights.cell import draw_witness, facets_of
from mac_neo.engine.weights.packing import Cells, alone, unpack
from mac_neo.engine.weights.volume import volume

if TYPE_CHECKING:
    from mac_neo.engine.kinds.groups import Groups

BRIEF = 300_000  # operations for each step of a search that need not prove anything
LEAST_SECONDS, MOST_SECONDS = 0.05, 2.0  # for the groups that are not proved
MOST_OPEN_CELLS = 1000


class OpenCell(NamedTuple):
    """It points into its task's cells: copies of them all would take the budget a second time."""

    share: float
    witness: np.ndarray
    among: Cells
    place: int


def settle_region(
    problem: "Groups",
    draft: np.ndarray,
    budget: Budget,
    run: Callable[..., Generator[Settled, None, list[Task]]],
) -> Generator[Settled, None, list[Partition]]:
    """From any one group, it yields what is settled, and returns the groups that are not proved."""
    watch = Watch(budget, part=SEARCH_PART)
    first = task_of(problem.contest(watch.halt), alone(problem.region.cell), draft[None])
    batches = run(problem.advancing(watch.halt), first, budget, watch.halt)
    outcome, settled = yield from _watched(batches, watch)
    if budget.ended_by and not (outcome or settled):  # every cell was given up, yet there is a group to offer
        outcome = [first]
    return _unproved(problem, outcome, budget.left(LEAST_SECONDS, MOST_SECONDS)) if outcome else []


def _watched(
    batches: Generator[Settled, None, list[Task]], watch: Watch
) -> Generator[Settled, None, tuple[list[Task], int]]:
    """Yields the batches. Returns the tasks that are left, and how many cells were settled.

    One thread makes them all. With a new one for each, the allocator would keep a pool of memory for several.
    """
    steps: SimpleQueue[Future[Settled | list[Task]] | None] = SimpleQueue()

    def take_steps() -> None:
        while step := steps.get():
            try:
                step.set_result(next(batches))
            except StopIteration as end:
                step.set_result(end.value)
            except BaseException as error:
                step.set_exception(error)

    settled = 0
    try:
        Thread(target=take_steps, name="mac-neo-kernel", daemon=True).start()
        while True:
            step: Future[Settled | list[Task]] = Future()
            steps.put(step)
            if not wait([step], GLANCE_SECONDS).done:
                yield from meanwhile(watch.pending(step.result))
            if not isinstance(outcome := step.result(), Settled):
                return outcome, settled
            settled += len(outcome.volumes)
            yield outcome
    finally:
        watch.halt[0] = True  # for tasks still under way
        steps.put(None)


def _unproved(problem: "Groups", tasks: list[Task], budget: Budget) -> list[Partition]:
    """For each open cell, largest first, the best group that a brief search finds at its witness."""
    watch, region = Watch(budget), problem.region
    found: dict[bytes, list[OpenCell]] = {}  # by the members of the group

    def search() -> None:
        for task, index in islice(largest_cells(tasks), MOST_OPEN_CELLS):
            cell, draft = unpack(task.cells, index), task.drafts[index].copy()
            contest, points = contest_of(task, problem.question, watch.halt), cell.corners[:1].copy()
            draw_witness(cell.corners, points[0])
            problem.best_at(contest, draft, points, BRIEF)
            members = np.sort(contest.origins[members_of(draft)]).tobytes()
            share = volume(cell) / region.volume
            found.setdefault(members, []).append(OpenCell(share, points[0], task.cells, index))
            if budget.elapsed > budget.seconds + LEAST_SECONDS:
                return

    def listed(cells: list[OpenCell]) -> list[ConvexCell]:
        unpacked = (unpack(each.among, each.place) for each in cells)
        return [convex_cell(region, cell.corners, facets_of(cell)) for cell in unpacked]

    def partition(members: bytes) -> Partition:
        cells = sorted(found[members], key=lambda each: -each.share)
        share, group = sum(each.share for each in cells), np.frombuffer(members, np.int32)
        return Partition(problem, share, cells[0].witness, partial(listed, cells), group, proved=False)

    watch.run(search)
    return sorted(map(partition, found), key=lambda each: -each.share)
