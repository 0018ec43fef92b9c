"""The paper's global search: split the cell by which leaf scores lowest, delete that leaf, and go deeper."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import Settled, close, meanwhile, new_collector, settled
from mac_neo.engine.bits import as_int
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.peel import PeelGraph, Trace, cascade, lowest_at, new_trace, replay
from mac_neo.engine.paper.arrangement import Outcome, arrange, contenders, insert, next_rival
from mac_neo.engine.paper.dominance.arcs import Dominance, build_dominance
from mac_neo.engine.paper.dominance.frontier import (
    NOBODY,
    Frontier,
    copy_of,
    following,
    highest,
    toggle,
    top_layer,
)
from mac_neo.engine.running.tasks import Task
from mac_neo.engine.weights.cell import draw_witness
from mac_neo.engine.weights.packing import Cells, pack, unpack
from mac_neo.engine.weights.splitting import split_effort
from mac_neo.kernels import kernel, leaf_kernel

QUOTA = 20_000_000  # operations in one task
DELETED = 1 << 30  # taken off a deleted user's slack, so that it can be given back


class Path(NamedTuple):
    """The deletions that led to the current cell, kept so that they can be undone."""

    leaves: Frontier  # of what remains of the dominance graph
    removed: np.ndarray  # the nodes that have left it, in order
    starts: np.ndarray  # step s removed removed[starts[s]:starts[s + 1]]


def settle_region(problem: Problem, budget: Budget) -> Iterator[Settled]:
    # Negated scores turn the graph upside down: its top layer is the leaves, and the highest is the lowest.
    values, corners = -problem.peel_graph.values, problem.region.cell.corners
    upturned = yield from meanwhile(build_dominance(values, contenders(problem), corners, budget))
    if upturned is None:
        return
    leaves, room = top_layer(upturned), len(upturned.layers) + 2

    def work(task: Task) -> Outcome:
        path = Path(copy_of(leaves), np.empty(room, np.int64), np.zeros(room, np.int64))
        return _descend(task.graph, upturned, path, task.cells, task.order, problem.question.k, task.top)

    yield from arrange(work, problem, budget)


@kernel
def _descend(
    graph: PeelGraph, upturned: Dominance, path: Path, cells: Cells, order: np.ndarray, k: int, top: int
) -> Outcome:
    """Depth first. A piece's depth is how many deletions hold throughout it.

    The deletions on the way to the first cell are not counted as work, or a deep search would settle none.
    """
    width, steps, work = len(graph.values), as_int(0), 0
    trace, witness, plane = new_trace(len(graph.slack)), np.empty(width), np.empty(width)
    _begin(graph, trace)
    fresh = [unpack(cells, index) for index in order]
    pieces, depths, collector = fresh[:0], [steps][:0], new_collector(graph.blocks.shape[1], width)
    while (pieces or fresh) and work < QUOTA:
        cell, depth = (pieces.pop(), depths.pop()) if pieces else (fresh.pop(), 0)
        _undo(graph, upturned, path, trace, steps, depth)
        draw_witness(cell.corners, witness)
        steps, stopped = _delete_lowest(graph, upturned, path, trace, cell.corners, witness, plane, k, depth)
        counted = (steps - depth) * bool(collector.totals[1])
        work += split_effort(cell.corners) + 50 * cell.corners.size * (1 + counted)
        if not stopped:
            pieces.append(insert(cell, plane, steps, pieces, depths))
            depths.append(steps)
            continue
        work += len(graph.friends)
        chain = replay(graph, steps, top, trace)
        collector = settled(collector, cell, chain, graph, trace.ranks)
        last = _step_of(trace, trace.keys[0], steps)
        while pieces and depths[-1] > last:  # split off after the query users had come apart
            depths.pop()
            collector = settled(collector, pieces.pop(), chain, graph, trace.ranks)
    return close(collector), pack(fresh, width), pack(pieces, width)


@leaf_kernel
def _begin(graph: PeelGraph, trace: Trace) -> None:
    trace.starts[0] = 0
    for user in range(len(graph.slack)):
        trace.slack[user] = graph.slack[user]


@leaf_kernel
def _delete_lowest(
    graph: PeelGraph,
    upturned: Dominance,
    path: Path,
    trace: Trace,
    corners: np.ndarray,
    witness: np.ndarray,
    plane: np.ndarray,
    k: int,
    step: int,
) -> tuple[int, bool]:
    """Delete leaves while one is lowest in the whole cell. Returns the steps, and whether Corollary 1 holds.

    If it does not, `plane` divides the cell between two leaves.
    """
    while lowest_at(trace.slack, graph.query) >= 0:
        if _too_sparse_to_go_on(trace.slack, len(graph.slack) - trace.starts[step], k):
            users = graph.query[:1]  # it no longer matters who is lowest
        else:
            key = highest(upturned.values, path.leaves.bits, witness)
            if next_rival(upturned.values, path.leaves.bits, key, as_int(NOBODY), corners, plane) != NOBODY:
                return step, False
            users = upturned.users[upturned.starts[key] : upturned.starts[key + 1]]
        _delete(graph, trace, users, step)
        _remove_empty_leaves(upturned, path, trace.slack, step)
        step += 1
    return step, True


@leaf_kernel
def coreness_bound(users: int, friendships: int) -> int:
    """A connected graph has no k-core for any k above this."""
    return int((1 + np.sqrt(max(9 + 8 * (friendships - users), 0))) / 2)


@leaf_kernel
def _too_sparse_to_go_on(slack: np.ndarray, users: int, k: int) -> bool:
    """Whether the coreness bound shows that no deletion, which costs k friendships, leaves a k-core.

    From k = 2 on, other components add no fewer friendships than users, so this holds for the query's too.
    """
    ends, user = users * k, 0
    while k > 1 and coreness_bound(users - 1, ends // 2 - k) < k:
        if user == len(slack):
            return True
        ends += max(slack[user], 0)
        user += 1
    return False


@leaf_kernel
def _delete(graph: PeelGraph, trace: Trace, users: np.ndarray, step: int) -> None:
    """Equal users leave together, and then whoever has too few friends."""
    first = count = as_int(trace.starts[step])
    for user in users:
        if trace.slack[user] >= 0:
            trace.slack[user] -= DELETED
            trace.gone[count] = user
            count += 1
    trace.starts[step + 1] = cascade(graph, trace, first, count)


@leaf_kernel
def _remove_empty_leaves(upturned: Dominance, path: Path, slack: np.ndarray, step: int) -> None:
    count, leaf = path.starts[step], following(path.leaves.bits, as_int(NOBODY))
    while leaf != NOBODY:
        place = upturned.starts[leaf]
        while place < upturned.starts[leaf + 1] and slack[upturned.users[place]] < 0:
            place += 1
        if place == upturned.starts[leaf + 1]:
            toggle(upturned, path.leaves, leaf)
            path.removed[count] = leaf
            count += 1
        leaf = following(path.leaves.bits, leaf)
    path.starts[step + 1] = count


@leaf_kernel
def _undo(graph: PeelGraph, upturned: Dominance, path: Path, trace: Trace, steps: int, depth: int) -> None:
    for node in path.removed[path.starts[depth] : path.starts[steps]]:
        toggle(upturned, path.leaves, node)
    for user in trace.gone[trace.starts[depth] : trace.starts[steps]]:
        if trace.slack[user] < -DELETED // 2:
            trace.slack[user] += DELETED
        for arc in range(graph.offsets[user], graph.offsets[user + 1]):
            trace.slack[graph.friends[arc]] += 1


@leaf_kernel
def _step_of(trace: Trace, key: int, steps: int) -> int:
    step = steps - 1
    while trace.gone[trace.starts[step]] != key:
        step -= 1
    return step
