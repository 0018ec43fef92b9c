"""This process's threads as a set of workers. They share its connection, and need no `__main__` guard."""

from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, Self

from mac_neo.database.workers.cluster import GLANCE_SECONDS


class Threads:
    def __init__(self, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size, "mac-neo-batch")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._threads.submit(work, *arguments)

    def finished(self, jobs: Collection[Future[Any]]) -> set[Future[Any]]:
        return wait(jobs, GLANCE_SECONDS, FIRST_COMPLETED).done

    def result(self, job: Future[Any]) -> Any:
        return job.result()
