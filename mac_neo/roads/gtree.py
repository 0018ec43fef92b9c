"""Builds a G-tree (Zhong et al. 2015): nested areas of a road network, with the costs across each.

Every junction has one leaf for its home, and a road belongs to the home of its lower-numbered end. So each
road, and each user on it, is in exactly one leaf. An area's borders are the junctions that it shares with
the rest of the network. All costs are of paths that stay inside their area, so an edit spoils no other's.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from mac_neo.roads.gtree_walk import Shape
from mac_neo.roads.partition import partition
from mac_neo.roads.paths import RoadMap, locate

FAN_OUT = 4
LEAF_SIZE = 256  # junctions


@dataclass
class Area:
    """A node of the tree. Areas are numbered depth first, so one holds those from `number` to `last`."""

    number: int
    parent: int  # -1 for the root
    depth: int
    last: int = 0
    children: list["Area"] = field(default_factory=list)
    junctions: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))  # at home in a leaf
    borders: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))


@dataclass
class Leaf:
    """A leaf's own roads, and the costs from its borders to their junctions."""

    area: Area
    roads: RoadMap
    costs: np.ndarray

    @property
    def crossings(self) -> np.ndarray:
        """The costs between its borders."""
        return self.costs[:, locate(self.roads.junctions, self.area.borders)]

    @property
    def shape(self) -> Shape:
        return Shape(self.area.parent, self.area.depth, 0, np.empty(0, np.int64), {})


@dataclass
class Branch:
    """An inner area's costs between its gates, which are the borders of its children."""

    area: Area
    costs: np.ndarray
    borders: np.ndarray  # positions among the gates
    child_borders: list[np.ndarray]  # likewise

    @property
    def shape(self) -> Shape:
        children = {child.number: places for child, places in zip(self.area.children, self.child_borders)}
        return Shape(self.area.parent, self.area.depth, len(self.costs), self.borders, children)


class GTree:
    """Divides a whole network at once, and works out the costs an area at a time."""

    def __init__(self, roads: RoadMap, leaf_size: int = LEAF_SIZE) -> None:
        self.roads, self.leaf_size = roads, leaf_size
        self.areas: list[Area] = []
        self.homes = np.zeros(len(roads.junctions), np.int64)
        arcs = roads.arcs
        links = csr_array((np.ones(arcs.nnz, bool), arcs.indices, arcs.indptr), shape=arcs.shape)
        self._divide(np.arange(len(roads.junctions)), links, None)

        owners = self.homes[roads.ends[:, 0]]
        self._by_owner = np.argsort(owners, kind="stable")
        self._owned = np.searchsorted(owners[self._by_owner], np.arange(len(self.areas) + 1))
        self._first, self._last = self.homes.copy(), self.homes.copy()  # of the leaves that hold a junction
        np.minimum.at(self._first, roads.ends[:, 1], owners)
        np.maximum.at(self._last, roads.ends[:, 1], owners)

    def __iter__(self) -> Iterator[Leaf | Branch]:
        """Every area with its costs, children before their parent."""
        yield from self._measure(self.areas[0])

    def _divide(self, members: np.ndarray, links: csr_array, parent: Area | None) -> Area:
        area = Area(len(self.areas), parent.number if parent else -1, parent.depth + 1 if parent else 0)
        self.areas.append(area)
        if len(members) <= self.leaf_size:
            self.homes[members] = area.number
            area.junctions = self.roads.junctions[members]
        else:
            parts = partition(links, min(FAN_OUT, -(-len(members) // self.leaf_size)))
            area.children = [self._divide(members[part], links[part][:, part], area) for part in parts]
        area.last = len(self.areas) - 1
        return area

    def _measure(self, area: Area) -> Generator[Leaf | Branch, None, np.ndarray]:
        """Yields the areas in this one, and returns the costs between its borders."""
        if not area.children:
            owned = self._by_owner[self._owned[area.number] : self._owned[area.number + 1]]
            roads = RoadMap(
                self.roads.junctions[self.roads.ends[owned]], self.roads.costs[owned], area.junctions
            )
            area.borders = roads.junctions[self._shared(area, roads.junctions)]
            leaf = Leaf(area, roads, roads.from_junctions(area.borders))
            yield leaf
            return leaf.crossings

        crossings = []
        for child in area.children:
            crossings.append((yield from self._measure(child)))
        gates, child_borders = _number_gates([child.borders for child in area.children])
        costs = np.full((len(gates), len(gates)), np.inf)
        for places, crossing in zip(child_borders, crossings):
            costs[np.ix_(places, places)] = np.minimum(costs[np.ix_(places, places)], crossing)
        if len(gates):
            costs = floyd_warshall(csgraph_from_dense(costs, null_value=np.inf))
        borders = np.flatnonzero(self._shared(area, gates))
        area.borders = gates[borders]
        yield Branch(area, costs, borders, child_borders)
        return costs[np.ix_(borders, borders)]

    def _shared(self, area: Area, junctions: np.ndarray) -> np.ndarray:
        places = locate(self.roads.junctions, junctions)
        return (self._first[places] < area.number) | (self._last[places] > area.last)


def _number_gates(borders: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray]]:
    """The distinct borders, in an order that keeps neighbours together, and the positions of each list's."""
    distinct, first, places = np.unique(np.concatenate(borders), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.split(np.argsort(order)[places], np.cumsum(list(map(len, borders)))[:-1])
