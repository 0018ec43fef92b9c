"""Groups settled cells into partitions, one for each distinct chain. Nothing is built until it is read."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, overload

import numpy as np

from mac_neo.engine.answer.community import Community, chain_of, group_of, group_ranks
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.weights.region import Region


@dataclass(frozen=True, eq=False)
class ConvexCell:
    """A convex set of weights."""

    corners: np.ndarray  # (corners, d)
    halfspaces: np.ndarray  # (rows, d): the cell is where a·w >= 0 for every row a


def _unknown() -> None:
    """A function with a name, since an answer can be pickled."""


class Partition:
    """The weights at which one chain of communities is best. `weights` is a point well inside it."""

    def __init__(
        self,
        problem: Problem,
        share: float,
        weights: np.ndarray,
        cells: Callable[[], list[ConvexCell]],
        group: np.ndarray | None = None,
        *,
        proved: bool = True,
        gap: float = 0.0,
        regret: Callable[[], float | None] = _unknown,
    ) -> None:
        """`group` is the members' positions. A community needs none: a peel gives it back."""
        self.share, self.proved = share, proved
        self.gap = gap  # for the mean: by how much another team may be better here, if this is not proved
        self._regret = regret
        self.weights: list[float] = weights.tolist()
        self._problem, self._cells, self._group = problem, cells, group

    @cached_property
    def cells(self) -> list[ConvexCell]:
        return self._cells()

    @cached_property
    def communities(self) -> list[Community]:
        """Rank 1 first."""
        if self._group is not None:
            return [group_of(self._problem.graph, self._group, proved=self.proved)]
        return chain_of(self._problem.graph, ranks_of(self))

    @property
    def regret(self) -> float | None:
        """The most by which its group falls short of the best, at any settled weights."""
        return self._regret()

    @cached_property
    def roles(self) -> list[str]:
        """Who fills each role, in the question's order."""
        return self._problem.roles(self.communities[0].positions)

    @cached_property
    def measures(self) -> dict[str, Any]:
        """The value of each rule's measure, by its text. With `per`, it has one for each class."""
        return self._problem.measures(self.communities[0].positions)

    def to_dict(self) -> dict[str, Any]:
        details = {"regret": self.regret} if self._problem.lists_members else {}
        details |= self._problem.details(self)
        details.pop("proved", None)  # an answer's JSON lists apart those that are not
        return {
            "share": self.share,
            "weights": self.weights,
            "communities": [list(community) for community in self.communities],
            "cells": [{"corners": cell.corners.tolist()} for cell in self.cells],
            **details,
        }

    def __repr__(self) -> str:
        return f"Partition(share={self.share:.3g}, weights={[round(weight, 3) for weight in self.weights]})"


def ranks_of(partition: Partition) -> np.ndarray:
    """For each user of the core, the rank from 0 at which they join the chain; negative if they do not."""
    if partition._group is not None:
        return group_ranks(partition._problem.graph, partition._group)
    return partition._problem.ranks_at(np.array(partition.weights))


def convex_cell(region: Region, corners: np.ndarray, facets: np.ndarray) -> ConvexCell:
    distinct = dict.fromkeys(map(tuple, region.weights(corners).tolist()))
    return ConvexCell(np.array(list(distinct)), region.halfspaces(facets))


def partition_of(
    problem: Problem,
    cells: list[tuple[Settled, int]],
    volume: float,
    regret: Callable[[], float | None] = _unknown,
) -> Partition:
    """The partition of some cells with one chain, each given by its batch and place, largest first."""
    batch, index = cells[0]
    share, members = min(float(volume / problem.region.volume), 1.0), batch.groups[index]
    group = members[members >= 0] if len(members) else None
    shapes = partial(_convex_cells, problem.region, cells)
    return Partition(problem, share, batch.witnesses[index], shapes, group, regret=regret)


def _convex_cells(region: Region, cells: list[tuple[Settled, int]]) -> list[ConvexCell]:
    def cell_in(batch: Settled, index: int) -> ConvexCell:
        (first_corner, first_plane), (last_corner, last_plane) = batch.starts[index : index + 2]
        return convex_cell(
            region, batch.corners[first_corner:last_corner], batch.planes[first_plane:last_plane]
        )

    return [cell_in(*cell) for cell in cells]


def regrets_of(problem: Problem, groups: np.ndarray, corners: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """Without the noise of rounding, so that equal regrets are equal."""
    regrets = np.maximum(problem.regrets(groups, corners, owners), 0.0)
    largest = float(np.abs(problem.values[groups[groups >= 0]]).max()) or 1.0
    return regrets.round(12 - math.ceil(math.log10(largest))) if 1e-200 < largest < 1e200 else regrets


class FlatCells(NamedTuple):
    """All the cells of an answer in a few arrays. Reading them one by one would take seconds."""

    corners: np.ndarray
    planes: np.ndarray
    starts: np.ndarray  # (cells + 1, 2): each cell's first corner and first plane
    largest_first: np.ndarray
    partitions: np.ndarray  # each cell's place in Answer.partitions
    shares: np.ndarray  # each partition's


class Partitions(Sequence[Partition]):
    """An answer's partitions, largest first."""

    def __init__(self, problem: Problem, batches: list[Settled], present: Sequence[np.ndarray] = ()) -> None:
        """`present` has for each batch, as packed bits, the users who are in rank 1 somewhere in it."""
        self._problem, self._batches, self._present = problem, batches, present
        self._batch_starts = np.cumsum([0, *(len(batch.chains) for batch in batches)])
        self._chains = np.concatenate([np.empty(0, np.uint64), *(batch.chains for batch in batches)])

    @cached_property
    def _count(self) -> int:
        chains = np.sort(self._chains)
        return int(np.count_nonzero(chains[1:] != chains[:-1])) + bool(len(chains))

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The cells by chain and size; then, for each partition in order, its span of them and its volume."""
        volumes = np.concatenate([batch.volumes for batch in self._batches])
        witnesses = np.concatenate([batch.witnesses[:, 0] for batch in self._batches])
        cells = np.lexsort([witnesses, -volumes, self._chains])  # whatever order they were settled in
        chains = self._chains[cells]
        borders = np.concatenate([[0], np.flatnonzero(chains[1:] != chains[:-1]) + 1, [len(chains)]])
        totals = np.add.reduceat(volumes[cells], borders[:-1])
        order = np.argsort(-totals, kind="stable")
        return cells, np.column_stack([borders[order], borders[order + 1]]), totals[order]

    @cached_property
    def regrets(self) -> np.ndarray:
        """Each partition's; none for communities."""
        if not (self._problem.lists_members and len(self)):
            return np.empty(0)
        flat, (cells, spans, _) = self.flat_cells(), self._groups
        groups = np.vstack([batch.groups for batch in self._batches])[cells[spans[:, 0]]]
        return regrets_of(
            self._problem, groups, flat.corners, flat.partitions.repeat(np.diff(flat.starts[:, 0]))
        )

    def flat_cells(self) -> FlatCells:
        region, batches = self._problem.region, self._batches
        if not len(self):
            rows, numbers = region.cell.corners[:0], np.empty(0, int)
            return FlatCells(rows, rows, np.zeros((1, 2), int), numbers, numbers, np.empty(0))
        cells, spans, volumes = self._groups
        by_start = spans[:, 0].argsort()
        partitions = np.empty(len(cells), int)
        partitions[cells] = np.repeat(by_start, np.diff(spans[by_start]).ravel())
        return FlatCells(
            corners=np.vstack([batch.corners for batch in batches]),
            planes=np.vstack([batch.planes for batch in batches]),
            starts=np.vstack([(0, 0), *(np.diff(batch.starts, axis=0) for batch in batches)]).cumsum(axis=0),
            largest_first=np.argsort(-np.concatenate([batch.volumes for batch in batches]), kind="stable"),
            partitions=partitions,
            shares=np.minimum(volumes / region.volume, 1.0),
        )

    def near(self, user: int, point: np.ndarray) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
        """The cells that may have a user in rank 1: a floor under their distance, their corners and witness.

        The nearest come first. A community's cell needs a peel to be sure, and a group's does not.
        """
        rows = []
        for number, (batch, present) in enumerate(zip(self._batches, self._present)):
            if present[user >> 3] & 128 >> (user & 7):
                lows, highs = (
                    end.reduceat(batch.corners, batch.starts[:-1, 0]) for end in (np.minimum, np.maximum)
                )
                floors = np.linalg.norm(point - np.clip(point, lows, highs), axis=1)
                places = np.flatnonzero((batch.groups == user).any(axis=1) | (not batch.groups.size))
                rows.append(np.column_stack([floors[places], np.full(len(places), number), places]))
        cells = np.vstack([np.empty((0, 3)), *rows])
        for floor, number, place in cells[cells[:, 0].argsort()]:
            batch, index = self._batches[int(number)], int(place)
            yield floor, batch.corners[slice(*batch.starts[index : index + 2, 0])], batch.witnesses[index]

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Partition: ...
    @overload
    def __getitem__(self, index: slice) -> list[Partition]: ...
    def __getitem__(self, index: int | slice) -> Partition | list[Partition]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there are {len(self)} partitions")
        cells, spans, volumes = self._groups
        members = cells[slice(*spans[index])]
        batches = self._batch_starts.searchsorted(members, side="right") - 1
        places = zip(batches.tolist(), (members - self._batch_starts[batches]).tolist())
        listed = [(self._batches[batch], place) for batch, place in places]
        return partition_of(self._problem, listed, volumes[index], partial(self._regret, index))

    def _regret(self, index: int) -> float | None:
        return self.regrets.item(index) if len(self.regrets) else None

    def __repr__(self) -> str:
        return f"<{len(self):,} partitions>"
