"""Carving for trusses and cliques. It asks only that a community never grows when a user is removed."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import Settled, close, joined, new_collector, settled
from mac_neo.engine.bits import ZERO, as_int, mix
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime, Watch
from mac_neo.engine.carving.bounds import write_margins
from mac_neo.engine.carving.certificate import NO_ROOM, UNFINISHED, carve_out, keep_cutting, new_constraints
from mac_neo.engine.carving.stacks import larger, new_stacks, waiting_between
from mac_neo.engine.cohesion.dense import GRACE_SECONDS, new_link_peel
from mac_neo.engine.cohesion.links import NEVER, LinkPeel, Stage
from mac_neo.engine.cohesion.peel import Chain, PeelGraph
from mac_neo.engine.running.tasks import Task, first_task, new_task
from mac_neo.engine.running.threads import run_tasks
from mac_neo.engine.weights.cell import draw_witness
from mac_neo.engine.weights.packing import Cells, unpack
from mac_neo.engine.weights.ties import levels_at
from mac_neo.kernels import kernel

TASK_SECONDS = 0.01
FEWEST_CUTS_TO_SHRINK = 4


def settle_region(problem: Problem, budget: Budget) -> Iterator[Settled]:
    watch = Watch(budget, GRACE_SECONDS)
    try:
        whole = problem.peel_graph
        link_peel, stage = watch.run(
            lambda: new_link_peel(problem.graph, problem.question, whole.values, watch)
        )
        graph: Any = stage  # the schedule asks only for its arrays
        batches = run_tasks(
            partial(advance, link_peel, whole), first_task(problem)._replace(graph=graph), budget
        )
        while batch := watch.run(lambda: next(batches, None)):
            yield batch
    except OutOfTime:
        budget.ended_by = "time"
    finally:
        watch.halt[0] = True  # for tasks still under way


def advance(link_peel: LinkPeel, whole: PeelGraph, task: Task) -> tuple[Settled, list[Task]]:
    """Carve the task's cells, largest first, for a moment. Returns what is settled and what remains."""
    waiting, tasks = task.order.tolist(), []
    batches: list[Settled] = []
    deadline = time.perf_counter() + TASK_SECONDS
    while waiting and not (batches and time.perf_counter() > deadline):
        batch, pieces = _carve_cell(link_peel, whole, task, waiting.pop())
        batches.append(batch)
        tasks += pieces
    if waiting:
        tasks.append(task._replace(order=task.order[: len(waiting)]))
    return joined(batches, np.sum([batch.credit for batch in batches], axis=0)), tasks


def _carve_cell(link_peel: LinkPeel, whole: PeelGraph, task: Task, index: int) -> tuple[Settled, list[Task]]:
    stage: Any = task.graph
    corners = task.cells.corners[slice(*task.cells.starts[index : index + 2, 0])]
    witness = np.empty(corners.shape[1])
    state = np.uint64(draw_witness(corners, witness))
    order, places = link_peel.joins(stage, levels_at(stage.values, witness))
    ranks, keys = _chain(order, places)
    pairs = _certificate(ranks[stage.loose], keys, task.top)
    batch, pieces, cuts = _carve(whole, stage.values, task.cells, index, pairs, ranks, task.top, state)
    if len(pieces.starts) == 1:
        return batch, []
    if not FEWEST_CUTS_TO_SHRINK <= cuts <= task.cuts // 2:
        return batch, [new_task(stage, pieces, task.cuts, task.top)]
    stage = _shrink(link_peel, stage, corners, keys[: task.top][-1], task.top)
    return batch, [new_task(stage, pieces, cuts, task.top)]


def _chain(order: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each user's rank in the whole chain, or -1, and each rank's key as an index among the loose users."""
    places = np.minimum(places, len(order))
    used = np.bincount(places, minlength=len(order) + 1)[:-1] > 0
    return np.append(used.cumsum() - 1, -1).astype(np.int32)[places], order[used]


def _certificate(ranks: np.ndarray, keys: np.ndarray, top: int) -> np.ndarray:
    """Rows of uppers and lowers: members stay above their key, and later keys below the top ranks' keys."""
    members = np.flatnonzero((ranks >= 0) & (ranks < top))
    above = keys[np.minimum(np.arange(len(keys) - 1), top - 1)]
    return np.hstack([[members, keys[ranks[members]]], [above, keys[1:]]])


def _shrink(link_peel: LinkPeel, stage: Stage, corners: np.ndarray, key: int, top: int) -> Stage:
    """The threshold at which a user joins lies between those of peels by the lowest and highest scores.

    So `top` users whose spans do not overlap are in `top` ranks, and the last is a floor under the keys.
    """
    scores = corners @ stage.values
    scores -= scores[:, [key]]
    write_margins(stage.values, margins := np.empty(len(stage.loose)))
    margins += margins[key]
    lows, highs = scores.min(axis=0) - margins, scores.max(axis=0) + margins
    earliest, latest = _thresholds(link_peel, stage, highs), _thresholds(link_peel, stage, lows)
    floor = latest.max()
    for _ in range(top - 1):
        floor = latest[earliest < floor].max(initial=-np.inf)
        if floor == -np.inf:
            break
    dropped = earliest[stage.loose] < floor
    return link_peel.restricted(stage, (lows > earliest.max()) & ~dropped, dropped)


def _thresholds(link_peel: LinkPeel, stage: Stage, scores: np.ndarray) -> np.ndarray:
    order, places = link_peel.joins(stage, scores)
    return np.where(places == NEVER, -np.inf, scores[order].take(places, mode="clip"))


@kernel
def _carve(
    whole: PeelGraph,
    values: np.ndarray,
    cells: Cells,
    index: int,
    pairs: np.ndarray,
    ranks: np.ndarray,
    top: int,
    state: np.uint64,
) -> tuple[Settled, Cells, int]:
    """Settle the part of a cell where the certificate holds. Also returns the other pieces and the cuts."""
    stacks, constraints = new_stacks(cells, np.full(1, index), as_int(0), as_int(0)), new_constraints(values)
    corners, collector = (
        cells.corners[cells.starts[index, 0] : cells.starts[index + 1, 0]],
        new_collector(whole.blocks.shape[1], len(values)),
    )
    while True:
        for pair in range(pairs.shape[1]):
            constraints.uppers[pair], constraints.lowers[pair] = pairs[0, pair], pairs[1, pair]
        cuts = keep_cutting(values, corners, constraints, pairs.shape[1])
        rest, count, _ = carve_out(stacks, as_int(0), values, constraints, cuts, state)
        if rest != NO_ROOM:
            break
        stacks = larger(stacks, count)
    if rest != UNFINISHED:
        name = first_name = ZERO
        for user in range(len(ranks)):
            name += mix(whole.marks[user] + np.uint64(ranks[user])) if 0 <= ranks[user] < top else ZERO
            first_name += whole.marks[user] if ranks[user] == 0 else ZERO
        collector = settled(
            collector, unpack(stacks.rests, rest), Chain(top, as_int(0), name, first_name), whole, ranks
        )
    return close(collector), waiting_between(stacks, as_int(0), count), cuts
