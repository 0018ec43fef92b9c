"""Makes a question of a search's keywords, and refuses options that do not go together."""

from collections.abc import Iterable
from typing import Any

from mac_neo.engine.question.question import OPTIONS, Question, named
from mac_neo.engine.question.units import split_unit
from mac_neo.engine.syntax import parse_where
from mac_neo.errors import InputError

MOST_CONSTRAINTS = 64


def ask(query: str | Iterable[str] = (), *, dataset: str | None = None, **given: Any) -> Question:
    """Check a search's keywords, and refuse the first that cannot be used. A core needs no weights."""
    if unknown := sorted(given.keys() - OPTIONS.keys()):
        raise TypeError(f"Unexpected keyword {unknown[0]!r}. A question takes {', '.join(OPTIONS)}.")
    t, unit = split_unit(given.get("t"))
    given |= {"query": query, "t": t}
    checked: dict[str, Any] = {"ranges": {}} | {
        option.attribute: option.check(given[name]) for name, option in OPTIONS.items() if name in given
    }
    question = Question(dataset=dataset, unit=unit, **checked)
    check_together(question)
    return question


def check_in_memory(question: Question) -> None:
    """Refuse what cannot be asked of a Graph."""
    for name, option in OPTIONS.items():
        if option.needs_dataset and option.used_in(question):
            raise InputError(
                f"A Graph has no roads or database, so {name} cannot apply. Pass {name} to db.search."
            )


def check_together(question: Question) -> None:
    """Refuse options that are each fine, but do not go together."""
    for user in question.exclude:
        if user in question.query:
            raise InputError(
                f"{user!r} is a query user, and so cannot be excluded. Leave out one or the other."
            )
    _check_around(question)
    if (question.near or question.near_junction) and question.t is None:
        raise InputError(
            f"A meeting place needs t, which says how far from it people may be. Add {named('t')}."
        )
    for name in question.invert:
        if name not in question.ranges:
            raise InputError(f"Cannot invert {name!r}: it has no weight. Choose from {question.attributes}.")
    rows = [parse_where(text, question.attributes) for text in question.where[: MOST_CONSTRAINTS + 1]]
    if sum(map(len, rows)) > MOST_CONSTRAINTS:
        raise InputError(f"There are over {MOST_CONSTRAINTS} constraints (= counts twice). Give fewer.")
    if question.size:
        _check_group(question, most=question.size[1])
    elif not question.query:
        otherwise = f", or ask for a group anywhere with {named('size')}" if question.ranges else ""
        raise InputError(f"There is no query user. Name at least one{otherwise}.")
    for name in () if question.size else ("rule", "role", "objective"):
        if OPTIONS[name].used_in(question):
            raise InputError(f"{named(name)} is about a group of a given size. Add {named('size')}.")
    algorithm, cohesion = question.algorithm, question.cohesion
    if cohesion != "core" and algorithm != "carve":
        raise InputError(f"The {algorithm} search knows k-cores only. Use algorithm carve for a {cohesion}.")
    if cohesion != "core" and question.k < 2:
        raise InputError(f"A {cohesion} needs a k of 2 or more, not {question.k}.")


def _check_around(question: Question) -> None:
    around = named("around")
    for user in (user for user in question.around if user in question.query):
        raise InputError(
            f"{user!r} is a query user, and those of {around} are never members. Leave out one or the other."
        )
    if question.around and (question.near or question.near_junction):
        raise InputError(f"t is measured to a meeting place or to those of {around}. Give one of the two.")
    if question.around and question.ranges and not (question.query or question.size):
        raise InputError(
            f"With no query user, {around} needs the size of the group to find. Add {named('size')}."
        )


def _check_group(question: Question, most: int) -> None:
    for name in ("top", "algorithm", "cohesion"):
        if OPTIONS[name].used_in(question):
            raise InputError(
                f"A size cannot go with {name} {getattr(question, name)}. Leave one of them out."
            )
    if most <= (k := question.k):
        raise InputError(
            f"In a group of {most}, nobody has {k} friends. Ask for {k + 1} or more, or lower k."
        )
    if most < len(question.role):
        raise InputError(f"A group of {most} cannot fill {len(question.role)} roles. Ask for a larger one.")
    if question.t is not None and not (question.askers or question.near or question.near_junction):
        raise InputError(
            f"With no query user, t needs a meeting place to be measured to. Add {named('near')}."
        )
    counts_them = question.query and question.objective == "mean" and question.size != (most, most)
    if question.ignore_query_scores and counts_them:
        raise InputError(
            f"The mean counts the query users, which matters between sizes. Give one {named('size')}, "
            f"or leave out {named('ignore_query_scores')}."
        )
    if most < len(question.query):
        raise InputError(
            f"A group of {most} cannot hold {len(question.query)} query users. Ask for a larger one."
        )
