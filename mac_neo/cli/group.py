"""What holds for every command: advice speaks of flags, and no repeated flag loses a value silently."""

from collections import Counter
from contextlib import suppress
from typing import Any

import typer
from typer.core import TyperGroup

from mac_neo.cli.printing.terminal import warn
from mac_neo.spelling import read_in


class Commands(TyperGroup):
    @read_in("command line")
    def invoke(self, ctx: Any) -> Any:
        return super().invoke(ctx)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        resolved = super().resolve_command(ctx, args)
        _, command, words = resolved
        while isinstance(command, TyperGroup) and words:
            command, words = command.get_command(ctx, words[0]), words[1:]
        if command is not None:
            with suppress(typer.TyperException):  # the command's own parsing reports it
                warn(*_repeats(command, ctx, words))
        return resolved


def _repeats(command: Any, ctx: Any, words: list[str]) -> list[str]:
    """Warnings and no refusal, since scripts override a flag by giving it again."""
    values, _, flags = command.make_parser(typer.Context(command, parent=ctx)).parse_args(list(words))
    return [
        f"{flag.opts[0]} takes one value, not {count}. Only the last, {values[flag.name]!r}, counts."
        for flag, count in Counter(flags).items()
        if count > 1 and not flag.multiple and not flag.is_flag
    ]
