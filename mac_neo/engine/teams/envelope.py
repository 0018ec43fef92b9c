"""The best mean at all weights is the upper envelope of one plane for each team.

It is convex, so a team is best throughout its cell once no team beats it at any of the cell's corners
(Eisner and Severance 1976). A team that does beat it adds a plane, and with it new corners.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mac_neo.engine.budget import bytes_of
from mac_neo.engine.weights.cell import BORDER, CUT, NEGLIGIBLE, Cell, side
from mac_neo.engine.weights.splitting import split

CORNER_BYTES = 600  # beside its arrays

Key = bytes  # of a corner: the same for all the cells that share it, nearly always


@dataclass(eq=False)
class Holder:
    """A team, and the cell in which it is the best of those found."""

    members: np.ndarray
    totals: np.ndarray  # of each attribute
    cell: Cell
    keys: list[Key]


class Envelope:
    def __init__(self, values: np.ndarray, region: Cell, first: np.ndarray) -> None:
        """`values` is (d, users)."""
        self._values, self._region = values, region
        self.holders = [Holder(first, self._totals(first), region, _keys(region))]
        self.bytes = 0  # about

    def corners(self) -> Iterator[tuple[Key, np.ndarray, Holder]]:
        for holder in self.holders:
            for key, corner in zip(holder.keys, holder.cell.corners):
                yield key, corner, holder

    def add(self, members: np.ndarray) -> None:
        """Give a team the weights at which it beats all others, if there are any."""
        new = Holder(members, self._totals(members), self._region, [])
        planes = _planes(new, self.holders)
        counts = [len(holder.keys) for holder in self.holders]
        terms = np.concatenate([holder.cell.corners for holder in self.holders]) * planes.repeat(
            counts, axis=0
        )
        heights, borders = terms.sum(axis=1), BORDER * np.abs(terms).sum(axis=1)
        owners = np.arange(len(counts)).repeat(counts)
        beaten = set(owners[heights > borders].tolist())
        if not beaten:
            return
        gone = set()
        for place in beaten:
            holder, plane = self.holders[place], planes[place]
            if side(holder.cell.corners, plane) == CUT:
                holder.cell = split(holder.cell, plane)[1]
                holder.keys = _keys(holder.cell)
            else:
                gone.add(place)
        # A holder that only touches the new cell can bound it too, where the one that it beats is gone.
        for place in sorted(set(owners[heights >= -borders].tolist())):
            if side(new.cell.corners, planes[place]) == CUT:
                new.cell = split(new.cell, planes[place])[0]
        new.keys = _keys(new.cell)
        self.bytes += bytes_of(new.cell) + CORNER_BYTES * len(new.keys)
        self.holders = [holder for place, holder in enumerate(self.holders) if place not in gone] + [new]

    def _totals(self, members: np.ndarray) -> np.ndarray:
        """Added in order, so that teams with the same values have the same totals to the last bit."""
        return np.sort(self._values[:, members]).sum(axis=1)


def _planes(upper: Holder, lowers: list[Holder]) -> np.ndarray:
    """For each, the plane inside which `upper` has the higher mean. Whole numbers stay exact."""
    sizes = np.array([len(each.members) for each in lowers])[:, None]
    ours, theirs = sizes * upper.totals, len(upper.members) * np.array([each.totals for each in lowers])
    planes = np.where(np.abs(ours - theirs) > 2.0**-50 * np.abs(ours), ours - theirs, 0.0)
    return np.where(np.abs(planes) >= NEGLIGIBLE * np.abs(planes).max(axis=1, keepdims=True), planes, 0.0)


def _keys(cell: Cell) -> list[Key]:
    """Its corners without their last bits, in which two ways to one corner may differ."""
    return [row.tobytes() for row in (np.abs(cell.corners).view(np.int64) + 2**11) >> 12]
