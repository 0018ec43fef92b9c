"""Calls that run side by side, for a search whose steps are not cells."""

from collections import deque
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from threading import Semaphore
from typing import Any, Protocol

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import GLANCE_SECONDS
from mac_neo.engine.running.threads import helpers, threads_within


class Jobs(Protocol):
    @property
    def size(self) -> int:
        """How many can run at once."""

    def submit(self, work: Callable[..., Any], *arguments: Any, halt: np.ndarray) -> Future[Any]:
        """The work gets the flag last. It is raised when time is up, or by the caller."""

    def finished(self, jobs: Collection[Future[Any]]) -> Collection[Future[Any]]:
        """Those that are done, after a brief wait for the first."""

    def result(self, job: Future[Any]) -> Any: ...

    def last_results(self, halted: Collection[Future[Any]]) -> list[Any]:
        """Of those that give theirs at once."""


class ThreadJobs:
    def __init__(self, budget: Budget) -> None:
        self.size = threads_within(budget)

    def submit(self, work: Callable[..., Any], *arguments: Any, halt: np.ndarray) -> Future[Any]:
        return helpers.submit(work, *arguments, halt)

    def finished(self, jobs: Collection[Future[Any]]) -> Collection[Future[Any]]:
        return wait(jobs, GLANCE_SECONDS, FIRST_COMPLETED).done

    def result(self, job: Future[Any]) -> Any:
        return job.result()

    def last_results(self, halted: Collection[Future[Any]]) -> list[Any]:
        wait(halted, 5 * GLANCE_SECONDS)
        return [job.result() for job in halted if job.done()]


class BriefJobs:
    """Calls of a few milliseconds, in turn. Helpers take the next by themselves, and so does who waits."""

    def __init__(self, budget: Budget) -> None:
        self._waiting: deque[tuple[Future[Any], Callable[[], Any]]] = deque()
        self._idle = Semaphore(threads_within(budget) - 1)

    def submit(self, work: Callable[[], Any]) -> Future[Any]:
        job: Future[Any] = Future()
        self._waiting.append((job, work))
        if self._idle.acquire(blocking=False):
            helpers.submit(self._help)
        return job

    def result(self, job: Future[Any]) -> Any:
        while not job.done() and self._run_next():
            pass
        return job.result()

    def _help(self) -> None:
        while self._run_next():
            pass
        self._idle.release()

    def _run_next(self) -> bool:
        try:
            job, work = self._waiting.popleft()
        except IndexError:
            return False
        if job.set_running_or_notify_cancel():
            try:
                job.set_result(work())
            except Exception as failure:
                job.set_exception(failure)
        return True
