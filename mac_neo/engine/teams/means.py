"""Proves the corners of the envelope of means, on threads or on a cluster.

Every corner first gets a brief search in this process, which costs less than handing it to a worker. Only
those that outlast all such searches get a whole one. Outcomes are taken in a fixed order, so the answer is
the same however many threads or workers run ahead.
"""

from collections.abc import Generator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from mac_neo.engine.answer.partitions import Partition, convex_cell
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import NOTHING, Settled
from mac_neo.engine.budget import Budget
from mac_neo.engine.running.jobs import BriefJobs, Jobs
from mac_neo.engine.teams.batches import settled_groups
from mac_neo.engine.teams.envelope import Envelope, Holder, Key
from mac_neo.engine.teams.solver import ENDLESS, Found, Solver
from mac_neo.engine.weights.cell import draw_witness, facets_of
from mac_neo.engine.weights.volume import volume

BRIEF = 10_000_000  # operations: about a twentieth of a second
# A better team nearly always does away with a new corner, so to prove that team best there is wasted.
FIRST_LINGERING = 1.4
OUTCOMES_A_REPORT = 64  # of brief searches. By the clock, shares would add up in another order each time
SECONDS_FOR_GAPS = 0.05, 0.4


@dataclass(eq=False)
class Corner:
    """One whose height is not proved."""

    point: np.ndarray
    floor: float
    patience: int
    bound: float = np.inf
    lingering: float = np.inf
    job: Future[Any] | None = None
    halt: np.ndarray = field(default_factory=lambda: np.zeros(1, np.bool_))

    def give_up(self) -> None:
        self.halt[0] = True
        if self.job and self.patience == BRIEF:
            self.job.cancel()


def solve_at(
    solver: Solver,
    values: np.ndarray,
    point: np.ndarray,
    floor: float,
    patience: int,
    halt: np.ndarray,
    lingering: float = np.inf,
) -> Found:
    return solver.best_team(point @ values, floor, patience, halt, lingering=lingering)


class MeanSearch:
    def __init__(self, problem: Problem, solver: Solver, first: np.ndarray, budget: Budget) -> None:
        self.problem, self.solver, self.budget, self.values = problem, solver, budget, problem.comparable
        self.envelope = Envelope(self.values, problem.region.cell, first)
        self.open: dict[Key, Corner] = {}  # in the order in which they came up
        self.proved: set[Key] = set()
        self.reported: set[Holder] = set()
        self.unreported = 0  # outcomes
        self.brief_jobs = BriefJobs(budget)
        self._list_corners()

    def settle(self, jobs: Jobs) -> Generator[Settled, None, list[Partition]]:
        """Yields each cell whose corners are proved, and returns the teams of the others."""
        try:
            while self.open and not self._is_spent():
                self._advance(jobs)
                yield self._newly_settled() if self.unreported >= OUTCOMES_A_REPORT else NOTHING
            yield self._newly_settled()
        finally:
            for corner in self.open.values():
                corner.give_up()
        return self._unproved(jobs) if self.open else []

    def _advance(self, jobs: Jobs) -> None:
        """Take the outcome of the next corner, or wait briefly for it."""
        queue = sorted(self.open.items(), key=lambda each: each[1].patience)
        key, corner = queue[0]
        if corner.patience == BRIEF:
            self._start_brief()
            assert corner.job
            self._take(key, self.brief_jobs.result(corner.job))
            return
        self._start(jobs, [corner for _, corner in queue])
        assert corner.job
        if corner.job.done():
            self._take(key, jobs.result(corner.job))
        else:
            jobs.finished({each.job for _, each in queue if each.job and not each.job.done()} | {corner.job})

    def _is_spent(self) -> bool:
        if self.envelope.bytes > self.budget.free_bytes:
            self.budget.ended_by = "memory"
            return True
        return self.budget.spent()

    def _start_brief(self) -> None:
        for corner in self.open.values():
            if corner.patience == BRIEF and corner.job is None:
                arguments = self.solver, self.values, corner.point, corner.floor, BRIEF, corner.halt
                corner.job = self.brief_jobs.submit(partial(solve_at, *arguments, corner.lingering))

    def _start(self, jobs: Jobs, queue: list[Corner]) -> None:
        """The first of the queue always runs, and the next as far as there are workers."""
        free = jobs.size - sum(1 for corner in queue if corner.job and not corner.job.done())
        for place, corner in enumerate(queue):
            if corner.job is None and (free > 0 or place == 0):
                arguments = self.solver, self.values, corner.point, corner.floor, corner.patience
                corner.job, free = jobs.submit(solve_at, *arguments, halt=corner.halt), free - 1

    def _take(self, key: Key, found: Found) -> None:
        corner = self.open.pop(key)
        self.unreported += 1 if corner.patience == BRIEF else OUTCOMES_A_REPORT
        if found.proved:
            self.proved.add(key)
        else:
            was_cut_short = found.members is not None and corner.lingering < np.inf
            patience = BRIEF if was_cut_short else ENDLESS
            self.open[key] = Corner(corner.point, corner.floor, patience, min(corner.bound, found.bound))
        if found.members is not None:
            self.envelope.add(found.members)
            self._list_corners()

    def _list_corners(self) -> None:
        """A corner whose height has risen starts anew, from that."""
        present = set()
        for key, point, holder in self.envelope.corners():
            if key in self.proved or key in present:
                continue
            present.add(key)
            floor, old = float(point @ holder.totals) / len(holder.members), self.open.get(key)
            if old is None:
                self.open[key] = Corner(point, floor, BRIEF, lingering=FIRST_LINGERING)
            elif floor > old.floor + 1e-9 * abs(floor):
                old.give_up()
                self.open[key] = Corner(point, floor, old.patience, old.bound)
        for key in self.open.keys() - present:
            self.open.pop(key).give_up()

    def _newly_settled(self) -> Settled:
        done = [
            each
            for each in self.envelope.holders
            if each not in self.reported and self.proved.issuperset(each.keys)
        ]
        self.reported.update(done)
        self.unreported = 0
        cells, teams = [each.cell for each in done], [each.members for each in done]
        return settled_groups(cells, teams, self.solver.most, len(self.values)) if done else NOTHING

    def _unproved(self, jobs: Jobs) -> list[Partition]:
        """The best mean is convex, so no team beats one of these by more than at a corner of its cell."""
        budget, halt = self.budget.left(*SECONDS_FOR_GAPS), np.zeros(1, np.bool_)
        region, partitions = self.problem.region, []
        middle = region.cell.corners.mean(axis=0)
        whole = [corner.job for corner in self.open.values() if corner.job and corner.patience == ENDLESS]
        last = jobs.last_results(whole)
        for found in [*last, solve_at(self.solver, self.values, middle, -np.inf, BRIEF, halt)]:
            if found.members is not None:
                self.envelope.add(found.members)
        shown_unit = np.ptp(self.problem.values @ middle) / (np.ptp(middle @ self.values) or 1)
        bounds = {key: corner.bound for key, corner in self.open.items()}
        for holder in (each for each in self.envelope.holders if each not in self.reported):
            gap, cell = 0.0, holder.cell
            for key, point in zip(holder.keys, cell.corners):
                height = float(point @ holder.totals) / len(holder.members)
                if key not in self.proved and bounds.get(key, np.inf) == np.inf:
                    if budget.elapsed < budget.seconds:
                        bounds[key] = solve_at(self.solver, self.values, point, height, 0, halt).bound
                    else:
                        bounds[key] = float(np.sort(point @ self.values)[-self.solver.sizes[0] :].mean())
                gap = max(gap, 0.0 if key in self.proved else bounds[key] - height)
            witness = np.empty(cell.corners.shape[1])
            draw_witness(cell.corners, witness)
            cells = [convex_cell(region, cell.corners, facets_of(cell))]
            share = volume(cell) / region.volume
            partitions.append(
                Partition(
                    self.problem,
                    share,
                    witness,
                    cells.copy,
                    holder.members,
                    proved=False,
                    gap=gap * shown_unit,
                )
            )
        return sorted(partitions, key=lambda each: -each.share)
