"""Puts a question in its dataset's own terms, ids for names and t in its unit, and reads the core."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.question import Question
from mac_neo.engine.question.units import convert
from mac_neo.engine.search import Search
from mac_neo.engine.solve import Algorithm
from mac_neo.engine.weights.region import region_of
from mac_neo.errors import InputError, NotFoundError, listed
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Dataset, get_dataset
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.core import fetch_core
from mac_neo.store.reading.memo import Entry, Memo
from mac_neo.store.reading.names import find_by_name, user_names
from mac_neo.store.reading.settling import latest_memo

MOST_LOOKED_UP = 64  # names in one question: each takes a pass over the users
LARGE_CORE = 1000  # users. Reading more names than this would show in the time of a search

NAMES = Entry(dict[str, str], Part.USERS, may_age=True)  # by id


class Resolved(NamedTuple):
    question: Question  # as it is answered and echoed
    core: Core  # the users among whom it is answered
    names: dict[str, str]  # of the core's users and of those in the question, by id


def resolve(
    connection: Connection,
    question: Question,
    progress: Progress = silent,
    *,
    advise: bool = True,
    most_named: int | None = None,
) -> Resolved:
    """With no weights in the question, the core has every numeric attribute.

    With `advise`, the reason for an empty core also tells which t would have one. The users of a core
    with over `most_named` get no names.
    """
    if question.ranges:
        region_of(question)  # refuses impossible weights before anything is read
    progress("Finding the core", 0)
    if question.unit:
        question = _in_unit(question, _dataset(connection, question))
    try:
        core = _fetch(connection, question, progress)
    except NotFoundError:  # names are the rarer case, so ids cost no look-up of their own
        question = in_own_terms(connection, question)
        core = _fetch(connection, question, progress)
    memo = latest_memo(connection, core.as_of)
    dataset = _kept_dataset(connection, question, memo)
    named = core.graph.ids if most_named is None or len(core.graph) <= most_named else []
    users = [*named, *question.query, *question.exclude]
    question = replace(question, unit=dataset.unit, distance=_distance(dataset))
    if advise and core.reason and question.t is not None:
        from mac_neo.store.explaining.standing import advice_on_t

        if advice := advice_on_t(connection, question):
            core.reason = f"{core.reason} {advice}" if core.at_degree else f"{advice} {core.reason}"
    return Resolved(question, core, _names(connection, dataset, users, memo))


def search_dataset(
    connection: Connection,
    question: Question,
    budget: Budget,
    progress: Progress,
    algorithm: Algorithm | None = None,
    each_cell: Callable[[Partition], object] | None = None,
) -> Answer:
    """A whole search. Few of a large core are ever in rank 1, so only their names are read, afterwards."""
    most_named = LARGE_CORE if question.top == 1 else None
    question, core, names = resolve(connection, question, progress, most_named=most_named)
    search = Search(core, question, budget, progress, algorithm, names)
    if each_cell:
        for cell in search:
            each_cell(cell)
    answer = search.answer()
    unproved = (user for partition in answer.unproved for user in partition.communities[0])
    if most_named and len(core.graph) > most_named:
        members = [*answer.shares, *(answer.estimated_shares or ()), *unproved]
        with suppress(NotFoundError):  # a dataset that was dropped meanwhile must not cost the answer
            memo = latest_memo(connection, core.as_of)
            answer.names = names | _names(
                connection, _kept_dataset(connection, question, memo), members, memo
            )
    return answer


def in_own_terms(connection: Connection, question: Question) -> Question:
    """The question with t in the dataset's unit, and with the id of each user who is given by name."""
    dataset, given = _dataset(connection, question), [*question.query, *question.exclude]
    known = connection.read(lambda tx: dataset.find_users(tx, given))
    unknown = [user for user in given if user not in known][:MOST_LOOKED_UP]
    ids = {user: _id_of(connection, dataset.name, user) for user in unknown}

    def as_ids(users: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(ids.get(user, user) for user in users))

    question = _in_unit(question, dataset)
    return replace(question, query=as_ids(question.query), exclude=as_ids(question.exclude))


def _fetch(connection: Connection, question: Question, progress: Progress) -> Core:
    return fetch_core(connection, str(question.dataset), **question.core_keywords(), progress=progress)


def _dataset(connection: Connection, question: Question) -> Dataset:
    return connection.read(lambda tx: get_dataset(tx, str(question.dataset)))


def _kept_dataset(connection: Connection, question: Question, memo: Memo) -> Dataset:
    """Reading the core has just checked what the connection keeps, so a warm search asks nothing more."""
    return memo.datasets.get(str(question.dataset)) or _dataset(connection, question)


def _in_unit(question: Question, dataset: Dataset) -> Question:
    if question.t is None or question.unit in (None, dataset.unit):
        return question
    return replace(
        question, t=convert(question.t, str(question.unit), dataset.unit, dataset.name), unit=dataset.unit
    )


def _distance(dataset: Dataset) -> str:
    return "straight line" if not dataset.has_roads else "one-way roads" if dataset.one_way else "roads"


def _id_of(connection: Connection, dataset: str, name: str) -> str:
    """A name that is like nobody's stays, for the reading of the core to say what is wrong with it."""
    exact, nearest = find_by_name(connection, dataset, name)
    if len(exact) > 1:
        raise InputError(
            f"Several users of {dataset!r} are called {name!r}. Give one's id: {listed(list(exact), 7)}."
        )
    if nearest and not exact:
        likest = [f"{theirs!r}" + f" (id {user!r})" * (user != theirs) for user, theirs in nearest.items()]
        raise NotFoundError(
            f"The dataset {dataset!r} has no user {name!r}. Did you mean {' or '.join(likest[:5])}?"
        )
    return next(iter(exact), name)


def _names(connection: Connection, dataset: Dataset, users: list[str], memo: Memo) -> dict[str, str]:
    """A name that only repeats the id is none."""
    if dataset.name_property == dataset.names.user_id:
        return {}
    kept = memo.get(NAMES, dataset)
    if unread := [user for user in users if user not in kept]:
        kept.update(dict(zip(unread, unread)) | user_names(connection, dataset.name, unread))
    return {user: name for user in users if (name := kept[user]) != user}
