"""Finds (k,t)-cores with scipy and the engine, with a whole network in memory."""

import numpy as np

from mac_neo.engine.cohesion.core import find_core
from mac_neo.engine.graph import Graph, adjacency, positions, subgraph
from mac_neo.network import Network
from mac_neo.roads.paths import RoadMap, Spots


class ArrayPeer:
    """The whole network as arrays."""

    def __init__(self, network: Network) -> None:
        assert network.roads and network.places
        self.graph = Graph(network.user_ids, network.friendships, network.attributes)
        self.roads = RoadMap(
            network.roads.ends, network.roads.costs, np.arange(len(network.roads.junction_ids))
        )
        ends, part = network.places.ends, network.places.fractions
        ends = np.where(ends < 0, ends[:, :1], ends)
        order = np.argsort(ends, axis=1)
        fractions = np.take_along_axis(np.column_stack([part, 1 - part]), order, axis=1)
        self.spots = Spots(np.arange(len(ends)), np.sort(ends, axis=1), fractions)

    def costs(self, query: list[str], limit: float = np.inf, users: np.ndarray | None = None) -> np.ndarray:
        """The cost from the farthest query user to each of these users, or of all."""
        sources = self.spots.take(positions(self.graph, query))
        spots = self.spots if users is None else self.spots.take(users)
        return self.roads.between(sources, self.roads.from_spots(sources, limit), spots).max(axis=0)

    def core(self, query: list[str], k: int, t: float) -> Graph:
        """The (k,t)-core of query users who are in range of each other."""
        return find_core(subgraph(self.graph, self.costs(query, t) <= t), query, k).graph

    def popular(self, count: int) -> np.ndarray:
        """The positions of the users with the most friends, most first."""
        return np.argsort(np.diff(adjacency(self.graph).offsets), kind="stable")[::-1][:count]
