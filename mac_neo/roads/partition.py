"""Divides a road network into parts of about one size, with few roads between them.

This is inertial flow (Schild and Sommer 2015), with counts of roads in place of coordinates: line the
junctions up from one end of the network to the other, and take the least cut between the first and the last.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra, maximum_flow

SLACK = 0.3  # a side may lack this much of its fair size, for the sake of a smaller cut


def partition(links: csr_array, count: int) -> list[np.ndarray]:
    """The junctions of `count` parts, or fewer if there are not so many. `links` has each road both ways."""
    size = links.shape[0]
    if min(count, size) < 2:
        return [np.arange(size)]
    first = _bisect(links, count // 2 / count)
    parts = []
    for side, wanted in (np.flatnonzero(first), count // 2), (np.flatnonzero(~first), count - count // 2):
        parts += [side] if wanted == 1 else [side[part] for part in partition(links[side][:, side], wanted)]
    return parts


def _bisect(links: csr_array, share: float) -> np.ndarray:
    """Marks about this share of the junctions: never none, and never all."""
    size, line = links.shape[0], _line_up(links)
    sources, sinks = (max(1, int(size * part * (1 - SLACK))) for part in (share, 1 - share))
    last = size - sources - sinks + 1
    places = np.empty(size, np.int32)
    places[line] = np.clip(np.arange(size) - sources + 1, 0, last)  # each end of the line becomes one node
    tails, heads = places.repeat(np.diff(links.indptr)), places[links.indices]
    apart = tails != heads
    capacities = csr_array((np.ones(apart.sum(), np.int32), (tails[apart], heads[apart])), (last + 1,) * 2)
    spare = capacities - maximum_flow(capacities, 0, last).flow
    spare.eliminate_zeros()
    reached = np.zeros(last + 1, bool)
    reached[breadth_first_order(spare, 0, return_predecessors=False)] = True
    return reached[places]


def _line_up(links: csr_array) -> np.ndarray:
    """The junctions piece by piece, and in each piece from one of its far ends to the other."""
    pieces = connected_components(links, directed=False)[1]
    lasts = np.bincount(pieces).cumsum() - 1
    hops = before = np.zeros(len(pieces))
    for _ in range(3):  # from anywhere, then from one end, then from the other
        farthest = np.lexsort((hops, pieces))[lasts]
        before, hops = hops, dijkstra(links, indices=farthest, unweighted=True, min_only=True)
    return np.lexsort((before - hops, pieces))
