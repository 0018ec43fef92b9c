"""The G-tree's walk beside one by G*-tree's shortcuts between neighbouring leaves. Both are in memory."""

import heapq
from collections import defaultdict
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import medians, timed
from benchmarks.range_filter import QUICK_SIZES, SEED, SIZES, new_york
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.roads.gtree import Branch, GTree, Leaf
from mac_neo.roads.gtree_walk import Block, Costs, Shape, go_on, reach
from mac_neo.roads.paths import RoadMap

SOURCES = 4


class Trees:
    """A G-tree, and the costs between the borders of each two leaves that share one."""

    def __init__(self, roads: RoadMap) -> None:
        pieces = list(GTree(roads))
        self.leaves = {piece.area.number: piece for piece in pieces if isinstance(piece, Leaf)}
        self.branches = {piece.area.number: piece for piece in pieces if isinstance(piece, Branch)}
        self._shapes = {piece.area.number: piece.shape for piece in pieces}
        touching = defaultdict(list)
        for area, leaf in self.leaves.items():
            for border in leaf.area.borders.tolist():
                touching[border].append(area)
        self.shortcuts: dict[int, dict[int, np.ndarray]] = defaultdict(dict)
        for one, other in {pair for areas in touching.values() for pair in permutations(areas, 2)}:
            self.shortcuts[one][other] = _shortcut(self.leaves[one], self.leaves[other])

    def shapes(self, areas: list[int]) -> list[Shape]:
        return [self._shapes[area] for area in areas]

    def blocks(self, wanted: dict[int, np.ndarray]) -> list[list[Block]]:
        return [[(0, self.branches[area].costs)] for area in wanted]

    def hop(self, starts: Costs, limit: float) -> Costs:
        """Like `reach`, from leaf to leaf, nearest first, until no cost falls."""
        known, heap, waiting = dict(starts), [(0.0, area) for area in starts], set(starts)
        while heap:
            waiting.remove(area := heapq.heappop(heap)[1])
            for other, shortcut in self.shortcuts[area].items():
                before = known.get(other, np.full((SOURCES, shortcut.shape[1]), np.inf))
                go_on(known[area], 0, shortcut, limit, costs := before.copy())
                if (nearest := costs[costs < before - 1e-6].min(initial=np.inf)) <= limit:
                    known[other] = costs
                    if other not in waiting:
                        waiting.add(other)
                        heapq.heappush(heap, (nearest, other))
        return known


def _shortcut(one: Leaf, other: Leaf) -> np.ndarray:
    _, mine, theirs = np.intersect1d(one.area.borders, other.area.borders, return_indices=True)
    return np.ascontiguousarray((one.crossings[:, mine, None] + other.crossings[theirs]).min(axis=1))


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Medians over sources on the borders of a random leaf."""
    roads = (generate_network(users=6_000, seed=SEED) if quick else new_york(data)).roads
    assert roads
    trees = Trees(RoadMap(roads.ends, roads.costs, np.arange(len(roads.junction_ids))))
    areas = [area for area, leaf in trees.leaves.items() if len(leaf.area.borders) >= SOURCES]
    chosen = np.random.default_rng(SEED).choice(areas, 21).tolist()
    return {
        "tree_mb": sum(branch.costs.nbytes for branch in trees.branches.values()) / 2**20,
        "shortcuts_mb": sum(each.nbytes for held in trees.shortcuts.values() for each in held.values())
        / 2**20,
        **{
            size: medians([_race(trees, area, t) for area in chosen])
            for size, (_, t) in (QUICK_SIZES if quick else SIZES).items()
        },
    }


def _race(trees: Trees, area: int, t: float) -> dict[str, float]:
    starts = {area: np.ascontiguousarray(trees.leaves[area].crossings[:SOURCES])}
    walking, walked = timed(lambda: reach(trees, starts, t))
    hopping, hopped = timed(lambda: trees.hop(starts, t))
    if not all(np.allclose(np.minimum(walked[leaf], t), np.minimum(hopped[leaf], t)) for leaf in walked):
        raise RuntimeError(f"The walks from leaf {area} differ.")
    return {"leaves": len(walked), "seconds": walking, "with_shortcuts": hopping, "ratio": hopping / walking}
