"""What a worker does with one row. It reads from Neo4j itself, and no password is ever sent to it."""

import json
import os
import socket
import threading
from dataclasses import dataclass
from typing import NamedTuple

from mac_neo.database import Database, connect
from mac_neo.database.resolving import in_own_terms
from mac_neo.engine.answer.answer import Answer
from mac_neo.errors import DatabaseError, InputError, MacNeoError
from mac_neo.local_db import server
from mac_neo.local_db.home import Home
from mac_neo.service.batch.rows import Row, key_of
from mac_neo.spelling import REPLACE, read_in
from mac_neo.store.results.catalog import find_result


@dataclass(frozen=True)
class Source:
    """Where the batch's own process found Neo4j."""

    uri: str
    username: str
    database: str | None
    home: str | None  # of the embedded server, whose private password file a worker on this machine can read

    @classmethod
    def of(cls, db: Database) -> "Source":
        home = None if os.environ.get("NEO4J_URI") else str(Home.at().folder)
        username = os.environ.get("NEO4J_USERNAME") or server.USERNAME
        return cls(str(db.connection.uri), username, db.connection.database, home)


@dataclass(frozen=True)
class Plan:
    """What to do with each answer."""

    source: Source
    save: bool
    replace: bool
    limit: int | None  # the partitions to list, or None to write nothing
    links: bool = True


class Done(NamedTuple):
    searched: bool  # false when the result was saved already
    complete: bool
    may_leave_gaps: bool  # whether it can be incomplete whatever the budget
    found: bool  # whether there is a community
    line: str | None


_opened: dict[Source, Database] = {}
_opening = threading.Lock()


def database_at(source: Source) -> Database:
    """One connection for each process. A worker's own NEO4J_URI wins: it may see another network."""
    with _opening:
        if source not in _opened:
            _opened[source] = _connect(source)
        return _opened[source]


def check_source(source: Source) -> None:
    try:
        database_at(source)
    except DatabaseError as error:
        raise DatabaseError(
            f"A worker on {socket.gethostname()} cannot use Neo4j. It is sent no password, so start it with "
            f"NEO4J_PASSWORD set. {error}"
        ) from None


def run_row(row: Row, plan: Plan) -> Done | MacNeoError:
    """A failure is returned, not raised: Dask would log it with the job's arguments."""
    try:
        return _run(database_at(plan.source), row, plan)
    except MacNeoError as error:
        return error
    except Exception as error:
        return MacNeoError(f"The search failed unexpectedly: {error!r:.200}")


@read_in("batch")
def _run(db: Database, row: Row, plan: Plan) -> Done:
    answer = _saved_answer(db, row) if plan.save and not plan.replace else None
    searched = answer is None
    if answer is None:
        budget = row.form.model_dump(include={"seconds", "memory"}, exclude_none=True)
        answer = db.search(**row.form.keywords(), **budget, threads=1)
        if plan.save:
            db.save(answer, row.name, replace=plan.replace, links=plan.links)
    line = None if plan.limit is None else json.dumps({"name": row.name} | answer.to_dict(plan.limit))
    return Done(searched, answer.complete, answer.question.may_leave_gaps, answer.reason is None, line)


def _saved_answer(db: Database, row: Row) -> Answer | None:
    """Saved by an earlier run, or by a worker that died before it could say so."""
    if find_result(db.connection, row.name) is None:
        return None
    answer = db.result(row.name, check=False)
    if not asks(db, row, key_of(answer.question.to_dict())):
        raise InputError(
            f"The result {row.name!r} answers another question. Rename the row, or {REPLACE.set_to(True)}."
        )
    return answer


def asks(db: Database, row: Row, key: str) -> bool:
    """Whether the row's question has this key. An answer has ids where a row may have names, and no 30km."""
    try:
        return key == row.key or key == key_of(in_own_terms(db.connection, row.form.question()).to_dict())
    except InputError:
        return False


def _connect(source: Source) -> Database:
    uri, password = os.environ.get("NEO4J_URI") or source.uri, os.environ.get("NEO4J_PASSWORD")
    username = os.environ.get("NEO4J_USERNAME") or source.username
    if source.home and (embedded := server.status(source.home)).uri == source.uri:
        uri, username, password = source.uri, embedded.username, embedded.password
    return connect(uri, auth=(username, password) if password else None, database=source.database)
