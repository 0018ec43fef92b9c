"""Measures, on a table's first rows, which of its columns name users, and how their cells are parted."""

import re
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.people.splitting import SPACES, WHOLE, flagged_mark, items_in, marks_to_try
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.ends import named_pairs
from mac_neo.readers.tables.table import TEXT, Table

_ENOUGH = 0.3  # of the items: many who are named may have no row
_LONGEST_CELL = 300  # characters: the start of a long list tells enough


class Evidence:
    """The users are those of the users file, and the values of whichever column is tried as the rows' own."""

    def __init__(self, table: Table, known: pa.Array, separator: str | None = None) -> None:
        self.table, self.known = table, known
        self._told = None if separator is None else flagged_mark(separator)
        self.cells = {column: self._first_cells(column) for column in table.columns}
        self._users: dict[str | None, set[str]] = {}

    def _first_cells(self, column: str) -> list[str]:
        values = self.table.columns[column]
        if pa.types.is_nested(values.type):
            return [";".join(map(str, items[:200])) for items in values[:200].to_pylist() if items]
        return [cell[:_LONGEST_CELL] for cell in self.table.sample(column).to_pylist()]

    def is_nested(self, column: str) -> bool:
        return bool(pa.types.is_nested(self.table.columns[column].type))

    def is_words(self, column: str) -> bool:
        return any(map(numeric.is_word, self.cells[column])) and not self.is_dates(column)

    def is_dates(self, column: str) -> bool:
        return 2 * sum(map(looks_like_a_date, self.cells[column])) > len(self.cells[column])

    def may_be_lists(self, column: str) -> bool:
        return self.is_nested(column) or any(re.search(r"[,;|\n /]|^\[", cell) for cell in self.cells[column])

    @cached_property
    def _items(self) -> pa.Array:
        """All that the first cells could name, however they are parted."""
        cells = {cell for some in self.cells.values() for cell in some}
        marks = [*marks_to_try([]), self._told or WHOLE]
        return pa.array(
            cells | {item for cell in cells for mark in marks for item in items_in(cell, mark)}, TEXT
        )

    def users(self, owner: str | None) -> set[str]:
        """Those among `_items`. It takes one pass, since a set of all users could be huge."""
        if owner not in self._users:
            ids = self.known if owner is None else self.table.texts(owner)
            found = set(pc.unique(ids.filter(pc.is_in(ids, self._items))).to_pylist())
            self._users[owner] = found | self.users(None) if owner and self.is_known(owner) else found
        return self._users[owner]

    def is_known(self, column: str) -> bool:
        """Whether it names those of the users file. Many of a survey's own names may be misspelt."""
        return self.share(column, None) >= (0.1 if names.is_person(column) else 0.5)

    def share(self, column: str, owner: str | None, mark: str = WHOLE) -> float:
        """How much of what a column names is users."""
        items = [item for cell in self.cells[column] for item in items_in(cell, mark)]
        items = [item for item in items if item.lower() not in numeric.MISSING]
        return sum(map(self.users(owner).__contains__, items)) / max(len(items), 1)

    def mark(self, column: str, owner: str | None, *, is_list: bool = False, is_end: bool = False) -> str:
        """WHOLE, unless a flag names one, parting the cells yields more users, or they plainly are lists.

        `is_list` says that they are, and `is_end` that they name friends.
        """
        cells, users = self.cells[column], self.users(owner)
        if self.is_nested(column):
            return ";"
        if self._told is not None:
            return self._told
        marks = marks_to_try([*self.cells.get(owner or "", ()), *self.known[:200].to_pylist()])
        marked = {cell for cell in cells if re.search(marks[0], cell) or cell.startswith("[")}
        is_named = names.plain(column) in names.FRIEND_LIST
        if marked or (named_pairs(self.table) and not is_named and not is_list):
            marks = [mark for mark in marks if mark != SPACES]
        if not self.may_be_lists(column):
            return marks[0] if is_list else WHOLE
        found = {
            mark: sum(item in users for cell in cells for item in items_in(cell, mark))
            for mark in (WHOLE, *marks)
        }
        best = max(found, key=found.__getitem__)
        if best != WHOLE and self.share(column, owner, best) >= _ENOUGH:
            return best
        if is_list and SPACES in marks:
            return SPACES
        # A comma may be part of a name, as in `Ray, Bob`.
        is_plain = is_end and any(re.search(r"[;\n]|@.*,.*@|^\[.*\]$", cell) for cell in marked)
        are_lists = is_list or is_plain or (is_named and marked)
        return (best or marks[0]) if are_lists and not users & marked else WHOLE

    def is_copy(self, column: str, owner: str) -> bool:
        first = self.table.head(200)
        return bool(
            pc.equal(first.texts(column), first.texts(owner)).true_count > len(self.cells[column]) / 2
        )

    def is_distinct(self, column: str) -> bool:
        return len(set(self.cells[column])) >= 0.9 * min(len(self.table), 200)
