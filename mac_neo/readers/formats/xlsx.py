"""Excel workbooks."""

import re
import warnings
import zipfile
from io import BytesIO
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, cause, quoted
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.rows import CELLS, MAX_COLUMNS
from mac_neo.readers.tables.table import Rows

_MAX_ROWS = 1 << 20  # Excel's own limit


def read(data: bytes, name: str, role: Role, reading: Reading) -> Rows:
    """The sheet that is named after the file's role, or else the first visible one that holds something."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's are about styles
            title, rows, others = _best_sheet(data, role)
            uncalculated = _uncalculated(data, title) if rows else []
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name} cannot be read as a workbook ({cause(error)}). Save it as CSV.") from None
    if others and title.lower() != role.name:
        reading.warn(f"{name}: read the sheet {quoted(title)}. To read another, call it {quoted(role.name)}.")
    if uncalculated:
        _blank(uncalculated, rows, name, reading)
    return Rows(name, pa.array(rows.values(), CELLS), np.array(list(rows), int), unit="row")


def _best_sheet(data: bytes, role: Role) -> tuple[str, dict[int, list[str]], bool]:
    from openpyxl import load_workbook

    sheets = load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets
    sheets.sort(key=lambda sheet: (sheet.title.lower() != role.name, sheet.sheet_state != "visible"))
    found: tuple[str, dict[int, list[str]], bool] = ("", {}, False)
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state too few rows
        rows = {
            number: [_cell(value) for value in row[: MAX_COLUMNS + 1]]
            for number, row in zip(range(1, _MAX_ROWS + 1), sheet.iter_rows(values_only=True))
            if any(value is not None for value in row)
        }
        is_table = any(sum(map(bool, row)) > 1 for row in rows.values())
        if is_table or (rows and sheet.title.lower() == role.name):
            return sheet.title, rows, len(sheets) > 1
        if not found[1]:
            found = sheet.title, rows, len(sheets) > 1
    return found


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


def _blank(cells: list[tuple[int, int]], rows: dict[int, list[str]], name: str, reading: Reading) -> None:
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
    return "" if value is None else str(value)
