"""Carving for groups: find the best key at a witness, keep the part where it is best, and go deeper."""

import numpy as np

from mac_neo.engine.answer.settled import Settled, close, new_collector, record, with_room
from mac_neo.engine.bits import ZERO, as_int, mix
from mac_neo.engine.groups.branching import ENDLESS, NONE, UNKNOWN
from mac_neo.engine.groups.keys import (
    FIXED,
    MEMBERS,
    SIZE,
    Scratch,
    key_of,
    new_scratch,
    raise_key,
    redraft,
    scratch_bytes,
)
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.groups.shrink import shrink, worth_shrinking
from mac_neo.engine.question import Question
from mac_neo.engine.running.tasks import Task, new_task
from mac_neo.engine.weights.cell import CUT, Cell, draw_witness, plane_between, side
from mac_neo.engine.weights.packing import Cells, pack, unpack
from mac_neo.engine.weights.splitting import split, split_effort
from mac_neo.kernels import kernel, leaf_kernel

QUOTA = 4_000_000  # operations in one task: a few milliseconds
BRIEF_QUOTA = 600_000  # when other threads wait for its leftovers
MOST_CUTTING = 50_000_000  # past this, cutting one cell pauses, so that the budget is looked at


def task_of(contest: Contest, cells: Cells, drafts: np.ndarray) -> Task:
    """Its graph is the arrays of the contest."""
    return new_task(contest[:5], cells, 0, 1, drafts=drafts, scratch=scratch_bytes(contest))


def contest_of(task: Task, question: Question, halt: np.ndarray) -> Contest:
    assert question.size
    return Contest._make((*task.graph, question.k, *question.size, halt))


def advance(question: Question, halt: np.ndarray, task: Task) -> tuple[Settled, list[Task]]:
    """Work on a task for a moment. Returns the cells settled and the tasks that remain."""
    contest = contest_of(task, question, halt)
    settled, groups, families = _carve(contest, task.cells, task.drafts, task.order, task.wanted)
    return _with_groups(settled, groups), [task_of(*family) for family in families]


def _with_groups(settled: Settled, drafts: np.ndarray) -> Settled:
    members = drafts[:, MEMBERS:].astype(np.int32)
    members[np.arange(members.shape[1]) >= drafts[:, [SIZE]]] = NOBODY
    return settled._replace(groups=members)


@kernel
def _carve(
    contest: Contest, cells: Cells, drafts: np.ndarray, order: np.ndarray, wanted: np.ndarray
) -> tuple[Settled, np.ndarray, list[tuple[Contest, Cells, np.ndarray]]]:
    """Depth first. Returns the settled cells and their groups, and the open cells with graphs and drafts."""
    width, scratch, points = len(contest.values), new_scratch(contest), np.empty((2, len(contest.values)))
    waiting, theirs = [unpack(cells, index) for index in order], [drafts[index].copy() for index in order]
    collector, groups, work = new_collector(as_int(0), width), theirs[:0], scratch.seats.work
    stack = [(contest, 0)]  # each graph, with the place of its first waiting cell
    later = [(contest, cells, drafts)][:0]
    while stack:
        contest, first = stack[-1]
        quota = BRIEF_QUOTA if wanted[0] and len(waiting) + len(later) > 1 else QUOTA
        if len(waiting) == first or work[0] >= quota or contest.halt[0] or later:
            if len(waiting) > first:
                later.append((contest, pack(waiting[first:], width), _stacked(theirs[first:], drafts)))
                waiting, theirs = waiting[:first], theirs[:first]
            stack.pop()
            continue
        cell, draft, before = waiting.pop(), theirs.pop(), work[0]
        if draft[FIXED] == draft[SIZE]:
            collector = with_room(collector, max(len(cell.corners), len(cell.planes)))
            if record(collector, cell, _renumber(draft[MEMBERS : MEMBERS + draft[SIZE]], contest.origins)):
                groups.append(draft)
            continue
        fixed, cell = draft[FIXED], _fix_key(contest, scratch, cell, draft, points, waiting, theirs)
        bar = Bar(as_int(draft[MEMBERS + fixed]), points[0], cell.corners)
        if fixed < draft[FIXED] < draft[SIZE] - 1 and worth_shrinking(contest, bar, work[0] - before):
            small = shrink(contest, bar, scratch.candidates, draft[MEMBERS : MEMBERS + draft[SIZE]])
            stack.append((small, len(waiting)))
        waiting.append(cell)
        theirs.append(draft)
    return close(collector), _stacked(groups, drafts), later


@kernel
def _fix_key(
    contest: Contest,
    scratch: Scratch,
    cell: Cell,
    draft: np.ndarray,
    points: np.ndarray,
    waiting: list[Cell],
    theirs: list[np.ndarray],
) -> Cell:
    """Fix one more member, unless it must pause. Returns what is left of the cell; its other parts wait."""
    witness, plane = points[0], points[1]
    draw_witness(cell.corners, witness)
    if not raise_key(contest, scratch, draft, points, as_int(ENDLESS)) or draft[FIXED] == draft[SIZE]:
        return cell
    key, rival = key_of(contest, draft, witness), draft.copy()
    place, cutting = MEMBERS + draft[FIXED], 0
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
            if cutting > MOST_CUTTING:
                return cell
            cutting += split_effort(cell.corners)
            scratch.seats.work[0] += split_effort(cell.corners)
            cell, outside = split(cell, plane)
            waiting.append(outside)
            theirs.append(rival.copy())
    draft[FIXED] += 1
    return cell


@leaf_kernel
def _renumber(members: np.ndarray, origins: np.ndarray) -> np.uint64:
    """Give a group's members their positions in the core. Returns a name that equal groups share."""
    name = ZERO
    for place in range(len(members)):
        members[place] = origins[members[place]]
        name += mix(np.uint64(members[place]))
    return name


@kernel
def _stacked(rows: list[np.ndarray], like: np.ndarray) -> np.ndarray:
    stacked = np.empty((len(rows), like.shape[1]), np.uint32)
    for index in range(len(rows)):
        for place in range(like.shape[1]):
            stacked[index, place] = rows[index][place]
    return stacked
