"""Makes a table of rows of cells: finds its block, and takes the header if there is one."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import block, edge_lists, names
from mac_neo.readers.tables.header import Role, is_header
from mac_neo.readers.tables.headings import headings_of, more_header_rows
from mac_neo.readers.tables.numeric import is_word
from mac_neo.readers.tables.summaries import BY_HAND, without_summaries
from mac_neo.readers.tables.table import TEXT, Rows, Table, check_cells, distinct_headings, mask
from mac_neo.spelling import storing

CELLS = pa.large_list(TEXT)
MAX_COLUMNS = 2000


def to_table(rows: Rows, role: Role, reading: Reading, *, has_header: bool = False) -> Table:
    """The rows as columns. Without a header these are called column1, column2 and so on."""
    rows, widths = _without_blanks(rows)
    told = reading.header_lines(role.name)
    if not len(widths):
        return Table(rows.name, {}, rows.lines, rows.unit, has_header=False)
    if role.is_pairs and told is None and not has_header:
        rows, widths = edge_lists.without_count_line(rows, widths, reading)
    start, height = _header_rows(rows, widths, told, role)
    if (
        role.name == "friends"
        and not has_header
        and edge_lists.is_adjacency_list(rows, widths, start, height, reading)
    ):
        skipped = int(bool(reading.header)) if told is None else start + (height or 0)
        return edge_lists.as_lists(_from_row(rows, skipped), reading)
    if start:
        reading.count("title lines skipped", start)
        reading.warn(
            f"{rows.name}: skipped {quoted(' '.join(filter(None, _top(rows, 1)[0])))} as a title, and began "
            f"at {rows.unit} {rows.lines[start]}. {storing('header_row')} names the header's row."
        )
    rows, widths = _from_row(rows, start), widths[start:]
    table = _columns(rows, int(widths.max()))
    top = [row[: len(table.columns)] for row in _top(rows, 10)]
    if height is None:
        body = table.part(slice(1, None))
        height = 1 + more_header_rows(top[0], body)
        if height == 1 and not has_header:
            height = int(is_header(top[0], _without_repeats(body, top[0]), table.lines[0], role, reading))
    table.has_guessed_header = told is None and not has_header
    if height:
        return _under_header(table, rows, widths, top[:height], role, reading)
    _check_widths(table, rows, widths, None, reading)
    for comment in reversed(rows.comments if told is None else []):
        if len(comment) == len(table.columns) and is_commented_header(comment):
            return _with_headings(table, comment, rows.name, role)
    return _without_empty_columns(replace(table, has_header=False), list(table.columns))


def tidied(table: Table, role: Role, reading: Reading) -> Table:
    """A table whose format names its columns, without what a frame may have kept of a spreadsheet."""
    if not table.has_header or table.unit != "row" or not len(table):
        return table
    headings = list(table.columns)
    is_unnamed = [heading.startswith("Unnamed: ") for heading in headings]
    has_gaps = (
        any(is_unnamed[1:])
        or headings[0].endswith(":")
        or all(values.null_count for values in table.columns.values())
    )
    if not ((has_gaps and len(table) <= BY_HAND) or more_header_rows(headings, table)):
        return _closed(table, role, reading)
    cells = zip(*(table.texts(column).fill_null("").to_pylist() for column in headings))
    first = ["" if unnamed else heading for heading, unnamed in zip(headings, is_unnamed)]
    rows = Rows(table.name, pa.array([first, *cells], CELLS), np.append(0, table.lines), "row")
    found = to_table(rows, role, replace(reading, header_row=None, flags_used=set()), has_header=True)
    return table if (len(found), len(found.columns)) == (len(table), len(headings)) else found


def _closed(table: Table, role: Role, reading: Reading) -> Table:
    """The users' last rows wait until the friendships show who is a user."""
    return table if role.name == "users" else without_summaries(table, reading, is_pairs=role.is_pairs)


def _top(rows: Rows, count: int) -> list[list[str]]:
    return [[cell.strip() for cell in row] for row in rows.cells[:count].to_pylist()]


def _from_row(rows: Rows, start: int) -> Rows:
    return replace(rows, cells=rows.cells[start:], lines=rows.lines[start:])


def _header_rows(rows: Rows, widths: np.ndarray, told: range | None, role: Role) -> tuple[int, int | None]:
    """The table's first row, and how many rows its header has, if that is clear already."""
    if told is not None:
        start, stop = rows.lines.searchsorted([told.start, told.stop]).tolist()
        if told and start == stop:
            raise InputError(
                f"{rows.name} has nothing in {rows.unit} {told.start}, or only a comment. "
                f"Give {storing('header_row')} the header's {rows.unit}, counted from 1."
            )
        return start, stop - start
    top = [row[:width] for row, width in zip(_top(rows, 200), widths)]
    start = block.first_row(top, rows.delimiter)
    headings = list(filter(None, top[start]))
    if start and not role.is_pairs and len(set(headings)) < len(headings):
        return start - 1, 2  # the row above tells them apart
    return start, None


def _under_header(
    table: Table, rows: Rows, widths: np.ndarray, header: list[list[str]], role: Role, reading: Reading
) -> Table:
    where, body = table.where(0), table.part(slice(len(header), None))
    if len(header) > 1:
        reading.warn(
            f"{table.name}: took {table.unit}s {table.lines[0]} to {table.lines[len(header) - 1]} for the "
            "header."
        )
    table = body
    for row in header:
        table = _without_repeats(table, row)
    reading.count("repeated headers skipped", len(body) - len(table))
    headings = _aligned(headings_of(header), widths[1:])
    table, kept = block.without_notes(table, headings, reading)
    if kept is headings:  # notes make rows of any width
        _check_widths(without_summaries(table, reading.quiet()), rows, widths, headings, reading)
    table = _closed(table, role, reading)
    numbered = {f"column{number}": values for number, values in enumerate(table.columns.values(), 1)}
    return _with_headings(replace(table, columns=numbered), kept, where, role)


def _without_blanks(rows: Rows) -> tuple[Rows, np.ndarray]:
    """The rows that hold something, and how far each reaches."""
    offsets = rows.cells.offsets.to_numpy()
    filled = np.flatnonzero(mask(pc.not_equal(pc.utf8_trim_whitespace(rows.cells.values), "")))
    last_filled = np.append(-1, filled)[np.searchsorted(filled, offsets[1:])]
    widths = last_filled + 1 - offsets[:-1]
    kept = widths > 0
    return replace(rows, cells=rows.cells.filter(kept), lines=rows.lines[kept]), widths[kept]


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


def _without_repeats(table: Table, row: list[str]) -> Table:
    same = np.ones(len(table), bool)
    for values, cell in zip(table.columns.values(), [*row, *[""] * len(table.columns)]):
        same &= mask(pc.equal(values, cell) if cell else values.is_null())
        if not same.any():
            return table
    return table.take(np.flatnonzero(~same))


def _aligned(headings: list[str], widths: np.ndarray) -> list[str]:
    """R leaves its column of row numbers out of the header."""
    return ["", *headings] if len(widths) and (widths == len(headings) + 1).all() else headings


def _check_widths(
    table: Table, rows: Rows, widths: np.ndarray, headings: list[str] | None, reading: Reading
) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    body = rows.lines.searchsorted(table.lines)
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
