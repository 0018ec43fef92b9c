"""Measures, on a table's first rows, which of its columns name users, and how their cells are parted."""

import re
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.people.splitting import SPACES, WHOLE, items_in, marks_to_try
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.table import TEXT, Table

_ENOUGH = 0.3  # of the items: many who are named may have no row
_LONGEST_CELL = 300  # characters: the start of a long list tells enough


class Evidence:
    """The users are those of the users file, and the values of whichever column is tried as the rows' own."""

    def __init__(self, table: Table, known: pa.Array) -> None:
        self.table, self.known = table, known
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
        marks = marks_to_try([])
        return pa.array(
            cells | {item for cell in cells for mark in marks for item in items_in(cell, mark)}, TEXT
        )

    def users(self, owner: str | None) -> set[str]:
        """Those among `_items`. It takes one pass, since a set of all users could be huge."""
        if owner not in self._users:
            ids = self.known if owner is None else self.table.texts(owner)
            found = set(pc.unique(ids.filter(pc.is_in(ids, self._items))).to_pylist())
            self._users[owner] = found if owner is None else found | self.users(None)
        return self._users[owner]

    def share(self, column: str, owner: str | None, mark: str = WHOLE) -> float:
        """How much of what a column names is users."""
        items = [item for cell in self.cells[column] for item in items_in(cell, mark)]
        items = [item for item in items if item.lower() not in numeric.MISSING]
        return sum(map(self.users(owner).__contains__, items)) / max(len(items), 1)

    def mark(self, column: str, owner: str, *, is_list: bool = False, is_end: bool = False) -> str:
        """WHOLE, unless parting the cells yields more users, or they plainly are lists."""
        cells = self.cells[column]
        if self.is_nested(column):
            return ";"
        if not self.may_be_lists(column):
            return marks_to_try(self.cells[owner])[0] if is_list else WHOLE
        marks, users = marks_to_try([*self.cells[owner], *self.known[:200].to_pylist()]), self.users(owner)
        found = {
            mark: sum(item in users for cell in cells for item in items_in(cell, mark))
            for mark in (WHOLE, *marks)
        }
        best = max(marks, key=found.__getitem__)
        if found[best] > found[WHOLE] and self.share(column, owner, best) >= _ENOUGH:
            return best
        marked = [cell for cell in cells if re.search(marks[0], cell) or cell.startswith("[")]
        if is_list and not marked and SPACES in marks:
            return SPACES
        is_list |= bool(marked) and names.plain(column) in names.FRIEND_LIST
        # A comma may be part of a name, as in `Ray, Bob`.
        is_list |= is_end and any(re.search(r"[;\n]|@.*,.*@|^\[.*\]$", cell) for cell in marked)
        return (
            (best if found[best] > found[WHOLE] else marks[0]) if is_list and not users & {*marked} else WHOLE
        )

    def is_copy(self, column: str, owner: str) -> bool:
        first = self.table.head(200)
        return bool(
            pc.equal(first.texts(column), first.texts(owner)).true_count > len(self.cells[column]) / 2
        )

    def is_distinct(self, column: str) -> bool:
        return len(set(self.cells[column])) >= 0.9 * min(len(self.table), 200)
