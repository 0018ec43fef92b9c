"""Small networks full of awkward cases, and their cores by NetworkX from the definitions."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from mac_neo.network import Network, Places, Roads


def random_network(seed, users=40, junctions=60, coordinates=True):
    """It has islands, costs of 0, ferries, users in mid-road, users with no place and missing attributes."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 10, (junctions, 2))
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    pairs = [(a, b) for a in range(junctions) for b in np.argsort(lengths[a])[1 : random.integers(3, 6)]]
    pairs += [random.choice(junctions, 2, replace=False) for _ in range(3)]
    ends = np.unique(np.sort(pairs, axis=1), axis=0)
    ends = random.permuted(ends, axis=1)
    costs = random.integers(0, 4, len(ends)).astype(float)
    points[random.random(junctions) < 0.05] = np.nan

    places = ends[random.integers(len(ends), size=users)]
    places[users // 2 :: 3] = places[0]
    fractions = random.choice([0.25, 0.5, 0.9], users)
    on_junction = random.random(users) < 0.4
    places[on_junction, 1], fractions[on_junction] = -1, 0
    places[random.random(users) < 0.05] = -1

    friendships = np.array([pair for pair in combinations(range(users), 2) if random.random() < 16 / users])
    x = np.where(random.random(users) < 0.1, np.nan, random.integers(0, 5, users))
    return Network(
        user_ids=[str(user) for user in range(users)],
        friendships=friendships,
        attributes={"x": x, "y": random.random(users)},
        roads=Roads([f"j{j}" for j in range(junctions)], ends, costs, points if coordinates else None),
        places=Places(places, fractions),
    )


def street(costs, places, friendships=None, **fields):
    """Junctions in a row, and users a, b, c… at (junction, fraction towards the next one) or nowhere."""
    ends = np.array([(-1, -1) if at is None else (at[0], at[0] + 1 if at[1] else -1) for at in places])
    everybody = list(combinations(range(len(places)), 2))
    return Network(
        user_ids=list("abcdefghijklmnopqrstuvwxyz"[: len(places)]),
        friendships=np.array(everybody if friendships is None else friendships).reshape(-1, 2),
        roads=Roads(
            [f"j{j}" for j in range(len(costs) + 1)],
            np.array([(j, j + 1) for j in range(len(costs))]),
            np.array(costs, float),
        ),
        places=Places(ends, np.array([at[1] if at else 0.0 for at in places], float)),
        **fields,
    )


def road_graph(network):
    """The roads, with each user as a node on their own."""
    graph = nx.Graph()
    graph.add_nodes_from(range(len(network.roads.junction_ids)))
    for (a, b), cost in zip(network.roads.ends.tolist(), network.roads.costs):
        graph.add_edge(a, b, weight=cost)
    on_road = {}
    for user, (a, b), part in zip(network.user_ids, network.places.ends.tolist(), network.places.fractions):
        if a >= 0 > b:
            graph.add_edge(user, a, weight=0)
        elif graph.has_edge(a, b):
            on_road.setdefault((min(a, b), max(a, b)), []).append((part if a < b else 1 - part, user))
    for (a, b), users in on_road.items():
        stops = [(0, a), *sorted(users), (1, b)]
        for (start, one), (end, other) in pairwise(stops):
            graph.add_edge(one, other, weight=(end - start) * graph[a][b]["weight"])
    return graph


def near_users(network, query, t):
    near, roads = set(network.user_ids), road_graph(network)
    for user in query:
        near &= set(
            nx.single_source_dijkstra_path_length(roads, user, t * (1 + 1e-9)) if user in roads else ()
        )
    return near


def true_core(network, query, k, t=None, attributes=()):
    """The (k,t)-core as a set of ids and a set of friendships."""
    ids = network.user_ids
    kept = set(ids) if t is None else near_users(network, query, t)
    for name in attributes:
        kept -= {user for user, value in zip(ids, network.attributes[name]) if np.isnan(value)}
    core = nx.k_core(nx.Graph((ids[a], ids[b]) for a, b in network.friendships).subgraph(kept), k)
    members = nx.node_connected_component(core, query[0]) if query[0] in core else set()
    members = members if members >= set(query) else set()
    return members, {frozenset(edge) for edge in core.subgraph(members).edges}


def as_sets(core):
    ids = core.graph.ids
    return set(ids), {frozenset((ids[a], ids[b])) for a, b in core.graph.edges}


def random_questions(network, seed, count):
    """Query users, k and t. Most query users are near one another."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        t = float(random.choice([0, 1, 2.5, 4, 6, 9, 14, 1000]))
        first = str(random.choice(network.user_ids))
        others = sorted(near_users(network, [first], t + 0.5)) or network.user_ids
        query = list(dict.fromkeys([first, *map(str, random.choice(others, random.integers(3)))]))
        yield query, int(random.choice([1, 1, 2, 2, 3, 5])), t
