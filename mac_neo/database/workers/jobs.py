"""Hands out many jobs, a few at a time, so that memory does not grow with their number."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from mac_neo.database.workers.cluster import SCHEDULER, WORKERS, Cluster, WorkerDiedError
from mac_neo.database.workers.processes import Processes
from mac_neo.database.workers.source import Source, check_source, connection_to
from mac_neo.database.workers.threads import Threads
from mac_neo.engine.budget import Budget
from mac_neo.errors import DatabaseError, InputError, MacNeoError
from mac_neo.progress import Progress
from mac_neo.spelling import Place, read_in
from mac_neo.store.driver.connection import Connection
from mac_neo.warming.stages import warm_group_kernels, warm_kernels, warm_team_kernels

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Workers:
    """Who does the work: a scheduler's cluster, or else `count` local processes or threads."""

    count: int | None = None
    scheduler: str | None = None
    are_processes: bool = False

    def __post_init__(self) -> None:
        if self.scheduler and self.count:
            raise InputError(f"{WORKERS} is for this machine. Leave it out, or leave out {SCHEDULER}.")

    def work_through(
        self,
        connection: Connection,
        work: Callable[[Connection, Job], Outcome],
        jobs: Iterable[Job],
        *,
        place: Place,
        has_sizes: bool,
        progress: Progress,
        tick: Callable[[], None],
    ) -> Iterator[tuple[Job, Outcome | MacNeoError]]:
        """Each job with its outcome or its failure, as they finish. `place` is where messages are read."""
        is_shared = not (self.scheduler or self.are_processes)
        source = connection if is_shared else Source.of(connection)
        waiting, running = iter(jobs), dict[Future[Any], Job]()
        with ExitStack() as stack:
            workers = self._started(stack, source, has_sizes, progress)
            while True:
                for job in islice(waiting, max(0, 4 * workers.size + 1 - len(running))):
                    running[workers.submit(_guarded, work, source, job, place)] = job
                if not running:
                    return
                tick()
                for finished in workers.finished(running):
                    try:
                        outcome = workers.result(finished)
                    except WorkerDiedError as error:
                        outcome = error
                    if isinstance(outcome, DatabaseError):
                        # If Neo4j is gone this raises, rather than let every remaining job wait and fail.
                        connection.read(lambda tx: tx.rows("driver/ping"))
                    yield running.pop(finished), outcome

    def _started(
        self, stack: ExitStack, source: Source | Connection, has_sizes: bool, progress: Progress
    ) -> Cluster | Threads:
        if self.scheduler:
            cluster = stack.enter_context(Cluster(self.scheduler))
            cluster.prepare(lambda: progress("Waiting for the workers", 0), check_source, source)
            return cluster
        count = Budget(threads=self.count).threads
        if not self.are_processes:
            return stack.enter_context(Threads(count))
        warm_kernels()  # or each process would compile them
        if has_sizes:
            warm_group_kernels()
            warm_team_kernels()
        return stack.enter_context(Processes(count))


def _guarded(
    work: Callable[[Connection, Job], Outcome], source: Source | Connection, job: Job, place: Place
) -> Outcome | MacNeoError:
    """A failure is returned, not raised: Dask would log it with the job's arguments."""
    try:
        with read_in(place, anew=True):
            return work(connection_to(source), job)
    except MacNeoError as error:
        return error
    except Exception as error:
        return MacNeoError(f"The search failed unexpectedly: {error!r:.200}")
