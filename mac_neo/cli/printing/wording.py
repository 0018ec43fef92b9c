"""Numbers and lists in plain words."""

from collections.abc import Collection
from itertools import islice


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(share: float) -> str:
    """Never rounds a part to none or to all."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 0.0005:
        return "<0.1%"
    return ">99.9%" if share >= 0.9995 else f"{share:.1%}"


def listed(names: Collection[str], most: int = 12) -> str:
    """Such as "a, b and c", or "a, b and 98 more"."""
    words = list(islice(names, most + 1))
    if len(names) > most + 1:
        words[most] = f"{len(names) - most:,} more"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)
