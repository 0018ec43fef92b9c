"""Makes a batch of settled cells from those that a search in Python has finished."""

from collections.abc import Sequence

import numpy as np

from mac_neo.engine.answer.settled import Settled, close, new_collector, record, with_room
from mac_neo.engine.bits import ZERO, as_int, mix
from mac_neo.engine.weights.cell import Cell
from mac_neo.engine.weights.packing import Cells, unpack
from mac_neo.kernels import kernel


def settled_groups(cells: Sequence[Cell], teams: Sequence[np.ndarray], most: int, width: int) -> Settled:
    groups = np.full((len(teams), most), -1, np.int32)
    for row, team in zip(groups, teams):
        row[: len(team)] = team
    settled, is_kept = _recorded(_packed(cells, width), groups)
    return settled._replace(groups=groups[is_kept])


def _packed(cells: Sequence[Cell], width: int) -> Cells:
    starts = np.cumsum([(0, 0), *((len(cell.corners), len(cell.planes)) for cell in cells)], axis=0)
    on = np.zeros((starts[-1, 0], max((cell.on.shape[1] for cell in cells), default=1)), np.uint64)
    for cell, start in zip(cells, starts[:, 0]):
        on[start : start + len(cell.on), : cell.on.shape[1]] = cell.on
    corners, planes = (
        np.concatenate([np.empty((0, width)), *(cell[part] for cell in cells)]) for part in (0, 2)
    )
    return Cells(corners, on, planes, starts)


@kernel
def _recorded(cells: Cells, groups: np.ndarray) -> tuple[Settled, np.ndarray]:
    collector, is_kept = new_collector(as_int(0), cells.corners.shape[1]), np.empty(len(groups), np.bool_)
    for index in range(len(groups)):
        cell, name = unpack(cells, index), ZERO
        for user in groups[index]:
            name += mix(np.uint64(user)) if user >= 0 else ZERO
        collector = with_room(collector, max(len(cell.corners), len(cell.planes)))
        is_kept[index] = record(collector, cell, name)
    return close(collector), is_kept
