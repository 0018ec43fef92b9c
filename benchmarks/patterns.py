"""Searches by pattern beside the same friendships written out, and straight-line cores beside road cores.

People go to events near their homes, and are friends if they went to the same one. Each pair of datasets
is asked the same questions in turn, `cold` as after a commit, and `warm` with what was read before.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy.spatial import KDTree

import mac_neo
from benchmarks.measure import timed
from mac_neo.database import Database
from mac_neo.engine.graph import Graph
from mac_neo.network import Network
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.roads.geometry import to_space
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.statements import Statement
from mac_neo.store.writing.load import write_network

SEED, K, NEIGHBOURS = 0, 4, 400
MET = "(user)-[:WENT]->(:Event)<-[:WENT]-(friend)"
PATTERNS = {"symmetric": MET, "both_ways": f"{MET} WHERE user <> friend"}  # the second is matched twice
WEIGHTS = {"x1": (0.2, 0.201), "x2": (0.3, 0.301), "x3": None}  # narrow, or the engine would hide the reading
EVENTS = """
UNWIND $events AS ids
CREATE (event:Event)
WITH event, ids
MATCH (u:User {dataset: 'written'}) WHERE u.id IN ids
CREATE (u)-[:WENT]->(event)
"""

Ask = Callable[[str, str], Graph]  # from a dataset and a query user to a core


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Each `ratio` is the first dataset's median time over the second's."""
    network = generate_network(users=3_000 if quick else 30_000, seed=SEED)
    events = _events(network)
    network.friendships = np.unique([(a, b) for each in events for a in each for b in each if a < b], axis=0)
    popular = np.argsort(-np.bincount(network.friendships.ravel()))[: 2 if quick else 6]
    query, figures = [network.user_ids[user] for user in popular], {}
    with mac_neo.connect() as db:
        _store(db, network, events)
        for t in (1_500.0, 4_000.0):
            core, search = partial(_core, db, t), partial(_search, db, t)
            races = {f"{name}_search": _race(db, search, query, name, "written") for name in PATTERNS}
            races |= {f"{name}_core": _race(db, core, query, name, "written") for name in PATTERNS}
            # A straight line is shorter than a road, so it gets the t that takes in as many users.
            line = partial(_core, db, _as_wide(db, query, t))
            races["straight_line_core"] = _race(db, line, query, "points", "written", core)
            figures[f"t={t:g}"] = races
    return {"users": len(network.user_ids), "friendships": len(network.friendships), **figures}


def _events(network: Network) -> list[list[int]]:
    assert network.coordinates is not None
    random, points = np.random.default_rng(SEED), to_space(network.coordinates, network.geographic)
    hosts = random.integers(len(points), size=len(points) // 2)
    _, around = KDTree(points).query(points[hosts], NEIGHBOURS)
    return [random.choice(near, random.integers(3, 10), replace=False).tolist() for near in around]


def _store(db: Database, network: Network, events: list[list[int]]) -> None:
    write_network(db.connection, "written", network)
    guests = [[network.user_ids[user] for user in event] for event in events]
    in_batches(len(guests), lambda part: db.connection.run(Statement(EVENTS), events=guests[part]), size=2000)
    people = {"user_label": "User", "user_id": "id", "create_indexes": True}
    for name, pattern in PATTERNS.items():
        db.attach(name, **people, friend_pattern=pattern, junction_label="Junction", road_type="ROAD")
        db.index(name)
    db.attach("points", **people, friend_type="FRIEND")


def _core(db: Database, t: float, dataset: str, user: str) -> Graph:
    return db.core(dataset, user, k=K, t=t)


def _search(db: Database, t: float, dataset: str, user: str) -> Graph:
    return db.search(dataset, user, k=K, t=t, weights=WEIGHTS).graph


def _as_wide(db: Database, query: list[str], t: float) -> float:
    wanted, low, high = sum(len(_core(db, t, "written", user)) for user in query), t / 2, t
    for _ in range(5):
        middle = (low + high) / 2
        fewer = sum(len(_core(db, middle, "points", user)) for user in query) < wanted
        low, high = (middle, high) if fewer else (low, middle)
    return high


def _race(
    db: Database, ask: Ask, query: list[str], ours: str, peer: str, ask_peer: Ask | None = None
) -> dict[str, Any]:
    """If both are asked the same, they must have the same core."""
    sides = {ours: ask, peer: ask_peer or ask}
    sizes = {name: [len(side(name, user).edges) for user in query] for name, side in sides.items()}
    if not ask_peer and sizes[ours] != sizes[peer]:
        raise RuntimeError(f"The cores of {ours} and {peer} differ.")
    figures: dict[str, Any] = {"friendships": {name: median(sizes[name]) for name in sides}}
    for state in ("warm", "cold"):
        seconds: dict[str, list[float]] = {name: [] for name in sides}
        for user in query:
            for name, side in sides.items():
                if state == "cold":
                    db.connection.kept.pop("memo", None)
                seconds[name].append(timed(partial(side, name, user))[0])
        usual = {name: median(seconds[name]) for name in sides}
        figures[state] = {"seconds": usual, "ratio": usual[ours] / usual[peer]}
    return figures
