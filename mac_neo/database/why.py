"""`Database.why`. The engine explains the users of the core, and the store all the others."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from mac_neo.database.base import Connected
from mac_neo.database.resolving import READINGS, in_own_terms, resolve, start_search, unaged
from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, SECONDS, Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.graph import position_of
from mac_neo.engine.question import DatasetOptions, Question, Weights, ask, lists_options
from mac_neo.engine.question.checks import check_one_user
from mac_neo.engine.solve import Stream
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress, silent
from mac_neo.store.driver.connection import Connection

if TYPE_CHECKING:
    from mac_neo.engine.why.verdicts import Verdict

LEAST_SECONDS, MOST_SECONDS = 2.0, 20.0  # for a user outside the core


class Explaining(Connected):
    @lists_options
    def why(
        self,
        dataset: str,
        user: str,
        query: str | Iterable[str] = (),
        *,
        k: int,
        weights: Weights,
        at: Point | None = None,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> "Verdict":
        """Why a user is in the answer of `search`, or is not, with what would take them in.

        `at` is the weights from which the nearest are measured; by default the middle of the region.
        """
        question = ask(query, dataset=dataset, k=k, weights=weights, **options)
        budget, user = Budget(seconds, memory, threads), _id_of(self.connection, question, user)
        question = replace(question, top=1)
        for _ in range(READINGS):
            question, core, names = resolve(self.connection, question, progress, most_named=0)
            if user in position_of(core.graph):
                search = Stream(core, question, budget, progress, names=names)
                if search.reason and not budget.ended_by:  # once more, for its cause and its remedies
                    search = start_search(self.connection, question, budget, progress, most_named=0)[1]
                if user in position_of(search.graph):
                    limits: dict[str, Any] = {"seconds": seconds, "memory": memory, "threads": threads}
                    return why_in(self.connection, search.answer(), user, at=at, progress=progress, **limits)
                if budget.ended_by:
                    raise MacNeoError(str(search.reason))
            if found := _outside(self.connection, question, user, names, seconds, progress):
                return found
            question = unaged(question)
        raise MacNeoError(
            "The graph kept changing while it was read: they were in the core only at times. Ask again."
        )


def why_in(
    connection: Connection,
    answer: Answer,
    user: str,
    *,
    at: Point | None = None,
    seconds: float | None = DEFAULT_SECONDS,
    memory: float | None = DEFAULT_MEMORY,
    threads: int | None = None,
    progress: Progress = silent,
) -> "Verdict":
    """Explain a user by an answer that was just searched."""
    from mac_neo.engine.why.verdicts import verdict, why

    if user not in position_of(answer.graph):
        user = _id_of(connection, answer.question, user)
    if user in position_of(answer.graph):
        return why(answer, user, at=at, seconds=seconds, memory=memory, threads=threads, progress=progress)
    if found := _outside(connection, answer.question, user, answer.names, seconds, progress):
        return found
    message = "Not among those whom this answer chose from, but the graph has changed since: search again."
    return verdict(user, "outside_core", message)


def _id_of(connection: Connection, question: Question, user: str) -> str:
    return in_own_terms(
        connection, replace(question, query=(check_one_user(user),), around=(), exclude=())
    ).query[0]


def _outside(
    connection: Connection,
    question: Question,
    user: str,
    names: Mapping[str, str],
    seconds: float | None,
    progress: Progress,
) -> "Verdict | None":
    """None if they are in the core by now."""
    from mac_neo.store.explaining.advising import Adviser

    budget = Budget(seconds).left(LEAST_SECONDS, MOST_SECONDS)
    try:
        return Adviser(connection, question, names, budget, progress).why_outside(user)
    except OutOfTime:
        raise MacNeoError(
            f"They are not in the core, but time ran out before the cause was found. Raise {SECONDS}."
        ) from None
