"""The linear constraints under which a peel's chain holds, and the cell that they carve out."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int, mix
from mac_neo.engine.carving.stacks import Stacks, cut_off, put
from mac_neo.engine.cohesion.peel import Chain, Trace
from mac_neo.engine.weights.cell import CUT, plane_between, side
from mac_neo.engine.weights.packing import cell_at
from mac_neo.engine.weights.ties import CLOSE, score_at
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

# Splitting one cell pauses after about this many operations, so that budgets and Ctrl-C are noticed.
MOST_WORK = 100_000_000
UNFINISHED, NO_ROOM = -1, -2


class Constraints(NamedTuple):
    """Constraint i says that uppers[i] scores at least as much as lowers[i]."""

    uppers: np.ndarray
    lowers: np.ndarray
    margins: np.ndarray  # scratch
    scores: np.ndarray  # scratch
    plane: np.ndarray  # scratch


@kernel
def new_constraints(values: np.ndarray) -> Constraints:
    width, scored = values.shape
    pairs, numbers = np.empty((2, 2 * scored), np.uint32), np.empty((2, 2 * scored))
    return Constraints(pairs[0], pairs[1], numbers[0], numbers[1], np.empty(width))


@leaf_kernel
def certify(scored: int, chain: Chain, trace: Trace, constraints: Constraints) -> int:
    """Write the certificate of a peel, and return its length. Who fell by cascade needs no constraint."""
    uppers, lowers, count = constraints.uppers, constraints.lowers, 0
    for vertex in range(scored):  # members score at least their key
        if trace.ranks[vertex] >= 0 and trace.keys[trace.ranks[vertex]] != vertex:
            uppers[count], lowers[count] = vertex, trace.keys[trace.ranks[vertex]]
            count += 1
    for rank in range(1, chain.length):  # keys keep their order
        uppers[count], lowers[count] = trace.keys[rank - 1], trace.keys[rank]
        count += 1
    for step in range(chain.last_step):  # keys peeled earlier stay below the last
        uppers[count], lowers[count] = trace.keys[chain.length - 1], trace.gone[trace.starts[step]]
        count += 1
    return count


@leaf_kernel
def keep_cutting(values: np.ndarray, corners: np.ndarray, constraints: Constraints, count: int) -> int:
    """Keep the constraints that cut the cell, and return how many."""
    uppers, lowers, margins, scores, plane = constraints
    for index in range(count):
        margins[index] = CLOSE
    for corner in range(len(corners)):
        score_at(values, corners[corner], scores)
        for index in range(count):
            margin = scores[uppers[index]] - scores[lowers[index]]
            margins[index] = margin if margin < margins[index] else margins[index]
    kept = 0
    for index in range(count):
        if margins[index] < CLOSE:
            plane_between(values, uppers[index], lowers[index], plane)
            uppers[kept], lowers[kept] = uppers[index], lowers[index]
            kept += side(corners, plane) == CUT
    return kept


@inline_kernel
def carve_out(
    stacks: Stacks, place: int, values: np.ndarray, constraints: Constraints, count: int, state: np.uint64
) -> tuple[int, int, int]:
    """Replace the last waiting cell, at `place`, by its pieces outside each constraint, cut in random order.

    Returns the rest in which all constraints hold, how many cells now wait, and the work done. In place of
    the rest it gives UNFINISHED if that waits too, or NO_ROOM if the waiting cells are as they were.
    """
    put(stacks.waiting, place, stacks.rests, as_int(0))
    rest = work = as_int(0)
    while work < MOST_WORK:
        corners = cell_at(stacks.rests, rest).corners
        count, state = _draw_cut(corners, values, constraints, count, state)
        if count < 0:
            return rest, place + rest, work
        if not cut_off(stacks, rest, constraints.plane, place + rest):
            break
        rest, work = rest + 1, work + len(corners) * (len(corners) + 16) + stacks.minors.work[0]
        stacks.minors.work[0] = 0
    if work >= MOST_WORK and put(stacks.rests, rest, stacks.waiting, place + rest):
        return UNFINISHED, place + rest + 1, work
    put(stacks.rests, as_int(0), stacks.waiting, place)
    return NO_ROOM, place + 1, work


@leaf_kernel
def _draw_cut(
    corners: np.ndarray, values: np.ndarray, constraints: Constraints, count: int, state: np.uint64
) -> tuple[int, np.uint64]:
    """Draw constraints until one cuts the cell, and leave its plane. Returns how many are left, or -1."""
    uppers, lowers = constraints.uppers, constraints.lowers
    while count > 0:
        state = mix(state)
        chosen = np.int64((state >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))
        plane_between(values, uppers[chosen], lowers[chosen], constraints.plane)
        count -= 1
        uppers[chosen], lowers[chosen] = uppers[count], lowers[count]
        if side(corners, constraints.plane) == CUT:
            return count, state
    return -1, state
