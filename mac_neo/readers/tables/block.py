"""Finds where a table lies among the rows of a file: under titles, and beside notes."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.numeric import is_number, is_word
from mac_neo.readers.tables.table import Table, mask

_MAX_TITLES = 20


def first_row(top: list[list[str]], delimiter: str) -> int:
    """How many of a file's first rows stand above its table."""
    named = _row_of_known_names(top)
    return (_row_over_numbers(top) or _lone_cells(top, delimiter)) if named is None else named


def _row_of_known_names(top: list[list[str]]) -> int | None:
    for number, row in enumerate(top[:_MAX_TITLES]):
        if sum(len(cell) > 1 and names.is_known(cell) for cell in row) < 2 or any(map(is_number, row)):
            continue
        first = next(filter(None, row))
        if not any(first in other for other in top if other != row):
            only_titles = all(
                len(title) != len(row) or not any(map(is_number, title)) for title in top[:number]
            )
            return number if only_titles else None
    return None


def _row_over_numbers(top: list[list[str]]) -> int:
    """The first row that reaches across the table, if it is words over a column of numbers. Else 0."""
    wide = [row for row in top if sum(map(bool, row)) > 1]
    counts = Counter(column for row in wide for column, cell in enumerate(row) if cell)
    solid = sorted(column for column, count in counts.items() if count > len(wide) / 2)
    cells = [[row[column] if column < len(row) else "" for column in solid] for row in top]
    # The first heading is often left out, as by pandas.
    number = next((number for number, row in enumerate(cells[:_MAX_TITLES]) if all(row[1:]) and any(row)), 0)
    columns = zip(*cells[number + 1 :])
    over_numbers = any(any(map(is_number, column)) and not any(map(is_word, column)) for column in columns)
    return number if over_numbers and all(is_word(cell) for cell in cells[number] if cell) else 0


def _lone_cells(top: list[list[str]], delimiter: str) -> int:
    widths = Counter(len(row) for row in top if sum(map(bool, row)) > 1)
    width = max(widths, key=lambda width: (widths[width], -width), default=0)
    for number, row in enumerate(top[:_MAX_TITLES] if width else []):
        sentence = delimiter == " " and len(row) > width and all(map(is_word, row[:2]))
        # One cell is no title if it reaches the last column, as in pandas's `,score`.
        lone = sum(map(bool, row)) == 1 and len(row) < width and not names.is_known(row[0])
        is_an_id = bool(re.fullmatch(r"[^\W\d]?\d+", row[0])) and all(
            other[0][-1:].isdigit() for other in top
        )
        fact = row[0].endswith(":") and not top[-1][0].endswith(":")  # such as `Class:,5b`
        if is_an_id or not (lone or sentence or fact):
            return number
    return 0


def without_notes(table: Table, headings: list[str], reading: Reading) -> tuple[Table, list[str]]:
    """Drop what an empty column parts from the table, unless its rows are the table's."""
    heading_of = dict(zip(table.columns, [*headings, *[""] * len(table.columns)]))
    filled = {column: len(table) - values.null_count for column, values in table.columns.items()}
    runs = groupby(table.columns, lambda column: bool(heading_of[column] or filled[column]))
    blocks = [list(columns) for is_used, columns in runs if is_used]
    if len(blocks) < 2:
        return table, headings
    main = max(blocks, key=lambda block: sum(filled[column] for column in block))
    own, notes = _filled_rows(table, main), []
    for block in blocks:
        rows = _filled_rows(table, block)
        is_sparse = (rows & own).sum() < 0.9 * own.sum()
        if blocks.index(block) < blocks.index(main):
            notes += block if is_sparse else []
        elif (rows & ~own).any() or (is_sparse and not any(map(heading_of.get, block))):
            notes += block
    if not notes:
        return table, headings
    cells = (heading_of[column] or "".join(table.sample(column)[:1].to_pylist()) for column in notes)
    reading.warn(f"{table.name}: skipped the notes beside the table, such as {quoted(next(cells))}.")
    table = table.without(*notes)
    kept = np.flatnonzero(_filled_rows(table, list(table.columns)))
    return table.take(kept), [heading_of[column] for column in table.columns]


def _filled_rows(table: Table, columns: list[str]) -> np.ndarray:
    return np.logical_or.reduce([mask(table.columns[column].is_valid()) for column in columns])
