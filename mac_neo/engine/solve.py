"""Runs an algorithm on a core, and gathers what it settles into an answer."""

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partition, Partitions, partition_of
from mac_neo.engine.answer.problem import Problem, Settling
from mac_neo.engine.answer.remedy import Remedy
from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.answer.shares import estimate_shares, settled_shares
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.kinds import narrowed, problem_of
from mac_neo.engine.question import Question, named
from mac_neo.engine.question.wording import joined, meets
from mac_neo.engine.weights.scaling import scale_warnings, scaled_values
from mac_neo.progress import Progress, silent

Algorithm = Callable[[Problem, Budget], Settling]  # in place of `Problem.settle`
GROUPING_BYTES = 80  # what each cell costs later, when cells are grouped into partitions
VOLUME_TOLERANCE = 1e-7  # how far the cells of a complete answer may miss the whole region
NO_CREDIT = np.empty((0, 2))


class Stream:
    """A search under way. Iterate for each cell as it is settled, as a partition of one cell.

    `answer()` finishes the search and returns all of it. The time between cells counts against the budget.
    """

    def __init__(
        self,
        core: Core,
        question: Question,
        budget: Budget,
        progress: Progress = silent,
        algorithm: Algorithm | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        budget.start()
        core = narrowed(core, question, budget)
        self._core, self._budget, self._names = core, budget, names or {}
        self._problem = problem_of(question, core.graph, scaled_values(core.graph, question))
        self.graph, self.reason = core.graph, core.reason
        self.remedies: list[Remedy] = []
        self.conflict: str | None = None  # the reason, if it is that the question's own rules cannot be kept
        if not self._problem.find_any(budget, progress):
            self.reason = self.reason or self._why_none(progress)
        self._unproved: list[Partition] = []
        self._batches: list[Settled] = []
        self._present: list[np.ndarray] = []
        self._credit = np.zeros((len(core.graph), 2))
        self._coverage = 0.0
        self._running = self._gather(algorithm or type(self._problem).settle, progress)
        self._cells = (
            partition_of(self._problem, [(batch, index)], volume)
            for batch in self._running
            for index, volume in enumerate(batch.volumes)
        )
        self._answer: Answer | None = None

    def __iter__(self) -> "Stream":
        return self

    def __next__(self) -> Partition:
        return next(self._cells)

    def answer(self) -> Answer:
        if self._answer is None:
            for _ in self._running:
                pass
            self._answer = self._conclude()
        return self._answer

    def _why_none(self, progress: Progress) -> str:
        problem = self._problem
        if self._budget.ended_by:
            easier = "looser rules" if problem.question.rule else "a larger size"
            return (
                f"The {self._budget.ended_by} budget ended before any {problem.noun} was found, though there "
                f"may be one. Allow more, or ask for {easier} or a lower k."
            )
        who = joined([self._names.get(user, repr(user)) for user in problem.question.query])
        if conditions := problem.conflict(self._budget, progress):
            self.conflict = (
                f"No {problem.noun} of this size{f' with {who}' if who else ''} {meets(conditions)}."
            )
        return self.conflict or problem.why_none(problem.question, len(self.graph), who)

    def _gather(self, algorithm: Algorithm, progress: Progress) -> Iterator[Settled]:
        if self.reason:
            return

        def batches() -> Generator[Settled, None, None]:
            self._unproved = (yield from algorithm(self._problem, self._budget)) or []

        with closing(batches()) as running:
            for batch in running:
                if len(batch.volumes):
                    self._keep(batch)
                progress("Searching", min(self._coverage, 1.0))
                yield batch

    def _keep(self, batch: Settled) -> None:
        credit = batch.credit[: len(self._credit)]
        if batch.groups.size:
            (cells, seats), credit = np.nonzero(batch.groups >= 0), np.zeros_like(self._credit)
            np.add.at(
                credit,
                batch.groups[cells, seats],
                np.column_stack([batch.volumes[cells], np.ones(len(cells))]),
            )
        self._credit += credit
        self._present.append(np.packbits(credit[:, 1] > 0))
        self._coverage += float(batch.volumes.sum()) / self._problem.region.volume
        self._batches.append(batch._replace(credit=NO_CREDIT))
        self._budget.free_bytes -= bytes_of([*self._batches[-1], self._present[-1]]) + GROUPING_BYTES * len(
            batch.volumes
        )

    def _conclude(self) -> Answer:
        problem, core, budget = self._problem, self._core, self._budget
        question, reason = problem.question, self.reason
        if reason:
            self._coverage = 0.0 if budget.ended_by else 1.0
        complete = budget.ended_by is None and abs(self._coverage - 1) <= VOLUME_TOLERANCE
        coverage = 1.0 if complete else self._coverage
        cells = sum(len(batch.volumes) for batch in self._batches)
        shares = settled_shares(self._credit, cells, problem.region.volume, coverage)
        warnings = core.warnings + scale_warnings(problem.values, problem.question)
        warnings += problem.warnings(shares) if complete and not reason else []
        partitions = Partitions(problem, self._batches, self._present)
        answer = Answer(problem, partitions, shares, coverage, complete, reason)
        answer.unproved, answer.as_of = self._unproved, core.as_of
        answer.names, answer.remedies = self._names, self.remedies
        if budget.ended_by and len(self.graph) and problem.can_sample(cells):
            answer.user_estimates, answer.share_error = estimate_shares(problem, shares, coverage, budget)
        if budget.ended_by:
            rest = "The groups given for the rest are not proved best. " if self._unproved else ""
            lower = f"lower {named(problem.costly_option)}"
            ways = (
                f"{lower}, or raise {budget.spent_option}"
                if budget.spent_option.is_at_hand
                else f"or {lower}"
            )
            warnings.append(
                f"The {budget.ended_by} budget ended the search with {100 * coverage:.3g}% of the weights "
                f"settled. {rest}Narrow the ranges, {ways}."
            )
        if question.may_leave_gaps and not (complete or budget.ended_by) and coverage < 1:
            warnings.append(
                f"Local search as published found the best community for {100 * coverage:.3g}% of the "
                f"weights, and missed it for the rest. Leave out {named('algorithm')} for the whole answer."
            )
        elif not complete and (not budget.ended_by or coverage > 1 + VOLUME_TOLERANCE):
            warnings.append(
                f"The cells add up to {100 * coverage:.8g}% of the weights, so this answer is not complete. "
                "Asking at exact weights is still right. Widen very narrow ranges, or report the question."
            )
        answer.warnings, answer.seconds = warnings, core.seconds | {"search": budget.elapsed}
        return answer


def solve(
    core: Core,
    question: Question,
    budget: Budget,
    progress: Progress = silent,
    algorithm: Algorithm | None = None,
) -> Answer:
    """Search the `question.least_friends`-core. An exception raised by `progress` cancels the search."""
    return Stream(core, question, budget, progress, algorithm).answer()
