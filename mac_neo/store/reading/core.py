"""Fetches a (k,t)-core that can be trusted, though others write while it is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.filters import check_exclude, parse_only
from mac_neo.engine.question import ask, check_k, check_query, check_t
from mac_neo.engine.question.checks import check_amount, check_texts
from mac_neo.errors import DatabaseError, InputError
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Dataset, find_dataset, get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.fetch import Fetch, clock
from mac_neo.store.reading.memo import Memo, OutdatedError
from mac_neo.store.reading.near.meeting_places import MeetingPlaces, meeting_places
from mac_neo.store.reading.settling import read_recent, read_settled, timestamp

_UNSETTLED = "The graph kept changing while it was read, so this may mix old and new values. Search again."


def fetch_core(
    connection: Connection,
    name: str,
    query: Sequence[str],
    k: int,
    t: float | None = None,
    attributes: Sequence[str] | None = None,
    *,
    near: Iterable[Sequence[float]] | None = (),
    near_junction: str | Iterable[str] | None = (),
    only: str | Iterable[str] | None = (),
    exclude: str | Iterable[str] | None = (),
    max_age: float = 0,
    progress: Progress = silent,
) -> Core:
    """The (k,t)-core of the query users, with users sorted by id. See docs/explanation/reading.md.

    Users who lack one of `attributes` are left out first. With None, nobody is, and the graph has every
    numeric attribute of its users. If there is no core, the graph is empty and `reason` says why.

    `near` holds (latitude, longitude) or planar (x, y) pairs, and `near_junction` ids: `t` is then measured
    to those places. Those in `exclude` are left out, and so is anybody else who fails a test of `only`.

    What the connection read in the last `max_age` seconds may be used unchecked. `progress` is called before
    each statement, and an exception that it raises cancels the reading.
    """
    asked = check_query(query)
    check_k(k)
    check_t(t)
    places, tests = (
        meeting_places(ask(asked, k=k, t=t, near=near, near_junction=near_junction)),
        parse_only(only),
    )
    if places and t is None:
        raise InputError("A meeting place needs t, which says how far from it people may be. Add -t.")
    excluded = check_texts("exclude", exclude)
    check_exclude(asked, excluded)
    people = asked, attributes, tests, excluded
    search = _Search(connection, name, t, places, people, check_amount("max_age", max_age), progress)
    return search.core(int(k))


class _Reading(NamedTuple):
    core: Core
    fetch: Fetch


@dataclass(frozen=True)
class _Search:
    """The readings that one question takes."""

    connection: Connection
    name: str
    t: float | None
    places: MeetingPlaces | None
    people: tuple  # the arguments of `Fetch`
    max_age: float
    progress: Progress

    def core(self, k: int) -> Core:
        core = (self._recent(k) if self.max_age else None) or self._settled(k)
        # There is none where the reason is distance, which no k mends.
        return replace(core, at_degree=core.at_degree and (lambda degree: self.core(degree).graph))

    def _recent(self, k: int) -> Core | None:
        def read(tx: Transaction, memo: Memo) -> Core:
            dataset = memo.datasets[self.name] = self._dataset(tx)  # so that loads and drops show at once
            core, fetch = self._read(tx, dataset, memo, k)
            fetch.check_kept_rows(core, self.t)
            if find_dataset(tx, self.name) != dataset:
                raise OutdatedError
            return core

        # Old rows do not know where a query user is who has joined or moved since.
        found = read_recent(self.connection, read, self.max_age, doubtful=lambda core: not core.at_degree)
        return found and replace(found[0], as_of=found[1])

    def _settled(self, k: int) -> Core:
        def read(tx: Transaction, memo: Memo) -> _Reading:
            dataset = memo.datasets[self.name] = memo.datasets.get(self.name) or self._dataset(tx)
            return self._read(tx, dataset, memo, k)

        def confirm(reading: _Reading) -> bool | None:
            if not len(reading.core.graph):  # that there is none rests on everything
                return None
            return self.connection.read(lambda tx: self._stands(tx, reading, k))

        start = timestamp()
        (core, fetch), settled = read_settled(
            self.connection, read, lambda one, other: _same(one.core, other.core), confirm
        )
        if not settled and self.connection.read(self._dataset).generation != fetch.reader.dataset.generation:
            raise DatabaseError(
                f"{self.name!r} was replaced each time it was read. Search again when the loads are over."
            )
        warnings = core.warnings + [_UNSETTLED] * (not settled)
        return replace(core, warnings=warnings, as_of=start if self.max_age else None)

    def _read(self, tx: Transaction, dataset: Dataset, memo: Memo, k: int) -> _Reading:
        tx.before_each = self._report
        fetch = Fetch(self.connection, DatasetReader(tx, dataset, memo), *self.people)
        return _Reading(fetch.core(k, self.t, self.places), fetch)

    def _stands(self, tx: Transaction, reading: _Reading, k: int) -> bool:
        """Read again what a core rests on. What is the same both times was so at one moment in between."""
        (core, first), start = reading, clock()
        tx.before_each = self._report
        dataset, members = first.reader.dataset, np.sort(first.members)

        def in_range(tx: Transaction) -> bool:
            return self.t is None or first.range.still_holds(DatasetReader(tx, dataset, Memo()), members)

        def same_core(tx: Transaction) -> bool:
            second = Fetch(self.connection, DatasetReader(tx, dataset, Memo()), *self.people)
            return _same(core, second.peel(lambda _: members, k)) and np.array_equal(
                second.members, first.members
            )

        try:
            stands = all(tx.for_each(lambda tx, check: check(tx), [in_range, same_core]))
            stands = stands and self._dataset(tx).generation == dataset.generation
        except InputError:  # the next whole reading says what is wrong, if anything still is
            return False
        core.seconds["core"] += clock() - start
        return stands

    def _dataset(self, tx: Transaction) -> Dataset:
        return get_dataset(tx, self.name)

    def _report(self) -> None:
        self.progress("Finding the core", 0)


def _same(first: Core, second: Core) -> bool:
    one, other = first.graph, second.graph
    return (
        (first.reason, one.ids, list(one.attributes)) == (second.reason, other.ids, list(other.attributes))
        and np.array_equal(one.edges, other.edges)
        and all(np.array_equal(one.attributes[name], other.attributes[name], True) for name in one.attributes)
    )
