"""`mac-neo db`: the embedded server."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mac_neo.cli.flags import Replace, Yes
from mac_neo.cli.printing.formats import Format, report_record
from mac_neo.cli.printing.terminal import progress_bar, say, table, warn
from mac_neo.cli.session import confirm
from mac_neo.errors import InputError

if TYPE_CHECKING:
    from mac_neo.local_db.server import Status

app = typer.Typer(help="Start, stop, back up and restore the embedded Neo4j.")

ShowPassword = Annotated[bool, typer.Option("--show-password", help="Print the password too.")]
BackupFile = Annotated[Path, typer.Argument(metavar="FILE", help="A file in Neo4j's dump format.")]


@app.command()
def start(show_password: ShowPassword = False, format: Format = "table") -> None:
    """Install and start the server. It runs until it is stopped."""
    from mac_neo.warming.background import start_server

    with progress_bar() as progress:
        started = start_server(progress)
    _report(started, show_password, format)


@app.command()
def stop(format: Format = "table") -> None:
    """Stop the server. Its data is kept."""
    from mac_neo.local_db import server

    with progress_bar() as progress:
        stopped = server.stop(progress=progress)
    _report(stopped, False, format)


@app.command()
def status(show_password: ShowPassword = False, format: Format = "table") -> None:
    """Tell whether the server runs, and how to log in."""
    from mac_neo.local_db import server

    _report(server.status(), show_password, format)


@app.command()
def backup(file: BackupFile, replace: Replace = False, format: Format = "table") -> None:
    """Write the whole database to FILE. The server pauses meanwhile."""
    from mac_neo.local_db.backup import backup

    _require_embedded()
    with progress_bar() as progress:
        backup(file, replace=replace, progress=progress)
    size = file.stat().st_size
    report_record(format, {"file": str(file), "bytes": size}, lambda: say(f"Wrote {file} ({size:,} bytes)."))


@app.command()
def restore(file: BackupFile, yes: Yes = False, format: Format = "table") -> None:
    """Replace the whole database with a backup. A bad file changes nothing."""
    from mac_neo.local_db.backup import restore
    from mac_neo.local_db.home import Home

    _require_embedded()
    if Home.at().data.exists():
        confirm(f"This replaces every dataset and result in the embedded database with those in {file}.", yes)
    with progress_bar() as progress:
        restore(file, progress=progress)
    report_record(format, {"file": str(file)}, lambda: say(f"Restored the database from {file}."))


def _require_embedded() -> None:
    if os.environ.get("NEO4J_URI"):
        raise InputError(
            "This works on the embedded database only, but NEO4J_URI names another. "
            "Unset it, or use that server's neo4j-admin."
        )


def _report(status: "Status", show_password: bool, format: str) -> None:
    record = asdict(status)
    if not show_password:
        del record["password"]
    if os.environ.get("NEO4J_URI", "") not in ("", status.uri):
        warn("NEO4J_URI is set, so other commands use that server and not the embedded one.")
    report_record(format, record, lambda: _show(record))


def _show(record: dict[str, object]) -> None:
    if record["running"]:
        say("The embedded Neo4j is running.")
        shown = {"password": "shown by `mac-neo db status --show-password`"} | record
        table(["", ""], [(key, str(shown[key])) for key in ("uri", "browser", "username", "password", "pid")])
    else:
        say("The embedded Neo4j is stopped. It starts when it is needed, or with `mac-neo db start`.")
        if record.get("password"):
            table(["", ""], [(key, record[key]) for key in ("username", "password")])
