"""A question's users, its t and shares of its weights, as every report shows them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from mac_neo.engine.question.question import Question, named
from mac_neo.engine.question.units import with_unit
from mac_neo.spelling import present_place

if TYPE_CHECKING:
    from mac_neo.engine.answer.partitions import Partition

WAYS = {"roads": " by road", "one-way roads": " by one-way roads", "straight line": " in a straight line"}


def called(users: Iterable[str], names: Mapping[str, str]) -> list[str]:
    """Each user's id, after their name if they have one."""
    return [f"{names[user]} ({user})" if user in names else user for user in users]


def joined(words: Sequence[str], most: int = 5) -> str:
    """Such as "a, b and c", or "a, b and 98 more"."""
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def any_of(words: Sequence[str]) -> str:
    """Such as "a", "a or b", or "any of a, b and c"."""
    return " or ".join(words) if len(words) < 3 else f"any of {joined(words, 3)}"


def percent(share: float) -> str:
    """Never rounds a part to none or to all."""
    if share in (0, 1):
        return f"{share:.0%}"
    if share < 0.0005:
        return "<0.1%"
    return ">99.9%" if share >= 0.9995 else f"{share:.1%}"


def meets(conditions: Sequence[str]) -> str:
    return f"meets {joined(conditions, len(conditions))}" + (" together" if len(conditions) > 1 else "")


def friends(count: int) -> str:
    return "1 friend" if count == 1 else f"{count:,} friends"


def meeting_places(question: Question) -> list[str]:
    points = [f"the meeting place {x:.10g},{y:.10g}" for x, y in question.near]
    return points + [f"the junction {junction!r}" for junction in question.near_junction]


def role_of(question: Question, partition: "Partition", user: str) -> str | None:
    return dict(zip(partition.roles, question.role)).get(user)


def make_them_a_query_user() -> str:
    return f"add them to {named('query')}" if present_place() == "page" else "make them a query user"


def within(question: Question, names: Mapping[str, str] | None = None) -> str:
    """Such as ", within 900 metres by road of the meeting place"; empty if distance does not count."""
    if question.t is None:
        return ""
    places = len(question.near) + len(question.near_junction)
    of = "" if not places else " of the meeting place" if places == 1 else " of each meeting place"
    if question.around:
        of = f" of {any_of(called(question.around, names or {}))}"
    t = with_unit(question.t, question.unit)
    return f", within {t if question.unit else 't = ' + t}{WAYS.get(question.distance or '', '')}{of}"
