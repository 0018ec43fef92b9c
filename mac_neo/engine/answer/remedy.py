"""A change to a question that has no answer, and the ways to look for one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal, TypedDict, TypeVar

from mac_neo.engine.question import OPTIONS, Question

Change = dict[str, Any]  # options by name, as JSON values. None takes one away
Attempt = Callable[[Change], int]  # the size of some answer to the changed question, or 0
T = TypeVar("T")


class Remedy(TypedDict):
    text: str
    change: Change


def changed(question: Question, change: Mapping[str, Any]) -> Question:
    values = {
        OPTIONS[name].attribute: OPTIONS[name].default if value is None else OPTIONS[name].check(value)
        for name, value in change.items()
    }
    return replace(question, **values)


def first_that_works(steps: Sequence[T], works: Callable[[T], object]) -> T | None:
    """By halving, given that all the steps after one that works do too."""
    low, high = 0, len(steps)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if works(steps[middle]) else (middle + 1, high)
    return steps[low] if low < len(steps) else None


def most_kept(items: Sequence[T], works: Callable[[list[T]], object]) -> list[T]:
    """Items that work together, to which none can be added. It tries halves, as most usually do work."""
    kept: list[T] = []
    waiting = [list(items)]
    while waiting:
        some = waiting.pop()
        if works(kept + some):
            kept += some
        elif len(some) > 1:
            waiting += [some[len(some) // 2 :], some[: len(some) // 2]]
    return kept


class Relaxation(ABC):
    """One way to ask for less. It is tried at its loosest, and then tightened as far as an answer lasts."""

    option: ClassVar[str]
    is_drastic: ClassVar[bool] = False  # it makes another question, and so is offered last
    stands_alone: ClassVar[bool] = False  # there are too many like it to try each with others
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
