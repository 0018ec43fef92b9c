"""Local processes as a set of workers. One that dies is replaced, and takes no other job with it."""

import multiprocessing
import signal
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import LifoQueue
from typing import Any

from mac_neo.database.workers.cluster import WorkerDiedError
from mac_neo.database.workers.threads import Threads

MOST_TRIES = 3


class Processes(Threads):
    """A thread waits for each process. A process is started when there is a job for it."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._closed = False
        self._workers = [_Worker() for _ in range(size)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def __exit__(self, *_: object) -> None:
        self._closed = True
        super().__exit__()
        for worker in self._workers:
            worker.stop()

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return super().submit(self._run, work, arguments)

    def _run(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        worker = self._idle.get()
        try:
            for _ in range(MOST_TRIES):
                if self._closed:
                    break
                with suppress(EOFError, OSError):
                    return worker.call(work, arguments)
                worker.stop()
            raise WorkerDiedError("It ended each process that tried it. Use fewer workers, or less memory.")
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
