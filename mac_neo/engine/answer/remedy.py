"""A change to a question that has no answer, and the ways to look for one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Literal, TypedDict

from mac_neo.engine.question import OPTIONS, Question

Change = dict[str, Any]  # options by name, as JSON values. None takes one away
Attempt = Callable[[Change], int]  # the size of some answer to the changed question, or 0


class Remedy(TypedDict):
    text: str
    change: Change


def changed(question: Question, change: Mapping[str, Any]) -> Question:
    values = {
        OPTIONS[name].attribute: OPTIONS[name].default if value is None else OPTIONS[name].check(value)
        for name, value in change.items()
    }
    return replace(question, **values)


class Relaxation(ABC):
    """One way to ask for less. It is tried at its loosest, and then tightened as far as an answer lasts."""

    option: ClassVar[str]
    is_drastic: ClassVar[bool] = False  # it makes another question, and so is offered last
    # Where its words stand in "<action>, and ask for <subject> <terms>".
    clause: ClassVar[Literal["action", "subject", "terms"]] = "action"

    def __init__(self, question: Question) -> None:
        self.question = question

    @abstractmethod
    def loosest(self) -> Change: ...

    def tightest(self, attempt: Attempt) -> Change:
        """Given that the loosest has an answer."""
        return self.loosest()

    def cost(self, change: Change) -> float:
        """How far it is from the question: twice the distance costs 1, and half the friends 2."""
        return 1.0

    @abstractmethod
    def words(self, change: Change) -> str: ...
