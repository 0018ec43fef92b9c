"""The folder in which an embedded server lives, and the lock that lets one process at a time change it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from mac_neo.errors import DatabaseError
from mac_neo.progress import Progress

HomePath = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Home:
    """`folder` is MAC_NEO_HOME. All that we write is in its private subfolder `neo4j`."""

    folder: Path

    @classmethod
    def at(cls, folder: HomePath = None) -> "Home":
        chosen = folder or os.environ.get("MAC_NEO_HOME") or user_data_path("mac-neo", appauthor=False)
        return cls(Path(chosen).expanduser().resolve())

    @property
    def own_settings(self) -> Path:
        return self.folder / "neo4j.conf"

    @property
    def server(self) -> Path:
        return self.folder / "neo4j"

    @property
    def data(self) -> Path:
        return self.server / "data"

    @property
    def replaced_data(self) -> Path:
        """Where the old database waits until a restored one has started."""
        return self.server / "data-replaced"

    @property
    def password(self) -> Path:
        return self.server / "password"

    @property
    def record(self) -> Path:
        return self.server / "process.json"

    @property
    def log(self) -> Path:
        return self.server / "console.log"

    @contextmanager
    def locked(self, progress: Progress) -> Iterator[None]:
        try:
            self.server.mkdir(mode=0o700, parents=True, exist_ok=True)
            with exclusive(self.server / "lock", progress):
                yield
        except OSError as error:
            raise self.unusable(error) from error

    def unusable(self, error: OSError) -> DatabaseError:
        return DatabaseError(
            f"The embedded Neo4j cannot use {error.filename or self.folder}: {error.strerror or error}. "
            "Set MAC_NEO_HOME to a folder that you can write to."
        )


@contextmanager
def exclusive(path: Path, progress: Progress) -> Iterator[None]:
    """Hold a lock that the system frees when its holder dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress("Waiting for another mac-neo", 0)
        lock.acquire()
        progress("Waiting for another mac-neo", 1)
    try:
        yield
    finally:
        lock.release()


def write_private(path: Path, text: str) -> None:
    """Write a file that only its owner can read, whole or not at all."""
    draft = path.with_name(path.name + ".new")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
