"""Gives each user of a core one fixed spot in the friendship picture."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from mac_neo.engine.graph import Graph, adjacency

MOST_SPREAD = 400  # more featured users would be a hairball, so they sit in rings
ELBOW_ROOM = 0.5  # the least distance between two users, as a part of a friendship's length
LEAST_SIZE = 0.25  # important users get up to 1 more, since they are the ones whose names are read
PIVOTS = 16
ROUNDS = 120
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def lay_out(graph: Graph, importance: np.ndarray) -> np.ndarray:
    """Spots as (users, 2). Users with an importance above 0 are featured: the picture is made for them."""
    offsets, friends = (part.astype(np.int32) for part in adjacency(graph))
    order, featured = np.lexsort([-np.diff(offsets), -importance]), np.count_nonzero(importance)
    links = csr_array((np.ones(len(friends)), friends, offsets), shape=(len(graph),) * 2)[order][:, order]
    spots = np.empty((len(graph), 2))
    if featured > MOST_SPREAD:
        spots[order] = _rings(links)
    else:
        sizes = LEAST_SIZE + np.sqrt(importance[order[:featured]].clip(max=1))
        spots[order] = _beside_friends(
            links, _spread(links[:featured, :featured], np.add.outer(sizes, sizes) / 2)
        )
    return spots


def _spread(links: csr_array, lengths: np.ndarray) -> np.ndarray:
    """Stress majorisation: distances in the picture follow the shortest paths between users."""
    hops = _hops(links.multiply(lengths).tocsr(), np.arange(len(lengths)))
    pull = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    balance = np.linalg.inv(np.diag(pull.sum(axis=1)) - pull + 1 / len(hops))
    spots = _main_axes(hops) + 0.1 * _compass(len(hops))  # parts users who have the same friends
    for _ in range(ROUNDS):
        push = pull * hops / np.maximum(cdist(spots, spots), 1e-9)
        spots = balance @ (push.sum(axis=1)[:, None] * spots - push @ spots)
    for _ in range(ROUNDS // 4):  # then those who touch step apart
        push = (
            np.maximum(ELBOW_ROOM * lengths / np.maximum(cdist(spots, spots), 1e-9) - 1, 0) * (hops > 0) / 4
        )
        spots += push.sum(axis=1)[:, None] * spots - push @ spots
    return spots @ np.linalg.eigh(spots.T @ spots)[1][:, ::-1]  # the long side lies flat


def _beside_friends(links: csr_array, first: np.ndarray) -> np.ndarray:
    """Put everybody else near those of their friends who have a spot."""
    spots, nudges = np.zeros((links.shape[0], 2)), 0.6 * _compass(links.shape[0])
    spots[: len(first)] = first
    placed = np.arange(len(spots)) < len(first)
    while (new := ~placed & ((counts := links @ placed) > 0)).any():
        spots[new] = (links @ spots)[new] / counts[new, None] + nudges[new]
        placed |= new
    return spots


def _rings(links: csr_array) -> np.ndarray:
    """Evenly filled rings, the most important users innermost, with friends on the same side."""
    users = links.shape[0]
    bearings = np.arctan2(*_main_axes(_hops(links, np.linspace(0, users - 1, PIVOTS).astype(int))).T)
    rings = np.sqrt(np.arange(users) / np.pi).round().astype(int)
    seats = np.empty(users)
    seats[np.lexsort([bearings, rings])] = np.arange(users) - rings.searchsorted(rings)
    angles = 2 * np.pi * (seats + rings * GOLDEN_ANGLE % 1) / np.bincount(rings)[rings]
    return rings[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _hops(links: csr_array, sources: np.ndarray) -> np.ndarray:
    """(users, sources). Users who are not connected count as a little further than the furthest."""
    hops = shortest_path(links, method="D", indices=sources).T
    return np.minimum(hops, hops[np.isfinite(hops)].max() + 1)


def _main_axes(hops: np.ndarray) -> np.ndarray:
    """Classical scaling to two dimensions."""
    squares = hops**2 - (hops**2).mean(axis=0)
    vectors, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    return vectors[:, :2] * np.sqrt(sizes[:2] / 2)


def _compass(count: int) -> np.ndarray:
    angles = GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
