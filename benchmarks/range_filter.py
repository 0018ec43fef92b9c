"""The (k,t)-core through Neo4j, with the index and without, beside NetworkX with both graphs in memory.

Slashdot's users stand at random on New York's roads. The quick run generates a small network instead.
"""

import gc
from collections import defaultdict
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import mac_neo
from benchmarks.array_peer import ArrayPeer
from benchmarks.loading import NEW_YORK
from benchmarks.measure import medians, timed
from benchmarks.slashdot import QUERY_USERS
from mac_neo.database import Database
from mac_neo.engine.graph import positions
from mac_neo.network import Network
from mac_neo.readers.assemble import read_network
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.store.writing.load import write_network

SEED, NAME, ROUNDS = 0, "benchmark", 4
SIZES = {"small": (4, 150_000.0), "large": (16, 300_000.0)}  # k and t; New York's costs are in 0.1 m
QUICK_SIZES = {"small": (2, 6_000.0), "large": (4, 9_000.0)}


class Peer:
    """What a NetworkX user would write."""

    def __init__(self, network: Network) -> None:
        assert network.roads and network.places
        self.roads = nx.Graph()
        self.roads.add_weighted_edges_from(zip(*network.roads.ends.T.tolist(), network.roads.costs.tolist()))
        self.friends = nx.Graph(network.friendships.tolist())
        self.ways: dict[int, list[tuple[int, float]]] = {}  # a user's junctions, with the cost to each
        self.residents: dict[int, list[int]] = defaultdict(list)
        for user, ((a, b), part) in enumerate(
            zip(network.places.ends.tolist(), network.places.fractions.tolist())
        ):
            cost = self.roads[a][b]["weight"] if b >= 0 else 0.0
            self.ways[user] = [(a, part * cost), (b, (1 - part) * cost)][: 1 + (b >= 0)]
            for junction, _ in self.ways[user]:
                self.residents[junction].append(user)

    def near(self, query: list[int], t: float) -> set[int]:
        """The users within t of all of `query`. No road is so long that walking along one would matter."""
        near = None
        for source in query:
            self.roads.add_weighted_edges_from((-1, *way) for way in self.ways[source])
            costs = nx.single_source_dijkstra_path_length(self.roads, -1, cutoff=t)
            self.roads.remove_node(-1)
            if near is None:
                near = {user for junction in costs for user in self.residents.get(junction, ())}
            near = {u for u in near if any(costs.get(j, np.inf) + cost <= t for j, cost in self.ways[u])}
        return near or set()

    def core(self, query: list[int], k: int, t: float) -> tuple[int, set[int]]:
        """How many users are near, and the members of the (k,t)-core."""
        near = self.near(query, t)
        # Not a subgraph view, which `k_core` would filter again at every step.
        among = nx.Graph((a, b) for a in near for b in self.friends.adj.get(a, ()) if a < b and b in near)
        core = nx.k_core(among, k)
        members = nx.node_connected_component(core, query[0]) if query[0] in core else set()
        return len(near), members if members >= set(query) else set()


def questions(peer: ArrayPeer, k: int, t: float, count: int, *, has_core: bool = True) -> list[list[int]]:
    """Well-connected users who live close together and have a core, or none, with nobody asked twice."""
    ids, popular = peer.graph.ids, peer.popular(len(peer.graph) // 40)
    found: list[list[int]] = []
    for first in np.random.default_rng(SEED).permutation(popular):
        members = positions(peer.graph, peer.core([ids[first]], k, t).ids) if has_core else popular
        free = popular[np.isin(popular, members) & ~np.isin(popular, found)]
        query = free[peer.costs([ids[first]], t / 4, free) <= t / 4][:QUERY_USERS].tolist()
        if len(query) == QUERY_USERS and has_core == bool(
            len(peer.core([ids[user] for user in query], k, t))
        ):
            found.append(query)
        if len(found) == count:
            return found
    raise RuntimeError(f"Only {len(found)} groups of users were found at k = {k}, t = {t}.")


def run(data: Path, quick: bool) -> dict[str, Any]:
    """A new connection asks its questions in rounds. Each figure is the median of a round."""
    network = generate_network(users=6_000, seed=SEED) if quick else new_york(data)
    sizes, count = (QUICK_SIZES, 1) if quick else (SIZES, 8)
    peer, arrays = Peer(network), ArrayPeer(network)
    asked = {size: questions(arrays, k, t, ROUNDS * count) for size, (k, t) in sizes.items()}
    cases: dict[str, dict[str, Any]] = {size: {"k": k, "t": t} for size, (k, t) in sizes.items()}
    gc.freeze()  # or each full collection would walk the peer's million objects, on either side's time
    for way in ("no_index", "index"):
        with mac_neo.connect() as db:
            made = (
                db.index(NAME) if way == "index" else write_network(db.connection, NAME, network, index=False)
            )
        for size, (k, t) in sizes.items():
            with mac_neo.connect() as db:
                races = [race(db, network, peer, query, k, t) for query in asked[size]]
            cases[size][way] = [
                medians(races[first : first + count]) for first in range(0, len(races), count)
            ]
    return {"index": made, "cases": cases}


def race(
    db: Database, network: Network, peer: Peer, query: list[int], k: int, t: float, **options: Any
) -> dict:
    ours, graph = timed(
        lambda: db.core(NAME, [network.user_ids[user] for user in query], k=k, t=t, **options)
    )
    theirs, (near, members) = timed(lambda: peer.core(query, k, t))
    if set(graph.ids) != {network.user_ids[user] for user in members}:
        raise RuntimeError(f"The cores of {query} differ at k = {k}, t = {t}.")
    return {
        "near": near,
        "core": len(members),
        "seconds": ours,
        "networkx_seconds": theirs,
        "times_faster": theirs / ours,
    }


def new_york(data: Path) -> Network:
    files = {flag: data / file for flag, file in NEW_YORK.items()}
    return read_network(**files, attributes="independent", place=True, seed=SEED)
