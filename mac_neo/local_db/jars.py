"""Downloads Neo4j's jars once for each user, and checks each against its SHA-256 sum."""

import hashlib
import os
import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from platformdirs import user_cache_path

from mac_neo.errors import DatabaseError
from mac_neo.local_db.home import exclusive
from mac_neo.progress import Progress, silent

ATTEMPTS = 3
PARALLEL_DOWNLOADS = 6


class Jar(NamedTuple):
    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def filename(self) -> str:
        """With the group in it, because artifact names repeat across groups."""
        return "-".join(filter(None, [self.group, self.artifact, self.version, self.classifier])) + ".jar"


def pinned_jars() -> list[Jar]:
    lines = Path(__file__).with_name("jars.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return [Jar(sha256, *coordinate.split(":")) for coordinate, sha256 in rows]


def install(jars: Sequence[Jar], progress: Progress = silent) -> Path:
    """The folder that holds exactly these jars. Any that are missing or damaged are downloaded."""
    cache = Path(os.environ.get("MAC_NEO_JARS") or user_cache_path("mac-neo") / "jars").expanduser().resolve()
    folder = cache / hashlib.sha256("".join(jar.sha256 for jar in jars).encode()).hexdigest()[:16]
    try:
        if _missing(jars, folder):
            folder.mkdir(parents=True, exist_ok=True)
            with exclusive(cache / "lock", progress):
                _download_all(_missing(jars, folder), folder, progress)
    except OSError as error:
        raise DatabaseError(
            f"Cannot keep Neo4j's jars in {cache}: {error.strerror}. "
            "Set MAC_NEO_JARS to a folder with 150 MB free."
        ) from error
    return folder


def _missing(jars: Sequence[Jar], folder: Path) -> list[Jar]:
    return [jar for jar in jars if not _is_intact(jar, folder / jar.filename)]


def _is_intact(jar: Jar, path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == jar.sha256


def _download_all(jars: Sequence[Jar], folder: Path, progress: Progress) -> None:
    scratch = folder / "partial"
    scratch.mkdir(exist_ok=True)
    pool = ThreadPoolExecutor(PARALLEL_DOWNLOADS)
    try:
        downloads = [pool.submit(_download, jar, folder, scratch) for jar in jars]
        for done, download in enumerate(as_completed(downloads), 1):
            download.result()
            progress("Downloading Neo4j (once)", done / len(jars))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    shutil.rmtree(scratch, ignore_errors=True)


def _download(jar: Jar, folder: Path, scratch: Path) -> None:
    from jgo.maven import MavenContext
    from requests import RequestException

    mirror = os.environ.get("MAC_NEO_MAVEN_MIRROR", "").rstrip("/")
    for _ in range(ATTEMPTS):
        # jgo can leave half a file and would trust it next time, so each attempt has a folder of its own.
        with TemporaryDirectory(dir=scratch) as attempt:
            maven = MavenContext(
                repo_cache=Path(attempt), remote_repos={"mirror": mirror} if mirror else None, timeout=30
            )
            component = maven.project(jar.group, jar.artifact).at_version(jar.version)
            try:
                path = component.artifact(jar.classifier).resolve()
            except RequestException:
                fault = "the connection failed"
            except RuntimeError:
                fault = "the repository does not serve it"
            else:
                if _is_intact(jar, path):
                    path.replace(folder / jar.filename)
                    return
                fault = "its SHA-256 sum is wrong"
    # jgo's own message is left out: it holds the mirror's address, which may hold a password.
    remedy = "Check MAC_NEO_MAVEN_MIRROR" if mirror else "Check the network, or set MAC_NEO_MAVEN_MIRROR"
    raise DatabaseError(f"Cannot download {jar.artifact} {jar.version}: {fault}. {remedy}, and try again.")
