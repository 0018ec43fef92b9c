"""The units of length and time that column names state: `length (km)`, `dist_mi`, `travelTimeMin`."""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    base: str  # metres or seconds
    size: float  # in the base unit


_SPELLINGS = {
    Unit("metres", "metres", 1): "m metre metres meter meters mtr mtrs",
    Unit("km", "metres", 1000): "km kms kilometre kilometres kilometer kilometers",
    Unit("miles", "metres", 1609.344): "mi mile miles",
    Unit("feet", "metres", 0.3048): "ft feet",
    Unit("yards", "metres", 0.9144): "yd yds yard yards",
    Unit("centimetres", "metres", 0.01): "cm centimetres centimeters",
    Unit("nautical miles", "metres", 1852): "nmi",
    Unit("seconds", "seconds", 1): "s sec secs second seconds",
    Unit("minutes", "seconds", 60): "min mins minute minutes",
    Unit("hours", "seconds", 3600): "h hr hrs hour hours",
    Unit("milliseconds", "seconds", 0.001): "ms msec millis milliseconds",
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
METRES, SECONDS = UNITS["m"], UNITS["s"]
_OTHERS = (
    "kg kgs lb lbs mm in inches y yr yrs year years months weeks days pts points bpm mph kph km/h m/s kcal"
)
_OTHERS += " usd eur gbp % $ € £ °c °f"

_MEASURES = {
    "metres": re.compile(r"(len|leng|length|dist|distance)$"),
    "seconds": re.compile(r"(time|duration|tt)$"),
    "either": re.compile(r"^(|cost|weight|impedance|travel|total|drive|driving|walk|walking|road|edge)$"),
}


def is_unit(word: str) -> bool:
    """Of anything that is measured of people."""
    return word.lower() in UNITS or word.lower() in _OTHERS.split()


def of_cost(column: str) -> Unit | None:
    """The unit of a column that is named for a road's length or time. `width_m` and `km/h` are neither."""
    parts = words(column)
    if parts in (["m"], ["s"], ["h"], ["min"], ["ms"], ["second"], ["minute"], ["hour"]):
        return None  # on their own, these mean other things
    if parts and parts[-1] not in UNITS:  # as in `lengthkm` and `km_length`
        joined = re.fullmatch(r"(.*(?:length|distance|dist|time|duration))(\w+)", parts[-1])
        parts = [*parts[:-1], *joined.groups()] if joined else parts[::-1]
        if parts[-1] == "min":  # `min_time` is the least time
            return None
    if not parts or parts[-1] not in UNITS:
        return None
    unit, measure = UNITS[parts[-1]], "".join(word for word in parts[:-1] if word != "in")
    if parts[-1] == "m" and _MEASURES["seconds"].search(measure):
        return UNITS["min"]
    return unit if _MEASURES[unit.base].search(measure) or _MEASURES["either"].match(measure) else None


def stated(column: str) -> Unit | None:
    """The unit of a column that is known to hold costs, whatever else it is called."""
    parts = words(column)
    return of_cost(column) or (UNITS.get(parts[-1]) if parts and "/" not in column else None)


def words(column: str) -> list[str]:
    """The words of a name, in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column).casefold())
