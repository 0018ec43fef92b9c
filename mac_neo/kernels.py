"""Compiles kernels with numba, and caches the machine code once for each user and version of the source."""

import hashlib
import logging
import os
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. No fastmath: ties matter."""
    return _compile(function)


def leaf_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays, and so needs no reference counts."""
    return _compile(function, _nrt=False)


def compile_seconds() -> float:
    """The time this process has spent compiling and loading kernels, which no budget should pay for."""
    return _watcher.seconds


def _compile(function: Function, **options: bool) -> Function:
    settings: Any = numba.config
    callers_folder = settings.CACHE_DIR
    settings.CACHE_DIR = str(_cache_folder(Path(function.__code__.co_filename).parent))
    try:
        compiled: Any = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
            function
        )
        if not settings.DISABLE_JIT:
            _enable_caching(compiled)
        return compiled
    finally:
        settings.CACHE_DIR = callers_folder


def _enable_caching(compiled: Any) -> None:
    try:
        compiled.enable_caching()
    except RuntimeError:
        _warn_once(
            "No folder can hold the compiled kernels, so every run compiles them. Set NUMBA_CACHE_DIR."
        )


@cache
def _cache_folder(package: Path) -> Path:
    """numba notices changes to a kernel's own file only, so the folder is named after all it may call."""
    digest = hashlib.sha256()
    for path in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("engine/*.py")}):
        source = path.read_bytes()
        if b"kernel\ndef " in source.replace(b"\r\n", b"\n"):
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("mac-neo") / "kernels"
    return Path(root) / digest.hexdigest()[:16]


@cache
def _warn_once(message: str) -> None:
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
            _warn_once("Compiling mac-neo's kernels. This happens once, and takes up to a minute.")

    def on_end(self, happening: Any) -> None:
        if happening.kind == "numba:compiler_lock":
            self.finished, self.holders = (
                self.seconds if self.holders == 1 else self.finished,
                self.holders - 1,
            )


_watcher = _CompileWatcher()
event.register("numba:compiler_lock", _watcher)
event.register("numba:compile", _watcher)
