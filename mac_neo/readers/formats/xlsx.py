"""Excel workbooks."""

import re
import warnings
from io import BytesIO
from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, cause, quoted
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.rows import CELLS, MAX_COLUMNS, Rows

_MAX_ROWS = 1 << 20  # Excel's own limit


def read(data: bytes, name: str, role: Role, reading: Reading) -> Rows:
    """The sheet that is named after the file's role, or else the first visible one that holds something."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl's are about styles
            title, rows, others = _best_sheet(data, role)
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name} cannot be read as a workbook ({cause(error)}). Save it as CSV.") from None
    if others and title.lower() != role.name:
        reading.warn(f"{name}: read the sheet {quoted(title)}. To read another, call it {quoted(role.name)}.")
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


def _cell(value: Any) -> str:
    if isinstance(value, float):
        # 1.2340 cannot be taken for a thousand and more, as 1.234 can.
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value).removesuffix(".0"))
    return "" if value is None else str(value)
