"""Copies the embedded database to and from a file in Neo4j's own dump format."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mac_neo.errors import DatabaseError, InputError
from mac_neo.local_db import server
from mac_neo.local_db.home import Home, HomePath
from mac_neo.local_db.java import AdminError, run_admin
from mac_neo.progress import Progress, silent
from mac_neo.spelling import REPLACE

DUMP = "neo4j.dump"  # the admin tool names a dump after its database


def backup(file: Path, *, replace: bool = False, home: HomePath = None, progress: Progress = silent) -> None:
    """Write the whole database to `file`. A running server pauses meanwhile: Community dumps only offline."""
    place = Home.at(home)
    if file.is_dir() or not file.parent.is_dir():
        raise InputError(f"Cannot write {file}. Name a file in a folder that exists.")
    if file.exists() and not replace:
        raise InputError(f"{file} exists already. Choose another name, or add {REPLACE.set_to(True)}.")
    if not (place.data.exists() or place.replaced_data.exists()):
        raise InputError(f"There is no embedded database in {place.folder} yet. Load a dataset first.")
    with place.locked(progress), _scratch(place) as scratch, _left_as_found(place, progress):
        server.ensure_running(place, progress)  # only a database that was shut down cleanly can be dumped
        server.stop_locked(place, progress)
        progress("Writing the backup", 0)
        try:
            jars = server.installed_jars(progress)
            run_admin(place.server, jars, "database", "dump", "neo4j", f"--to-path={scratch.name}")
        except AdminError as error:
            raise DatabaseError(f"The backup failed: {error}. The database is unchanged.") from error
        _publish(scratch / DUMP, file)
        progress("Writing the backup", 1)


def restore(file: Path, *, home: HomePath = None, progress: Progress = silent) -> None:
    """Replace the whole database with the one in `file`. The old one is kept until the new one runs."""
    place = Home.at(home)
    if not file.is_file() or not os.access(file, os.R_OK):
        raise InputError(f"Cannot read {file}. Name a file that `mac-neo db backup` wrote.")
    with place.locked(progress), _scratch(place) as scratch, _left_as_found(place, progress):
        _unpack(file, scratch, progress)
        server.undo_unfinished_restore(place, progress)
        server.stop_locked(place, progress)
        place.data.mkdir(exist_ok=True)
        place.data.rename(place.replaced_data)
        (scratch / "data").rename(place.data)
        server.start_locked(place, progress)
        place.replaced_data.rename(scratch / "data")


def _unpack(file: Path, scratch: Path, progress: Progress) -> None:
    jars = server.installed_jars(progress)
    progress("Checking the backup", 0)
    shutil.copyfile(file, scratch / DUMP)
    try:
        run_admin(scratch, jars, "database", "load", "neo4j", "--from-path=.")
        progress("Checking the backup", 0.5)
        run_admin(scratch, jars, "database", "check", "neo4j")
    except AdminError as error:
        raise InputError(
            f"{file} is not a whole Neo4j 5 dump. Nothing was changed. Use another backup."
        ) from error
    progress("Checking the backup", 1)


def _publish(dump: Path, file: Path) -> None:
    draft = file.with_name(file.name + ".partial")
    try:
        shutil.move(dump, draft)
        draft.replace(file)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(f"Cannot write {file}: {error.strerror}. Choose another place.") from error


@contextmanager
def _scratch(home: Home) -> Iterator[Path]:
    """One fixed name, so that whatever a killed run left behind goes with the next."""
    folder = home.server / "scratch"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _left_as_found(home: Home, progress: Progress) -> Iterator[None]:
    """Leave the server running or stopped, as it was. Ctrl-C does not wait for that."""
    put_back = server.ensure_running if server.status(home.folder).running else server.stop_locked
    try:
        yield
    except Exception:
        put_back(home, progress)
        raise
    put_back(home, progress)
