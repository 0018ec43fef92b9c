"""What every format is read into: named columns that remember where each row came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import quoted
from mac_neo.readers.tables import names

TEXT = pa.large_string()


@dataclass
class Table:
    """Columns of text, numbers or lists, with null in empty cells."""

    name: str
    columns: dict[str, pa.Array]
    lines: np.ndarray
    unit: str = "line"  # what `lines` counts
    has_header: bool = True
    delimiter: str = ""
    directed: bool | None = None  # whether rows are arcs, if the format tells

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: Any) -> str:
        return f"{self.name}, {self.unit} {self.lines[row]}"

    def refuse(self, row: Any, problem: str) -> NoReturn:
        raise InputError(f"{self.where(row)}: {problem}")

    def find(self, synonyms: Iterable[str], besides: Iterable[str | None] = ()) -> str | None:
        """The column that has the earliest of the names."""
        own = {names.plain(column): column for column in reversed(self.columns) if column not in besides}
        return next((own[name] for name in synonyms if name in own), None)

    def named(self, column: str, flag: str) -> str:
        """The column that a flag names."""
        found = column if column in self.columns else self.find([names.plain(str(column))])
        if found is None:
            raise InputError(
                f"{self.name} has no column {quoted(column)}. Give {flag} one of {quoted(*self.columns)}."
            )
        return found

    def texts(self, column: str) -> pa.Array:
        values = self.columns[column]
        if values.type == TEXT:
            return values
        if pa.types.is_floating(values.type):  # arrow would write 1e+15 for a whole number
            whole = pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 2.0**63))
            return pc.if_else(whole, values.cast(pa.int64(), safe=False).cast(TEXT), values.cast(TEXT))
        return text_array(values.to_pylist()) if pa.types.is_nested(values.type) else values.cast(TEXT)

    def ids(self, column: str) -> pa.Array:
        """A column of ids, none of which may be missing."""
        ids = self.texts(column)
        if ids.null_count:
            self.refuse(
                mask(ids.is_null()).argmax(), f"{quoted(column)} is empty. Fill it in or drop the row."
            )
        return ids

    def take(self, rows: np.ndarray) -> "Table":
        columns = {column: values.take(rows) for column, values in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def renamed(self, new_names: Sequence[str]) -> "Table":
        """The table with names for its first columns."""
        headings = [*new_names, *list(self.columns)[len(new_names) :]]
        return replace(self, columns=dict(zip(headings, self.columns.values())))


@dataclass
class Content:
    """A file's main table and, if the file is a whole graph, the table of its nodes."""

    table: Table
    nodes: Table | None = None


def make_table(name: str, columns: Mapping[str, Any], unit: str = "row") -> Table:
    """A table of arrow arrays, numpy arrays or lists of Python values, all of one length."""
    arrays = {column: _column(values) for column, values in columns.items()}
    return Table(name, arrays, np.arange(max(map(len, arrays.values()), default=0)) + 1, unit)


def from_records(name: str, fixed: dict[str, Any], records: Sequence[Mapping], unit: str) -> Table:
    """A table of the fixed columns, and one more for each key of the records."""
    keys = dict.fromkeys(key for record in records for key in record if key not in fixed)
    check_cells(len(keys) * len(records), sum(map(len, records)), name)
    return make_table(name, {str(key): [each.get(key) for each in records] for key in keys} | fixed, unit)


def check_cells(cells: int, filled: int, name: str) -> None:
    """Refuse a few cells that would spread into a huge table."""
    if cells > max(5_000_000, 100 * filled):
        raise InputError(f"{name} has so many columns that it is over 99% empty. Drop the unused ones.")


def distinct_headings(headings: Sequence[str], where: str) -> list[str]:
    """Column names, with `column3` for a third column that has none."""
    filled = [" ".join(heading.split()) or f"column{number}" for number, heading in enumerate(headings, 1)]
    seen: set[str] = set()
    for heading in filled:
        if heading in seen:
            raise InputError(f"{where}: two columns are called {quoted(heading)}. Rename one.")
        seen.add(heading)
    return filled


def text_array(values: Iterable[Any]) -> pa.Array:
    """Python values as text, with null for None, NaN and the empty text."""
    return pa.array([_text(value) for value in values], TEXT)


def mask(booleans: pa.Array) -> np.ndarray:
    """Arrow's booleans as numpy's, null being false."""
    return booleans.fill_null(False).to_numpy(zero_copy_only=False)


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return None if value != value else repr(float(value)).removesuffix(".0")
    return None if value is None else str(value).encode(errors="replace").decode() or None


def _column(values: Any) -> pa.Array:
    if isinstance(values, np.ndarray):
        values = pa.array(values)
    if not isinstance(values, pa.Array):
        sequences = (list, tuple, set, frozenset, np.ndarray)
        filled = [value for value in values if value is not None and not isinstance(value, float)]
        if filled and all(isinstance(value, sequences) for value in filled):
            lists = [_texts(value) if isinstance(value, sequences) else None for value in values]
            return pa.array(lists, pa.list_(TEXT))
        return text_array(values)
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_floating(values.type):
        return pc.if_else(pc.is_nan(values.cast(pa.float64())), None, values.cast(pa.float64()))
    if pa.types.is_integer(values.type):
        return values
    if pa.types.is_string(values.type) or values.type == TEXT:
        return pc.if_else(pc.equal(values, ""), None, values.cast(TEXT))
    return _column(values.to_pylist())


def _texts(values: Iterable[Any]) -> list[str]:
    return [text for value in values if (text := _text(value))]
