"""All the cells of an answer in a few arrays. Reading them one by one would take seconds."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.answer import Answer
from mac_neo.engine.partitions import Partitions


class FlatCells(NamedTuple):
    corners: np.ndarray  # in the region's coordinates, as are the planes
    planes: np.ndarray
    starts: np.ndarray  # (cells + 1, 2): each cell's first corner and first plane
    largest_first: np.ndarray
    partitions: np.ndarray  # each cell's place in Answer.partitions
    shares: np.ndarray  # each partition's


def flat_cells(answer: Answer) -> FlatCells:
    """For an answer that comes from a search, not from a saved result."""
    assert isinstance(answer.partitions, Partitions)
    region = answer.problem.region
    if not len(answer.partitions):
        rows, numbers = np.empty((0, len(region.basis))), np.empty(0, int)
        return FlatCells(rows, rows, np.zeros((1, 2), int), numbers, numbers, np.empty(0))
    batches, (cells, spans, volumes) = answer.partitions._batches, answer.partitions._groups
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
