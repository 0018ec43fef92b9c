"""Prints changes to a question, each with the whole command that asks it."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mac_neo.cli.printing.terminal import command, note, say
from mac_neo.engine.answer.remedy import Remedy, changed
from mac_neo.engine.question import OPTIONS, Question
from mac_neo.engine.question.params import as_texts
from mac_neo.engine.question.units import typed
from mac_neo.engine.syntax import weight_text


def show_remedies(name: str, question: Question, remedies: Sequence[Remedy]) -> None:
    """`name` is the command's. Flags alone would not do: one that is added cannot take another away."""
    for remedy in remedies:
        say()
        say(remedy["text"])
        show_changed(name, question, remedy["change"])


def note_remedies(name: str, question: Question, remedies: Sequence[Remedy]) -> None:
    """On stderr, beside a report for programs."""
    for remedy in remedies:
        note(f"{remedy['text']} {shlex.join(['mac-neo', *_command(name, question, remedy['change'])])}")


def show_changed(name: str, question: Question, change: Mapping[str, Any]) -> None:
    command(*_command(name, question, change))


def _command(name: str, question: Question, change: Mapping[str, Any]) -> list[str]:
    return [name, question.dataset or "NAME", *_flags(changed(question, change))]


def _flags(question: Question) -> Iterator[str]:
    for name, option in OPTIONS.items():
        if option.recorded and option.used_in(question):
            if option.takes is bool:
                yield option.spelling.flag
                continue
            for word in _words(name, option.value_in(question), question):
                yield from (option.spelling.flag, word)


def _words(name: str, value: Any, question: Question) -> list[str]:
    if name == "t":
        return [typed(value, question.unit)]
    if name == "size":
        return [":".join(map(str, dict.fromkeys(value)))]
    if name == "param":
        return as_texts(value)
    if name == "near":
        return [f"{x!r},{y!r}" for x, y in value]
    if name == "weights":
        return [weight_text(attribute, *ends) for attribute, ends in value.items()]
    return list(map(str, value)) if isinstance(value, tuple) else [str(value)]
