"""Chooses the partitions that fit a save's size budget, largest first, and lays them out."""

import json
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from mac_neo.engine.answer.partitions import Partition, ranks_of
from mac_neo.progress import Progress
from mac_neo.store.results.layout import ROOT, Layout
from mac_neo.store.results.sharing import Communities, Tree

FIRST_ROUND = 128  # partitions, from whose cost the rest is judged
PEELS_AT_ONCE = 64

Chain = list[int]  # communities by number, rank 1 first


def lay_out_partitions(
    layout: Layout, partitions: Sequence[Partition], budget: int, progress: Progress, first: int = 1
) -> list[Partition]:
    """Add as many partitions as `budget` nodes and relationships can hold, numbered from `first`."""
    chosen, chains, tree = _choose(partitions, budget, progress)
    rows = [{"number": n, "share": one.share, "weights": one.weights} for n, one in enumerate(chosen, first)]
    rows = [row | _details(one) for row, one in zip(rows, chosen)]
    proved = all(one.proved for one in chosen)
    parts = layout.add("MacPartition", rows if proved else [row | {"proved": False} for row in rows])
    layout.relate("MAC_PARTITION" if proved else "MAC_UNPROVED", ROOT, parts)

    rows = [{"halfspaces": cell.halfspaces.ravel().tolist()} for one in chosen for cell in one.cells]
    layout.relate("MAC_CELL", parts.repeat([len(one.cells) for one in chosen]), layout.add("MacCell", rows))

    ranked = [community for chain in chains for community in chain]
    communities = tree.lay_out(layout, max(ranked, default=-1) + 1)
    rows = [{"rank": rank} for chain in chains for rank in range(1, len(chain) + 1)]
    layout.relate("MAC_RANK", parts.repeat(list(map(len, chains))), communities[ranked], rows)
    return chosen


def _details(partition: Partition) -> dict[str, Any]:
    """Those that it has. A property holds no map, so the measures are JSON."""
    details: dict[str, Any] = {"regret": partition.regret, "gap": partition.gap or None}
    if partition.regret is not None or not partition.proved:
        details |= {
            "roles": partition.roles or None,
            "measures": json.dumps(partition.measures) if partition.measures else None,
        }
    return {name: value for name, value in details.items() if value is not None}


def _choose(
    partitions: Sequence[Partition], budget: int, progress: Progress
) -> tuple[list[Partition], list[Chain], Tree]:
    """What a community costs depends on all the others, so take more in rounds until the budget is passed."""
    taken: list[Partition] = []
    chains: list[Chain] = []
    communities, wanted = Communities(), FIRST_ROUND
    while True:
        more = partitions[len(taken) : wanted]
        taken += more
        for ranks in _peel_all(more):
            progress("Listing communities", len(chains) / len(partitions))
            chains.append([communities.number((ranks >= 0) & (ranks <= r)) for r in range(ranks.max() + 1)])
        tree = communities.tree()
        costs = _running_costs(taken, chains, tree)
        if len(taken) == len(partitions) or costs[-1] >= budget:
            fitting = int(costs.searchsorted(budget, side="right"))
            return taken[:fitting], chains[:fitting], tree
        wanted = 1 + int(len(taken) * min(1.1 * budget / costs[-1], 32))


def _peel_all(partitions: Sequence[Partition]) -> Iterator[np.ndarray]:
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        for first in range(0, len(partitions), PEELS_AT_ONCE):
            yield from threads.map(ranks_of, partitions[first : first + PEELS_AT_ONCE])


def _running_costs(partitions: list[Partition], chains: list[Chain], tree: Tree) -> np.ndarray:
    """For each partition, the nodes and relationships that it and all before it need."""
    own = [2 + 2 * len(partition.cells) + len(chain) for partition, chain in zip(partitions, chains)]
    last_community = np.maximum.accumulate(np.array([max(chain) for chain in chains], np.int64))
    return np.cumsum(own) + tree.costs().cumsum()[last_community]
