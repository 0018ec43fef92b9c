"""One search on a Dask cluster. The cells of its region go out in bundles, and settled cells come back."""

import time
from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import Settled, joined
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.carving.carve import advance
from mac_neo.engine.question import Question
from mac_neo.engine.running.tasks import Backlog, Task, first_task
from mac_neo.engine.solve import NO_CREDIT, Algorithm
from mac_neo.errors import InputError
from mac_neo.service.cluster import Cluster

SHIFT_SECONDS = 0.4  # long against a round trip, short against a budget
OPENING_SECONDS = 0.02  # spent here, to cut the region into enough pieces
BUNDLE_BYTES = 4 * 2**20


class Shift(NamedTuple):
    """What a worker did with a bundle of tasks."""

    settled: Settled
    left: list[Task]


def on_cluster(address: str, question: Question) -> Algorithm:
    """Carving by the workers of a scheduler. They need no database: each task holds its own graph."""
    if (question.algorithm, question.cohesion) != ("carve", "core"):
        raise InputError("Only carving for k-cores can be spread. Drop --scheduler, or the other choice.")
    return partial(_settle_region, address)


def _settle_region(address: str, problem: Problem, budget: Budget) -> Iterator[Settled]:
    with Cluster(address) as cluster:
        cluster.prepare(lambda: None)
        budget.start()  # reaching the workers is no part of the search
        backlog, running = Backlog(budget), set[Future[Any]]()
        opening = work_shift([first_task(problem)], min(OPENING_SECONDS, budget.seconds))
        backlog.add(opening.left)
        yield opening.settled
        while (backlog or running) and not budget.spent():
            seconds = min(SHIFT_SECONDS, (budget.seconds - budget.elapsed) / 8)
            for bundle in _deal(backlog, 2 * max(cluster.size, 1) - len(running)):
                running.add(cluster.submit(work_shift, bundle, seconds))
            for job in cluster.finished(running):
                running.remove(job)
                shift = cluster.result(job)
                backlog.add(shift.left)
                yield shift.settled


def work_shift(tasks: list[Task], seconds: float) -> Shift:
    """Advance the largest task again and again, and at least once."""
    backlog, batches = Backlog(Budget(None, None)), list[Settled]()
    backlog.add(tasks)
    deadline = time.perf_counter() + seconds
    while backlog and (not batches or time.perf_counter() < deadline):
        settled, rest = advance(backlog.take())
        if batches:  # it has a row for every user, so only the running total is kept
            batches[0].credit[:] += settled.credit
            settled = settled._replace(credit=NO_CREDIT)
        batches.append(settled)
        backlog.add(rest)
    # One batch travels far more cheaply than hundreds.
    return Shift(joined(batches, batches[0].credit), [backlog.take() for _ in range(len(backlog))])


def _deal(backlog: Backlog, hands: int) -> list[list[Task]]:
    """The largest tasks, dealt round like cards, so that the bundles are about equal."""
    if hands <= 0:
        return []
    tasks: list[Task] = []
    room = hands * BUNDLE_BYTES
    while backlog and room > 0:
        tasks.append(backlog.take(halve=len(tasks) + len(backlog) < hands))
        room -= bytes_of(tasks[-1].cells) + bytes_of(tasks[-1].graph)
    return [tasks[hand::hands] for hand in range(min(hands, len(tasks)))]
