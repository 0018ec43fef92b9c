"""Finds the table among rows of cells: passes over titles, and takes the header if there is one."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import edge_lists, names
from mac_neo.readers.tables.header import Role, has_header
from mac_neo.readers.tables.numeric import is_number, is_word
from mac_neo.readers.tables.table import TEXT, Rows, Table, check_cells, distinct_headings, mask
from mac_neo.spelling import storing

CELLS = pa.large_list(TEXT)
MAX_COLUMNS = 2000
_MAX_TITLES = 20


def to_table(rows: Rows, role: Role, reading: Reading) -> Table:
    """The rows as columns. Without a header these are called column1, column2 and so on."""
    rows, widths = _without_blanks(rows)
    if not len(widths):
        return Table(rows.name, {}, rows.lines, rows.unit, has_header=False)
    if role.is_pairs:
        rows, widths = edge_lists.without_count_line(rows, widths, reading)
    if role.name == "friends" and edge_lists.is_adjacency_list(rows, widths, reading):
        return edge_lists.as_lists(rows, reading)
    top = [[cell.strip() for cell in row] for row in rows.cells[:200].to_pylist()]
    titles = _count_titles([row[:width] for row, width in zip(top, widths)], rows.delimiter)
    if titles:
        reading.count("title lines skipped", titles)
        reading.warn(f"{rows.name}: skipped {quoted(' '.join(top[0]).strip())} as a title.")
    rows, widths = replace(rows, cells=rows.cells[titles:], lines=rows.lines[titles:]), widths[titles:]
    table = _columns(rows, int(widths.max()))
    first = top[titles][: len(table.columns)]
    repeats = _rows_equal_to_first(table)
    body = table.take(np.flatnonzero(~repeats)) if repeats[1:].any() else _after_first(table)
    if has_header(first, body, table.where(0), role, reading):
        reading.count("repeated headers skipped", repeats.sum() - 1)
        _check_widths(body, rows, widths, ~repeats, headings := _aligned(first, widths[1:]), reading)
        return _with_headings(_without_total(body, reading), headings, table.where(0), role)
    _check_widths(table, rows, widths, np.ones(len(table), bool), None, reading)
    for comment in reversed(rows.comments):
        if len(comment) == len(table.columns) and is_commented_header(comment):
            return _with_headings(table, comment, rows.name, role)
    return _without_empty_columns(replace(table, has_header=False), list(table.columns))


def _without_blanks(rows: Rows) -> tuple[Rows, np.ndarray]:
    """The rows that hold something, and how far each reaches."""
    offsets = rows.cells.offsets.to_numpy()
    filled = np.flatnonzero(mask(pc.not_equal(pc.utf8_trim_whitespace(rows.cells.values), "")))
    last_filled = np.append(-1, filled)[np.searchsorted(filled, offsets[1:])]
    widths = last_filled + 1 - offsets[:-1]
    kept = widths > 0
    return replace(rows, cells=rows.cells.filter(kept), lines=rows.lines[kept]), widths[kept]


def _count_titles(top: list[list[str]], delimiter: str) -> int:
    """How many rows stand above the table."""
    for number, row in enumerate(top[:_MAX_TITLES]):
        known = sum(len(cell) > 1 and names.is_known(cell) for cell in row)
        above, others = top[:number], [other for other in top if other != row]
        if known >= 2 and not any(map(is_number, row)) and not any(row[0] in other for other in others):
            if all(len(title) != len(row) or all(map(is_word, title)) for title in above):
                return number
            break
    widths = Counter(len(row) for row in top if sum(map(bool, row)) > 1)
    width = max(widths, key=lambda width: (widths[width], -width), default=0)
    for number, row in enumerate(top[:_MAX_TITLES] if width else []):
        sentence = delimiter == " " and len(row) > width and all(map(is_word, row[:2]))
        # One cell is no title if it reaches the last column, as in pandas's `,score`.
        lone = sum(map(bool, row)) == 1 and len(row) < width and not names.is_known(row[0])
        if not lone and not sentence:
            return number
    return 0


def _columns(rows: Rows, width: int) -> Table:
    if width > MAX_COLUMNS:
        raise InputError(f"{rows.name} has more than the limit of {MAX_COLUMNS:,} columns. Drop unused ones.")
    offsets, cells = rows.cells.offsets.to_numpy(), pc.utf8_trim_whitespace(rows.cells.values)
    check_cells(width * len(rows.lines), len(cells), rows.name)
    empty = np.append(mask(pc.equal(cells, "")), True)
    columns = {}
    for number in range(width):
        at = offsets[:-1] + number
        at[at >= offsets[1:]] = len(cells)
        columns[f"column{number + 1}"] = cells.take(pa.array(at, mask=empty[at]))
    return Table(rows.name, columns, rows.lines, rows.unit, delimiter=rows.delimiter)


def _after_first(table: Table) -> Table:
    columns = {column: values[1:] for column, values in table.columns.items()}
    return replace(table, columns=columns, lines=table.lines[1:])


def _rows_equal_to_first(table: Table) -> np.ndarray:
    same = [
        mask(pc.equal(values, values[0]) if values[0].is_valid else values.is_null())
        for values in table.columns.values()
    ]
    return np.logical_and.reduce(same)


def _aligned(headings: list[str], widths: np.ndarray) -> list[str]:
    """R leaves its column of row numbers out of the header."""
    return ["", *headings] if len(widths) and (widths == len(headings) + 1).all() else headings


def _check_widths(
    table: Table,
    rows: Rows,
    widths: np.ndarray,
    body: np.ndarray,
    headings: list[str] | None,
    reading: Reading,
) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    lengths, widths = np.diff(rows.cells.offsets.to_numpy())[body], widths[body]
    expected = len(headings) if headings else int(np.bincount(lengths).argmax())
    optional_third = not headings and widths.max() <= 3 and rows.delimiter == " " and widths.min() == 2
    short = lengths < min(expected, len(table.columns))
    wrong = (widths > expected) | (short & (rows.delimiter == " "))
    if rows.unit != "line" or (optional_third and not any(map(is_word, _sample_of_last(table)))):
        return
    if wrong.any():
        table.refuse(
            wrong.argmax(),
            f"{widths[wrong.argmax()]} cells where {expected} are expected. "
            "Give every row the same columns, and put quotes round a cell that holds the separator."
            + (
                f" For an adjacency list of friends, give {storing('adjacency').set_to(True)}."
                if not headings
                else ""
            ),
        )
    if short.any():
        reading.warn(f"{table.where(short.argmax())}: the row ends early, so its last cells count as empty.")


def _without_total(table: Table, reading: Reading) -> Table:
    """Spreadsheets often end in a row of sums."""
    labels = pc.match_substring_regex(table.columns["column1"], r"^(Grand )?(Totals?|TOTALS?):?$")
    if len(table) < 3 or labels.true_count != 1 or not labels[-1].as_py():
        return table
    reading.count("rows of totals skipped", 1)
    reading.warn(f"{table.where(-1)}: skipped as a row of totals. If it is data, move it up.")
    return table.take(np.arange(len(table) - 1))


def _sample_of_last(table: Table) -> list[str]:
    return list(table.columns.values())[-1].drop_null()[:200].to_pylist()


def is_commented_header(cells: list[str]) -> bool:
    """As in SNAP's `# FromNodeId ToNodeId`, but not in a remark that happens to have as many words."""
    known = sum(map(names.is_known, cells))
    return all(map(is_word, cells)) and (known >= 2 or names.plain(cells[0]) == "id")


def _with_headings(table: Table, headings: list[str], where: str, role: Role) -> Table:
    unnamed = [f"column{number}" for number, heading in enumerate(headings, 1) if not heading]
    return _without_empty_columns(
        table.renamed(distinct_headings(headings, where, of_pairs=role.is_pairs)), unnamed
    )


def _without_empty_columns(table: Table, unnamed: list[str]) -> Table:
    empty = [
        name for name in unnamed if name in table.columns and table.columns[name].null_count == len(table)
    ]
    return replace(
        table, columns={name: values for name, values in table.columns.items() if name not in empty}
    )
