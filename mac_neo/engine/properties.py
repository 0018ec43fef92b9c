"""The values that a user's property can have: a number, text, truth value, date or list."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from mac_neo.errors import InputError

DAY = 86_400  # seconds
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NUMBERS = {int, float, bool, type(None)}


@dataclass(frozen=True)
class Opaque:
    """A value of any other type, such as a point. A test can only tell whether it is there."""

    text: str


def object_array(values: Sequence[Any]) -> np.ndarray:
    """With one dimension, even if the values are lists."""
    return np.fromiter(values, object, len(values))


def property_column(name: str, values: Any, users: int) -> np.ndarray:
    """One value a user, as Python's own types, with None where it is missing."""
    is_column = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)
    column = [plain_value(name, value) for value in values] if is_column else None
    if column is None or len(column) != users:
        raise InputError(f"The property {name!r} needs a list with one value for each of {users} ids.")
    return object_array(column)


def plain_value(name: str, value: Any, *, in_list: bool = False) -> Any:
    if value is None or type(value) in (str, bool, Opaque):
        return value
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]") if "ns" in value.dtype.name else value
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, list | tuple | Set | np.ndarray):
        if in_list:
            return Opaque(str(value))
        items = sorted(value, key=str) if isinstance(value, Set) else value
        return [plain_value(name, item, in_list=True) for item in items]
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas' missing values
        return None
    if isinstance(value, str | date | timedelta) or (isinstance(value, int) and abs(value) < 2**1023):
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, int):
        return None if math.isnan(value) else float(value)
    raise InputError(
        f"The property {name!r} holds a value of type {type(value).__name__} that cannot be tested. "
        "Give numbers, text, truth values, dates or lists of those."
    )


def as_number(value: Any) -> float:
    """Dates count in days since 1970, and durations in days, as in datasets/number.cypher. Else NaN."""
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime):
        value = (value if value.tzinfo else value.replace(tzinfo=UTC)) - _EPOCH
    elif isinstance(value, date):
        value = value - _EPOCH.date()
    return value.total_seconds() / DAY if isinstance(value, timedelta) else math.nan


def as_numbers(column: np.ndarray) -> np.ndarray:
    values = column.tolist()
    return np.array(values if set(map(type, values)) <= _NUMBERS else list(map(as_number, values)), float)


def as_text(value: Any) -> str:
    """For a label. Files give whole numbers as floats."""
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    if isinstance(value, Opaque):
        return value.text
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def differing(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Mark where two columns of attributes, or of properties, hold different values."""
    return (one != other) & ~((one != one) & (other != other))


def to_json(value: Any) -> Any:
    """With an object for each value that JSON has no type for."""
    if isinstance(value, list):
        return list(map(to_json, value))
    if isinstance(value, date):
        return {"moment" if isinstance(value, datetime) else "day": value.isoformat()}
    if isinstance(value, timedelta):
        return {"duration": [value.days, value.seconds, value.microseconds]}
    return {"opaque": value.text} if isinstance(value, Opaque) else value


def from_json(held: Any) -> Any:
    if isinstance(held, list):
        return list(map(from_json, held))
    if not isinstance(held, dict):
        return held
    ((kind, value),) = held.items()
    if kind == "duration":
        return timedelta(*value)
    return Opaque(value) if kind == "opaque" else (date if kind == "day" else datetime).fromisoformat(value)
