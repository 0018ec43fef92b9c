import networkx as nx
import numpy as np
import pytest

from mac_neo.roads.gtree import GTree
from mac_neo.roads.gtree_walk import reach
from mac_neo.roads.paths import RoadMap, locate


class TreeInMemory:
    def __init__(self, tree):
        self.pieces = {piece.area.number: piece for piece in tree}

    def shapes(self, areas):
        return [self.pieces[area].shape for area in areas]

    def blocks(self, wanted):
        return [
            [(gate, self.pieces[area].costs[gate : gate + 1]) for gate in np.flatnonzero(gates)]
            for area, gates in wanted.items()
        ]


@pytest.mark.parametrize("seed", range(60))
def test_the_walk_agrees_with_dijkstra(seed):
    """With islands, lone junctions, loops, parallel roads and costs of 0."""
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 150))
    junctions = np.sort(random.choice(10**10, count, replace=False))
    starts = random.integers(count, size=int(count * random.uniform(0.5, 2.5)))
    ends = junctions[
        np.column_stack([starts, (starts + random.choice([0, 1, 1, 2, 11], len(starts))) % count])
    ]
    costs = random.integers(0, 4, len(ends)).astype(float)
    graph = nx.MultiGraph()
    graph.add_nodes_from(junctions.tolist())
    graph.add_weighted_edges_from(zip(*ends.T.tolist(), costs))
    built = GTree(RoadMap(ends, costs, junctions), leaf_size=int(random.integers(1, 12)))
    tree = TreeInMemory(built)

    for limit in (0, 2, 7, 1000):
        sources = random.integers(count, size=3)
        found = np.full((3, count), np.inf)
        at_borders = {}
        for row, (source, home) in enumerate(zip(junctions[sources], built.homes[sources].tolist())):
            leaf = tree.pieces[home]
            inside = leaf.roads.from_junctions(np.array([source]))[0]
            found[row, locate(junctions, leaf.roads.junctions)] = inside
            held = at_borders.setdefault(home, np.full((3, len(leaf.area.borders)), np.inf))
            held[row] = inside[locate(leaf.roads.junctions, leaf.area.borders)]
        for area, entering in reach(tree, at_borders, limit).items():
            leaf = tree.pieces[area]
            places = locate(junctions, leaf.roads.junctions)
            onward = (entering[:, :, None] + leaf.costs).min(axis=1, initial=np.inf)
            found[:, places] = np.minimum(found[:, places], onward)
        for source, row in zip(junctions[sources].tolist(), found):
            within = dict(zip(junctions[row <= limit].tolist(), row[row <= limit]))
            assert within == nx.single_source_dijkstra_path_length(graph, source, limit)
