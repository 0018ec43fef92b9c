"""Whom a name means in an answer, which may have read only some names."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Literal

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.graph import position_of
from mac_neo.engine.name_words import has_every_word
from mac_neo.errors import DatabaseError, InputError, NotFoundError

Extent = Literal["some", "core", "core and namesakes"]
LookUp = Callable[[str], list[str]]  # the ids of all whom an id or a name means in the dataset now


class Names(dict[str, str]):
    """An answer's names by id, with whose they are, and a way to ask the dataset about the rest."""

    def __init__(self, names: Mapping[str, str], extent: Extent, look_up: LookUp | None = None) -> None:
        super().__init__(names)
        self.extent, self.look_up = extent, look_up

    def __reduce__(self) -> tuple[Any, ...]:
        """A connection cannot be pickled."""
        return Names, (dict(self), self.extent)


def identify(answer: Answer, given: str) -> tuple[str, str]:
    """The id that is meant, and a sentence for the verdict if a namesake could not be ruled out."""
    if given in position_of(answer.graph) or given in answer.question.exclude:
        return given, ""
    names = answer.names if isinstance(answer.names, Names) else Names(answer.names, "core")
    known, present = [user for user, name in names.items() if name == given], _look_up(names, given)
    if present == [given]:  # an id wins over a name, as it does in a question
        return given, ""
    meant = sorted({*known, *(present or ())})
    if len(meant) > 1:
        raise InputError(f"Several users are called {given!r}. Give one's id: {', '.join(meant[:7])}.")
    if names.extent == "some" and not (meant and present is not None):
        cause = "its dataset cannot be reached" if present is None else "its dataset has no such user now"
        raise (InputError if present is None else NotFoundError)(
            f"Cannot tell who {given!r} is: this answer holds only some names, and {cause}. Give the id of "
            "a user in its core, or ask the dataset why."
        )
    if meant and present is None and names.extent == "core":
        return meant[0], f" This is about {meant[0]!r}: the dataset could not be asked who else has the name."
    return (meant[0], "") if meant else (given, _offer(answer, given))


def _offer(answer: Answer, given: str) -> str:
    """A user of the answer whose name has the words that were given."""
    names = (answer.names.get(user, user) for user in answer.graph.ids)
    return next((f" Did you mean {name!r}?" for name in names if has_every_word(name, given)), "")


def _look_up(names: Names, given: str) -> list[str] | None:
    """None if the dataset is out of reach: an answer outlives its connection, and even its dataset."""
    with suppress(DatabaseError, NotFoundError):
        return names.look_up(given) if names.look_up else None
    return None
