"""Two jobs at once. Neo4j gives a transaction one thread, so a load needs two to keep two cores busy."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextvars import copy_context
from queue import SimpleQueue
from typing import TypeVar

from mac_neo.progress import Progress

A = TypeVar("A")
B = TypeVar("B")


def side_by_side(
    first: Callable[[Progress], A], second: Callable[[Progress], B], progress: Progress
) -> tuple[A, B]:
    """Do `first` here and `second` on another thread. When one fails, the other ends at its next report.

    Ctrl-C does not wait for that.
    `progress` is called on this thread only, and hears of `second` once `first` is done.
    """
    reports: SimpleQueue[tuple[str, float] | None] = SimpleQueue()
    abandoned = threading.Event()

    def report_later(step: str, done: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        reports.put((step, done))

    def report_now(step: str, done: float) -> None:
        if job.done():
            job.result()
        progress(step, done)

    pool = ThreadPoolExecutor(1, "mac-neo-load")
    job = pool.submit(copy_context().run, second, report_later)  # its messages are read where ours are
    job.add_done_callback(lambda _: reports.put(None))
    try:
        outcome = first(report_now)
        while report := reports.get():
            progress(*report)
        return outcome, job.result()
    finally:
        abandoned.set()
        pool.shutdown(wait=sys.exc_info()[0] is not KeyboardInterrupt)
