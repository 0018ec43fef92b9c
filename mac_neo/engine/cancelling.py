"""Stops kernels that may run for long, when time is up or the caller is interrupted."""

from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

import numpy as np

from mac_neo.engine.budget import Budget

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

    def run(self, work: Callable[[], Result]) -> Result:
        waiting = self.pending(work)
        try:
            while True:
                next(waiting)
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
