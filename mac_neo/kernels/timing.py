"""Times compilation, and gives notice of it."""

import logging
import time
from functools import cache
from typing import Any

from numba.core import event


def compile_seconds() -> float:
    """The time this process has spent compiling and loading kernels, which no budget should pay for."""
    return _watcher.seconds


def is_compiling() -> bool:
    return _watcher.holders > 0


@cache
def warn_once(message: str) -> None:
    logging.getLogger("mac_neo").warning(message)


class _CompileWatcher(event.Listener):
    """Times numba's compiler lock, which is re-entrant, and gives notice of a first compilation."""

    def __init__(self) -> None:
        self.finished = 0.0
        self.holders = 0
        self.since = 0.0

    @property
    def seconds(self) -> float:
        return self.finished + (time.perf_counter() - self.since if self.holders else 0.0)

    def on_start(self, happening: Any) -> None:
        if happening.kind == "numba:compiler_lock":
            if not self.holders:
                self.since = time.perf_counter()
            self.holders += 1
        elif happening.data["dispatcher"].py_func.__module__.startswith("mac_neo"):
            warn_once("Compiling mac-neo's kernels. This happens once, and takes up to a minute.")

    def on_end(self, happening: Any) -> None:
        if happening.kind == "numba:compiler_lock":
            if self.holders == 1:
                self.finished = self.seconds
            self.holders -= 1


_watcher = _CompileWatcher()
event.register("numba:compiler_lock", _watcher)
event.register("numba:compile", _watcher)
