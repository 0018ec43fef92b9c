"""Empty files beside the compiled kernels, which tell at a glance that a stage needs no compiling.

They only save time: numba checks each kernel itself, and compiles any that is missing when it is called.
"""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import numba
from llvmlite.binding import get_host_cpu_name

from mac_neo.kernels.cache import PACKAGE, cache_root, is_writable
from mac_neo.local_db.home import exclusive
from mac_neo.progress import Progress


def can_be_kept() -> bool:
    """Whether what one process compiles is of any use to the next."""
    return not getattr(numba.config, "DISABLE_JIT", False) and is_writable(cache_root())


def is_compiled(stage: str) -> bool:
    return _stamp(stage).exists()


@contextmanager
def stamping(stage: str, progress: Progress) -> Iterator[None]:
    """Around the compiling of a stage. A second process waits, and then has only to load it."""
    if is_compiled(stage) or not can_be_kept():
        yield
        return
    stamp = _stamp(stage)
    with ExitStack() as held:
        with suppress(OSError):  # in a shared cache, the stamps may be somebody else's
            stamp.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(exclusive(stamp.with_suffix(".lock"), progress))
        yield
        with suppress(OSError):
            stamp.touch()


def _stamp(stage: str) -> Path:
    return cache_root() / "stamps" / _installation() / stage.replace(" ", "-")


@cache
def _installation() -> str:
    """Changes with all that makes numba compile anew."""
    files = sorted((str(file), file.stat().st_mtime) for file in PACKAGE.rglob("*.py"))
    facts = sys.version, numba.__version__, get_host_cpu_name(), files
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
