"""Asks stored questions again, and replaces the results whose answers differ."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from mac_neo.database.resolving import search_dataset
from mac_neo.database.workers.jobs import Workers
from mac_neo.engine.answer.answer import Answer, leading_members
from mac_neo.engine.answer.comparing import are_the_same
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, MEMORY, SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.dominance import dominance_of
from mac_neo.errors import DatabaseError, InputError, MacNeoError, NotFoundError
from mac_neo.progress import Progress, silent
from mac_neo.spelling import REPLACE, present_place
from mac_neo.store.driver.connection import Connection, Row
from mac_neo.store.index.road_copy import newcomers_warning
from mac_neo.store.reading.names import user_names
from mac_neo.store.results.archive import Archive, DamagedError
from mac_neo.store.results.catalog import Names, Tags, choose_results, get_result
from mac_neo.store.results.changes import describe_changes
from mac_neo.store.results.extras import Extra, dominance_graph
from mac_neo.store.results.layout import DEFAULT_BUDGET
from mac_neo.store.results.lifecycle import amend, mend_links
from mac_neo.store.results.packing import answer_of
from mac_neo.store.results.question import question_of
from mac_neo.store.results.reading import read_result
from mac_neo.store.results.save import OvertakenError, save_result

MOST_TRIES = 5  # of a result that others keep replacing


@dataclass(frozen=True)
class Plan:
    dry_run: bool = False
    seconds: float | None = DEFAULT_SECONDS
    memory: float | None = DEFAULT_MEMORY
    max_age: float = 0


class Refreshed(NamedTuple):
    status: str  # same, changed, or deleted by somebody meanwhile
    joined: list[str]
    left: list[str]
    complete: bool = True
    warning: str | None = None


def refresh_results(
    connection: Connection,
    names: Names,
    dataset: str | None,
    tags: Tags,
    plan: Plan,
    workers: Workers,
    progress: Progress,
) -> dict[str, Any]:
    """The report of `results refresh`, in the order of the names."""
    Budget(plan.seconds, plan.memory)
    chosen = choose_results(connection, names, dataset, tags)
    has_sizes = any(held.get("size") for held in chosen)
    entries: dict[str, Row | None] = dict.fromkeys(held["name"] for held in chosen)
    done, cut_short, warnings = 0, 0, []
    outcomes = workers.work_through(
        connection,
        partial(refresh_result, plan),
        list(entries),
        place=present_place(),
        has_sizes=has_sizes,
        progress=progress,
        tick=lambda: progress("Refreshing", done / len(entries)),
    )
    for name, outcome in outcomes if entries else ():
        done += 1
        if isinstance(outcome, MacNeoError):
            entries[name] = {
                "name": name,
                "status": "failed",
                "joined": [],
                "left": [],
                "error": str(outcome),
            }
        elif outcome.status != "deleted":
            status, joined, left, complete, warning = outcome
            entries[name] = {"name": name, "status": status, "joined": joined, "left": left, "error": None}
            cut_short += not complete
            if warning and warning not in warnings:
                warnings.append(warning)
    if cut_short:
        warnings.append(f"Answers that are not complete: {cut_short:,}. A larger budget may settle them.")
    return {"results": list(filter(None, entries.values())), "warnings": warnings}


def refresh_result(plan: Plan, connection: Connection, name: str) -> Refreshed:
    """A failure leaves the result as it was, but for a note on its node."""
    for _ in range(MOST_TRIES):
        try:
            held, archive = _stored(connection, name)
        except NotFoundError:
            return Refreshed("deleted", [], [])
        try:
            return _refresh(connection, held, archive, plan)
        except OvertakenError:
            continue
        except MacNeoError as error:
            if not plan.dry_run:
                with suppress(DatabaseError):
                    amend(connection, held["owner"], {"refresh_error": str(error)})
            raise
    raise MacNeoError(f"Somebody kept replacing {name!r} meanwhile. Refresh it again.")


def _stored(connection: Connection, name: str) -> tuple[Row, Archive | None]:
    """A result that has lost its archive still has its question."""
    try:
        return connection.read(lambda tx: read_result(tx, name))
    except DamagedError:
        return connection.read(lambda tx: get_result(tx, name)), None


def _refresh(connection: Connection, held: Row, archive: Archive | None, plan: Plan) -> Refreshed:
    if held["in_memory"]:
        raise InputError(
            "It was searched in memory, so the database cannot ask it again. Search and save it anew."
        )
    old = archive and answer_of(held, archive)
    question = replace(question_of(held), max_age=plan.max_age)
    # The answer follows from the core, which is much quicker to compare than to search and to list.
    met: list[str] = []
    has_its_core = bool(
        old and not describe_changes(connection, old, in_memory=False, question=question, warnings=met)
    )
    has_its_core = has_its_core and not (old and _has_new_names(connection, old))
    new = None
    if not (old and has_its_core and (old.complete or question.may_leave_gaps)):
        new = search_dataset(connection, question, Budget(plan.seconds, plan.memory, 1), silent)
        # A stored question has ids, so whoever is called like one that has gone is somebody else.
        if gone := [user for user in question.named_users if user not in new.question.named_users]:
            raise NotFoundError(
                f"The dataset {question.dataset!r} has no user {gone[0]!r} any more. Delete the result."
            )
    # Of all warnings, only this one asks whoever refreshes to do something.
    outdated = newcomers_warning(str(question.dataset))
    warning = outdated if outdated in (new.warnings if new else met) else None
    if old and archive and (new is None or _stands(old, new, has_its_core, held["extras"])):
        if not plan.dry_run:
            mend_links(connection, held, archive, old)
            if "refresh_error" in held:
                amend(connection, held["owner"], {"refresh_error": None})
        return Refreshed("same", [], [], old.complete or question.may_leave_gaps, warning)
    assert new is not None
    if old and old.complete and not (new.complete or question.may_leave_gaps):
        raise MacNeoError(
            f"Its graph has changed, and the new search did not finish. Raise {SECONDS} or {MEMORY}."
        )
    extras = [_extra(name, new, plan) for name in held["extras"]]
    if not plan.dry_run:
        save_result(
            connection,
            new,
            held["name"],
            replace=True,
            budget=held.get("budget", DEFAULT_BUDGET),
            links=held.get("links", True),
            extras=extras,
            more={"batch": held.get("batch")},
            succeeds=held["owner"],
        )
    before, after = _members(old, archive), leading_members(new).keys()
    complete = new.complete or question.may_leave_gaps
    return Refreshed("changed", sorted(after - before), sorted(before - after), complete, warning)


def _has_new_names(connection: Connection, old: Answer) -> bool:
    users, question = list(old.shares), old.question
    if not (old.names and users):
        return False
    now = user_names(connection, str(question.dataset), users, question)
    return old.names_of(users) != {user: name for user, name in now.items() if name != user}


def _members(old: Answer | None, archive: Archive | None) -> set[str]:
    """A save's budget may have left out even the leading partition, but not its links."""
    if archive and "MAC_MEMBER" in archive.arrays:
        return {archive.facts["ids"][user] for _, user in archive.arrays["MAC_MEMBER"].tolist()}
    return set(leading_members(old)) if old else set()


def _stands(old: Answer, new: Answer, has_its_core: bool, extras: list[str]) -> bool:
    """Two unfinished searches of one core differ only by chance. Extras are about the whole core."""
    if has_its_core:
        return not new.complete
    return not extras and are_the_same(old, new)


def _extra(name: str, answer: Answer, plan: Plan) -> Extra:
    if name != "dominance":
        raise InputError(
            "Its graph has changed, and it does not keep how the other models were run. "
            f"Run `compare` again, and save with {REPLACE.set_to(True)}."
        )
    core = Core(answer.graph, answer.reason if not len(answer.graph) else None)
    found = dominance_of(core, answer.question, Budget(plan.seconds, plan.memory, 1), silent)
    return dominance_graph(found.graph.ids, found.nodes, found.layers - 1, found.arcs)
