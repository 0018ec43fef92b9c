"""What every format is read into: named columns that remember where each row came from."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Columns, quoted
from mac_neo.readers.tables import names
from mac_neo.spelling import Spelling

TEXT = pa.large_string()


@dataclass
class Table:
    """Columns of text, numbers or lists, with null in empty cells."""

    name: str
    columns: dict[str, pa.Array]
    lines: np.ndarray
    unit: str = "line"  # what `lines` counts
    has_header: bool = True
    has_guessed_header: bool = False  # whether that, or that it has none, was guessed
    delimiter: str = ""
    directed: bool | None = None  # whether rows are arcs, if the format tells
    crs: str = ""  # of its coordinates, if the file declares one
    key: str | None = None  # the column of ids, if the format tells
    text_only: tuple[str, ...] = ()  # columns that are declared as text, whatever they look like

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

    def named(self, column: str, option: Spelling) -> str:
        """The column that an option names."""
        found = column if column in self.columns else self.find([names.plain(str(column))])
        if found is None:
            raise InputError(
                f"{self.name} has no column {quoted(column)}. Give {option} one of {quoted(*self.columns)}."
            )
        return found

    def all_named(self, columns: Columns) -> list[str] | None:
        """The columns that a flag lists by name or by number, if the table has them all."""
        if isinstance(columns, str):
            columns = self._parted(columns)
        numbered = {str(number): column for number, column in enumerate(self.columns, 1)}
        found = [
            name if name in self.columns else self.find([names.plain(name)]) or numbered.get(name.strip())
            for name in map(str, columns)
        ]
        return None if None in found else list(map(str, found))

    def _parted(self, text: str) -> list[str]:
        """The names between commas. A heading may hold commas itself."""
        parts, found = text.split(",", 2 * len(self.columns) + 20), []
        while parts:
            size = next(
                (size for size in range(len(parts), 1, -1) if ",".join(parts[:size]) in self.columns), 1
            )
            found.append(",".join(parts[:size]))
            parts = parts[size:]
        return found

    def each_named(self, columns: Columns | None, option: Spelling) -> list[str]:
        """Like `all_named`, for a flag that must be obeyed. Each of a list's items may hold several names."""
        found: list[str] = []
        for given in map(str, [columns] if isinstance(columns, str) else columns or []):
            lacking = next((name for name in self._parted(given) if not self.all_named([name])), given)
            found += self.all_named(given) or [self.named(lacking, option)]
        return found

    def sample(self, column: str) -> pa.Array:
        """The first few hundred values of a column, as text."""
        values = self.columns[column]
        first = values[:200].drop_null() if values[:200].null_count < 100 else values.drop_null()[:200]
        return replace(self, columns={column: first}).texts(column)

    def without(self, *columns: str | None) -> "Table":
        return replace(
            self, columns={name: self.columns[name] for name in self.columns if name not in columns}
        )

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

    def head(self, rows: int) -> "Table":
        return self.part(slice(rows))

    def part(self, rows: slice) -> "Table":
        """Like `take`, and copies nothing."""
        columns = {column: values[rows] for column, values in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def renamed(self, new_names: Sequence[str]) -> "Table":
        """The table with names for its first columns."""
        headings = [*new_names, *list(self.columns)[len(new_names) :]]
        return replace(self, columns=dict(zip(headings, self.columns.values())))


@dataclass
class Rows:
    """Rows of text cells, as a delimited file or a sheet holds them."""

    name: str
    cells: pa.Array  # a list of cells a row
    lines: np.ndarray
    unit: str = "line"
    delimiter: str = ""
    comments: list[list[str]] = field(default_factory=list)  # those above the first row, split like rows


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


def distinct_headings(headings: Sequence[str], where: str, *, of_pairs: bool = False) -> list[str]:
    """Column names, with `column3` for a third column that has none. The ends of pairs may share one."""
    filled = [" ".join(heading.split()) or f"column{number}" for number, heading in enumerate(headings, 1)]
    seen: set[str] = set()
    for number, heading in enumerate(filled):
        if heading in seen and of_pairs and not names.is_cost(heading):
            filled[number] = heading = f"{heading} 2"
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
    if isinstance(value, str) and value.isascii():
        return value or None
    if isinstance(value, float):
        return None if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, bytes):
        return _from_bytes(value) or None
    if hasattr(value, "wkb_hex"):  # one of shapely's shapes
        return value.wkb_hex
    return None if value is None else str(value).encode(errors="replace").decode() or None


def _from_bytes(value: bytes) -> str:
    """Older writers of Parquet store text as bytes. Other bytes, such as shapes, are shown in hex."""
    text = value.decode(errors="replace")
    return (
        text
        if "\ufffd" not in text and "".join(text.split()).isprintable() and "\0" not in text
        else value.hex()
    )


def _column(values: Any) -> pa.Array:
    if isinstance(values, np.ndarray):
        values = pa.array(values)
    if not isinstance(values, pa.Array):
        return _from_python(values)
    if isinstance(values, pa.ExtensionArray) and values.type.extension_name != "arrow.uuid":
        values = values.storage
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if values.type == pa.float32():  # by way of its shortest decimal, or 4.1 would be 4.0999999
        values = values.cast(TEXT).cast(pa.float64())
    if pa.types.is_floating(values.type):
        return pc.if_else(pc.is_nan(values.cast(pa.float64())), None, values.cast(pa.float64()))
    if pa.types.is_integer(values.type):
        return values
    if pa.types.is_string(values.type) or values.type == TEXT:
        return pc.if_else(pc.equal(values, ""), None, values.cast(TEXT))
    if getattr(values.type, "unit", "") == "ns" and not pa.types.is_duration(values.type):
        return pc.replace_substring_regex(values.cast(TEXT), r"\.0{9}|(\.\d{6})000", r"\1")
    if getattr(values.type, "unit", "") == "ns":  # Python's own types have no nanoseconds
        values = values.cast(pa.duration("us"), safe=False)
    return _from_python(values.to_pylist())


def _from_python(values: Sequence[Any]) -> pa.Array:
    """Numbers stay numbers, so that no decimal mark has to be guessed."""
    kinds = set(map(type, values)) - {type(None)}
    if np.float32 in kinds:
        return _from_python([float(str(each)) if isinstance(each, np.float32) else each for each in values])
    sequences = (list, tuple, set, frozenset, np.ndarray)
    if (others := [kind for kind in kinds if not issubclass(kind, float)]) and all(
        issubclass(kind, sequences) for kind in others
    ):
        lists = [_texts(value) if isinstance(value, sequences) else None for value in values]
        return pa.array(lists, pa.list_(TEXT))
    if (
        kinds
        and bool not in kinds
        and all(issubclass(kind, int | float | Decimal | np.number) for kind in kinds)
    ):
        is_exact = (value is None or isinstance(value, float) or abs(int(value)) < 2**53 for value in values)
        with suppress(ValueError, OverflowError, TypeError):
            if all(is_exact):  # longer numbers are ids, whose every digit counts
                return _column(np.array([np.nan if value is None else float(value) for value in values]))
    return text_array(values)


def _texts(values: Iterable[Any]) -> list[str]:
    return [text for value in values if (text := _text(value))]
