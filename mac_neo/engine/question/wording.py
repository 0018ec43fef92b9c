"""A question's users and its t, as every report shows them."""

from collections.abc import Iterable, Mapping

from mac_neo.engine.question.question import Question
from mac_neo.engine.question.units import with_unit

WAYS = {"roads": " by road", "one-way roads": " by one-way roads", "straight line": " in a straight line"}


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
