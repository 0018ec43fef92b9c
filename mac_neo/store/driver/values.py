"""Turns the driver's values into those that a Graph's properties hold."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

import neo4j.time
import numpy as np

from mac_neo.engine.properties import DAY, Opaque, object_array

_MONTH = 30.436875  # days, as in datasets/number.cypher
_UNCHANGED = {str, int, bool, type(None)}


def property_values(values: Sequence[Any]) -> np.ndarray:
    return object_array([value if type(value) in _UNCHANGED else _plain(value) for value in values])


def _plain(value: Any) -> Any:
    if type(value) in _UNCHANGED:
        return value
    if isinstance(value, float):
        return value if value == value else None
    if isinstance(value, list):
        return [Opaque(str(item)) if isinstance(item, list) else _plain(item) for item in value]
    if isinstance(value, neo4j.time.Date):
        return value.to_native()
    if isinstance(value, neo4j.time.DateTime):
        moment = value.to_native()
        return moment.astimezone(UTC) if moment.tzinfo and 1 < moment.year < 9999 else moment
    if isinstance(value, neo4j.time.Duration):
        return value.months * _MONTH + value.days + (value.seconds + value.nanoseconds / 1e9) / DAY
    # What the driver could not read prints as its address, which would differ from one reading to the next.
    return Opaque("unreadable" if type(value).__name__ == "BrokenHydrationObject" else str(value))
