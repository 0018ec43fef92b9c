"""Starts and stops the embedded server. Every step may be interrupted, or run by two processes at once."""

import logging
import secrets
import shutil
import time
from dataclasses import dataclass, field
from pathlib import Path

from mac_neo.errors import DatabaseError
from mac_neo.local_db import java, settings
from mac_neo.local_db.home import Home, HomePath, write_private
from mac_neo.local_db.process import POLL_SECONDS, Record, end_servers, is_server, read_record, write_record
from mac_neo.local_db.settings import LOOPBACK
from mac_neo.progress import Progress, silent

USERNAME = "neo4j"
START_SECONDS = 600  # recovery after a crash can take minutes
USUAL_START_SECONDS = 8
PORT_ATTEMPTS = 3


@dataclass(frozen=True)
class Status:
    running: bool
    uri: str | None = None
    browser: str | None = None
    username: str = USERNAME
    password: str | None = field(default=None, repr=False)
    pid: int | None = None


def status(home: HomePath = None) -> Status:
    """Whether the server in `home` (default: MAC_NEO_HOME) runs, and where. Changes nothing."""
    place = Home.at(home)
    record, password = read_record(place), _read_password(place)
    ready = record.state == "running" and password and not place.replaced_data.exists()
    if not ready or not is_server(place, record.pid):
        return Status(running=False, password=password)
    uri, browser = f"bolt://{LOOPBACK}:{record.bolt}", f"http://{LOOPBACK}:{record.http}/browser/"
    return Status(True, uri, browser, USERNAME, password, record.pid)


def start(home: HomePath = None, progress: Progress = silent) -> Status:
    """Install and start the server unless it runs already. It stays up until `stop`."""
    place = Home.at(home)
    if (current := status(place.folder)).running:
        record = read_record(place)
        settings.warn_of_changes(place, record.megabytes, record.checksum)
        return current
    with place.locked(progress):
        ensure_running(place, progress)
        return status(place.folder)


def stop(home: HomePath = None, progress: Progress = silent) -> Status:
    """Stop the server, if it runs, and wait until its process has ended."""
    place = Home.at(home)
    if place.server.is_dir():
        with place.locked(progress):
            stop_locked(place, progress)
    return status(place.folder)


def installed_jars(progress: Progress) -> Path:
    from mac_neo.local_db import jars  # a search on a running server does without

    return jars.install(jars.pinned_jars(), progress)


def ensure_running(home: Home, progress: Progress) -> None:
    """`start`, for a caller who holds the home's lock."""
    if not status(home.folder).running:
        undo_unfinished_restore(home, progress)
        start_locked(home, progress)


def start_locked(home: Home, progress: Progress) -> None:
    """Launch the server on the data as it lies, or finish the wait for one whose starter was interrupted."""
    record = read_record(home)
    if record.state == "starting" and is_server(home, record.pid) and _await_start(home, record, progress):
        return
    end_servers(home)
    if home.log.exists() and "Terminating due to java.lang.OutOfMemoryError" in _read_log(home):
        logging.getLogger("mac_neo").warning(
            "The embedded Neo4j ran out of memory, and is started again. "
            "If that recurs, set a larger MAC_NEO_MEMORY."
        )
    jars = installed_jars(progress)
    progress("Starting Neo4j", 0)
    _ensure_password(home, jars)
    for _ in range(PORT_ATTEMPTS):  # a port can be taken between our look and Neo4j's bind
        bolt, http = settings.free_ports(record.bolt, record.http)
        settings.write_settings(home, bolt, http)
        used = settings.megabytes(), settings.checksum(home)
        record = write_record(home, Record("starting", java.launch_server(home, jars), bolt, http, *used))
        if _await_start(home, record, progress):
            return
        if "already in use" not in _read_log(home):
            break
    raise DatabaseError(f"Neo4j did not start: {java.reason_in(_read_log(home))}. See {home.log}.")


def stop_locked(home: Home, progress: Progress) -> None:
    """`stop`, for a caller who holds the home's lock."""
    progress("Stopping Neo4j", 0)
    write_record(home, read_record(home)._replace(state="stopped"))
    end_servers(home)
    progress("Stopping Neo4j", 1)


def undo_unfinished_restore(home: Home, progress: Progress) -> None:
    if home.replaced_data.exists():
        stop_locked(home, progress)
        shutil.rmtree(home.data, ignore_errors=True)
        home.replaced_data.rename(home.data)


def _ensure_password(home: Home, jars: Path) -> None:
    password = _read_password(home)
    if password and (home.data / "dbms" / "auth.ini").exists():
        return
    # Logins live in the system database, and Neo4j takes a first password only when it creates that anew.
    for folder in ("databases/system", "transactions/system", "dbms"):
        shutil.rmtree(home.data / folder, ignore_errors=True)
    password = password or secrets.token_hex(12)
    try:
        java.run_admin(home.server, jars, "dbms", "set-initial-password", password)
    except java.AdminError as error:
        reason = str(error).replace(password, "***")
        raise DatabaseError(f"Neo4j could not be set up in {home.folder}: {reason}.") from None
    write_private(home.password, password)


def _await_start(home: Home, record: Record, progress: Progress) -> bool:
    """Whether the server came up. Its own log tells, because anybody might answer on its port."""
    began = time.monotonic()
    while " Started." not in _read_log(home):
        time.sleep(POLL_SECONDS)
        waited = time.monotonic() - began
        if not is_server(home, record.pid):
            return False
        if waited > START_SECONDS:
            raise DatabaseError(f"Neo4j is still starting. Try again later, or see {home.log}.")
        progress("Starting Neo4j", waited / (waited + USUAL_START_SECONDS / 2))
    write_record(home, record._replace(state="running"))
    progress("Starting Neo4j", 1)
    return True


def _read_password(home: Home) -> str | None:
    try:
        return home.password.read_text(encoding="utf-8-sig").strip() or None
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise home.unusable(error) from error


def _read_log(home: Home) -> str:
    return home.log.read_text(encoding="utf-8", errors="replace")
