"""What one service accepts. docs/reference/service.md states each of these."""

from dataclasses import dataclass
from typing import Any

from mac_neo.engine.budget import DEFAULT_SECONDS, MEMORY, SECONDS
from mac_neo.engine.question import Question, check_amount, named
from mac_neo.errors import InputError

MOST_BODY_BYTES = 64 * 1024
MOST_QUERY_USERS = 100
MOST_AROUND = 1000
MOST_TOP = 100
MOST_PARTITIONS = 10_000
MOST_LISTED = 2_000_000  # ids and coordinates in the partitions of one reply


@dataclass(frozen=True)
class Limits:
    workers: int = 4  # searches at once
    queue: int = 32  # searches that may wait for a worker
    seconds: float = 60.0  # the largest time budget of a search, and its longest wait
    memory: float = 512.0  # the largest memory budget of a search, in MB
    max_age: float = 0.0  # of the searches that give none

    def __post_init__(self) -> None:
        check_amount(named("max_age").flag, self.max_age)
        for flag, value in (("--max-seconds", self.seconds), ("--max-memory", self.memory)):
            if not check_amount(flag, value):
                raise InputError(f"{flag} must be more than 0.")

    def budget(self, seconds: float | None, memory: float | None) -> dict[str, Any]:
        """The budget's keywords for a search. What is left out gets its default."""
        seconds = min(DEFAULT_SECONDS, self.seconds) if seconds is None else seconds
        memory = self.memory if memory is None else memory
        for name, asked, most, flag in (
            (SECONDS.keyword, seconds, self.seconds, "--max-seconds"),
            (MEMORY.keyword, memory, self.memory, "--max-memory"),
        ):
            if check_amount(name, asked) > most:
                raise InputError(
                    f"This service allows {name} up to {most:g}, not {asked:g}. "
                    f"Ask for less, or start it with a larger {flag}."
                )
        return {"seconds": seconds, "memory": memory}


def check_size(question: Question, command: str = "search") -> None:
    """`command` is the one that does the same without these limits."""
    for what, asked, most in (
        ("query users", len(question.query), MOST_QUERY_USERS),
        ("users to look around", len(question.around), MOST_AROUND),
        ("top communities", question.top, MOST_TOP),
    ):
        if asked > most:
            raise InputError(
                f"The service allows {most} {what}, not {asked:,}. Ask for fewer, or use `mac-neo {command}`."
            )
