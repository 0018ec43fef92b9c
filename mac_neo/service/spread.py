"""One search on a Dask cluster. The cells of its region go out in bundles, and settled cells come back."""

import time
from collections.abc import Callable, Collection, Generator, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from threading import TIMEOUT_MAX, Timer
from typing import Any, NamedTuple

import numpy as np

from mac_neo.database.workers.cluster import SCHEDULER, Cluster
from mac_neo.engine.answer.settled import Settled, joined
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.question import Question
from mac_neo.engine.running.tasks import Backlog, Task
from mac_neo.engine.running.threads import Advance
from mac_neo.engine.solve import NO_CREDIT, Algorithm
from mac_neo.errors import InputError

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
        raise InputError(f"Only carving for k-cores can be spread. Drop {SCHEDULER}, or the other choice.")
    return lambda problem, budget: problem.settle(budget, _ClusterRunner(address))


@dataclass
class _ClusterRunner:
    address: str

    def __call__(
        self, advance: Advance, first: Task, budget: Budget, halt: np.ndarray | None = None
    ) -> Generator[Settled, None, list[Task]]:
        return _run_tasks(self.address, advance, first, budget, halt)

    @contextmanager
    def jobs(self, budget: Budget) -> Iterator["_ClusterJobs"]:
        with Cluster(self.address) as cluster:
            cluster.prepare(lambda: None)
            budget.start()  # reaching the workers is no part of the search
            yield _ClusterJobs(cluster, budget)


class _ClusterJobs:
    """Nobody can halt a worker from here, so each job halts itself when the search's time is up."""

    def __init__(self, cluster: Cluster, budget: Budget) -> None:
        self._cluster, self._budget = cluster, budget
        self.finished, self.result = cluster.finished, cluster.result

    @property
    def size(self) -> int:
        return max(self._cluster.size, 1)

    def submit(self, work: Callable[..., Any], *arguments: Any, halt: np.ndarray) -> Future[Any]:
        return self._cluster.submit(
            _halted_after, self._budget.seconds - self._budget.elapsed, work, *arguments
        )

    def last_results(self, halted: Collection[Future[Any]]) -> list[Any]:
        return [self.result(job) for job in halted if job.done()]


def _halted_after(seconds: float, work: Callable[..., Any], *arguments: Any) -> Any:
    halt = np.zeros(1, np.bool_)
    timer = Timer(min(max(seconds, 0), TIMEOUT_MAX), halt.fill, [True])
    timer.daemon = True
    timer.start()
    try:
        return work(*arguments, halt)
    finally:
        timer.cancel()


def _run_tasks(
    address: str, advance: Advance, first: Task, budget: Budget, halt: np.ndarray | None = None
) -> Generator[Settled, None, list[Task]]:
    """As `run_tasks` does with threads."""
    with Cluster(address) as cluster:
        cluster.prepare(lambda: None)
        budget.start()  # reaching the workers is no part of the search
        if halt is not None:
            halt[0] = False
        backlog, running = Backlog(budget), dict[Future[Any], list[Task]]()

        opening = work_shift(advance, [first], min(OPENING_SECONDS, budget.seconds))
        backlog.add(opening.left)
        yield opening.settled
        while (backlog or running) and not budget.spent():
            left = budget.seconds - budget.elapsed
            # Nobody can halt a worker from here, so one step may take only as long as the search has.
            longest = min(max(SHIFT_SECONDS, budget.elapsed), left / 2)
            for bundle in _deal(backlog, 2 * max(cluster.size, 1) - len(running)):
                job = cluster.submit(work_shift, advance, bundle, min(SHIFT_SECONDS, left / 8), halt, longest)
                running[job] = bundle
            for job in cluster.finished(set(running)):
                del running[job]
                shift = cluster.result(job)
                backlog.add(shift.left)
                yield shift.settled
        if halt is None:
            return []
        return backlog.drain() + [task for bundle in running.values() for task in bundle]


def work_shift(
    advance: Advance, tasks: list[Task], seconds: float, halt: np.ndarray | None = None, longest: float = 0.0
) -> Shift:
    """Advance the largest task again and again, and at least once. After `longest`, raise the `halt` flag."""
    backlog, batches = Backlog(Budget(None, None)), list[Settled]()
    backlog.add(tasks)
    deadline = time.perf_counter() + seconds
    if halt is not None:
        timer = Timer(longest, halt.fill, [True])
        timer.daemon = True
        timer.start()
    while backlog and (not batches or time.perf_counter() < deadline):
        settled, rest = advance(backlog.take())
        if batches:  # it has a row for every user, so only the running total is kept
            batches[0].credit[:] += settled.credit
            settled = settled._replace(credit=NO_CREDIT)
        batches.append(settled)
        backlog.add(rest)
    # One batch travels far more cheaply than hundreds.
    return Shift(joined(batches, batches[0].credit), backlog.drain())


def _deal(backlog: Backlog, hands: int) -> list[list[Task]]:
    """The largest tasks, dealt round like cards, so that the bundles are about equal."""
    if hands <= 0:
        return []
    tasks: list[Task] = []
    room = hands * BUNDLE_BYTES
    while backlog and room > 0:
        tasks.append(backlog.take(halve=len(tasks) + len(backlog) < hands))
        room -= bytes_of([*tasks[-1].cells, *tasks[-1].graph, tasks[-1].drafts])
    return [tasks[hand::hands] for hand in range(min(hands, len(tasks)))]
