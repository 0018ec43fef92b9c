"""Excel workbooks."""

import re
import warnings
import zipfile
from datetime import timedelta
from io import BytesIO
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, cause, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.rows import CELLS, MAX_COLUMNS
from mac_neo.readers.tables.table import Rows
from mac_neo.spelling import storing

_MAX_ROWS = 1 << 20  # Excel's own limit
_PAIRS = ("edges", "connections", "links", "relationships", "ties", "friendships", "pairs", "matrix")
_NODES = ("nodes", "elements", "vertices", "people", "members", "players", "roster", "attributes")
_NOTES = ("notes", "readme", "read me", "instructions", "about", "info", "legend", "cover")

Cells = dict[int, list[str]]  # by the row's number


def read(data: bytes, name: str, role: Role, reading: Reading) -> Rows:
    told = reading.told("sheet", role.name)
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's are about styles
            title, rows, titles = _best_sheet(data, role, told)
            uncalculated = _uncalculated(data, title) if rows else []
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name} cannot be read as a workbook ({cause(error)}). Save it as CSV.") from None
    if told is not None and not title:
        raise InputError(
            f"{name} has no sheet {quoted(told)}. Give {storing('sheet')} one of {quoted(*titles)}."
        )
    if told is None and len(titles) > 1 and title.lower() != role.name:
        other = next(other for other in reversed(titles) if other != title)
        reading.warn(
            f"{name}: read the sheet {quoted(title)} for the {role.name}. "
            f"To read another, give it as in {storing('sheet').set_to(f'{role.name}={other}')}."
        )
    if uncalculated:
        _blank(uncalculated, rows, name, reading)
    return Rows(name, pa.array(rows.values(), CELLS), np.array(list(rows), int), unit="row")


def _best_sheet(data: bytes, role: Role, told: str | None) -> tuple[str, Cells, list[str]]:
    """The one that is named by the flag or after the file's role, or else the first that suits that role."""
    from openpyxl import load_workbook

    sheets = load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets
    titles = [sheet.title for sheet in sheets]
    for sheet in sheets:
        if sheet.title.lower() == (role.name if told is None else told.lower()) and (
            (rows := _cells(sheet)) or told
        ):
            return sheet.title, rows, titles
    unsuited: list[tuple[str, Cells]] = []
    own = _PAIRS if role.is_pairs else _NODES
    for sheet in sorted(sheets if told is None else [], key=lambda sheet: sheet.sheet_state != "visible"):
        # Once the first sheet has failed, one with a fitting title goes before the next.
        if unsuited and sheet.title.lower() not in own and any(title.lower() in own for title in titles[1:]):
            continue
        if _is_table(rows := _cells(sheet)) and _suits(sheet.title, rows, role):
            return sheet.title, rows, titles
        unsuited.append((sheet.title, rows))
    return *max(unsuited, key=lambda each: (_is_table(each[1]), bool(each[1])), default=("", {})), titles


def _cells(sheet: Any) -> Cells:
    sheet.reset_dimensions()  # some writers state too few rows
    return {
        number: [_cell(value) for value in row[: MAX_COLUMNS + 1]]
        for number, row in zip(range(1, _MAX_ROWS + 1), sheet.iter_rows(values_only=True))
        if any(value is not None for value in row)
    }


def _is_table(rows: Cells) -> bool:
    return any(sum(map(bool, row)) > 1 for row in rows.values())


def _suits(title: str, rows: Cells, role: Role) -> bool:
    """A sheet of users names no two ends, and one of friendships has rows that name two users."""
    top = [row for row in islice(rows.values(), 200) if sum(map(bool, row)) > 1]
    headings = set(map(names.plain, top[0] if top else []))
    has_ends = any({first, second} <= headings for first, second in names.ENDS if first not in names.USER_ID)
    if not role.is_pairs:
        return not has_ends and title.lower() not in (*_PAIRS, *_NOTES)
    if names.is_against(title):
        return False
    if has_ends or headings & set(names.FRIEND_LIST) or title.lower() in _PAIRS:
        return True
    known = set(role.known_ids[:100_000].to_pylist())
    named = [
        {part.strip() for cell in row for part in (cell, *re.split("[,;|\n]", cell))} & known for row in top
    ]
    if any(named):
        return max(map(len, named)) > 1
    return title.lower() not in (*_NODES, *_NOTES)


def _uncalculated(data: bytes, title: str) -> list[tuple[int, int]]:
    """Where formulas have no value. Libraries store none, or 0 and a request to calculate."""
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(BytesIO(data))
    parts = [part for part in archive.namelist() if "worksheets/" in part]
    if not any(re.search(rb"<(\w+:)?f[ >]", archive.read(part)) for part in parts):
        return []
    formulas, values = (
        load_workbook(BytesIO(data), read_only=True, data_only=only)[title] for only in (False, True)
    )
    formulas.reset_dimensions()
    values.reset_dimensions()
    cells = {
        (formula.row, formula.column - 1): value
        for _, own, others in zip(range(_MAX_ROWS), formulas.iter_rows(), values.iter_rows())
        for formula, value in zip(own, others)
        if formula.data_type == "f"
    }
    pending = any(
        b'fullCalcOnLoad="1"' in archive.read(part)
        for part in archive.namelist()
        if part.endswith("workbook.xml")
    )
    if pending and all(cell.value in (0, None) for cell in cells.values()):
        return list(cells)
    return [at for at, cell in cells.items() if cell.value is None and cell.data_type == "n"]


def _blank(cells: list[tuple[int, int]], rows: Cells, name: str, reading: Reading) -> None:
    for row, column in cells:
        if column < len(rows.get(row, [])):
            rows[row][column] = ""
    top = next((row for row in rows.values() if sum(map(bool, row)) > 1), [])
    columns = sorted({column for _, column in cells})
    headings = [
        top[column] if column < len(top) and top[column] else f"column{column + 1}" for column in columns
    ]
    reading.count("formulas with no value", len(cells))
    reading.warn(
        f"{name}, row {cells[0][0]}: the formulas in {quoted(*headings)} were never calculated, so they "
        "count as empty. Open the workbook in a spreadsheet and save it."
    )


def _cell(value: Any) -> str:
    if isinstance(value, float):
        # 1.2340 cannot be taken for a thousand and more, as 1.234 can.
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value).removesuffix(".0"))
    if isinstance(value, timedelta) and value.days > 0:  # which Python would write with "1 day"
        return (
            f"{24 * value.days + value.seconds // 3600}:{value.seconds // 60 % 60:02}:{value.seconds % 60:02}"
        )
    return "" if value is None else str(value)
