"""Hands a batch's rows to the workers, and keeps count of what becomes of each."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from mac_neo.database.batch.job import Done, Plan, asks, run_row
from mac_neo.database.batch.output import Output
from mac_neo.database.batch.rows import Failure, Row, Rows
from mac_neo.database.workers.jobs import Workers
from mac_neo.errors import InputError, MacNeoError
from mac_neo.progress import Progress
from mac_neo.spelling import REPLACE
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.connection import Row as Held
from mac_neo.store.results.catalog import select_results


@dataclass
class Tally:
    answered: int = 0
    skipped: int = 0  # done by an earlier run, or by an equal row
    without_community: int = 0  # of those answered
    incomplete: int = 0  # of those answered
    with_gaps: int = 0  # of the incomplete: those by local search as published
    repeated: int = 0  # of those skipped: for an equal row
    failures: list[Failure] = field(default_factory=list)

    def __len__(self) -> int:
        return self.answered + self.skipped + len(self.failures)


def origin_of(file: Path) -> str:
    """Its name, and a digest of its folder: many jobs call their file `queries.csv`."""
    return f"{file.name} {hashlib.sha256(os.fsencode(file.resolve().parent)).hexdigest()[:8]}"


class Batch:
    def __init__(self, connection: Connection, rows: Rows, plan: Plan, output: Output | None) -> None:
        self._connection, self._rows, self._plan, self._output = connection, rows, plan, output
        self._tally = Tally()
        self._names: set[str] = set()
        self.uses: set[tuple[str, frozenset[str]]] = set()  # the rows' datasets, each with their tags

    def run(self, workers: Workers, progress: Progress) -> Tally:
        outcomes = workers.work_through(
            self._connection,
            partial(run_row, self._plan),
            self._unanswered(),
            place="batch",
            has_sizes=bool(self._rows.values_of("size")),
            progress=progress,
            tick=lambda: progress("Searching", len(self._tally) / len(self._rows)),
        )
        for row, outcome in outcomes:
            self._record(row, outcome)
        self._tally.failures.sort(key=lambda failure: failure.line)
        return self._tally

    def left_behind(self) -> list[Held]:
        """This file's results that have no row now. Another dataset or other tags mean another job."""
        origin = str(self._plan.origin)
        unnamed = re.compile(
            re.escape(origin.partition(".")[0]) + "-[0-9a-f]{12}"
        )  # earlier releases note no file
        return [
            held
            for held in self._connection.read(select_results)
            if held["name"] not in self._names
            and (held["batch"] == origin if held["batch"] else unnamed.fullmatch(held["name"]))
            and (held["dataset"], frozenset(held["tags"] or ())) in self.uses
        ]

    def _unanswered(self) -> Iterator[Row]:
        keys = dict(self._output.written) if self._output else {}
        written = set(keys)
        saved = (
            {held["name"]: held["tags"] or () for held in self._connection.read(select_results)}
            if self._plan.save
            else {}
        )
        for row in self._rows:
            if isinstance(row, Failure):
                self._tally.failures.append(row)
                continue
            is_repeat, tags = row.name in self._names, frozenset(row.form.tag)
            self._names.add(row.name)
            self.uses.add((row.form.dataset, tags))
            is_saved = not self._plan.save or (row.name in saved and tags <= set(saved[row.name]))
            is_known = row.name in keys
            if not asks(self._connection, row, keys.setdefault(row.name, row.key)):
                self._record(row, _name_taken(by_earlier_run=row.name in written))
            elif (is_repeat and is_known) or (row.name in written and is_saved):
                self._tally.skipped += 1
                self._tally.repeated += is_repeat
            else:
                yield row

    def _record(self, row: Row, outcome: Done | MacNeoError) -> None:
        tally = self._tally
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
