"""The groups of an answer: a card for each, and the best at a point within the time that a drag allows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.community import Community, group_of
from mac_neo.engine.answer.partitions import ConvexCell, Partition
from mac_neo.engine.answer.problem import Problem
from mac_neo.errors import InputError, MacNeoError

MOST_CARDS = 100  # of the proved groups, and as many of the others
MOST_WEIGHED_CELLS = 50
DRAG_SECONDS = 0.15


def numbered_groups(answer: Answer) -> dict[int, Partition]:
    """The largest and the pick, by their number on the map. Those that are not proved come last."""
    if not answer.problem.lists_members:
        return {}
    pick = [(answer.pick, answer.picked)] if answer.pick and answer.picked else []
    return {
        number - 1: group for number, group in sorted(dict([*answer.numbered(MOST_CARDS), *pick]).items())
    }


def card(number: int, partition: Partition, problem: Problem) -> dict[str, Any]:
    corners = np.vstack([cell.corners for cell in partition.cells])
    return {
        "number": number,
        "share": partition.share,
        **problem.details(partition),
        "weights": _middle(partition.cells, problem.region.dimensions),
        "ranges": np.column_stack([corners.min(axis=0), corners.max(axis=0)]).tolist(),
        "members": partition.communities[0].positions.tolist(),
    }


def group_at(answer: Answer, weights: Sequence[float], known: Sequence[Partition]) -> Community:
    """The best group, or if that takes too long to prove, the best of those found now and before."""
    try:
        found = answer.at(weights, seconds=DRAG_SECONDS)
    except InputError:
        raise
    except MacNeoError:  # no time to find any, but a group is a group at all weights
        found = []
    if found and found[0].proved:
        return found[0]
    groups = [*(partition.communities[0] for partition in known), *found]
    best = max(groups, key=lambda group: answer.problem.value(group.positions, np.array(weights)))
    return group_of(answer.graph, best.positions, proved=False)


def _middle(cells: list[ConvexCell], dimensions: int) -> list[float]:
    """Round weights inside a cell: near the middle of them all, or else near that of the largest."""
    cells = cells[:MOST_WEIGHED_CELLS]
    middles = np.array([cell.corners.mean(axis=0) for cell in cells])
    spreads = [np.linalg.svd(cell.corners - mid, compute_uv=False) for cell, mid in zip(cells, middles)]
    sizes = [spread[:dimensions].prod() + 1e-300 for spread in spreads]  # roughly as their volumes
    for middle in (np.average(middles, axis=0, weights=sizes), middles[0]):
        for digits in range(2, 8):
            rounded = middle.round(digits)
            rounded[middle.argmax()] += 1 - rounded.sum()
            if rounded.min() >= 0 and any(_well_inside(cell, rounded) for cell in cells):
                return rounded.round(13).tolist()
    return middles[0].tolist()


def _well_inside(cell: ConvexCell, weights: np.ndarray) -> bool:
    margins = cell.halfspaces @ cell.corners.mean(axis=0) / 10  # 0 where the region fixes a weight
    return bool((cell.halfspaces @ weights >= margins - 1e-14).all())
