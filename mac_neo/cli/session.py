"""What a command needs around its work: the database, and consent before it destroys anything."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import TYPE_CHECKING

import typer

from mac_neo.cli.printing.terminal import note, progress_bar, warn
from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent

if TYPE_CHECKING:
    from mac_neo.database import Database


@contextmanager
def session(*, bar: bool = True) -> Iterator[tuple["Database", Progress]]:
    """The database that the environment names, and a progress bar. Print after it has closed."""
    with _hidden("pandas", "pyarrow"):
        from mac_neo.database import connect

    with progress_bar() as progress:
        db = connect(progress=progress)
    with db, progress_bar() if bar else nullcontext(silent) as progress:
        yield db, progress


@contextmanager
def asking_session(*, bar: bool = True) -> Iterator[tuple["Database", Progress]]:
    """A session for one question, whose names may be typed loosely."""
    with session(bar=bar) as opened:
        from mac_neo.database.naming import taking_loose_names

        with taking_loose_names(cache(warn)):  # a command may look a name up twice
            yield opened


@contextmanager
def saving_session(
    save: str | None, replace: bool, tags: list[str] | None, *, bar: bool = True
) -> Iterator[tuple["Database", Progress]]:
    """A session for a command with --save. A save that is bound to fail is refused before the work."""
    if replace and save is None:
        raise InputError("--replace has nothing to replace. Add --save RESULT.")
    if tags and save is None:
        raise InputError("--tag has nothing to tag. Add --save RESULT.")
    with asking_session(bar=bar) as (db, progress):
        if save is not None:
            from mac_neo.store.results.save import check_save

            check_save(db.connection, save, replace=replace, tags=tags)
        yield db, progress


@contextmanager
def _hidden(*packages: str) -> Iterator[None]:
    """The driver imports these if it can, for types that we never send. That is a third of a whole search."""
    absent = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def confirm(consequence: str, yes: bool) -> None:
    """Say what is about to be lost, and go on only with --yes or a yes at the terminal."""
    if not yes and not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"{consequence} Add --yes to go ahead.")
    note(consequence)
    if not yes and not typer.confirm("Go ahead?", err=True):
        note("Nothing was changed.")
        raise typer.Exit(1)
