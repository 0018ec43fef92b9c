"""Carving: peel at a witness, carve out the cell where that peel is certified, and go on with the rest."""

from collections.abc import Iterator

import numpy as np

from mac_neo.engine.budget import Budget
from mac_neo.engine.cell import Cell, draw_witness
from mac_neo.engine.certificate import (
    MOST_WORK,
    Constraints,
    carve_out,
    certify,
    keep_cutting,
    new_constraints,
)
from mac_neo.engine.crew import run_tasks
from mac_neo.engine.ledger import Settled, close, new_ledger, settle
from mac_neo.engine.packing import Cells, pack, unpack
from mac_neo.engine.peel import Chain, PeelGraph, Trace, new_trace, peel, score_at
from mac_neo.engine.problem import Problem
from mac_neo.engine.schedule import Task, first_task, new_task
from mac_neo.engine.shrink import shrink
from mac_neo.kernels import kernel, leaf_kernel

QUOTA = 300_000  # operations in one task: a few milliseconds
BRIEF_QUOTA = 120_000  # when other threads wait for its leftovers
FEWEST_CUTS_TO_SHRINK = 4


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
    """A family is the pieces of one cell, their graph, and how many constraints cut when that was shrunk.

    Families that promise little work are finished depth first. The others go back to be scheduled by size.
    """
    width, work = len(graph.values), 0
    many_cuts = 6 + 200 // max(width - 1, 1) ** 3
    trace, constraints, witness = new_trace(len(graph.slack)), new_constraints(graph.values), np.empty(width)
    stack = [(graph, shrunk_at, [unpack(cells, index) for index in order])]
    later, ledger = stack[:0], new_ledger(graph)
    while stack and work < (BRIEF_QUOTA if wanted[0] else QUOTA if len(stack) == 1 else 3 * QUOTA):
        graph, shrunk_at, waiting = stack[-1]
        if not waiting:
            stack.pop()
            continue
        cell = waiting.pop()
        chain, cuts, state, effort = _examine(graph, cell, top, trace, constraints, witness)
        work += effort
        if cuts == 0:
            settle(ledger, cell, chain, graph, trace.ranks)
            continue
        pieces = waiting[:0]
        rest, effort = carve_out(cell, graph.values, constraints, cuts, state, pieces)
        work += effort
        if effort < MOST_WORK:
            settle(ledger, rest, chain, graph, trace.ranks)
        else:
            pieces.append(rest)
        if FEWEST_CUTS_TO_SHRINK <= cuts <= shrunk_at // 2:
            graph = shrink(graph, cell.corners, trace.keys[0], trace.keys[chain.length - 1], top, trace)
            shrunk_at = cuts
        (later if cuts > many_cuts else stack).append((graph, shrunk_at, pieces))
    families = [(graph, cuts, pack(pieces, width)) for graph, cuts, pieces in later + stack if pieces]
    return close(ledger, width), families


@leaf_kernel
def _examine(
    graph: PeelGraph, cell: Cell, top: int, trace: Trace, constraints: Constraints, witness: np.ndarray
) -> tuple[Chain, int, np.uint64, int]:
    """Peel at a witness. Returns the chain, how many of its constraints cut, a random state and the work."""
    state = draw_witness(cell.corners, witness)
    score_at(graph.values, witness, constraints.scores)
    chain = peel(graph, constraints.scores, top, trace)
    count = certify(graph.values.shape[1], chain, trace, constraints)
    cuts = keep_cutting(graph.values, cell.corners, constraints, count)
    return (
        chain,
        cuts,
        state,
        len(graph.friends) + len(cell.corners) * (graph.values.size + len(cell.corners)),
    )
