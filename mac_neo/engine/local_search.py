"""The paper's local search: Expand a candidate around the query users, Verify it, and extend it to top-j.

As published, the weights at which no candidate holds stay unanswered, and that is most of them. So here a
candidate that fails is amended, and verified again.
"""

from collections.abc import Iterator

import numpy as np

from mac_neo.engine.arrangement import NOTHING, Outcome, arrange, contenders, meanwhile
from mac_neo.engine.budget import Budget
from mac_neo.engine.cell import draw_witness
from mac_neo.engine.dominance_arcs import Dominance, build_dominance
from mac_neo.engine.frontier import NOBODY, toggle, top_layer
from mac_neo.engine.ledger import Settled, close, new_ledger, settle
from mac_neo.engine.local_search_expand import expand
from mac_neo.engine.local_search_extend import History, add_rank, forget_ranks, new_history, next_rank
from mac_neo.engine.local_search_verify import (
    MOST_WORK,
    Bench,
    bottom_layer,
    is_promising,
    judge,
    keep_above,
    keep_below,
    new_bench,
)
from mac_neo.engine.packing import Cells, pack, unpack
from mac_neo.engine.peel import Chain, PeelGraph, new_trace
from mac_neo.engine.problem import Problem
from mac_neo.engine.schedule import Task
from mac_neo.kernels import kernel

QUOTA = 5_000_000  # operations in one task; it may go on for longer to finish a rank 1's extensions


def settle_region(problem: Problem, budget: Budget) -> Iterator[Settled]:
    """Amend the first candidate wherever it fails."""
    return _search(problem, budget, contenders(problem), amend=True)


def settle_as_published(problem: Problem, budget: Budget) -> Iterator[Settled]:
    """Verify every promising candidate, and amend none. For comparison."""
    return _search(problem, budget, np.arange(len(problem.graph)), amend=False)


def _search(problem: Problem, budget: Budget, users: np.ndarray, amend: bool) -> Iterator[Settled]:
    graph = problem.peel_graph
    dominance = yield from meanwhile(
        build_dominance(graph.values, users, problem.region.cell.corners, budget)
    )
    if dominance is None:
        return
    for candidate in expand(graph, dominance, problem.question):
        if budget.spent():
            return
        if candidate is not None and (amend or is_promising(graph, dominance, candidate)):
            yield from _verify(problem, budget, dominance, candidate, amend)
            if amend:
                return
        yield NOTHING


def _verify(
    problem: Problem, budget: Budget, dominance: Dominance, candidate: np.ndarray, amend: bool
) -> Iterator[Settled]:
    outsiders = top_layer(dominance)

    def work(task: Task) -> Outcome:
        bench, history = new_bench(task.graph, outsiders, candidate), new_history(len(candidate), task.top)
        return _ascend(task.graph, dominance, bench, history, task.cells, task.order, task.top, amend)

    return arrange(work, problem, budget)


@kernel
def _ascend(
    graph: PeelGraph,
    dominance: Dominance,
    bench: Bench,
    history: History,
    cells: Cells,
    order: np.ndarray,
    top: int,
    amend: bool,
) -> Outcome:
    """Depth first, a rank at a time. A piece's depth is how many ranks are known throughout it."""
    width, known, work, trace = len(graph.values), np.int64(0), 0, new_trace(len(graph.slack))
    fresh = [unpack(cells, index) for index in order]
    pieces, depths, toggled, ledger = fresh[:0], [known][:0], [known][:0], new_ledger(graph, fresh[0])
    while (pieces or fresh) and work < (8 * QUOTA if pieces and depths[-1] else QUOTA):
        cell, depth = (pieces.pop(), depths.pop()) if pieces else (fresh.pop(), 0)
        forget_ranks(history, known, depth, trace.ranks)
        while len(toggled) > history.toggles[depth]:
            toggle(dominance, bench.outsiders, toggled.pop())
        draw_witness(cell.corners, bench.witness)
        if depth == 0:
            first, key, holds = judge(graph, dominance, bench, trace, amend)
            history.names[1], history.marks[1] = first.name, first.first_name
            count, spent = (
                bottom_layer(dominance, bench.above, bench.covered, bench.uppers),
                len(graph.friends),
            )
        else:
            key, count, spent = next_rank(graph, dominance, bench, trace.ranks, toggled)
            joining, holds = bench.near.found[:count], True
            count = add_rank(graph, dominance, joining, depth, history, trace.ranks, bench.uppers)
        known, waiting, before = depth + 1, (depth, pieces, depths), len(pieces)
        cell, cutting = keep_above(cell, dominance.values, bench.uppers[:count], key, bench.plane, waiting)
        if holds and key != NOBODY:
            cell, more = keep_below(cell, graph, dominance, bench, trace.ranks, key, toggled, waiting)
            cutting += more
        history.toggles[known] = len(toggled)
        if ledger.cells or len(pieces) > before or not holds:  # or a long chain would never be finished
            work += spent + cutting + 50 * cell.corners.size
        if cutting >= MOST_WORK or (holds and known < top and key != NOBODY):
            pieces.append(cell)
            depths.append(depth if cutting >= MOST_WORK else known)
        elif holds:
            length = known - (key == NOBODY)
            settle(
                ledger, cell, Chain(length, 0, history.names[length], history.marks[1]), graph, trace.ranks
            )
    return close(ledger, width), pack(fresh, width), pack(pieces, width)
