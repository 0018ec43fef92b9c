"""Parts cells that list several people, at whichever mark yields the most users."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.tables.ids import has_character
from mac_neo.readers.tables.table import TEXT
from mac_neo.spelling import storing

# Each is a regular expression.
WHOLE, SPACES = "", " +"
_USUAL = ",;|\n"
_AFTER_FIRST_NAMES = ";| and | & "  # once every second comma is a semicolon: `Cole, Ben, Diaz, Cara`
_SECOND_COMMA = r"([^,]+,[^,]+),", r"\1;"
_OTHERS = ("[,;|\n]", ";", "[|]", "\n", ",", "[,;|\n]| and | & ", "/", _AFTER_FIRST_NAMES)
_SPELLED = {"none": WHOLE, "space": SPACES, "newline": "\n", "\\n": "\n", "tab": "\t", "\\t": "\t"}
_BRACKETS, _PADDING = "[]{}() ", " \u00a0\t'\","


def flagged_mark(separator: str) -> str:
    if not isinstance(separator, str) or not separator:
        raise InputError(f"Give {storing('friend_separator')} a mark such as ;, or none, space or newline.")
    return _SPELLED.get(
        separator, "".join(f"\\{each}" if each in r"\.^$|?*+()[]{}" else each for each in separator)
    )


def marks_to_try(some_ids: Iterable[str]) -> list[str]:
    """The likeliest first: all the usual ones that are in no id."""
    characters = set("".join(some_ids))
    unused = "".join(mark for mark in _USUAL if mark not in characters)
    return [f"[{unused or ';'}]", *_OTHERS, *([] if " " in characters else [SPACES])]


def items_in(cell: str, mark: str) -> list[str]:
    """What `split` makes of one cell."""
    cell = re.sub(*_SECOND_COMMA, cell) if mark == _AFTER_FIRST_NAMES and " and " not in cell else cell
    parts = re.split(mark, cell.strip(_BRACKETS)) if mark else [cell]
    return [item for part in parts if (item := part.strip(_PADDING) if mark else part)]


def _marks_held(cells: pa.Array, mark: str) -> str:
    return "".join(each for each in mark.strip("[]") if has_character(cells, each))


def split(cells: pa.Array, mark: str) -> tuple[np.ndarray, pa.Array]:
    """The row of each item, and the items. Cells that are lists already need no mark."""
    if not pa.types.is_nested(cells.type):
        if mark == WHOLE:
            return np.flatnonzero(cells.is_valid()), cells.drop_null()
        cells = pc.utf8_trim(cells, _BRACKETS)
        if mark == _AFTER_FIRST_NAMES:
            cells = pc.if_else(
                pc.match_substring(cells, " and "), cells, pc.replace_substring_regex(cells, *_SECOND_COMMA)
            )
        if set(mark) <= {"[", "]", *_USUAL} and len(held := _marks_held(cells, mark)) == 1:
            cells = pc.split_pattern(cells, held)  # several times as quick
        else:
            cells = pc.split_pattern_regex(cells, mark)
    rows = np.arange(len(cells)).repeat(pc.list_value_length(cells).fill_null(0).to_numpy())
    return rows, pc.utf8_trim(cells.flatten().cast(TEXT), _PADDING)
