"""Fetches a (k,t)-core that can be trusted, though others write while it is read."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.graph import columns_of
from mac_neo.engine.properties import differing
from mac_neo.engine.question import Question
from mac_neo.errors import DatabaseError, InputError
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Dataset, find_dataset, get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.fetch import Fetch, clock
from mac_neo.store.reading.memo import Memo, OutdatedError
from mac_neo.store.reading.settling import read_recent, read_settled, timestamp

UNSETTLED = "The graph kept changing while it was read, so this may mix old and new values. Search again."


def read_core(connection: Connection, question: Question, progress: Progress = silent) -> Core:
    """The (k,t)-core of a question that has ids for its users and t in the dataset's unit.

    Its users are sorted by id, and it has the properties that the question needs. With no weights, it has
    every numeric attribute. If there is none, the graph is empty and `reason` says why. `progress` is called
    before each statement, and an exception that it raises cancels the reading.
    """
    readings = _Readings(connection, question, str(question.dataset), progress)
    return (readings.recent() if question.max_age else None) or readings.settled()


class _Reading(NamedTuple):
    core: Core
    fetch: Fetch


@dataclass(frozen=True)
class _Readings:
    """The readings that one question takes."""

    connection: Connection
    question: Question
    name: str  # of the dataset
    progress: Progress

    def recent(self) -> Core | None:
        def read(tx: Transaction, memo: Memo) -> _Reading:
            dataset = memo.datasets[self.name] = self._dataset(tx)  # so that loads and drops show at once
            reading = self._read(tx, dataset, memo)
            reading.fetch.check_kept_rows(reading.core)
            if find_dataset(tx, self.name) != dataset:
                raise OutdatedError
            return reading

        # Old rows do not know where a query user is who has joined or moved since.
        found = read_recent(self.connection, read, self.question.max_age, lambda each: each.fetch.is_apart)
        return replace(found[0].core, as_of=found[1]) if found else None

    def settled(self) -> Core:
        def read(tx: Transaction, memo: Memo) -> _Reading:
            dataset = memo.datasets[self.name] = memo.datasets.get(self.name) or self._dataset(tx)
            return self._read(tx, dataset, memo)

        def confirm(reading: _Reading) -> bool | None:
            if not len(reading.core.graph):
                return self.connection.read(lambda tx: self._stays_empty(tx, reading)) or None
            return self.connection.read(lambda tx: self._stands(tx, reading))

        start = timestamp()
        (core, fetch), settled = read_settled(
            self.connection, read, lambda one, other: _same(one.core, other.core), confirm
        )
        if not settled and self.connection.read(self._dataset).generation != fetch.reader.dataset.generation:
            raise DatabaseError(
                f"{self.name!r} was replaced each time it was read. Search again when the loads are over."
            )
        warnings = core.warnings if settled else [*core.warnings, UNSETTLED]
        return replace(core, warnings=warnings, as_of=start if self.question.max_age else None)

    def _read(self, tx: Transaction, dataset: Dataset, memo: Memo) -> _Reading:
        tx.before_each = self._report
        fetch = Fetch(self.connection, DatasetReader(tx, dataset, memo), self.question)
        return _Reading(fetch.core(), fetch)

    def _stands(self, tx: Transaction, reading: _Reading) -> bool:
        """Read again what a core rests on. What is the same both times was so at one moment in between."""
        (core, first), start = reading, clock()
        tx.before_each = self._report
        dataset, members = first.reader.dataset, np.sort(first.members)

        def in_range(tx: Transaction) -> bool:
            return self.question.t is None or first.range.still_holds(
                DatasetReader(tx, dataset, Memo()), members, first.askers
            )

        def same_core(tx: Transaction) -> bool:
            second = Fetch(self.connection, DatasetReader(tx, dataset, Memo()), self.question, first)
            return _same(core, second.peel(members)) and np.array_equal(second.members, first.members)

        try:
            stands = all(tx.for_each(lambda tx, check: check(tx), [in_range, same_core]))
            stands = stands and self._dataset(tx).generation == dataset.generation
        except InputError:  # the next whole reading says what is wrong, if anything still is
            return False
        core.seconds["core"] += clock() - start
        return stands

    def _stays_empty(self, tx: Transaction, reading: _Reading) -> bool:
        (core, first), start = reading, clock()
        tx.before_each, dataset = self._report, first.reader.dataset
        try:
            second = Fetch(self.connection, DatasetReader(tx, dataset, Memo()), self.question, first)
            stays = second.confirms_no_core(first) and self._dataset(tx).generation == dataset.generation
        except InputError:
            return False
        core.seconds["core"] += clock() - start
        return stays

    def _dataset(self, tx: Transaction) -> Dataset:
        return get_dataset(tx, self.name)

    def _report(self) -> None:
        self.progress("Finding the core", 0)


def _same(first: Core, second: Core) -> bool:
    one, other = first.graph, second.graph
    ours, theirs = columns_of(one), columns_of(other)
    return (
        (first.reason, one.ids, list(ours)) == (second.reason, other.ids, list(theirs))
        and np.array_equal(one.edges, other.edges)
        and not any(differing(ours[name], theirs[name]).any() for name in ours)
    )
