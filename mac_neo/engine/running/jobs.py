"""Calls that run side by side, for a search whose steps are not cells."""

from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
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
