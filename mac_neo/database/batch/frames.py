"""A batch that Python asks: a list of questions or a frame of them, answered in order."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from mac_neo.database.batch.job import Plan, run_row
from mac_neo.database.batch.rows import LISTS, SYNONYMS, Row, as_list, row_of
from mac_neo.database.forms import RowForm
from mac_neo.database.workers.jobs import Workers
from mac_neo.engine.answer.answer import Answer
from mac_neo.errors import InputError, MacNeoError
from mac_neo.progress import Progress
from mac_neo.store.driver.connection import Connection


def answer_all(
    connection: Connection,
    questions: Any,
    defaults: Mapping[str, Any],
    plan: Plan,
    workers: Workers,
    progress: Progress,
) -> list[Answer | MacNeoError]:
    RowForm.check_names(list(defaults))
    rows = [_row(number, given, defaults) for number, given in enumerate(_records(questions))]
    first: dict[str, Row] = {}
    for number, row in enumerate(rows):
        if isinstance(row, Row) and first.setdefault(row.name, row).key != row.key:
            rows[number] = InputError(
                "Another question has this name, in an earlier row. Rename one of them."
            )
    found: dict[str, Any] = {}
    outcomes = workers.work_through(
        connection,
        partial(run_row, plan),
        first.values(),
        place="python",
        has_sizes=False,
        progress=progress,
        tick=lambda: progress("Searching", len(found) / len(first)),
    )
    for row, done in outcomes:
        found[row.name] = done if isinstance(done, MacNeoError) else done.answer
    return [found[row.name] if isinstance(row, Row) else row for row in rows]


def _records(questions: Any) -> list[Mapping[str, Any]]:
    is_frame = hasattr(type(questions), "iloc") and hasattr(questions, "columns")
    if is_frame:
        questions = questions.astype(object).where(questions.notna(), None).to_dict("records")
    records: list[Any] = list(questions) if isinstance(questions, Iterable) else [None]
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError('Give a pandas frame of questions, or a list such as [{"query": "ann", "k": 3}].')
    records = [
        {SYNONYMS.get(str(name), str(name)): value for name, value in each.items()} for each in records
    ]
    RowForm.check_names(list({name: None for record in records for name in record}))
    return records


def _row(number: int, given: Mapping[str, Any], defaults: Mapping[str, Any]) -> Row | MacNeoError:
    if given.get("query", ()) is None and all(
        given.get(name) is None for name in ("around", "near", "near_junction")
    ):
        return InputError("This question's query is missing. Give an id, or [] for a group around nobody.")
    given = {
        name: as_list(value) if name in LISTS and isinstance(value, str) else value
        for name, value in given.items()
    }
    values = {**defaults, **{name: value for name, value in given.items() if value is not None}}
    values = {name: value if name == "param" else _plain(value) for name, value in values.items()}
    if given.get("tag") is not None:  # a row's tags come beside those of all, as in a file
        values["tag"] = [
            *defaults["tag"],
            *(values["tag"] if isinstance(values["tag"], list) else [values["tag"]]),
        ]
    if isinstance(values.get("name"), int):
        values["name"] = str(values["name"])
    try:
        return row_of(number, values, "batch")
    except InputError as error:
        return error


def _plain(value: Any) -> Any:
    """As JSON would have it. A column of whole numbers is floats in pandas once a cell is empty."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set):
        return list(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
