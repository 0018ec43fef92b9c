"""The three kinds of kernel."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from mac_neo.kernels.cache import cache_folder
from mac_neo.kernels.timing import warn_once

TESTED = ("0.68.",)  # the versions of numba whose private parts we use. Others get plain njit

Function = TypeVar("Function", bound=Callable[..., Any])
settings: Any = numba.config
CHECKS_BOUNDS = bool(settings.BOUNDSCHECK)  # NUMBA_BOUNDSCHECK=1. A kernel's branch on it is compiled away


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. No fastmath: ties matter."""
    return _compile(function, _nrt=True)


def leaf_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays, and so needs no reference counts."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A leaf kernel for inner loops, where passing it tuples of arrays would cost more than it does."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, *, _nrt: bool, **public: bool) -> Function:
    if settings.DISABLE_JIT:
        return function
    flags: dict[str, Any] = {"nogil": True, "error_model": "numpy", **public}
    if not numba.__version__.startswith(TESTED):
        return _cached(function, flags)
    from mac_neo.kernels.numba_internals import with_unbuilt_callee

    flags["_nrt"] = _nrt
    return with_unbuilt_callee(function, _cached(function, flags), flags)


def _cached(function: Function, flags: dict[str, Any]) -> Any:
    callers_folder = settings.CACHE_DIR
    folder = cache_folder(Path(function.__code__.co_filename))
    # numba would load cached code whether or not it was compiled with bounds checks.
    settings.CACHE_DIR = str(folder.with_name(f"{folder.name}-checked") if CHECKS_BOUNDS else folder)
    try:
        return numba.njit(cache=True, **flags)(function)
    except RuntimeError:
        warn_once("No folder can hold the compiled kernels, so every run compiles them. Set NUMBA_CACHE_DIR.")
        return numba.njit(**flags)(function)
    finally:
        settings.CACHE_DIR = callers_folder
