"""The unsettled cells, as tasks that wait largest first."""

import heapq
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.weights.cell import dimensions_of
from mac_neo.engine.weights.packing import Cells, alone
from mac_neo.kernels import kernel


class Task(NamedTuple):
    """Cells to search with one graph. Their fate depends on nothing else, so all schedules agree."""

    size: float  # of its largest cell
    graph: Any  # a named tuple of arrays, whatever the algorithm needs: a PeelGraph for most
    cells: Cells
    order: np.ndarray  # which of the cells, smallest first
    cuts: int  # how many constraints cut the cell that the graph was shrunk for
    top: int
    wanted: np.ndarray = np.zeros(1, bool)  # a flag that is raised while other threads have nothing to do


def first_task(problem: Problem) -> Task:
    return new_task(problem.peel_graph, alone(problem.region.cell), 1 << 40, problem.question.top)


def new_task(graph: Any, cells: Cells, cuts: int, top: int) -> Task:
    sizes = _rough_sizes(cells)
    order = sizes.argsort()
    return Task(sizes.item(order[-1]), graph, cells, order, cuts, top)


class Backlog:
    """The waiting tasks, largest first. Past the memory budget, the smallest are given up."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.heap: list[tuple[float, int, Task]] = []
        self.tickets = count()
        self.most_bytes = 0  # an upper bound, made exact only when it passes the budget

    def __len__(self) -> int:
        return len(self.heap)

    def add(self, tasks: list[Task]) -> None:
        for task in tasks:
            heapq.heappush(self.heap, (-task.size, next(self.tickets), task))
            self.most_bytes += bytes_of(task.cells) + bytes_of(task.graph)
        if self.most_bytes > self.budget.free_bytes:
            self._trim()

    def take(self, halve: bool = False) -> Task:
        """The largest task, or half of its cells when other workers have nothing to do."""
        task = heapq.heappop(self.heap)[2]
        if halve and len(task.order) > 1:
            self.add([task._replace(order=task.order[-2::-2][::-1].copy())])
            return task._replace(order=task.order[::-2][::-1].copy())
        return task

    def drain(self) -> list[Task]:
        return [self.take() for _ in range(len(self))]

    def _trim(self) -> None:
        self.heap.sort()
        graphs: set[int] = set()
        self.most_bytes = 0
        for kept, (_, _, task) in enumerate(self.heap):
            address = task.graph[0].ctypes.data
            self.most_bytes += bytes_of(task.cells) + (0 if address in graphs else bytes_of(task.graph))
            graphs.add(address)
            if kept and self.most_bytes > 0.75 * self.budget.free_bytes:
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
