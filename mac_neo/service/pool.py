"""A fixed number of workers behind a bounded queue, for jobs that their clients may give up."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress
from mac_neo.service.limits import Limits

T = TypeVar("T")


class CancelledError(MacNeoError):
    """Nobody wants this work any more."""


class QueueFullError(MacNeoError):
    """Every worker is busy, and the queue is full."""


class UnavailableError(MacNeoError):
    """The service cannot do this now, but may later."""


class Cancellation(threading.Event):
    """A progress callback that ends the work once it is set."""

    def __call__(self, step: str, done: float) -> None:
        if self.is_set():
            raise CancelledError("The search was cancelled.")


class Pool:
    """Jobs start in the order they came. Use it from the event loop only."""

    def __init__(self, limits: Limits) -> None:
        self.waiting = 0
        self._limits, self._closed = limits, False
        self._free = asyncio.Semaphore(limits.workers)
        self._running: set[Cancellation] = set()
        self._threads = ThreadPoolExecutor(limits.workers, "mac-neo-http")

    @property
    def running(self) -> int:
        return len(self._running)

    async def run(self, work: Callable[[Progress], T], client_left: Awaitable[Any]) -> T:
        """Wait for a worker and do `work`, unless `client_left` happens first."""
        job, left = asyncio.ensure_future(self._run(work)), asyncio.ensure_future(client_left)
        try:
            await asyncio.wait([job, left], return_when=asyncio.FIRST_COMPLETED)
            if not job.done():
                raise CancelledError("The client left.")
            return job.result()
        finally:
            job.cancel()
            left.cancel()

    def close(self) -> None:
        """Cancel the jobs under way and those that wait. Their clients are told to try again."""
        self._closed = True
        for cancellation in self._running:
            cancellation.set()

    async def _run(self, work: Callable[[Progress], T]) -> T:
        await self._take_worker()
        cancellation = Cancellation()
        self._running.add(cancellation)
        if self._closed:
            cancellation.set()

        def release(ended: asyncio.Future[T]) -> None:
            self._running.remove(cancellation)
            self._free.release()
            ended.exception()  # or asyncio logs the failure of a job that nobody waits for

        outcome = asyncio.wrap_future(self._threads.submit(work, cancellation))
        outcome.add_done_callback(release)
        try:
            return await asyncio.shield(outcome)  # the worker stays taken until its thread has stopped
        except CancelledError:
            raise UnavailableError("The service is stopping. Try again when it is back.") from None
        finally:
            cancellation.set()

    async def _take_worker(self) -> None:
        if self._free.locked() and self.running + self.waiting >= self._limits.workers + self._limits.queue:
            raise QueueFullError("Every worker is busy and the queue is full. Try again shortly.")
        self.waiting += 1
        try:
            async with asyncio.timeout(self._limits.seconds):
                await self._free.acquire()
        except TimeoutError:
            raise UnavailableError("No worker became free in time. Try again shortly.") from None
        finally:
            self.waiting -= 1
