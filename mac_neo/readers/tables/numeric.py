"""Reads numbers as people and spreadsheets write them."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.table import Table, mask
from mac_neo.spelling import storing

MISSING: tuple[str, ...] = (
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "\\n",
    "--",
    *"-–—?.",
)
MISSING += ("#div/0!", "#value!", "#ref!", "#num!")  # a spreadsheet's failed formulas

_PLAIN = r"^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)$"
_WITH_POINT = r"^[+-]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?$|" + _PLAIN
_WITH_COMMA = r"^[+-]?([1-9]\d{0,2}(\.\d{3})+(,\d*)?|(\d+,?\d*|,\d+)(e[+-]?\d+)?|inf|infinity)$"
_SPACED = "^[+-]?\\d{1,3}([ \u00a0\u202f'’]\\d{3})+([.,]\\d*)?$"
_LOOK_ALIKES = dict(zip("−０１２３４５６７８９．，＋－", "-0123456789.,+-"))
_TO_ASCII = str.maketrans(_LOOK_ALIKES)
_TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_ANY_NUMBER = re.compile(f"{_WITH_POINT}|{_WITH_COMMA}|{_SPACED}", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return len(cell) < 400 and bool(_ANY_NUMBER.match(cell.translate(_TO_ASCII)))


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor a mark for a missing one."""
    return not is_number(cell) and cell.lower() not in MISSING


def parse(table: Table, column: str, reading: Reading) -> tuple[np.ndarray, np.ndarray]:
    """A column's numbers, NaN where there is none, and the rows that hold words instead."""
    values = table.columns[column]
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        return _floats(values), np.empty(0, int)
    if reading.decimal != "comma" and table.delimiter in (",", " "):
        try:
            return _floats(values), np.empty(0, int)
        except pa.ArrowInvalid:
            pass  # not all are plain numbers
    cells = tidy(table.texts(column))
    if _decimal_mark(table, column, cells, reading) == "comma":
        valid = pc.match_substring_regex(cells, _WITH_COMMA)
        cells = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
    else:
        valid = pc.match_substring_regex(cells, _WITH_POINT)
        cells = pc.replace_substring(cells, ",", "")
    return _floats(pc.if_else(valid, cells, None)), np.flatnonzero(mask(pc.invert(valid)))


def numbers(table: Table, column: str, reading: Reading) -> np.ndarray:
    """A column that must hold nothing but finite numbers and gaps."""
    values, words = parse(table, column, reading)
    if len(words):
        cell = table.texts(column)[words[0]].as_py()
        table.refuse(words[0], f"{quoted(cell)} in {quoted(column)} is not a number. Correct it.")
    return check_finite(table, column, values)


def check_finite(table: Table, column: str, values: np.ndarray) -> np.ndarray:
    if np.isinf(values).any():
        table.refuse(np.isinf(values).argmax(), f"{quoted(column)} is infinite. Give a finite number.")
    return values


def _floats(values: pa.Array) -> np.ndarray:
    return values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False, writable=True)


def tidy(cells: pa.Array) -> pa.Array:
    """Lower case, null for a missing value, 1 and 0 for truth values, and no spaces between digits."""
    cells = pc.utf8_lower(pc.utf8_trim_whitespace(cells))
    if pc.match_substring_regex(cells, f"[{''.join(_LOOK_ALIKES)}]").true_count:
        for typed, meant in _LOOK_ALIKES.items():
            cells = pc.replace_substring(cells, typed, meant)
    cells = pc.if_else(pc.is_in(cells, pa.array(MISSING)), None, cells)
    truths = pa.array(_TRUTHS.values(), cells.type).take(pc.index_in(cells, pa.array(list(_TRUTHS))))
    spaced = pc.match_substring_regex(cells, _SPACED)
    if spaced.true_count:
        cells = pc.if_else(spaced, pc.replace_substring_regex(cells, r"[^\d.,+-]", ""), cells)
    return pc.coalesce(truths, cells)


def _decimal_mark(table: Table, column: str, cells: pa.Array, reading: Reading) -> str:
    """Go by the column's own numbers, then by the other columns', and ask when 1,234 could be either."""
    if mark := _evident_mark(cells):
        if reading.decimal not in ("auto", mark):
            reading.warn(
                f"{table.name}: {quoted(column)} has numbers that "
                f"{storing('decimal').set_to(reading.decimal)} cannot read, so it was read with a decimal "
                f"{mark}."
            )
        return mark
    if reading.decimal != "auto":
        return reading.decimal
    two_ways = mask(pc.match_substring_regex(cells, r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"))
    if not two_ways.any():
        return "point"
    marks = {_evident_mark(tidy(table.texts(other)[:1000])) for other in table.columns} - {None}
    if len(marks) == 1:
        return str(marks.pop())
    cell = cells[two_ways.argmax()].as_py()
    if "." in cell and not marks:
        return "point"
    if "," in cell and table.delimiter == ";":
        return "comma"
    raise InputError(
        f"{table.where(two_ways.argmax())}: {quoted(cell)} in {quoted(column)} can be read in two ways. "
        f"Give {storing('decimal').set_to('point')} or {storing('decimal').set_to('comma')}."
    )


def _evident_mark(cells: pa.Array) -> str | None:
    point = pc.match_substring_regex(cells, _WITH_POINT).true_count
    comma = pc.match_substring_regex(cells, _WITH_COMMA).true_count
    return None if point == comma else "point" if point > comma else "comma"
