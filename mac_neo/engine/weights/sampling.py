"""Draws points uniformly from a cell."""

from functools import cache

import numpy as np

from mac_neo.engine.weights.cell import Cell, dimensions_of
from mac_neo.engine.weights.region import incidences

Face = tuple[int, ...]  # its corners


def uniform_points(cell: Cell, count: int, rng: np.random.Generator) -> np.ndarray:
    """A face is the pyramids from its first corner to its other facets: choose one by volume, and descend."""
    facets = incidences(cell)

    @cache
    def pyramids(face: Face, dimensions: int) -> dict[Face, float]:
        members, apex = np.array(face), cell.corners[face[0]]
        on = facets[members]
        useful = ~on[0] & (on.sum(axis=0) >= dimensions)
        volumes = {}
        for base in dict.fromkeys(tuple(members[column].tolist()) for column in on.T[useful]):
            area = sum(pyramids(base, dimensions - 1).values()) if dimensions > 1 else 1.0
            if area > 0:
                points = cell.corners[list(base)]
                along = np.linalg.svd(points - points[0], full_matrices=False)[2][: dimensions - 1]
                rise = apex - points[0]
                volumes[base] = area * float(np.linalg.norm(rise - along.T @ (along @ rise))) / dimensions
        return volumes

    def draw(face: Face, dimensions: int, wanted: int) -> np.ndarray:
        apex = cell.corners[face[0]]
        if dimensions == 0:
            return np.tile(apex, (wanted, 1))
        volumes = pyramids(face, dimensions)
        counts = rng.multinomial(wanted, np.array(list(volumes.values())) / sum(volumes.values()))
        bases = np.vstack([draw(base, dimensions - 1, part) for base, part in zip(volumes, counts) if part])
        return apex + rng.random((wanted, 1)) ** (1 / dimensions) * (bases - apex)

    return rng.permutation(
        draw(tuple(range(len(cell.corners))), dimensions_of(cell.on, cell.corners.shape[1]), count)
    )
