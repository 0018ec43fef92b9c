"""The unsettled cells, as tasks that wait largest first."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.weights.cell import dimensions_of
from mac_neo.engine.weights.packing import Cells, alone
from mac_neo.kernels import kernel

# A kernel copies all of a task's cells, and the backlog gives up whole tasks. So each is a small part of the
# budget, though never so small that a moment's work would use it up.
TASK_PART, LEAST_TASK_BYTES, MOST_TASK_BYTES = 1 / 1024, 2**16, 2**20
WORK_PART = 0.2  # of the memory budget, for the tasks under way: some of what `Budget.free_bytes` leaves out
COPIES = 4  # of a task's cells while it is under way: as given, unpacked, left over, and divided
NEW_BYTES = 2**20  # about the most that one task's quota of work adds to them
HOLES = 1.25  # waiting tasks come and go in all sizes, so the allocator holds this much for each byte
MANY_CORNERS = 1024  # even the smallest budget must put up with a cell of fewer


class Task(NamedTuple):
    """Cells to search with one graph. Their fate depends on nothing else, so all schedules agree."""

    size: float  # of its largest cell
    graph: Any  # a tuple of arrays, whatever the algorithm needs: a PeelGraph for most
    cells: Cells
    order: np.ndarray  # which of the cells, smallest first
    cuts: int  # how many constraints cut the cell that the graph was shrunk for
    top: int
    wanted: np.ndarray = np.zeros(1, bool)  # a flag that is raised while other threads have nothing to do
    drafts: np.ndarray = np.empty(0)  # a row for each of the cells, in a search for groups
    scratch: int = 0  # the bytes that a kernel needs to search the graph


def first_task(problem: Problem) -> Task:
    return new_task(problem.peel_graph, alone(problem.region.cell), 1 << 40, problem.question.top)


def new_task(graph: Any, cells: Cells, cuts: int, top: int, **rest: Any) -> Task:
    sizes = _rough_sizes(cells)
    order = sizes.argsort()
    return Task(sizes.item(order[-1]), graph, cells, order, cuts, top, **rest)


def largest_cells(tasks: list[Task]) -> Iterator[tuple[Task, int]]:
    """Every cell's task and place, largest first. The tasks are in that order, and are opened when needed."""
    heap: list[tuple[float, int, int]] = []
    for number, task in enumerate(tasks):
        sizes = _rough_sizes(task.cells)
        for place in task.order.tolist():
            heapq.heappush(heap, (-sizes[place], number, place))
        next_size = tasks[number + 1].size if number + 1 < len(tasks) else 0.0
        while heap and -heap[0][0] >= next_size:
            _, owner, place = heapq.heappop(heap)
            yield tasks[owner], place


def room_for(task: Task) -> int:
    """About how many bytes a task takes while it is under way."""
    return task.scratch + COPIES * _own_bytes(task) + NEW_BYTES + _measuring_bytes(task.cells)


def _own_bytes(task: Task) -> int:
    """Its graph is left out: other tasks may share that."""
    return bytes_of(task.cells) + task.drafts.nbytes


def _mean_corners(cells: Cells) -> int:
    return len(cells.corners) // (len(cells.starts) - 1)


def _measuring_bytes(cells: Cells) -> int:
    """For the volume of one of these cells: it remembers four faces a corner, with a square array each."""
    return 4 * _mean_corners(cells) * 8 * cells.corners.shape[1] ** 2


def _divided(task: Task, parts: int) -> list[Task]:
    """Tasks with arrays of their own, each for cells of about one size."""
    return [_part_of(task, chosen) for chosen in np.array_split(task.order, min(parts, len(task.order)))]


def _part_of(task: Task, chosen: np.ndarray) -> Task:
    corners, on, planes, starts = task.cells
    firsts, lasts = starts[chosen], starts[chosen + 1]
    rows, facets = (np.concatenate(list(map(np.arange, firsts[:, n], lasts[:, n]))) for n in (0, 1))
    cells = Cells(corners[rows], on[rows], planes[facets], np.vstack([(0, 0), lasts - firsts]).cumsum(axis=0))
    drafts = task.drafts[chosen] if len(task.drafts) else task.drafts
    return new_task(task.graph, cells, task.cuts, task.top, drafts=drafts, scratch=task.scratch)


def _address(graph: Any) -> int:
    """Tells graphs apart. One that has passed through a kernel is a new tuple, but of the same memory."""
    return graph[0].ctypes.data


class Backlog:
    """The waiting tasks, largest first. Past the memory budget, the smallest are given up."""

    def __init__(self, budget: Budget, core: Any = None) -> None:
        """`core` is the graph that the search began with, which no budget pays for."""
        self.budget, self.core = budget, _address(core) if core else None
        self.work_bytes = budget.memory * 2**20 * WORK_PART
        self.task_bytes = min(max(budget.memory * 2**20 * TASK_PART, LEAST_TASK_BYTES), MOST_TASK_BYTES)
        self.heap: list[tuple[float, int, Task]] = []
        self.tickets = count()
        self.most_bytes = 0  # an upper bound, made exact only when it passes the budget

    def __len__(self) -> int:
        return len(self.heap)

    def add(self, tasks: list[Task]) -> None:
        for task in tasks:
            parts = int(_own_bytes(task) / self.task_bytes)
            for part in _divided(task, parts) if parts > 1 else [task]:
                self._push(part)
            if _address(task.graph) != self.core:
                self.most_bytes += bytes_of(task.graph)
        if HOLES * self.most_bytes > self.budget.free_bytes:
            self._trim()

    def peek(self) -> Task:
        return self.heap[0][2]

    def take(self, halve: bool = False) -> Task:
        """The largest task, or half of its cells when other workers have nothing to do."""
        task = heapq.heappop(self.heap)[2]
        if halve and len(task.order) > 1:
            self.add([task._replace(order=task.order[-2::-2][::-1].copy())])
            return task._replace(order=task.order[::-2][::-1].copy())
        return task

    def drain(self) -> list[Task]:
        return [self.take() for _ in range(len(self))]

    def _push(self, task: Task) -> None:
        if _mean_corners(task.cells) > MANY_CORNERS and _measuring_bytes(task.cells) > self.work_bytes:
            self.budget.ended_by = "memory"  # it could never be settled
            return
        heapq.heappush(self.heap, (-task.size, next(self.tickets), task))
        self.most_bytes += _own_bytes(task)

    def _trim(self) -> None:
        self.heap.sort()
        graphs = {self.core}
        self.most_bytes = 0
        for kept, (_, _, task) in enumerate(self.heap):
            address = _address(task.graph)
            self.most_bytes += _own_bytes(task) + (0 if address in graphs else bytes_of(task.graph))
            graphs.add(address)
            if kept and HOLES * self.most_bytes > 0.75 * self.budget.free_bytes:
                del self.heap[kept:]
                self.budget.ended_by = "memory"
                return


@kernel
def _rough_sizes(cells: Cells) -> np.ndarray:
    """The determinant of each cell's covariance of corners: it orders cells nearly as their volumes would."""
    corners, on, _, starts = cells
    axes, dimensions = corners.shape[1] - 1, dimensions_of(on[: starts[1, 0]], corners.shape[1])
    sizes, mean, scatter = np.empty(len(starts) - 1), np.empty(axes), np.empty((axes, axes))
    for cell in range(len(sizes)):
        first, last = starts[cell, 0], starts[cell + 1, 0]
        for x in range(axes):
            mean[x] = 0.0
            for corner in range(first, last):
                mean[x] += corners[corner, x] / (last - first)
            for y in range(x + 1):
                total = 0.0
                for corner in range(first, last):
                    total += (corners[corner, x] - mean[x]) * (corners[corner, y] - mean[y])
                scatter[x, y] = scatter[y, x] = total / (last - first)
        sizes[cell] = 1.0
        for _ in range(dimensions):  # the widest axes first: a flat cell has no width along the others
            widest = 0
            for x in range(axes):
                widest = x if scatter[x, x] > scatter[widest, widest] else widest
            pivot = max(scatter[widest, widest], 1e-40)
            sizes[cell] *= pivot
            for x in range(axes):
                mean[x] = scatter[widest, x]
            for x in range(axes):
                for y in range(axes):
                    scatter[x, y] -= mean[x] * mean[y] / pivot
    return sizes
