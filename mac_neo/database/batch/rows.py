"""Reads a batch's file. A fault in the header refuses the file; a fault in a row fails only that row."""

import ast
import csv
import hashlib
import io
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from mac_neo.database.forms import RowForm
from mac_neo.engine.budget import Budget
from mac_neo.engine.question import OPTIONS
from mac_neo.engine.question.option import as_json
from mac_neo.errors import InputError, MacNeoError
from mac_neo.store.results.catalog import check_tags

LISTS = [name for name, option in OPTIONS.items() if option.many] + ["tag"]
NUMBERS = ["seconds", "memory"] + [
    name
    for name, option in OPTIONS.items()
    if not option.many and {int, float} & {option.takes, *get_args(option.takes)}
]
SWITCHES = [name for name, option in OPTIONS.items() if option.takes is bool]
TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Stored names are made from these, so a later release must not change them.
KEYED = ("dataset", "query", "k", "t", "top", "ranges", "where", "scale", "invert", "algorithm", "cohesion")
SYNONYMS = {
    "q": "query",
    "id": "query",
    "user": "query",
    "w": "weights",
    "weight": "weights",
    "lambda": "lam",
}


@dataclass(frozen=True)
class Row:
    line: int
    name: str
    form: RowForm
    key: str  # equal for equal questions


@dataclass(frozen=True)
class Failure:
    line: int
    name: str | None
    error: MacNeoError


class Rows:
    """Iterate for each row, or its failure. `defaults` stand in for absent columns and empty cells."""

    def __init__(self, path: Path, defaults: Mapping[str, Any], encoding: str | None = None) -> None:
        from mac_neo.readers.files.decoding import to_utf8
        from mac_neo.readers.files.unpacking import read_bytes
        from mac_neo.readers.reading import Reading

        reading = Reading(encoding=encoding)
        text = to_utf8(read_bytes(path), str(path), reading).decode()
        self.warnings = reading.warnings
        self._stem, self._defaults = path.name.partition(".")[0], defaults
        self._delimiter, self._records = _split(text, path)
        _, header = self._records.pop(0)
        self._columns = [SYNONYMS.get(cell.lower(), cell.lower()) for cell in header]
        self._check_header(path)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Row | Failure]:
        for line, cells in self._records:
            given = {column: cell for column, cell in zip(self._columns, cells) if column and cell}
            try:
                if any(cells[len(self._columns) :]):
                    raise InputError(f"It has too many cells. Quote those that hold {self._delimiter!r}.")
                yield self._row(line, given)
            except InputError as error:
                yield Failure(line, given.get("name"), error)

    def values_of(self, column: str) -> set[Any]:
        """Those that the column or its flag gives, unchecked."""
        cells = (dict(zip(self._columns, cells)).get(column) for _, cells in self._records)
        return {cell or self._defaults.get(column) for cell in cells} - {None}

    def _check_header(self, path: Path) -> None:
        named = [column for column in self._columns if column]
        try:
            RowForm.check_names(named)
        except InputError as error:
            raise InputError(f"The first line of {path} must name its columns. {error}") from None
        if repeated := [column for column in named if named.count(column) > 1]:
            raise InputError(f"{path} has two columns for {repeated[0]}. Keep one.")
        given = {*named, *self._defaults}
        for needed, field in RowForm.model_fields.items():
            is_needed = field.is_required() or (needed == "query" and "size" not in given)
            if is_needed and needed not in given:
                raise InputError(f"{path} has no column {needed!r}. Add it, or give its flag for all rows.")

    def _row(self, line: int, given: dict[str, str]) -> Row:
        values: dict[str, Any] = {**self._defaults, **given}
        values |= {column: as_list(given[column]) for column in LISTS if column in given}
        values["tag"] = [*self._defaults.get("tag", ()), *(values["tag"] if "tag" in given else ())]
        values |= {column: self._number(given[column]) for column in NUMBERS if column in given}
        values |= {name: TRUTHS.get(given[name].lower(), given[name]) for name in SWITCHES if name in given}
        return row_of(line, values, self._stem)

    def _number(self, cell: str) -> Any:
        """What is no number stays text, for the form to refuse. Where ; parts the cells, 1,5 is 1.5."""
        with suppress(ValueError):
            number = float(cell.replace(",", ".") if self._delimiter == ";" else cell)
            return int(number) if number.is_integer() else number
        return as_list(cell) if cell.startswith("[") else cell


def row_of(line: int, values: Mapping[str, Any], stem: str) -> Row:
    form = RowForm.read(values)
    Budget(form.seconds, form.memory)
    check_tags(form.tag)
    question = form.question()
    key = key_of(question.to_dict() | ({"t": [question.t, question.unit]} if question.unit else {}))
    return Row(line, form.name or f"{stem}-{key}", form, key)


def key_of(answer: Mapping[str, Any]) -> str:
    """A digest of the question in an answer's JSON. Options outside KEYED count only if they are used."""
    parts = [answer[name] for name in KEYED]
    for name, option in sorted(OPTIONS.items()):
        default = as_json(option.default)
        if option.attribute not in KEYED and answer.get(name, default) != default:
            parts.append({name: answer[name]})
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:12]


def _split(text: str, path: Path) -> tuple[str, list[tuple[int, list[str]]]]:
    """The delimiter, and the cells of each row that has any, with the line on which it starts."""
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    header = re.match(r"[^\r\n]*", text.lstrip())
    delimiter = declared[1] if declared else max(",;\t|", key=(header[0] if header else "").count)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    records, line = [], 1
    while True:
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            break
        except csv.Error:
            raise InputError(f"{path}, line {line}: a quoted cell does not end properly. Close it.") from None
        if any(cells) and not (declared and line == 1):
            records.append((line, cells))
        line = reader.line_num + 1
    if not records:
        raise InputError(f"{path} is empty. Give a header such as `query,k`, and one search on each line.")
    return delimiter, records


def as_list(cell: str) -> Any:
    """Items parted by semicolons, or a list or a mapping as JSON or Python writes it."""
    if cell.startswith(("[", "{")):
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                return parse(cell)
    return [item.strip() for item in cell.split(";") if item.strip()]
