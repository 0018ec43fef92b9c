"""Why a dataset's answer is empty, and why a user is outside its core.

Both take a second reading. If that finds what the first did not, the graph has changed, and they say so with
None: the caller then reads the core again.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.graph import position_of, positions
from mac_neo.engine.kinds import narrowed
from mac_neo.engine.question import Question, named
from mac_neo.engine.question.params import ASKERS
from mac_neo.engine.question.units import rounded_up
from mac_neo.engine.remedies.finding import Advice, Outcome, advice
from mac_neo.engine.remedies.trials import STEP, Surroundings, Trials
from mac_neo.engine.why.outside import why_outside
from mac_neo.engine.why.verdicts import Verdict, verdict
from mac_neo.errors import InputError, listed
from mac_neo.progress import Progress
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.explaining.surroundings import Explorer
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.fetch import Fetch
from mac_neo.store.reading.memo import Memo
from mac_neo.store.reading.settling import read_settled
from mac_neo.store.reading.users import require_users

# How many friendships are read: at each distance, at all of them together, and beyond any.
AT_EACH_LIMIT, AT_ALL_LIMITS, BEYOND = 60_000, 200_000, 20_000
MOST_JUNCTIONS = 100_000  # no wider look follows one at so many
CHEAP = 20_000  # friendships and junctions. Past this, only a few more distances are tried
FEW_DOUBLINGS, MOST_DOUBLINGS = 2, 40
READING_PART = 0.5  # of the time: after it, only what was read is used

T = TypeVar("T")


@dataclass
class Adviser:
    connection: Connection
    question: Question  # in the dataset's own terms
    names: Mapping[str, str]
    budget: Budget
    progress: Progress

    def advice(self, empty: Outcome) -> Advice | None:
        """For a question with no answer. It raises OutOfTime if not even the cause is found."""

        def conclude(fetch: Fetch) -> Advice | None:
            trials = self._trials(Explorer(fetch, {}, self.names))
            return None if trials.attempt({}) else advice(trials, empty)

        return self._settled(conclude)

    def why_outside(self, user: str) -> Verdict | None:
        """For a user who is not in the core."""

        def conclude(fetch: Fetch) -> Verdict | None:
            reader = fetch.reader
            if reader.dataset.find_users(reader.tx, [user]) and not reader.find_users([user]):
                used = [name for name in reader.dataset.values_for(Part.USERS) if name != ASKERS]
                remedy = (
                    f"give {named('param')} another {listed(used)}" if used else "attach it with a wider one"
                )
                return verdict(user, "filtered", f"Left out by the dataset's user filter: {remedy}.")
            (node,) = require_users(reader, [user]).tolist()
            trials = self._trials(Explorer(fetch, {user: node}, self.names), user)
            found = why_outside(trials, user)
            # The other verdicts rest on the user alone. This one rests on everybody, whom only a core tells.
            if found["verdict"] == "outside_core":
                near = trials.core(self.question)[position_of(trials.graph)[user]]
                if near or user in position_of(narrowed(fetch.core(), self.question, self.budget).graph):
                    return None
            return found

        return self._settled(conclude)

    def _settled(self, conclude: Callable[[Fetch], T]) -> T:
        def read(tx: Transaction, memo: Memo) -> T:
            tx.before_each = lambda: self._keep_to(1.0)
            reader = DatasetReader(tx, get_dataset(tx, str(self.question.dataset)), memo)
            return conclude(Fetch(self.connection, reader, self.question))

        def unless_there_is_time(_: T) -> bool | None:
            return True if self.budget.elapsed > READING_PART * self.budget.seconds else None

        return read_settled(self.connection, read, lambda one, other: one == other, unless_there_is_time)[0]

    def _trials(self, explorer: Explorer, member: str | None = None) -> Trials:
        def among(around: Surroundings) -> Trials:
            return Trials(around, self.question, self.budget, self.progress, member)

        trials, tx = among(explorer.surroundings()), explorer.reader.tx
        tx.before_each = lambda: self._keep_to(READING_PART)
        try:
            doublings_left = FEW_DOUBLINGS
            for _ in range(MOST_DOUBLINGS if explorer.distances else 0):
                explorer.grow(AT_EACH_LIMIT)
                trials = among(explorer.surroundings())
                is_enough, all_in_range = _is_wide_enough(trials)
                if is_enough:
                    return trials
                doublings_left -= all_in_range
                if not _widen(explorer, only_if_cheap=doublings_left < 0):
                    break
            explorer.grow(BEYOND if explorer.distances else AT_ALL_LIMITS, anywhere=True)
            trials = among(explorer.surroundings())
        except OutOfTime:
            trials.around.was_cut_short = True
        except InputError:  # what is wrong farther away, such as a negative cost, is no fault of the question
            pass
        finally:
            tx.before_each = lambda: self._keep_to(1.0)
        return trials

    def _keep_to(self, part: float) -> None:
        self.progress(STEP, 0)
        if self.budget.elapsed > part * self.budget.seconds:
            raise OutOfTime


def _is_wide_enough(trials: Trials) -> tuple[bool, bool]:
    """Whether the limit has an answer, at a k that is possible at all, and has the named users in range."""
    question, around = trials.question, trials.around
    assert around.distances is not None
    users = [*question.query, *([trials.member] if trials.member else [])]
    fewest = min(map(trials.friends, users), default=question.k)
    k = question.k - max(question.least_friends - max(fewest, 1), 0)
    away = around.distances[:, positions(trials.graph, users)]
    return bool(trials.attempt({"t": rounded_up(around.limit), "k": k})), not (away > around.limit).any()


def _widen(explorer: Explorer, *, only_if_cheap: bool) -> bool:
    """Double the limit, unless enough has been read or nobody is any farther."""
    assert explorer.distances
    friendships, junctions = len(explorer.pairs), explorer.distances.junctions_read
    if friendships > AT_ALL_LIMITS or junctions > MOST_JUNCTIONS:
        return False
    if only_if_cheap and friendships + junctions > CHEAP:
        return False
    if (nearest := explorer.nearest_beyond()) < np.inf:
        explorer.distances.widen(max(2 * explorer.distances.limit, nearest))
    return nearest < np.inf
