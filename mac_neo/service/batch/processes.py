"""Local processes as a set of workers. One that dies is replaced, and takes no other job with it."""

import multiprocessing
import signal
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import LifoQueue
from typing import Any, Self

from mac_neo.service.cluster import GLANCE_SECONDS, WorkerDiedError

MOST_TRIES = 3


class Processes:
    """Like `Cluster`, on this machine. A process is started when there is a job for it."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._closed = False
        self._workers = [_Worker() for _ in range(size)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size, "mac-neo-batch")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.stop()

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._threads.submit(self._run, work, arguments)

    def finished(self, jobs: Collection[Future[Any]]) -> set[Future[Any]]:
        return wait(jobs, GLANCE_SECONDS, FIRST_COMPLETED).done

    def result(self, job: Future[Any]) -> Any:
        return job.result()

    def _run(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        worker = self._idle.get()
        try:
            for _ in range(MOST_TRIES):
                if self._closed:
                    break
                with suppress(EOFError, OSError):
                    return worker.call(work, arguments)
                worker.stop()
            raise WorkerDiedError("It ended each process that tried it. Lower --workers, or its memory.")
        finally:
            self._idle.put(worker)


class _Worker:
    def __init__(self) -> None:
        self._process: Any = None

    def call(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if self._process is None:
            context = multiprocessing.get_context("spawn")  # a fork would share the driver's sockets
            self._pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with theirs:
                process.start()
            self._process = process
        self._pipe.send((work, arguments))
        return self._pipe.recv()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()


def _serve(pipe: Any) -> None:
    """Ends when the batch's own process has gone, however that went. Ctrl-C is for that process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            work, arguments = pipe.recv()
            pipe.send(work(*arguments))
