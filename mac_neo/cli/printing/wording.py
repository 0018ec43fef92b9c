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


def difference(name: str, base: set[str], members: set[str], most: int) -> str:
    """Such as "#1 + a, b - c". Past `most` names it counts."""
    words = [name]
    for sign, users in (("+", members - base), ("-", base - members)):
        if users:
            words += [sign, ", ".join(sorted(users)) if len(users) <= most else counted(len(users), "user")]
    return " ".join(words) if len(words) > 1 else f"same as {name}"
