"""The life of a command's process: a quick start, and a quick and quiet end after Ctrl-C or a failure."""

import _thread
import gc
import os
import sys
import threading
from contextlib import suppress
from typing import Any, NoReturn

from mac_neo.cli.statuses import INTERRUPTED


def main() -> None:
    gc.set_threshold(100_000)  # importing numba makes many objects and no garbage, so looking is wasted
    sys.unraisablehook = _repeat_swallowed_interrupt
    _prepare_streams()
    try:
        status = _run()
    except BaseException as error:
        if not _is_interrupt(error):
            raise
        status = INTERRUPTED
    if status == INTERRUPTED:
        print("Interrupted.", file=sys.stderr)
    if status:
        _exit_at_once(status)
    gc.freeze()  # nor is there any point in looking on the way out


def _run() -> int:
    import logging

    from mac_neo.cli.app import run
    from mac_neo.cli.printing.terminal import WarningHandler

    logging.getLogger("mac_neo").addHandler(WarningHandler())
    return run(sys.argv[1:])


def _prepare_streams() -> None:
    """Printing must not fail because a stream is closed, or because it cannot encode somebody's name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name) or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
        stream.reconfigure(errors="backslashreplace")
        setattr(sys, name, stream)


def _is_interrupt(error: BaseException | None) -> bool:
    """Inside an extension module, Ctrl-C can surface as an ImportError or a SystemError."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _repeat_swallowed_interrupt(unraisable: Any) -> None:
    """Python drops a Ctrl-C that lands in a finalizer, or in one of the compiler's callbacks."""
    if _is_interrupt(unraisable.exc_value):
        threading.Timer(0.05, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(unraisable)


def _exit_at_once(status: int) -> NoReturn:
    """A normal exit would wait for abandoned threads, and complain again about a closed pipe."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)
