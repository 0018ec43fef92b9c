"""Compiles the usual searches in other processes, while this one installs the server or stores a dataset."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path

from mac_neo.local_db import server
from mac_neo.progress import Progress

USUAL_STAGES = ("the default search", "groups", "teams")
USUAL_SECONDS = 30
POLL_SECONDS = 0.1
STEP = "Compiling the search (once)"

_under_way = ContextVar("compiling", default=False)


@contextmanager
def compiling(progress: Progress) -> Iterator[None]:
    """Compile during the block, and wait for that at its end. If the block fails, the compiling stops.

    Of nested blocks, the outermost does it. If a compiler fails, the first search compiles for itself.
    """
    if _under_way.get() or os.environ.get("MAC_NEO_WARM") == "0":
        yield
        return
    from mac_neo.warming.stamps import can_be_kept, is_compiled  # `db start` may do without numba

    with ExitStack() as ending:
        ending.callback(_under_way.reset, _under_way.set(True))
        began, compilers = time.monotonic(), []
        for stage in USUAL_STAGES:
            if not is_compiled(stage) and can_be_kept():
                with suppress(OSError):
                    compilers.append(ending.enter_context(_compiler(stage)))
        yield
        if _any_runs(compilers):
            while _any_runs(compilers):
                spent = time.monotonic() - began
                progress(STEP, spent / (spent + USUAL_SECONDS / 4))
                time.sleep(POLL_SECONDS)
            progress(STEP, 1)


def start_server(progress: Progress) -> server.Status:
    """Start the embedded server. Its first start installs it, and compiles meanwhile."""
    with nullcontext() if server.status().password else compiling(progress):
        return server.start(progress=progress)


def _any_runs(compilers: list[subprocess.Popen]) -> bool:
    return any(compiler.poll() is None for compiler in compilers)


@contextmanager
def _compiler(stage: str) -> Iterator[subprocess.Popen]:
    """It imports what we do, and nothing from the working folder."""
    with subprocess.Popen(
        [sys.executable or "", "-P", "-m", "mac_neo.warming", stage, str(os.getpid())],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(path).absolute()) for path in sys.path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            yield process
        finally:
            process.kill()
            process.wait()
