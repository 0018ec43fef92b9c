"""Shares tasks out among threads, until none is left or the budget is spent."""

import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

import numpy as np

from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.budget import MOST_THREADS, Budget
from mac_neo.engine.cancelling import ctrl_c_put_off
from mac_neo.engine.running.tasks import Backlog, Task, room_for

Advance = Callable[[Task], tuple[Settled, list[Task]]]
UNREAD_EACH = 8  # helpers pause when the reader of a stream falls this many batches behind
HELPER_MEMORY = 32  # MB of budget for each: the allocator keeps what a thread frees for that thread alone

# Kept between searches: starting a thread takes as long as a small search does.
helpers = ThreadPoolExecutor(MOST_THREADS, "mac-neo-search")


def threads_within(budget: Budget) -> int:
    return int(min(budget.threads, 1 + budget.memory / HELPER_MEMORY))


def run_tasks(
    advance: Advance, first: Task, budget: Budget, halt: np.ndarray | None = None
) -> Generator[Settled, None, list[Task]]:
    """Yield what each task settles. The first always runs, so even the smallest budget gets a cell.

    If tasks stop at a `halt` flag, it waits for them, and returns those that are left, largest first.
    """
    threads = _Threads(advance, first, budget)
    try:
        yield threads.next_batch()
        while threads.has_work() and not budget.spent():
            yield threads.next_batch()
        if halt is None:
            return []
        with threads.lock:
            halt[0] = threads.paused = True
        while threads.unread:
            yield threads.next_batch()
        return threads.backlog.drain()
    finally:
        threads.dismiss()


class _Threads:
    """The calling thread works too. Helpers never wait: they leave when idle, and are called when needed."""

    def __init__(self, advance: Advance, first: Task, budget: Budget) -> None:
        self.advance, self.threads = advance, threads_within(budget)
        self.backlog = Backlog(budget, first.graph)
        self.backlog.add([first])
        self.outcomes: SimpleQueue[Settled | BaseException] = SimpleQueue()
        self.lock = threading.Lock()
        self.unread = 0  # tasks that were taken, and whose outcome is not yet read
        self.room_taken = 0  # in bytes, by the tasks under way
        self.helpers = 0
        self.wanted = np.zeros(1, bool)
        self.paused = False  # no task is begun
        self.dismissed = False  # and none is kept

    def has_work(self) -> bool:
        with self.lock:
            return bool(self.unread or self.backlog)

    def next_batch(self) -> Settled:
        if self.outcomes.empty() and (task := self._take(as_helper=False)):
            self._work(task)
        outcome = self.outcomes.get()
        with self.lock:
            self.unread -= 1
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def dismiss(self) -> None:
        with self.lock:
            self.paused = self.dismissed = True

    def _take(self, as_helper: bool) -> Task | None:
        """The next task, or half of it if there are too few to go round. Calls a helper for the rest."""
        with self.lock:
            far_ahead = as_helper and self.unread >= UNREAD_EACH * self.threads
            if self.paused or far_ahead or not self.backlog or not self._has_room():
                self.helpers -= as_helper
                self.wanted[0] = not self.backlog
                return None
            idle = self.threads - 1 - self.helpers
            task = self.backlog.take(halve=len(self.backlog) <= idle)
            self.unread += 1
            self.room_taken += room_for(task)
            crowded = bool(idle and self.backlog) and not self._has_room()
            if self.backlog and idle and not crowded:
                self.helpers += 1
                helpers.submit(self._help)
            self.wanted[0] = self.helpers < self.threads - 1 and not crowded
        return task._replace(wanted=self.wanted)

    def _has_room(self) -> bool:
        """Whether the next task fits beside those under way. Alone, it always runs."""
        return (
            not self.room_taken or self.room_taken + room_for(self.backlog.peek()) <= self.backlog.work_bytes
        )

    def _work(self, task: Task) -> None:
        with ctrl_c_put_off():
            settled, tasks = self.advance(task)
        with self.lock:
            self.room_taken -= room_for(task)
            if not self.dismissed:
                self.backlog.add(tasks)
        self.outcomes.put(settled)

    def _help(self) -> None:
        try:
            while task := self._take(as_helper=True):
                self._work(task)
        except BaseException as failure:
            self.outcomes.put(failure)
