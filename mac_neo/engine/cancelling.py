"""Stops kernels that may run for long, when time is up or the caller is interrupted."""

from collections.abc import Callable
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

    def __init__(self, budget: Budget | None = None, grace: float = 0.0) -> None:
        self.halt = np.zeros(1, np.bool_)
        self._budget, self._grace = budget, grace

    def run(self, work: Callable[[], Result]) -> Result:
        outcome: Future[Result] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        try:
            Thread(target=attempt, name="mac-neo-kernel", daemon=True).start()
            while not wait([outcome], GLANCE_SECONDS).done:
                if self._budget and self._budget.elapsed > self._budget.seconds + self._grace:
                    self.halt[0] = True
        except BaseException:
            self.halt[0] = True
            raise
        return outcome.result()


def check(halt: np.ndarray) -> None:
    """Call this after every kernel that polls `halt`, before its result is used."""
    if halt[0]:
        raise OutOfTime
