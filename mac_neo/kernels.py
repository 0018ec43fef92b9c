"""Compiles kernels with numba, and caches the machine code once for each user and version of the source."""

import hashlib
import logging
import os
import re
import time
from collections.abc import Callable
from functools import cache, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from platformdirs import user_cache_path

from mac_neo.twins import TwinCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
settings: Any = numba.config


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. No fastmath: ties matter."""
    return _compile(function, _nrt=True)


def leaf_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays, and so needs no reference counts."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A leaf kernel for inner loops, where passing it tuples of arrays would cost more than it does."""
    return _compile(function, _nrt=False, forceinline=True)


def compile_seconds() -> float:
    """The time this process has spent compiling and loading kernels, which no budget should pay for."""
    return _watcher.seconds


def _compile(function: Function, **options: bool) -> Function:
    """Python calls the entry, which is built and cached. Kernels call its twin, which is built into them."""
    if settings.DISABLE_JIT:
        return function
    flags: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    compiled: Any = numba.njit(**flags)(function)
    _cache_in(_cache_folder(Path(function.__code__.co_filename)), compiled)
    entry: Any = update_wrapper(partial(compiled), function)
    flags |= {"no_cpython_wrapper": True, "pipeline_class": TwinCompiler}
    entry.twin = numba.njit(**flags)(function)
    entry._numba_type_ = numba.typeof(entry.twin)
    return entry


def _cache_in(folder: Path, compiled: Any) -> None:
    callers_folder, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        compiled.enable_caching()
    except RuntimeError:
        _warn_once(
            "No folder can hold the compiled kernels, so every run compiles them. Set NUMBA_CACHE_DIR."
        )
    finally:
        settings.CACHE_DIR = callers_folder


@cache
def _cache_folder(path: Path) -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("mac-neo") / "kernels"
    return Path(root) / _fingerprint(path)[:16]


@cache
def _fingerprint(path: Path) -> str:
    """numba notices changes to a kernel's own file only. This covers the kernel files it imports too."""
    source = path.read_text("utf-8")
    if "kernel\ndef " not in source:
        return ""
    modules = re.findall(r"^from mac_neo\.([\w.]+) import", source, re.MULTILINE)
    files = [Path(__file__).parent / f"{module.replace('.', '/')}.py" for module in modules]
    imported = "".join(_fingerprint(file) for file in files if file.is_file())
    return hashlib.sha256((source + imported).encode()).hexdigest()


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
            if self.holders == 1:
                self.finished = self.seconds
            self.holders -= 1


_watcher = _CompileWatcher()
event.register("numba:compiler_lock", _watcher)
event.register("numba:compile", _watcher)
