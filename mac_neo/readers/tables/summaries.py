"""Drops the rows that close a table and are not its data: totals, averages and footnotes."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import numeric
from mac_neo.readers.tables.ids import NO_IDS
from mac_neo.readers.tables.table import TEXT, Table, mask, text_array

_WHOSE = "grand|team|league|lg|class|season|squad|club|group|overall|opponents?|all|column|department"
_FIGURE = r"(sub-?)?totals?|sum|averages?|avg\.?|mean|median|gesamt|summe|totale|moyenne"
_FIGURE += "|durchschnitt|mittelwert|promedio|gemiddelde|totaal|points possible"
SUMMARY = rf"(?i)^(({_WHOSE}) )?({_FIGURE})( (of|for|per|across) .*| \(.*\)| scores?| marks?| points)?:?$"
_AFTER_SUMMARY = (
    r"(?i)(min|max)(imum)?|count|n|st(andar)?d\.?( ?dev\w*)?|sd|opponents?|range|mode|highest|lowest"
)
_FOOTNOTE = r"(?s)[*†].*|.*\w: .*|(\S+\s+){5}.*"
_MOST_ROWS = 12
BY_HAND = 10_000  # rows: longer tables are not made by hand


def without_summaries(
    table: Table, reading: Reading, users: pa.Array = NO_IDS, *, is_pairs: bool = False
) -> Table:
    """A row stays if it is called like one of the `users`, or if it is a pair of two names."""
    if len(table) < 3 or not table.has_header or table.unit not in ("line", "row"):
        return table
    start = max(2, len(table) - _MOST_ROWS)
    last = table.part(slice(start, None))
    rows = list(zip(*(last.texts(column).to_pylist() for column in last.columns)))
    labels = [_label(row) for row in rows]
    is_note = [
        sum(map(bool, row)) == 1 < len(row) and bool(re.fullmatch(_FOOTNOTE, row[0] or "")) for row in rows
    ]
    is_summary = [bool(re.match(SUMMARY, label)) or (label == "Team" and not is_pairs) for label in labels]
    firsts = text_array(next(filter(None, row), None) for row in rows)
    named = set(users.filter(pc.is_in(users, pa.concat_arrays([firsts, text_array(labels)]))).to_pylist())
    end = len(rows)
    for at in reversed(range(len(rows))):
        if {firsts[at].as_py(), labels[at]} & named or (
            is_pairs and sum(map(numeric.is_word, filter(None, rows[at]))) > 1
        ):
            break
        if is_note[at] or is_summary[at] or (at + 1 == end and _sums_those_above(table, start + at, reading)):
            end = at
        elif not re.fullmatch(_AFTER_SUMMARY, labels[at]):  # on its own, `Max` is somebody
            break
    if end == len(rows):
        return table
    kept = table.head(start + end)
    first = next(iter(kept.columns.values()))
    if (
        first.type == TEXT
        and (subtotals := mask(pc.match_substring_regex(first, r"(?i)( |^sub-?)totals?:?$"))).any()
    ):
        kept = kept.take(np.flatnonzero(~subtotals))
    reading.count("rows of totals skipped", len(table) - len(kept))
    reading.warn(
        f"{last.where(end)}: skipped {quoted(labels[end] or 'the last row')}"
        + (f" and {len(table) - len(kept) - 1} more" if len(table) - len(kept) > 1 else "")
        + " as a row of totals or notes. If it is data, move it up."
    )
    return kept


def _label(row: tuple[str | None, ...]) -> str:
    """The first word of a row. After an id, a bare `Average` is somebody's grade."""
    cells = [cell for cell in row if cell]
    at = next((at for at, cell in enumerate(cells) if numeric.is_word(cell)), None)
    return "" if at is None or (at and " " not in cells[at]) else cells[at]


def _sums_those_above(table: Table, row: int, reading: Reading) -> bool:
    """Whatever it is called. In one column, or under a few rows, that may be chance."""
    first = table.part(slice(row, row + 1)).texts(next(iter(table.columns)))[0].as_py()
    if row > BY_HAND or (first and (row < 4 or not numeric.is_word(first))):
        return False
    sums = others = 0
    for column in list(table.columns)[1:50]:
        try:
            *above, own = np.nan_to_num(numeric.parse(table.head(row + 1), column, reading.quiet())[0])
        except InputError:  # told when the column is read
            continue
        if np.count_nonzero(above) > 1:
            is_sum = bool(own) and abs(sum(map(float, above)) / float(own) - 1) < 1e-6
            sums, others = sums + is_sum, others + (not is_sum)
    return sums >= max(others, 2 if first else 1)
