"""The time, memory and threads that one search may use."""

import math
import os
import time
from collections.abc import Iterable

import numpy as np

from mac_neo.engine.question import check_amount, check_count
from mac_neo.kernels import compile_seconds
from mac_neo.spelling import Spelling

SECONDS = Spelling("seconds", field="Seconds under More options")
MEMORY = Spelling("memory", keyword_in=("batch", "python", "json", "cypher"))  # `batch` has no such flag
DEFAULT_SECONDS = 30.0
DEFAULT_MEMORY = 1024.0  # MB
MOST_THREADS = 256
ARRAY_OVERHEAD = 250  # bytes of Python and allocator bookkeeping
# The rest of the time is kept for estimating shares when the search does not finish.
SEARCH_PART = 0.93
# The rest of the memory is kept for tasks under way, and for what the allocator does not hand back.
USABLE_PART = 0.7


class Budget:
    """`seconds` and `memory` (in MB) may be None for no limit. The clock leaves out compiling."""

    def __init__(
        self,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
    ) -> None:
        self.seconds = _limit("seconds", seconds)
        self.memory = _limit("memory", memory)
        self.threads = (
            _cores() if threads is None else min(check_count("threads", threads, least=1), MOST_THREADS)
        )
        self.start()

    def start(self) -> None:
        """Begin a search with the whole budget."""
        self.free_bytes = self.memory * 2**20 * USABLE_PART
        self.ended_by: str | None = None  # "time" or "memory", once some of the region is given up
        self._started = time.perf_counter() - compile_seconds()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - compile_seconds() - self._started

    @property
    def spent_option(self) -> Spelling:
        """The option that would have let the search go on."""
        return MEMORY if self.ended_by == "memory" else SECONDS

    def left(self, least: float, most: float) -> "Budget":
        """A budget for a last step: the seconds that remain, within bounds."""
        return Budget(min(max(self.seconds - self.elapsed, least), most), self.memory, self.threads)

    def spent(self) -> bool:
        """Whether the search must stop. Ask only while work remains: a yes marks the answer incomplete."""
        if self.free_bytes <= 0:
            self.ended_by = "memory"
        elif self.elapsed >= self.seconds * SEARCH_PART:
            self.ended_by = self.ended_by or "time"  # more time would not bring back what memory gave up
        else:
            return False
        return True


def bytes_of(arrays: Iterable[np.ndarray]) -> int:
    return sum([array.nbytes + ARRAY_OVERHEAD for array in arrays])


def _limit(name: str, value: float | None) -> float:
    return math.inf if value is None or value == math.inf else check_amount(name, value)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
