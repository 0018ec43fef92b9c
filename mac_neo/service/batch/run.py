"""Hands a batch's rows to the workers, and keeps count of what becomes of each."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from mac_neo.database import Database
from mac_neo.engine.budget import Budget
from mac_neo.errors import DatabaseError, InputError, MacNeoError
from mac_neo.progress import Progress
from mac_neo.service.batch.job import Done, Plan, asks, check_source, run_row
from mac_neo.service.batch.output import Output
from mac_neo.service.batch.processes import Processes
from mac_neo.service.batch.rows import Failure, Row, Rows
from mac_neo.service.cluster import Cluster, WorkerDiedError
from mac_neo.spelling import REPLACE
from mac_neo.warming.stages import warm_group_kernels, warm_kernels, warm_team_kernels

Workers = Cluster | Processes


@dataclass
class Tally:
    answered: int = 0
    skipped: int = 0  # done by an earlier run, or by an equal row
    without_community: int = 0  # of those answered
    incomplete: int = 0  # of those answered
    with_gaps: int = 0  # of the incomplete: those by local search as published
    failures: list[Failure] = field(default_factory=list)

    def __len__(self) -> int:
        return self.answered + self.skipped + len(self.failures)


class Batch:
    """Only a few rows are handed out at a time, so memory does not grow with the answers."""

    def __init__(self, db: Database, rows: Rows, plan: Plan, output: Output | None) -> None:
        self._db, self._rows, self._plan, self._output = db, rows, plan, output
        self._tally = Tally()

    def run(self, scheduler: str | None, processes: int | None, progress: Progress) -> Tally:
        with ExitStack() as stack:
            workers: Workers
            if scheduler:
                workers = stack.enter_context(Cluster(scheduler))
                workers.prepare(
                    lambda: progress("Waiting for the workers", 0), check_source, self._plan.source
                )
            else:
                warm_kernels()  # or each process would compile them
                if self._rows.values_of("size"):
                    warm_group_kernels()
                    warm_team_kernels()
                workers = stack.enter_context(Processes(processes or Budget().threads))
            self._work_through(workers, progress)
        self._tally.failures.sort(key=lambda failure: failure.line)
        return self._tally

    def _work_through(self, workers: Workers, progress: Progress) -> None:
        waiting, running = self._unanswered(), dict[Future[Any], Row]()
        while True:
            for row in islice(waiting, max(0, 4 * workers.size + 1 - len(running))):
                running[workers.submit(run_row, row, self._plan)] = row
            if not running:
                return
            progress("Searching", len(self._tally) / len(self._rows))
            for job in workers.finished(running):
                try:
                    outcome = workers.result(job)
                except WorkerDiedError as error:
                    outcome = error
                self._record(running.pop(job), outcome)

    def _unanswered(self) -> Iterator[Row]:
        keys = dict(self._output.written) if self._output else {}
        written, done = set(keys), set(keys)
        if self._plan.save:
            done &= {result["name"] for result in self._db.results()}
        for row in self._rows:
            if isinstance(row, Failure):
                self._tally.failures.append(row)
            elif not asks(self._db, row, keys.setdefault(row.name, row.key)):
                self._record(row, _name_taken(by_earlier_run=row.name in written))
            elif row.name in done:
                self._tally.skipped += 1
            else:
                done.add(row.name)
                yield row

    def _record(self, row: Row, outcome: Done | MacNeoError) -> None:
        tally = self._tally
        if isinstance(outcome, DatabaseError):
            # If Neo4j is gone this raises, rather than let every remaining row wait and fail.
            self._db.connection.read(lambda tx: tx.rows("driver/ping"))
        if isinstance(outcome, MacNeoError):
            tally.failures.append(Failure(row.line, row.form.name, outcome))
            return
        if self._output and outcome.line and row.name not in self._output.written:
            self._output.add(outcome.line)
        if outcome.searched:
            tally.answered += 1
            tally.without_community += not outcome.found
            tally.incomplete += not outcome.complete
            tally.with_gaps += outcome.may_leave_gaps and not outcome.complete
        else:
            tally.skipped += 1


def _name_taken(*, by_earlier_run: bool) -> InputError:
    if by_earlier_run:
        return InputError(
            f"Another question has this name, in an earlier run. Rename the row, or {REPLACE.set_to(True)}."
        )
    return InputError("Another question has this name, in an earlier row. Rename one of them.")
