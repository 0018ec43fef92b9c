"""Headers of several rows: groups of columns above the names, or units and questions under them."""

import re
from collections import Counter
from itertools import accumulate, zip_longest

from mac_neo.readers.tables import names, units
from mac_neo.readers.tables.dates import looks_like_a_date
from mac_neo.readers.tables.numeric import is_number, is_word
from mac_neo.readers.tables.table import Table

MOST_ROWS = 4
_NO_NAME = re.compile(r"Unnamed: \d+(_level_\d+)?|(Open-Ended )?Response")  # pandas's and SurveyMonkey's
_TYPES = ("int", "integer", "float", "double", "number", "numeric")


def more_header_rows(first: list[str], body: Table) -> int:
    """How many of the rows under the first belong to the header. They have words where numbers follow."""
    start = body.head(200)
    rows = [
        [cell or "" for cell in row] for row in zip(*(start.texts(own).to_pylist() for own in start.columns))
    ]
    if any(map(_is_value, first)):
        return 0
    for number, row in enumerate(rows[:MOST_ROWS], 1):
        if row[0].startswith('{"ImportId"'):  # the last of Qualtrics' three
            return number
    wordy = next((number for number, row in enumerate(rows) if any(map(_is_value, row))), 0)
    if not 0 < wordy < MOST_ROWS:
        return 0
    typed = [
        column
        for column, cells in enumerate(zip(*rows[wordy:]))
        if any(map(_is_value, cells)) and all(_is_value(cell) or not is_word(cell) for cell in cells)
    ]
    return next((at for at, row in enumerate(rows[:wordy]) if not _describes(row, first, typed)), wordy)


def _is_value(cell: str) -> bool:
    return is_number(cell) or looks_like_a_date(cell)


def _describes(row: list[str], first: list[str], typed: list[int]) -> bool:
    """Whether a row is about the columns. A user's row may have words such as `absent` for numbers too."""
    words = [row[column] for column in typed if is_word(row[column])]
    named = [heading for heading in _bare(first) if heading]
    if not any(map(is_word, row)):  # nothing but marks such as `-`
        return True
    return bool(words) and (
        not row[0]
        or all(units.is_unit(word.strip("()[]")) or word.lower() in _TYPES for word in words)
        or any(len(word) > 3 and word.endswith("?") for word in words)
        or any(cell and names.plain(cell) == names.plain(heading) for cell, heading in zip(row, first))
        or (names.is_person(row[0]) and not names.is_known(first[0]))
        or len(set(named)) < len(named)
        or sum(not heading for heading in _bare(first)) > 1
    )


def headings_of(rows: list[list[str]]) -> list[str]:
    """The first row if it tells all columns apart. Else the second, with the first's groups where needed."""
    if len(rows) == 1:
        return rows[0]
    upper, lower = map(list, zip(*zip_longest(_bare(rows[0]), _bare(rows[1]), fillvalue="")))
    used = [above for above, below in zip(upper, lower) if above or below]
    if all(used) and len(set(used)) == len(used):
        return upper
    groups: list[str] = list(
        accumulate(upper, lambda before, own: own or before)
    )  # a merged cell is written once
    counts = Counter(lower)
    return [
        f"{group} {below}".strip() if below and counts[below] > 1 else below or above
        for above, group, below in zip(upper, groups, lower)
    ]


def _bare(row: list[str]) -> list[str]:
    return ["" if _NO_NAME.fullmatch(cell) else cell for cell in row]
