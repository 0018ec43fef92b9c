"""Writing for people. No text is ever read as markup, and no control character reaches the terminal."""

import logging
import re
import shlex
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, TextIO

from mac_neo.progress import Progress

if TYPE_CHECKING:
    from rich.console import Console

PROSE_WIDTH = 100
PIPED_WIDTH = 120
QUIET_SECONDS = 1.0  # a log is not told about steps shorter than this

# Control characters, line separators, and the marks that reverse the direction of text.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_NUMBER = re.compile(r"[-+<>≥~ ]*[\d.,]+(e[-+]?\d+)?( ?(%|m?s))?|-?")


def visible(text: object) -> str:
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def console(*, stderr: bool = False) -> "Console":
    return _console(sys.stderr if stderr else sys.stdout)


@cache
def _console(stream: TextIO) -> "Console":
    from rich.console import Console

    width = None if stream.isatty() else PIPED_WIDTH
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(text: str = "", *, style: str | None = None, indent: int = 0) -> None:
    """A paragraph on stdout."""
    import textwrap

    width, margin = max(20, min(console().width, PROSE_WIDTH)), " " * indent
    lines = textwrap.wrap(visible(text), width - indent, break_long_words=False, break_on_hyphens=False)
    console().print("\n".join(margin + line for line in lines), style=style, soft_wrap=True)


def heading(text: str) -> None:
    say()
    say(text, style="bold")


def copyable(text: str) -> None:
    """A link or a command, never broken across lines."""
    console().print(f"  {visible(text)}", style="cyan", soft_wrap=True)


def command(*words: object) -> None:
    """A mac-neo command to try, quoted for the shell."""
    copyable(shlex.join(["mac-neo", *map(str, words)]))


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers are aligned to the right. With only empty names there is no header."""
    from rich.table import Table

    cells = list(zip(*map(_column, zip(*rows))))
    drawn = Table(box=None, show_header=any(columns), header_style="dim", padding=(0, 0, 0, 2))
    for position, name in enumerate(columns):
        numeric = all(_NUMBER.fullmatch(row[position]) for row in cells)
        drawn.add_column(visible(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        drawn.add_row(*row)
    with console().capture() as captured:
        console().print(drawn)
    for line in captured.get().splitlines():
        print(line.rstrip())


def bar(share: float, width: int = 20) -> str:
    full, rest = ("#", ".") if console().options.ascii_only else ("█", "░")
    filled = round(share * width)
    return full * filled + rest * (width - filled)


def _column(values: Sequence[object]) -> list[str]:
    """Fractions get the same number of decimals, as few as show four digits of each."""
    if all(isinstance(value, float) and value.is_integer() and 1000 <= value < 3000 for value in values):
        return [f"{value:.0f}" for value in values]  # they may be years
    fractions = (f"{value:.4g}" for value in values if isinstance(value, float))
    decimals = max((len(text.partition(".")[2]) for text in fractions if "e" not in text), default=0)
    return [_cell(value, min(decimals, 4)) for value in values]


def _cell(value: object, decimals: int) -> str:
    if isinstance(value, float):
        return f"{value:,.{decimals}f}" if value == 0 or 1e-3 <= abs(value) < 1e15 else f"{value:.3g}"
    if isinstance(value, int):
        return f"{value:,}"
    return "-" if value is None else visible(value)


def note(text: str, *, label: str = "", style: str = "") -> None:
    """One line on stderr."""
    from rich.text import Text

    line = Text.assemble((f"{label}: " if label else "", style), visible(text))
    console(stderr=True).print(line, soft_wrap=True)


def warn(*warnings: str | None) -> None:
    for warning in filter(None, warnings):
        note(warning, label="Warning", style="yellow")


class WarningHandler(logging.Handler):
    """Shows what the library logs, above any progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        for line in self.format(record).splitlines():
            note(line)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr that leaves no trace. Away from a terminal, one line for each slow step."""
    if not sys.stderr.isatty():
        yield _SlowSteps()
        return
    from rich import progress as parts

    name = parts.TextColumn("{task.description}", markup=False)
    columns = parts.SpinnerColumn(), name, parts.BarColumn(), parts.TaskProgressColumn()
    with parts.Progress(
        *columns, console=console(stderr=True), transient=True, redirect_stdout=False
    ) as live:
        task = live.add_task("", total=1, visible=False)
        # A full bar would stop the spinner for the steps that follow.
        yield lambda step, done: live.update(
            task, description=visible(step), completed=min(done, 0.999), visible=True
        )


class _SlowSteps:
    def __init__(self) -> None:
        self.began: dict[str, float] = {}
        self.told: set[str] = set()

    def __call__(self, step: str, done: float) -> None:
        now = time.monotonic()
        if done < 1 and step not in self.told and now - self.began.setdefault(step, now) > QUIET_SECONDS:
            self.told.add(step)
            note(f"{step} ...")
