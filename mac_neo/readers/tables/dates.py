"""Reads a column of dates, with or without times."""

import re
from contextlib import suppress
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.spelling import storing

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?P<month>{'|'.join(_MONTHS)})" + r"[a-z]{0,6}\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_TIME = r"(?:,? (?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))? ?(?P<half>am|pm)?)?$"
_ISO = r"^\d{4}-\d\d-\d\d(?:[t ]\d\d:|$)"
_EITHER_WAY = rf"^(?P<day>\d\d?)[./-](?P<month>\d\d?)[./-]{_YEAR}"
_FORMS = (
    r"^(?P<year>\d{4})[./-](?P<month>\d\d?)[./-](?P<day>\d\d?)",
    rf"^{_DAY}\.?[ -]{_MONTH}[ -]{_YEAR}",
    rf"^{_MONTH} {_DAY},? {_YEAR}",
    _EITHER_WAY,
)
# For telling dates and times of day from ids, also those that cannot be read.
DATE_OR_TIME = "(?i)" + "|".join(
    [
        *(re.sub(r"\?P<\w+>", "?:", form) + "(?:$|[ ,t])" for form in _FORMS),
        r"^\d\d?:\d\d(?::\d\d)? ?(?:am|pm)?$",
    ]
)


def looks_like_a_date(cell: str) -> bool:
    return bool(re.match(DATE_OR_TIME, cell))


def read_dates(table: Table, column: str, cells: pa.Array, reading: Reading) -> pa.Array | None:
    """`cells` are the column's, tidied. None unless all of them are dates of one form."""
    first = cells.drop_null()[0].as_py()
    if re.match(_ISO, first):
        with suppress(pa.ArrowInvalid):
            return _from_iso(pc.utf8_upper(cells))
    form = next((form for form in _FORMS if re.match(form + _TIME, first)), None)
    if form is None or (found := pc.extract_regex(cells, form + _TIME)).null_count > cells.null_count:
        return None
    parts = {field.name: values for field, values in zip(found.type, found.flatten())}
    if form != _EITHER_WAY:
        return _from_parts(parts)
    swapped = parts | {"day": parts["month"], "month": parts["day"]}
    ways = {"day-first": parts, "month-first": swapped}
    if reading.dates != "auto":
        if (dates := _from_parts(ways[reading.dates])) is None:
            reading.warn(f"{table.name}: {quoted(column)} is stored as text, as it is not {reading.dates}.")
        return dates
    if re.fullmatch(r"\d+[.-]\d+[.-]\d\d", first):
        return None  # as likely a version, a code, or a date that starts with its year
    day_first, month_first = map(_from_parts, ways.values())
    if day_first is None or month_first is None or "." in first or day_first.equals(month_first):
        return month_first if day_first is None else day_first
    reading.warn(
        f"{table.name}: the dates in {quoted(column)} can be read in two ways, so they are stored as text. "
        f"Give {' or '.join(map(storing('dates').set_to, ways))}."
    )
    return None


def _from_iso(cells: pa.Array) -> pa.Array:
    """Days if no time is given, or only midnight, as spreadsheets do."""
    first = cells.drop_null()[0].as_py()
    if re.search(r"\.\d{7}", first):
        cells = pc.replace_substring_regex(cells, r"(\.\d{6})\d+", r"\1")
    moments = cells.cast(pa.timestamp("us", "UTC" if re.search(r":.*[Z+-]", first) else None))
    if pc.min(pc.year(moments)).as_py() < 1:
        raise pa.ArrowInvalid("Python has no such year")
    days = moments.cast(pa.date32())
    return days if not moments.type.tz and days.cast(moments.type).equals(moments) else moments


def _from_parts(parts: dict[str, pa.Array]) -> pa.Array | None:
    def numbers(name: str) -> pa.Array:
        return pc.utf8_lpad(parts[name], 2, "0").cast(pa.int64())

    year, hour, half = numbers("year"), numbers("hour"), parts["half"]
    soon = date.today().year % 100 + 10  # later years of two digits are birthdays
    century = pc.if_else(pc.less(year, 100), pc.if_else(pc.less(year, soon), 2000, 1900), 0)
    hour = pc.if_else(pc.and_(pc.not_equal(half, ""), pc.equal(hour, 12)), 0, hour)
    hour = pc.if_else(pc.and_(pc.equal(half, "pm"), pc.less(hour, 12)), pc.add(hour, 12), hour)
    month = pc.add(pc.index_in(parts["month"], pa.array(_MONTHS, TEXT)), 1).cast(TEXT)
    parts = parts | {"year": pc.add(year, century), "month": pc.coalesce(month, parts["month"]), "hour": hour}
    texts = {name: pc.utf8_lpad(values.cast(TEXT), 2, "0") for name, values in parts.items()}
    day = pc.binary_join_element_wise(texts["year"], texts["month"], texts["day"], pa.scalar("-", TEXT))
    time = pc.binary_join_element_wise(texts["hour"], texts["minute"], texts["second"], pa.scalar(":", TEXT))
    try:
        return _from_iso(pc.binary_join_element_wise(day, time, pa.scalar(" ", TEXT)))
    except pa.ArrowInvalid:
        return None
