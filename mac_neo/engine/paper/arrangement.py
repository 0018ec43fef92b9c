"""What the paper's two searches share: the users worth comparing, and half-spaces inserted into a cell."""

from collections.abc import Callable, Iterator

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.bits import as_int
from mac_neo.engine.budget import Budget
from mac_neo.engine.paper.dominance.arcs import SURE_LEAD, lead
from mac_neo.engine.paper.dominance.frontier import NOBODY, following
from mac_neo.engine.running.tasks import Task, first_task, new_task
from mac_neo.engine.running.threads import run_tasks
from mac_neo.engine.weights.cell import CUT, Cell, plane_between, side
from mac_neo.engine.weights.packing import Cells
from mac_neo.engine.weights.splitting import split
from mac_neo.kernels import kernel, leaf_kernel

# What a kernel makes of a task: the cells it settled, those it did not begin, and the pieces it left over.
Outcome = tuple[Settled, Cells, Cells]


def contenders(problem: Problem) -> np.ndarray:
    """The users who can score lowest in a community: whoever always outscores a query user cannot."""
    graph = problem.peel_graph
    contends = np.ones(len(problem.graph), bool)
    _strike_out_leaders(graph.values.T.copy(), graph.query, problem.region.cell.corners, contends)
    return np.flatnonzero(contends)


@leaf_kernel
def _strike_out_leaders(
    points: np.ndarray, query: np.ndarray, corners: np.ndarray, contends: np.ndarray
) -> None:
    for user in range(len(points)):
        for asked in query:
            if lead(points, user, points, as_int(asked), corners) > SURE_LEAD:
                contends[user] = False
                break


def arrange(work: Callable[[Task], Outcome], problem: Problem, budget: Budget) -> Iterator[Settled]:
    """Work through the region. A piece that is left over starts again from the top, and is not cut twice."""

    def advance(task: Task) -> tuple[Settled, list[Task]]:
        settled, *families = work(task)
        left = [cells for cells in families if len(cells.corners)]
        return settled, [new_task(task.graph, cells, task.cuts, task.top) for cells in left]

    return run_tasks(advance, first_task(problem), budget)


@leaf_kernel
def cuts(values: np.ndarray, upper: int, lower: int, corners: np.ndarray, plane: np.ndarray) -> bool:
    """Write the half-space where one node outscores another, and tell whether it divides the cell."""
    plane_between(values, upper, lower, plane)
    return side(corners, plane) == CUT


@leaf_kernel
def next_rival(
    values: np.ndarray, bits: np.ndarray, key: int, after: int, corners: np.ndarray, plane: np.ndarray
) -> int:
    """The frontier's next node that outscores the key in part of the cell. The plane keeps the key ahead."""
    rival = following(bits, after)
    while rival != NOBODY and not cuts(values, key, rival, corners, plane):
        rival = following(bits, rival)
    return rival


@kernel
def insert(cell: Cell, plane: np.ndarray, depth: int, pieces: list[Cell], depths: list[int]) -> Cell:
    """The paper's Partition: what is outside the half-space waits, at this depth. Returns what is inside."""
    inside, outside = split(cell, plane)
    pieces.append(outside)
    depths.append(depth)
    return inside
