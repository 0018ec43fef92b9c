"""The G-tree's range query: up from the sources' leaves as far as the limit reaches, then down again."""

from typing import NamedTuple, Protocol

import numpy as np

from mac_neo.kernels import leaf_kernel

Costs = dict[int, np.ndarray]  # by area: a row a source, a column a border or gate
Block = tuple[int, np.ndarray]  # a gate, and the costs from it and the gates after it to all of an area's


class Shape(NamedTuple):
    """How an area hangs in the tree. Borders are positions among its gates."""

    parent: int
    depth: int
    gates: int
    borders: np.ndarray
    children: dict[int, np.ndarray]  # each child's borders; none for a leaf


class Tree(Protocol):
    """A G-tree that is read in batches, as the walk needs it."""

    def shapes(self, areas: list[int]) -> list[Shape]:
        """The shapes of these areas."""

    def blocks(self, wanted: dict[int, np.ndarray]) -> list[list[Block]]:
        """For each inner area, blocks that hold the costs from at least the gates that its mask marks."""


def reach(tree: Tree, starts: Costs, limit: float) -> Costs:
    """The costs to the borders of every leaf that a source enters within `limit`.

    `starts` has the costs from the sources to the borders of their own leaves, by paths inside them, and
    infinity for the sources in other leaves. Costs up to `limit` are exact; others are only above it.
    """
    leaves = dict(starts)
    inside = _climb(tree, starts, limit)
    depths = {area: shape.depth for area, shape in zip(inside, tree.shapes(list(inside)))}
    entering: Costs = {}
    depth = 0
    while entering or inside:
        outside: Costs = {}
        for (area, costs), shape in zip(entering.items(), tree.shapes(list(entering))):
            if shape.children:
                outside[area] = _among_gates(costs, shape.borders, shape)
            else:
                _lower(leaves, area, costs)
        gates = _spread(tree, outside, limit)
        for area in [area for area in inside if depths[area] == depth]:
            _lower(gates, area, inside.pop(area))
        entering, depth = _children_entered(tree, gates, limit), depth + 1
    return leaves


def _climb(tree: Tree, starts: Costs, limit: float) -> Costs:
    """The costs to the gates of the areas around the sources, by paths inside each, while any gets out."""
    inside: Costs = {}
    leaving = {area: costs for area, costs in starts.items() if _enters(costs, limit)}
    while leaving:
        shapes = dict(zip(leaving, tree.shapes(list(leaving))))
        deepest = max(shape.depth for shape in shapes.values())
        parents = {area: shape.parent for area, shape in shapes.items() if shape.depth == deepest}
        above = dict(zip(parents.values(), tree.shapes(list(parents.values()))))
        gates: Costs = {}
        for area, parent in parents.items():
            _lower(
                gates, parent, _among_gates(leaving.pop(area), above[parent].children[area], above[parent])
            )
        for area, costs in _spread(tree, gates, limit).items():
            inside[area] = costs
            if _enters(costs[:, above[area].borders], limit):
                leaving[area] = costs[:, above[area].borders]
    return inside


def _among_gates(costs: np.ndarray, places: np.ndarray, shape: Shape) -> np.ndarray:
    spread = np.full((len(costs), shape.gates), np.inf)
    spread[:, places] = costs
    return spread


def _spread(tree: Tree, gates: Costs, limit: float) -> Costs:
    """From the costs to some gates of each area, those to all: a min-plus product."""
    open_gates = {area: costs.min(axis=0, initial=np.inf) <= limit for area, costs in gates.items()}
    spread = {area: costs.copy() for area, costs in gates.items()}
    for area, blocks in zip(gates, tree.blocks(open_gates)):
        for first, onward in blocks:
            go_on(gates[area], first, onward, float(limit), spread[area])
    return spread


@leaf_kernel
def go_on(costs: np.ndarray, first: int, onward: np.ndarray, limit: float, lowest: np.ndarray) -> None:
    """Lower `lowest` to the costs of going on through a block, from the gates that are within `limit`."""
    for source in range(len(costs)):
        for row in range(len(onward)):
            cost = costs[source, first + row]
            if cost <= limit:
                for gate in range(onward.shape[1]):
                    total = cost + onward[row, gate]
                    lowest[source, gate] = total if total < lowest[source, gate] else lowest[source, gate]


def _children_entered(tree: Tree, gates: Costs, limit: float) -> Costs:
    return {
        child: entering
        for costs, shape in zip(gates.values(), tree.shapes(list(gates)))
        for child, borders in shape.children.items()
        if _enters(entering := costs[:, borders], limit)
    }


def _enters(costs: np.ndarray, limit: float) -> bool:
    return costs.min(initial=np.inf) <= limit


def _lower(known: Costs, area: int, costs: np.ndarray) -> None:
    known[area] = np.minimum(known[area], costs) if area in known else costs
