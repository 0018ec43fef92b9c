"""A Dask cluster as a set of workers. Dask runs a dead worker's job again on another."""

import gc
import hashlib
import logging
import pickle
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from mac_neo.errors import InputError, MacNeoError
from mac_neo.installing import install
from mac_neo.spelling import Spelling
from mac_neo.warming.stages import warm_kernels

CONNECT_SECONDS = 5.0
DESERTED_SECONDS = 30.0  # how long a cluster may have no worker
GLANCE_SECONDS = 0.2
SCHEDULER, WORKERS = (
    Spelling("scheduler", keyword_in=("python",)),
    Spelling("workers", keyword_in=("python",)),
)


class WorkerDiedError(MacNeoError):
    """A job ended the processes that tried it."""


class Cluster:
    """Connected for the length of a `with` block. Leaving it gives up the jobs that have not started."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.size = 0  # the threads of all workers
        self._counted = self._staffed = time.monotonic()

    def __enter__(self) -> Self:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(f"{SCHEDULER} needs Dask. {install('dask')}") from None
        for logger in ("distributed", "distributed.client"):
            logging.getLogger(logger).setLevel(logging.CRITICAL)  # we say what failed, in one line
        gc.collect()  # a failed client that is collected while Dask starts another deadlocks on its lock
        try:
            self._client = Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError, RuntimeError):
            raise InputError(
                f"Cannot use {self.address!r} as a Dask scheduler. Give one such as tcp://localhost:8786; "
                "tls:// needs Dask's own TLS settings."
            ) from None
        except OSError:
            raise self._unreachable() from None
        self._jobs = self._client.get_executor(pure=False)
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    def prepare(
        self, tick: Callable[[], None], check: Callable[..., None] | None = None, *given: Any
    ) -> None:
        """Have every worker load its kernels and pass `check(*given)`, before any real job is sent."""
        while not (addresses := self._count()):
            tick()
            time.sleep(GLANCE_SECONDS)
        self._check_installed()
        calls = ([_packed(check, *given)] if check else []) + [_packed(warm_kernels)]
        waiting = {
            self._client.get_executor(pure=False, workers=[address], allow_other_workers=True).submit(
                _call, call
            )
            for address in addresses
            for call in calls
        }
        while waiting:
            tick()
            for job in self.finished(waiting):
                waiting.remove(job)
                self.result(job)

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            return self._jobs.submit(_call, _packed(work, *arguments))
        except Exception:  # Dask raises a plain one when its client has closed
            raise self._unreachable() from None

    def finished(self, jobs: Collection[Future[Any]]) -> set[Future[Any]]:
        """Those that have ended, after a short wait for the first."""
        if time.monotonic() - self._counted > 1:
            self._count()
        return wait(jobs, GLANCE_SECONDS, FIRST_COMPLETED).done

    def result(self, job: Future[Any]) -> Any:
        from distributed import KilledWorker

        if job.cancelled():
            raise self._unreachable()
        try:
            return pickle.loads(job.result())
        except KilledWorker:
            raise WorkerDiedError("It ended each worker that tried it. Give them more memory.") from None
        except MacNeoError:
            raise
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split()).partition(". ")[0][:200]
            raise MacNeoError(
                f"The cluster failed a job ({cause}). See that its scheduler and workers have mac-neo."
            ) from None

    def _count(self) -> list[str]:
        try:
            threads = self._client.nthreads()
        except Exception:
            raise self._unreachable() from None
        self.size, self._counted = sum(threads.values()), time.monotonic()
        if threads:
            self._staffed = self._counted
        elif self._counted - self._staffed > DESERTED_SECONDS:
            raise MacNeoError(f"The scheduler has no workers. Start some: dask worker {self.address}")
        return list(threads)

    def _check_installed(self) -> None:
        """Two versions of the engine could name cells differently, and so give a wrong answer."""
        try:
            found = self._client.run(_source_digest, on_error="return")
        except OSError:
            raise self._unreachable() from None
        for address, digest in found.items():
            if digest != _source_digest() and not isinstance(digest, OSError):  # OSError: it has just died
                raise MacNeoError(f"The worker {address} lacks this version of mac-neo. Install it there.")

    def _unreachable(self) -> MacNeoError:
        return MacNeoError(
            f"Cannot reach the Dask scheduler at {self.address}. Start it, or correct {SCHEDULER}."
        )


def _packed(work: Callable[..., Any], *arguments: Any) -> bytes:
    """Dask would look inside our tuples for tasks, and hand back read-only arrays that numba compiles for."""
    return pickle.dumps((work, arguments), protocol=4)


def _call(packed: bytes) -> bytes:
    work, arguments = pickle.loads(packed)
    return pickle.dumps(work(*arguments), protocol=4)


def _source_digest() -> str:
    files = sorted((Path(__file__).parents[2] / "engine").rglob("*.py"))
    return hashlib.sha256("".join(file.read_text(encoding="utf-8") for file in files).encode()).hexdigest()
