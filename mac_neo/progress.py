"""How long jobs report their progress without knowing who is watching."""

from collections.abc import Callable

# Called with the step's name and the part of it that is done, from 0 to 1.
Progress = Callable[[str, float], None]


def silent(step: str, done: float) -> None:
    """Report to nobody."""
