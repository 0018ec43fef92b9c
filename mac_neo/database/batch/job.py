"""What a worker does with one row."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from mac_neo.database.batch.rows import Row, key_of
from mac_neo.database.resolving import in_own_terms, in_own_units, search_dataset
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import Budget
from mac_neo.errors import InputError
from mac_neo.progress import silent
from mac_neo.spelling import REPLACE
from mac_neo.store.driver.connection import Connection
from mac_neo.store.results.catalog import check_tags, find_result
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import add_tags, save_result


@dataclass(frozen=True)
class Plan:
    """What to do with each answer."""

    save: bool
    replace: bool
    links: bool = True
    origin: str | None = None  # what tells the file, by which a later run knows its results
    limit: int | None = None  # the partitions to list in a line of JSON, or None for no line
    returns_answers: bool = False


class Done(NamedTuple):
    searched: bool  # false when the result was saved already
    complete: bool
    may_leave_gaps: bool  # whether it can be incomplete whatever the budget
    found: bool  # whether there is a community
    line: str | None
    answer: Answer | None


def run_row(plan: Plan, connection: Connection, row: Row) -> Done:
    tags = check_tags(row.form.tag)
    answer = _saved_answer(connection, row) if plan.save and not plan.replace else None
    searched = answer is None
    if answer is None:
        budget = Budget(**row.form.model_dump(include={"seconds", "memory"}, exclude_none=True), threads=1)
        answer = search_dataset(connection, row.form.question(), budget, silent)
        if plan.save:
            more = {"batch": plan.origin}
            old = find_result(connection, row.name) if tags and plan.replace else None
            tags = [*(old["tags"] if old else ()), *tags]  # another job may share the result
            save_result(
                connection, answer, row.name, replace=plan.replace, links=plan.links, tags=tags, more=more
            )
    else:
        add_tags(connection, row.name, tags)
    line = None if plan.limit is None else json.dumps({"name": row.name} | answer.to_dict(plan.limit))
    outcome = answer.complete, answer.question.may_leave_gaps, answer.reason is None
    if not searched:
        answer.warnings.append(f"This was saved before, as {row.name!r}. `refresh` brings it up to date.")
    return Done(searched, *outcome, line, answer if plan.returns_answers else None)


def _saved_answer(connection: Connection, row: Row) -> Answer | None:
    """Saved by an earlier run, or by a worker that died before it could say so."""
    if find_result(connection, row.name) is None:
        return None
    answer = open_result(connection, row.name, check=False)
    if not asks(connection, row, key_of(answer.question.to_dict())):
        raise InputError(
            f"The result {row.name!r} answers another question. Rename the row, or {REPLACE.set_to(True)}."
        )
    return answer


def asks(connection: Connection, row: Row, key: str) -> bool:
    """Whether the row's question has this key. An answer has ids where a row may have names, and no 30km."""
    if key == row.key or row.form.name is None:  # a name that was made up holds the row's key
        return True
    question = row.form.question()
    for in_terms in (in_own_terms, in_own_units):  # the second is for a user who has gone since
        with suppress(InputError):
            return key == key_of(in_terms(connection, question).to_dict())
    return False
