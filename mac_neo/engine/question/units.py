"""The units of t: reading `30km`, converting it to a dataset's unit, and showing it."""

import math
import re
from typing import Any

from mac_neo.engine.syntax import NUMBER
from mac_neo.errors import InputError
from mac_neo.spelling import storing

# Each unit in metres or in seconds, under the name that a dataset knows it by.
LENGTHS = {"metres": 1.0, "km": 1000.0, "miles": 1609.344}
TIMES = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
SYMBOLS = {"metres": "m", "km": "km", "miles": "mi", "seconds": "s", "minutes": "min", "hours": "h"}
SPELLINGS = {
    "metres": "m|metres?|meters?",
    "km": "kms?|kilometres?|kilometers?",
    "miles": "mi|miles?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?",
}


def split_unit(t: Any) -> tuple[Any, str | None]:
    """The number and the unit of a text. Anything else has no unit.

    >>> split_unit("30km"), split_unit("1.5 h"), split_unit("9"), split_unit(9)
    ((30.0, 'km'), (1.5, 'hours'), (9.0, None), (9, None))
    """
    if not isinstance(t, str):
        return t, None
    if given := re.fullmatch(rf"([-+]?{NUMBER})\s*([a-z]*)", t[:100].strip().lower()):
        unit = next((unit for unit, spelt in SPELLINGS.items() if re.fullmatch(spelt, given[2])), None)
        if unit or not given[2]:
            return float(given[1]), unit
    raise InputError(f"t must be a number, alone or with m, km, mi, s, min or h, not {t!r:.60}.")


def convert(t: float, unit: str, wanted: str | None, dataset: str, *, has_roads: bool = True) -> float:
    """`t` in the dataset's unit."""
    if wanted is None:
        raise InputError(_unit_is_unknown(unit, dataset, has_roads))
    sizes, kind, sample = (LENGTHS, "length", "30km") if wanted in LENGTHS else (TIMES, "time", "15min")
    if unit not in sizes:
        raise InputError(
            f"The dataset {dataset!r} measures t in {wanted}, so t cannot be in {unit}. "
            f"Give a {kind}, such as {sample}."
        )
    return float(f"{t * sizes[unit] / sizes[wanted]:.15g}")  # 1.1 km is 1100 metres, and no hair more


def _unit_is_unknown(unit: str, dataset: str, has_roads: bool) -> str:
    again = f"load or attach it again with {storing('replace').set_to(True)}"
    if has_roads:
        return (
            f"The dataset {dataset!r} does not know the unit of its costs, so t cannot be in {unit}. "
            f"Give a plain number, or {again}: {storing('cost_unit')} names the costs' unit, "
            f"and load's {storing('cost').set_to('metres')} measures the roads."
        )
    if unit in TIMES:
        return (
            f"The dataset {dataset!r} has only straight lines between points, so t cannot be in {unit}. "
            "Give a plain number, in the unit of the points."
        )
    return (
        f"The dataset {dataset!r} has no points in a known unit, so t cannot be in {unit}. If its points are "
        f"planar, give a plain number, or {again} and their unit, such as "
        f"{storing('cost_unit').set_to('metres')}."
    )


def with_unit(t: float, unit: str | None) -> str:
    """For a report.

    >>> with_unit(30000, "metres"), with_unit(1, "hours"), with_unit(7.5, None)
    ('30,000 metres', '1 hour', '7.5')
    """
    unit = unit or ""
    return f"{t:,.10g} {unit.removesuffix('s') if t == 1 else unit}".strip()


def short(t: float, unit: str | None) -> str:
    """For advice, so that it can be typed back.

    >>> short(1728.0, "metres"), short(0.5, None)
    ('1728 m', '0.5')
    """
    return f"{t:.15g} {SYMBOLS.get(unit or '', '')}".strip()


def rounded_down(t: float) -> float:
    """To two digits, for "over"."""
    step = 10.0 ** (math.floor(math.log10(t)) - 1) if t > 1e-300 else 1.0
    return float(f"{math.floor(t / step) * step:.2g}")


def typed(t: float, unit: str | None) -> str:
    """As one word of a command."""
    return short(t, unit).replace(" ", "")


def rounded_up(t: float) -> float:
    """To four digits, but for the noise of adding costs up.

    >>> rounded_up(1727.2), rounded_up(0.1 + 0.2)
    (1728, 0.3)
    """
    step = 10.0 ** (math.floor(math.log10(t)) - 3) if t > 1e-300 else 1e-300
    rounded = float(f"{math.ceil(t / step - 1e-7) * step:.4g}")
    return int(rounded) if rounded.is_integer() and rounded < 1e15 else rounded
