"""Reads columns of numbers that are written with more than digits: `$950`, `12.5%`, `34:30`, `8 / 10`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables import numeric, units
from mac_neo.readers.tables.table import Table, mask

_SPACE = "[ \u00a0\u202f]?"
_DIGITS = "\\d[\\d.,'’ \u00a0\u202f]*?|\\.\\d+"
_NUMBER = f"(?P<number>[+-]?(?:{_DIGITS}))"
_CURRENCY = r"(?:us|c|a|ca|au|nz|r)?\$|[€£¥₹₩₽]|usd|eur|gbp|chf|cad|aud|jpy|inr|sek|nok|dkk|pln|kr\.?|zł"
_MONEY = (
    rf"^(?P<sign>[-+(]?)(?P<before>{_CURRENCY})?{_SPACE}(?P<inner>[-(]?)(?P<number>{_DIGITS}){_SPACE}"
    rf"(?P<scale>k|mn?|million|bn?)?{_SPACE}(?P<after>{_CURRENCY})?\)?$"
)
_SCALES = {"": 1.0, "k": 1e3, "m": 1e6, "mn": 1e6, "million": 1e6, "b": 1e9, "bn": 1e9}
_CLOCK = r"^(?:(?P<hours>\d{1,4}):)?(?P<minutes>\d{1,5}):(?P<seconds>[0-5]\d(?:\.\d+)?)$"
_OUT_OF = rf"^{_NUMBER} ?(?:/|out of|of) ?(?P<mark>\d+)$"
_WITH_UNIT = rf"^{_NUMBER}{_SPACE}(?P<mark>[a-z%°/]*)$"
_STEPS = (
    r"^(?P<number>-?\d\d?)(?: ?[-–—=:.)(] ?(?P<mark>[^\d ]\D{2,}))?$",
    r"^(?:(?P<mark>\D+) [(\[])?(?P<number>-?\d\d?)[)\]]?$",
)

Parts = dict[str, pa.Array]
Parse = Callable[[pa.Array, str], np.ndarray | None]  # takes digits, and the decimal mark if in doubt


def read_written(
    table: Table, column: str, cells: pa.Array, reading: Reading
) -> tuple[str, np.ndarray] | None:
    """What a column plainly holds, and its numbers. `cells` are the column's, tidied."""

    def parse(digits: pa.Array, decimal: str) -> np.ndarray | None:
        options = replace(reading, decimal=decimal if reading.decimal == "auto" else reading.decimal).quiet()
        try:
            values, words = numeric.parse(
                replace(table, columns=table.columns | {column: digits}), column, options
            )
        except InputError as doubt:  # as text, the column can still be stored
            reading.warn(str(doubt))
            return None
        return None if len(words) or np.isinf(values).any() else values

    forms = [(_MONEY, _money), (_CLOCK, _clock), (_OUT_OF, _out_of), (_WITH_UNIT, _with_unit)]
    for pattern, read in [*forms, *((pattern, _steps) for pattern in _STEPS)]:
        if (
            _parts(cells[:200], pattern)
            and (parts := _parts(cells, pattern))
            and (found := read(parts, parse))
        ):
            kind, values = found
            if values is not None:
                return kind, values
    return None


def _parts(cells: pa.Array, pattern: str) -> Parts | None:
    found = pc.extract_regex(cells, pattern)
    if found.null_count > cells.null_count:
        return None
    return {field.name: values for field, values in zip(found.type, found.flatten())}


def _only_mark(*marks: pa.Array) -> str | None:
    """The one currency or unit of a column. Numbers in several cannot be compared."""
    distinct = {mark for some in marks for mark in pc.unique(some).to_pylist() if mark}
    return distinct.pop() if len(distinct) == 1 else None


Found = tuple[str, np.ndarray | None] | None


def _money(parts: Parts, parse: Parse) -> Found:
    currency = _only_mark(parts["before"], parts["after"])
    if currency is None:
        return None
    # Money has no three decimals, so `1.200 €` is over a thousand. Prices in dollars may all have.
    whole = parts["number"].filter(pc.equal(parts["scale"], ""))
    thousands = pc.match_substring_regex(whole, r"\.\d{3}$")
    has_points = thousands.true_count and (currency not in "$£" or thousands.false_count)
    values = parse(parts["number"], "comma" if has_points else "point")
    signs = pa.array(["-", "("], parts["sign"].type)
    is_debt = mask(pc.or_(pc.is_in(parts["sign"], signs), pc.is_in(parts["inner"], signs)))
    scales = np.array(list(_SCALES.values()))[
        pc.index_in(parts["scale"], pa.array(list(_SCALES))).fill_null(0)
    ]
    if values is not None:
        values = np.where(is_debt, -1, 1) * np.where(scales > 1, np.round(values * scales, 2), values)
    return "money", values


def _clock(parts: Parts, parse: Parse) -> Found:
    hours, minutes, seconds = (
        pc.utf8_lpad(parts[name], 1, "0").cast(pa.float64()).to_numpy(zero_copy_only=False)
        for name in ("hours", "minutes", "seconds")
    )
    return "minutes", 60 * hours + minutes + seconds / 60


def _out_of(parts: Parts, parse: Parse) -> Found:
    most, values = _only_mark(parts["mark"]), parse(parts["number"], "auto")
    if most is None or values is None or (values > float(most)).mean() > 0.2:  # a few may have a bonus
        return None
    return f"marks out of {most}", values


def _with_unit(parts: Parts, parse: Parse) -> Found:
    unit, bare = _only_mark(parts["mark"]), parts["number"].filter(pc.equal(parts["mark"], ""))
    if unit is None or not units.is_unit(unit) or pc.not_equal(bare, "0").true_count:
        return None  # beside 12%, a bare 0.5 could mean two things
    return ("percentages" if unit == "%" else f"numbers of {unit}"), parse(parts["number"], "auto")


def _steps(parts: Parts, parse: Parse) -> Found:
    """Each step of a scale has one label, and some may have none."""
    labelled = (
        pa.table(parts).filter(pc.not_equal(parts["mark"], "")).group_by(["number", "mark"]).aggregate([])
    )
    counts = {len(pc.unique(column)) for column in labelled.columns}
    return ("steps of a scale", parse(parts["number"], "point")) if counts == {len(labelled)} != {0} else None
