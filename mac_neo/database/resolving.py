"""Puts a question in its dataset's own terms, ids for names and t in its unit, and reads the core."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeVar

from mac_neo.database.naming import ids_of
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.budget import SECONDS, Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.question import Question
from mac_neo.engine.question.asking import check_together
from mac_neo.engine.question.params import ASKERS, conformed
from mac_neo.engine.question.units import convert
from mac_neo.engine.remedies.finding import Outcome, time_for_advice
from mac_neo.engine.solve import Algorithm, Stream
from mac_neo.engine.weights.region import region_of
from mac_neo.errors import InputError, NotFoundError
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Dataset, get_dataset
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.core import read_core
from mac_neo.store.reading.memo import Entry, Memo
from mac_neo.store.reading.names import answer_names, user_names
from mac_neo.store.reading.settling import latest_memo

READINGS = 5  # of a core that keeps changing before it can be explained
LARGE_CORE = 1000  # users. Reading more names than this would show in the time of a search

NAMES = Entry(dict[str, str], Part.USERS, may_age=True)  # by id

Found = TypeVar("Found", bound=Outcome)


class Resolved(NamedTuple):
    question: Question  # as it is answered and echoed
    core: Core  # the users among whom it is answered
    names: dict[str, str]  # of the core's users and of those in the question, by id


def resolve(
    connection: Connection,
    question: Question,
    progress: Progress = silent,
    *,
    most_named: int | None = None,
) -> Resolved:
    """With no weights in the question, the core has every numeric attribute.

    The users of a core with over `most_named` get no names.
    """
    if question.ranges:
        region_of(question)  # refuses impossible weights before anything is read
    progress("Finding the core", 0)
    if question.unit or question.param:
        question = in_own_units(connection, question)
    try:
        core = read_core(connection, question, progress)
    except NotFoundError:  # names are the rarer case, so ids cost no look-up of their own
        question = in_own_terms(connection, question)
        core = read_core(connection, question, progress)
    memo = latest_memo(connection, core.as_of)
    dataset = _kept_dataset(connection, question, memo)
    named = core.graph.ids if most_named is None or len(core.graph) <= most_named else []
    users = [*named, *question.named_users]
    question = replace(question, unit=dataset.unit, distance=_distance(dataset))
    names = _names(connection, dataset, question, users, memo)
    is_whole = len(named) == len(core.graph) or dataset.name_property == dataset.names.user_id
    return Resolved(
        question, core, answer_names(connection, dataset.name, names, "core" if is_whole else "some")
    )


def advised(
    connection: Connection,
    question: Question,
    budget: Budget,
    progress: Progress,
    start: Callable[[Resolved], Found],
    most_named: int | None = None,
) -> tuple[Resolved, Found]:
    """Read the core and `start` on it. If that has nothing in it, it gets its real cause, and remedies."""
    for _ in range(READINGS):
        resolved = resolve(connection, question, progress, most_named=most_named)
        found = start(resolved)
        if not found.reason or budget.ended_by:
            break
        from mac_neo.store.explaining.advising import Adviser

        adviser = Adviser(connection, resolved.question, resolved.names, time_for_advice(budget), progress)
        try:
            advice = adviser.advice(found)
        except OutOfTime:
            found.reason += f" There was no time to look for remedies: raise {SECONDS}."
            break
        except (
            InputError
        ):  # about somebody whom the question leaves out, or an edit that the next reading meets
            break
        if advice:
            found.reason, found.remedies = advice
            break
        question = unaged(resolved.question)
    else:
        found.reason = (
            "The graph kept changing while it was read, and had an answer only at times. Search again."
        )
    return resolved, found


def unaged(question: Question) -> Question:
    """For when old rows may be to blame. An answer to it still says how old its own are."""
    return replace(question, max_age=min(question.max_age, 1e-9))


def start_search(
    connection: Connection,
    question: Question,
    budget: Budget,
    progress: Progress,
    algorithm: Algorithm | None = None,
    most_named: int | None = None,
) -> tuple[Resolved, Stream]:
    """All that needs the database is done when it returns."""

    def start(resolved: Resolved) -> Stream:
        return Stream(resolved.core, resolved.question, budget, progress, algorithm, resolved.names)

    return advised(connection, question, budget, progress, start, most_named)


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
    (question, core, names), search = start_search(
        connection, question, budget, progress, algorithm, most_named
    )
    if each_cell:
        for cell in search:
            each_cell(cell)
    answer = search.answer()
    unproved = (user for partition in answer.unproved for user in partition.communities[0])
    if most_named and len(core.graph) > most_named:
        members = [*answer.shares, *(answer.estimated_shares or ()), *unproved]
        answer.names = names
        with suppress(NotFoundError):  # a dataset that was dropped meanwhile must not cost the answer
            memo = latest_memo(connection, core.as_of)
            names |= _names(connection, _kept_dataset(connection, question, memo), question, members, memo)
    return answer


def in_own_terms(connection: Connection, question: Question) -> Question:
    """With t and parameters in the dataset's terms, and with the id of each user who is given by name."""
    dataset, given = _dataset(connection, question), question.named_users
    known = connection.read(lambda tx: dataset.find_users(tx, given))
    unknown = [user for user in given if user not in known]
    ids = ids_of(connection, _before_askers(dataset, question), unknown) if unknown else {}

    def as_ids(users: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(ids.get(user, user) for user in users))

    question = _in_its_types(question, dataset)
    query, around, exclude = map(as_ids, (question.query, question.around, question.exclude))
    question = replace(question, query=query, around=around, exclude=exclude)
    check_together(question)  # a name and an id may be one user's
    return question


def in_own_units(connection: Connection, question: Question) -> Question:
    """With t and parameters in the dataset's terms."""
    return _in_its_types(question, _dataset(connection, question))


def _dataset(connection: Connection, question: Question) -> Dataset:
    return connection.read(lambda tx: get_dataset(tx, str(question.dataset)))


def _kept_dataset(connection: Connection, question: Question, memo: Memo) -> Dataset:
    """Reading the core has just checked what the connection keeps, so a warm search asks nothing more."""
    return memo.datasets.get(str(question.dataset)) or _dataset(connection, question)


def _before_askers(dataset: Dataset, question: Question) -> Dataset:
    """To find the askers in. A user filter that goes by them cannot apply yet."""
    fragments = dataset.fragments
    if ASKERS in fragments.parameters_of(Part.USERS):
        return replace(dataset, fragments=replace(fragments, user_filter=None))
    return replace(dataset, arguments=conformed(question.param, fragments.defaults, dataset.name))


def _in_its_types(question: Question, dataset: Dataset) -> Question:
    question = replace(question, param=conformed(question.param, dataset.fragments.defaults, dataset.name))
    if question.t is None or question.unit in (None, dataset.unit):
        return question
    t = convert(question.t, str(question.unit), dataset.unit, dataset.name, has_roads=dataset.has_roads)
    return replace(question, t=t, unit=dataset.unit)


def _distance(dataset: Dataset) -> str:
    return "straight line" if not dataset.has_roads else "one-way roads" if dataset.one_way else "roads"


def _names(
    connection: Connection, dataset: Dataset, question: Question, users: list[str], memo: Memo
) -> dict[str, str]:
    """A name that only repeats the id is none."""
    if dataset.name_property == dataset.names.user_id:
        return {}
    is_asked = dataset.fragments.parameters_of(NAMES.depends_on)
    kept = {} if is_asked else memo.get(NAMES, dataset)
    if unread := [user for user in users if user not in kept]:
        kept.update(dict(zip(unread, unread)) | user_names(connection, dataset, unread, question))
    return {user: name for user in users if (name := kept[user]) != user}
