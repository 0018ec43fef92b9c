"""Keeps the rows that pass the tests of `friend_filter`, in the language of a question's filters."""

import numpy as np
import pyarrow as pa

from mac_neo.engine.filters import text_warnings, texts_in, wanted_texts
from mac_neo.engine.language.evaluate import passes
from mac_neo.engine.language.meaning import Held, as_written, meaning_of
from mac_neo.engine.language.tree import derived_in, names_in
from mac_neo.engine.properties import object_array
from mac_neo.errors import InputError
from mac_neo.network import as_days
from mac_neo.readers.reading import Reading, as_texts, quoted
from mac_neo.readers.tables.cells import read_cells
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing


class TableCatalogue:
    """A table's columns, each read when it is first asked about."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.reading, self.owner = table, reading.quiet(), table.name
        self._written = {as_written(name): name for name in table.columns}
        self._read: dict[str, np.ndarray] = {}

    def names(self) -> list[str]:
        return list(self.table.columns)

    def source_of(self, name: str) -> str:
        return name if name in self.table.columns else self._written[name]

    def column(self, name: str) -> np.ndarray:
        if name not in self.table.columns:
            return object_array(self.table.texts(self._written[name]).to_pylist())
        if name not in self._read:
            cells = read_cells(self.table, name, self.reading)
            if cells.dates is not None:
                self._read[name] = as_days(cells.dates)
            elif cells.numbers is not None:
                self._read[name] = cells.numbers
            else:
                self._read[name] = object_array(self.table.columns[name].to_pylist())
        return self._read[name]

    def holds(self, name: str, kind: Held) -> bool:
        if name not in self.table.columns:
            return name in self._written and kind in ("text", "value")
        if kind == "value":
            return True
        values = self.column(name)
        if values.dtype == object:
            return kind == ("list" if pa.types.is_nested(self.table.columns[name].type) else "text")
        return kind == "number" or (kind == "amount" and not np.isin(values[~np.isnan(values)], (0, 1)).all())


class RowFilter:
    """Each test holds in whichever tables have its columns."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.texts = reading, as_texts(reading.friend_filter)
        self._used: set[str] = set()
        self._errors: dict[str, InputError] = {}

    def passing(self, table: Table, role: str = "friends") -> np.ndarray:
        kept, catalogue = np.ones(len(table), bool), TableCatalogue(table, self.reading)
        for text in self.texts:
            try:
                test = meaning_of(text, catalogue)
            except InputError as error:
                self._errors[text] = error
                continue
            if derived_in(test):
                raise InputError(
                    f"{storing('friend_filter')} tests a row's own columns, so it has no "
                    f"{quoted(*derived_in(test))}."
                )
            self._used.add(text)
            columns = {name: catalogue.column(name) for name in names_in(test)}
            kept &= passes(test, columns, len(table))
            if role == "friends":
                self.reading.took(role, "tested", (catalogue.source_of(name) for name in columns))
            wanted = wanted_texts({text: test})
            seen = {name: texts_in(columns[name]) for name in wanted}
            for warning in text_warnings({name: set(own) - seen[name] for name, own in wanted.items()}, seen):
                self.reading.warn(f"{table.name}: {warning}")
        if len(table) and not kept.any():
            raise InputError(
                f"No row of {table.name} passes {quoted(*self.texts)}. Change {storing('friend_filter')}."
            )
        self.reading.count("rows that fail --friend-filter", (~kept).sum())
        return kept

    def check_all_were_used(self) -> None:
        for text in self.texts:
            if text not in self._used:
                cause = str(self._errors.get(text, "no file has rows to test.")).replace(
                    "No user of", "No row of"
                )
                raise InputError(f"{storing('friend_filter').set_to(text)}: {cause}")
