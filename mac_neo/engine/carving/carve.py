"""Carving: peel at a witness, carve out the cell where that peel is certified, and go on with the rest."""

from collections.abc import Iterator

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import (
    Collector,
    Settled,
    close,
    has_room,
    new_collector,
    settle,
    with_room,
)
from mac_neo.engine.bits import as_int
from mac_neo.engine.budget import Budget
from mac_neo.engine.carving.certificate import (
    NO_ROOM,
    UNFINISHED,
    Constraints,
    carve_out,
    certify,
    keep_cutting,
    new_constraints,
)
from mac_neo.engine.carving.shrink import shrink
from mac_neo.engine.carving.stacks import Stacks, larger, new_stacks, waiting_between
from mac_neo.engine.cohesion.peel import PeelGraph, Trace, new_trace, peel_at
from mac_neo.engine.running.tasks import Task, first_task, new_task
from mac_neo.engine.running.threads import run_tasks
from mac_neo.engine.weights.cell import draw_witness
from mac_neo.engine.weights.packing import Cells, cell_at
from mac_neo.kernels import kernel, leaf_kernel

QUOTA = 450_000  # operations in one task: a few milliseconds
BRIEF_QUOTA = 250_000  # when other threads wait for its leftovers: worth the time that they take to wake
FEWEST_CUTS_TO_SHRINK = 7


def settle_region(problem: Problem, budget: Budget) -> Iterator[Settled]:
    return run_tasks(advance, first_task(problem), budget)


def advance(task: Task) -> tuple[Settled, list[Task]]:
    """Work on a task for a moment. Returns the cells settled and the tasks that remain."""
    settled, families = _carve(task.graph, task.cells, task.order, task.cuts, task.top, task.wanted)
    return settled, [new_task(graph, cells, cuts, task.top) for graph, cuts, cells in families]


@kernel
def _carve(
    graph: PeelGraph, cells: Cells, order: np.ndarray, shrunk_at: int, top: int, wanted: np.ndarray
) -> tuple[Settled, list[tuple[PeelGraph, int, Cells]]]:
    """A family is a graph, how many constraints cut when it was shrunk, and the cells that share it.

    Pieces that promise little work are finished depth first. The others go back to be scheduled by size.
    """
    count, work = len(order), 0
    trace, constraints = new_trace(len(graph.slack)), new_constraints(graph.values)
    stacks, collector = (
        new_stacks(cells, order, as_int(0), as_int(0)),
        new_collector(graph.blocks.shape[1], len(graph.values)),
    )
    stack = [(graph, shrunk_at, 0)]  # the families in the stacks, each with the place of its first cell
    later = [(graph, shrunk_at, cells)][:0]
    while stack:
        graph, shrunk_at, first = stack[-1]
        quota = (BRIEF_QUOTA if wanted[0] else QUOTA if len(stack) == 1 else 3 * QUOTA) - work
        if count == first or quota <= 0:
            if count > first:
                later.append((graph, shrunk_at, waiting_between(stacks, first, count)))
            count = stack.pop()[2]
            continue
        collector = with_room(collector, 2 * len(stacks.sides))
        place, count, cuts, last_key, effort = _carve_cells(
            graph, shrunk_at, top, stacks, first, count, quota, collector, trace, constraints
        )
        work += effort
        if cuts == NO_ROOM:
            stacks = larger(stacks, count)
        if _worth_shrinking(cuts, shrunk_at):
            corners = stacks.rests.corners[: stacks.rests.starts[1, 0]]
            graph, shrunk_at = shrink(graph, corners, trace.keys[0], last_key, top, trace), cuts
            stack.append((graph, shrunk_at, place))
        if _worth_scheduling(cuts, len(graph.values)):
            later.append((graph, shrunk_at, waiting_between(stacks, place, count)))
            count = place
    return close(collector), later


@leaf_kernel
def _worth_shrinking(cuts: int, shrunk_at: int) -> bool:
    return FEWEST_CUTS_TO_SHRINK <= cuts <= shrunk_at // 2


@leaf_kernel
def _worth_scheduling(cuts: int, width: int) -> bool:
    return cuts > 6 + 200 // max(width - 1, 1) ** 3


@leaf_kernel
def _carve_cells(
    graph: PeelGraph,
    shrunk_at: int,
    top: int,
    stacks: Stacks,
    first: int,
    count: int,
    quota: int,
    collector: Collector,
    trace: Trace,
    constraints: Constraints,
) -> tuple[int, int, int, int, int]:
    """Peel at a witness in the last waiting cell, settle the part where that holds, and let its pieces wait.

    It goes on until something must be allocated. Returns the latest cell's place, how many cells now wait,
    how many constraints cut that cell (or NO_ROOM), its chain's last key, and the work done.
    """
    work, witness = 0, constraints.plane
    while True:
        place = count = count - 1
        cell, rest = cell_at(stacks.waiting, place), 0
        state = draw_witness(cell.corners, witness)
        chain = peel_at(graph, witness, constraints.scores, top, trace)
        listed = certify(graph.values.shape[1], chain, trace, constraints)
        cuts = keep_cutting(graph.values, cell.corners, constraints, listed)
        if cuts:
            rest, count, effort = carve_out(stacks, place, graph.values, constraints, cuts, state)
            if rest == NO_ROOM:  # counting its work could end the task before it tries again, every time
                return place, count, NO_ROOM, 0, work
            work += effort
        work += len(graph.friends) + len(cell.corners) * (graph.values.size + len(cell.corners))
        if rest != UNFINISHED:
            settle(collector, cell_at(stacks.rests, rest) if cuts else cell, chain, graph, trace.ranks)
        special = _worth_shrinking(cuts, shrunk_at) or _worth_scheduling(cuts, len(graph.values))
        if special or count == first or work >= quota or not has_room(collector, len(stacks.sides)):
            return place, count, cuts, trace.keys[chain.length - 1], work
