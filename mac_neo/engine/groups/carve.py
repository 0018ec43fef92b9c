"""Carving for groups: find the best key at a witness, keep the part where it is best, and go deeper."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.answer.settled import Settled, close, new_collector, record, with_room
from mac_neo.engine.bits import ZERO, as_int, mix
from mac_neo.engine.groups.branching import ENDLESS, NONE, UNKNOWN
from mac_neo.engine.groups.keys import FIXED, MEMBERS, SIZE, Scratch, key_of, new_scratch, raise_key, redraft
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.running.tasks import Task, new_task
from mac_neo.engine.weights.cell import CUT, Cell, draw_witness, plane_between, side
from mac_neo.engine.weights.packing import Cells, pack, unpack
from mac_neo.engine.weights.splitting import split, split_effort
from mac_neo.kernels import kernel, leaf_kernel

QUOTA = 4_000_000  # operations in one task: a few milliseconds
BRIEF_QUOTA = 600_000  # when other threads wait for its leftovers


class Drafts(NamedTuple):
    """What a task has in place of a graph: a draft for each of its cells."""

    rows: np.ndarray


def advance(contest: Contest, task: Task) -> tuple[Settled, list[Task]]:
    """Work on a task for a moment. Returns the cells settled and the tasks that remain."""
    settled, groups, cells, drafts = _carve(contest, task.cells, task.graph[0], task.order, task.wanted)
    tasks = [new_task(Drafts(drafts), cells, task.cuts, task.top)] if len(drafts) else []
    return with_groups(settled, groups), tasks


def with_groups(settled: Settled, drafts: np.ndarray) -> Settled:
    members = drafts[:, MEMBERS:].astype(np.int32)
    members[np.arange(members.shape[1]) >= drafts[:, [SIZE]]] = NOBODY
    return settled._replace(groups=members)


@kernel
def _carve(
    contest: Contest, cells: Cells, drafts: np.ndarray, order: np.ndarray, wanted: np.ndarray
) -> tuple[Settled, np.ndarray, Cells, np.ndarray]:
    """Depth first. Returns the cells that are settled and those that are open, each with their drafts."""
    width, scratch = len(contest.values), new_scratch(contest)
    waiting, theirs = [unpack(cells, index) for index in order], [drafts[index].copy() for index in order]
    collector, groups, work = new_collector(as_int(0), width), theirs[:0], scratch.seats.tallies
    while (
        waiting
        and work[0] < (BRIEF_QUOTA if wanted[0] and len(waiting) > 1 else QUOTA)
        and not contest.halt[0]
    ):
        cell, draft = waiting.pop(), theirs.pop()
        if draft[FIXED] < draft[SIZE]:
            waiting.append(_fix_key(contest, scratch, cell, draft, waiting, theirs))
            theirs.append(draft)
            continue
        collector = with_room(collector, max(len(cell.corners), len(cell.planes)))
        if record(collector, cell, name_of(draft)):
            groups.append(draft)
    return close(collector), _stacked(groups, drafts), pack(waiting, width), _stacked(theirs, drafts)


@kernel
def _fix_key(
    contest: Contest,
    scratch: Scratch,
    cell: Cell,
    draft: np.ndarray,
    waiting: list[Cell],
    theirs: list[np.ndarray],
) -> Cell:
    """Fix one more member, unless halted. Returns the part of the cell where that holds; the others wait."""
    points = np.empty((2, len(contest.values)))
    witness, plane = points[0], points[1]
    draw_witness(cell.corners, witness)
    if not raise_key(contest, scratch, draft, points, as_int(ENDLESS)) or draft[FIXED] == draft[SIZE]:
        return cell
    key, rival = key_of(contest, draft, witness), draft.copy()
    place = MEMBERS + draft[FIXED]
    while True:
        place += 1
        if place < MEMBERS + draft[SIZE]:  # the other members stay above the key
            plane_between(contest.values, as_int(draft[place]), key, plane)
        elif len(cell.corners) == 1:
            break
        else:  # and the key stays above the weakest of any rival group
            size = redraft(contest, Bar(key, witness, cell.corners), scratch, rival, as_int(ENDLESS))
            if size == UNKNOWN:
                return cell
            if size == NONE:
                break
            plane_between(contest.values, key, key_of(contest, rival, witness), plane)
            if side(cell.corners, plane) != CUT:  # it is too thin to hold its witness
                break
        if side(cell.corners, plane) == CUT:
            scratch.seats.tallies[0] += split_effort(cell.corners)
            cell, outside = split(cell, plane)
            waiting.append(outside)
            theirs.append(rival.copy())
    draft[FIXED] += 1
    return cell


@leaf_kernel
def name_of(draft: np.ndarray) -> np.uint64:
    """Equal for equal groups."""
    name = ZERO
    for user in draft[MEMBERS : MEMBERS + draft[SIZE]]:
        name += mix(np.uint64(user))
    return name


@kernel
def _stacked(rows: list[np.ndarray], like: np.ndarray) -> np.ndarray:
    stacked = np.empty((len(rows), like.shape[1]), np.uint32)
    for index in range(len(rows)):
        for place in range(like.shape[1]):
            stacked[index, place] = rows[index][place]
    return stacked
