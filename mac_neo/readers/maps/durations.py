"""Reads OpenStreetMap's `duration`: minutes, `hh:mm`, `hh:mm:ss` or ISO 8601."""

import re

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_SECONDS = {
    "years": 365 * _DAY,
    "months": 30 * _DAY,
    "weeks": 7 * _DAY,
    "days": _DAY,
    "hours": _HOUR,
    "minutes": _MINUTE,
    "seconds": 1,
}
_NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?"


def _lettered(*units: str) -> str:
    return "".join(f"(?:(?P<{unit}>{_NUMBER}){unit[0].upper()})?" for unit in units)


_FORMS = (
    r"(?P<minutes>\d{1,4}(?:\.\d{1,9})?)",
    r"(?P<hours>\d{1,4}):(?P<minutes>\d{1,4})(?::(?P<seconds>\d\d))?",
    f"P{_lettered('years', 'months', 'weeks', 'days')}(?:T{_lettered('hours', 'minutes', 'seconds')})?",
    # ISO 8601's other form is written like a date, as in P0000-00-01T02:30:00 and PT0230.
    r"P(?:(?P<years>\d{4})-?(?P<months>\d\d)-?(?P<days>\d\d))?"
    r"(?:T(?P<hours>\d\d):?(?P<minutes>\d\d)(?::?(?P<seconds>\d\d))?)?",
)


def seconds_in(duration: str) -> float:
    """0 for what is no duration."""
    for form in _FORMS:
        if found := re.fullmatch(form, duration.strip().upper()):
            parts = found.groupdict("0").items()
            return sum(float(number.replace(",", ".")) * _SECONDS[unit] for unit, number in parts)
    return 0.0
