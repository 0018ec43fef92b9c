"""Numbers and lists in plain words."""

from collections.abc import Collection

from mac_neo.engine.question.wording import joined, percent

__all__ = ["counted", "difference", "listed", "percent"]


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Collection[str], most: int = 12) -> str:
    return joined(list(names), most)


def difference(name: str, base: set[str], members: set[str], most: int) -> str:
    """Such as "#1 + a, b - c". Past `most` names it counts."""
    words = [name]
    for sign, users in (("+", members - base), ("-", base - members)):
        if users:
            words += [sign, ", ".join(sorted(users)) if len(users) <= most else counted(len(users), "user")]
    return " ".join(words) if len(words) > 1 else f"same as {name}"
