"""Searches by attributes that depend on the question, beside the same searches on those values stored.

Slashdot's users stand on New York's roads, and each has a few interests. A search is `cold` as after a
commit, and `warm` as when the connection has read that neighbourhood.
"""

from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import mac_neo
from benchmarks.array_peer import ArrayPeer
from benchmarks.measure import timed
from benchmarks.range_filter import NAME, QUICK_SIZES, SEED, SIZES, new_york, questions
from mac_neo.database import Database
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.store.driver.statements import Statement
from mac_neo.store.writing.load import write_network

EACH = ["distance()", "friends()", "knows()", "mutual_friends()", "jaccard(interests)", "abs(x2 - asker(x2))"]
TOGETHER = ["distance()", "friends()", "jaccard(interests)"]
INTERESTS = """MATCH (u:User) CALL (u) {
  SET u.interests = [step IN [3, 5, 7] | 'topic ' + toInteger(u.id) * step % 23] } IN TRANSACTIONS"""
STORE = "UNWIND $rows AS row MATCH (u:User {dataset: $dataset, id: row.id}) SET u += row.values"


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Each figure is the median over the questions of our time over that with stored values."""
    network = generate_network(users=6_000, seed=SEED) if quick else new_york(data)
    peer, figures = ArrayPeer(network), {}
    with mac_neo.connect() as db:
        write_network(db.connection, NAME, network, index=False)
        db.connection.run(Statement(INTERESTS))
        for size, (k, t) in (QUICK_SIZES if quick else SIZES).items():
            asked = [
                [network.user_ids[user] for user in each] for each in questions(peer, k, t, 1 if quick else 3)
            ]
            runs = [_ratios(db, {"query": query, "k": k, "t": t}) for query in asked]
            figures[size] = {key: median(run[key] for run in runs) for key in runs[0]}
    return figures


def _ratios(db: Database, asked: dict[str, Any]) -> dict[str, float]:
    stored = {name: f"stored{number}" for number, name in enumerate(EACH)}
    core = db.search(NAME, **asked, weights=EACH, seconds=0).graph
    values = np.column_stack(list(core.attributes.values())).tolist()
    rows = [{"id": user, "values": dict(zip(stored.values(), row))} for user, row in zip(core.ids, values)]
    db.connection.run(Statement(f"MATCH (u:User) SET {', '.join(f'u.{key} = 0' for key in stored.values())}"))
    db.connection.run(Statement(STORE), dataset=NAME, rows=rows)

    def seconds(names: list[str], state: str) -> float:
        weights = dict.fromkeys(names, 0.25) | {"x1": None}  # one point, or the engine would hide the reading
        if state == "cold":
            db.connection.kept.clear()
        return timed(partial(db.search, NAME, **asked, weights=weights, scale="rank"))[0]

    ratios = {}
    for names in [*([name] for name in EACH), TOGETHER]:
        sides = names, [stored[name] for name in names]
        for state, repeats in (("cold", 2), ("warm", 3)):
            ours, theirs = np.min([[seconds(side, state) for side in sides] for _ in range(repeats)], axis=0)
            ratios[f"{state} {' '.join(names)}"] = ours / theirs
            ratios[f"{state} seconds, stored"] = theirs
    return ratios
