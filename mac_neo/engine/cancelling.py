"""Stops kernels that may run for long, when time is up or the caller is interrupted."""

import signal
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread, current_thread, main_thread
from typing import Any, TypeVar

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.kernels import is_compiling

Result = TypeVar("Result")
GLANCE_SECONDS = 0.02


class OutOfTime(Exception):
    """The work was halted. What it computed is of no use."""


class Watch:
    """Python cannot notice Ctrl-C inside a kernel. So work runs on a thread, and its kernels poll `halt`."""

    def __init__(self, budget: Budget | None = None, grace: float = 0.0, part: float = 1.0) -> None:
        """Time is up after a `part` of the budget's seconds, and `grace` more."""
        self.halt = np.zeros(1, np.bool_)
        self._budget, self._seconds = budget, budget.seconds * part + grace if budget else 0.0

    def run(self, work: Callable[[], Result], meanwhile: Callable[[], object] = lambda: None) -> Result:
        """What `meanwhile` raises halts the work."""
        waiting = self.pending(work)
        try:
            while True:
                next(waiting)
                meanwhile()
        except StopIteration as end:
            return end.value
        finally:
            waiting.close()

    def pending(self, work: Callable[[], Result]) -> Generator[None, None, Result]:
        """Like `run`, but yields now and then. To close it is to halt the work."""
        outcome: Future[Result] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        try:
            Thread(target=attempt, name="mac-neo-kernel", daemon=True).start()
            while not wait([outcome], GLANCE_SECONDS).done:
                if self._budget and self._budget.elapsed > self._seconds:
                    self.halt[0] = True
                yield
        except BaseException:
            self.halt[0] = True
            raise
        return outcome.result()


def check(halt: np.ndarray) -> None:
    """Call this after every kernel that polls `halt`, before its result is used."""
    if halt[0]:
        raise OutOfTime


@contextmanager
def ctrl_c_put_off() -> Iterator[None]:
    """Until a brief kernel has returned: numba crashes if it is interrupted while it builds named tuples.

    Compiling is not brief, and can be interrupted safely.
    """
    handler = signal.getsignal(signal.SIGINT) if current_thread() is main_thread() else None
    if not callable(handler):
        yield
        return
    put_off = []

    def note(*arguments: Any) -> None:
        if is_compiling():
            handler(*arguments)
        else:
            put_off.append(arguments)

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if put_off:
        handler(*put_off[0])
