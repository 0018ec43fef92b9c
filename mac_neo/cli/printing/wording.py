"""Numbers and lists in plain words."""

from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from mac_neo.engine.question import Question
from mac_neo.engine.question.units import with_unit

WAYS = {"roads": " by road", "one-way roads": " by one-way roads", "straight line": " in a straight line"}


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


def called(users: Iterable[str], names: Mapping[str, str]) -> list[str]:
    """Each user's id, after their name if they have one."""
    return [f"{names[user]} ({user})" if user in names else user for user in users]


def within(question: Question) -> str:
    """Such as ", within 900 metres by road of the meeting place"; empty if distance does not count."""
    if question.t is None:
        return ""
    places = len(question.near) + len(question.near_junction)
    of = "" if not places else " of the meeting place" if places == 1 else " of each meeting place"
    t = with_unit(question.t, question.unit)
    return f", within {t if question.unit else 't = ' + t}{WAYS.get(question.distance or '', '')}{of}"
