"""What an empty answer costs beyond the reading of its core, and how often it gets a remedy."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import mac_neo
from benchmarks.measure import timed
from benchmarks.range_filter import new_york
from mac_neo.database import Database
from mac_neo.network import Network
from mac_neo.readers.assemble import read_network
from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from mac_neo.warming.stages import warm


def run(data: Path, quick: bool) -> dict[str, Any]:
    warm(["the default search", "groups"])
    cases = {"demo": (town, [300, 900, 1500], 3 if quick else 100)}
    if not quick:
        cases["gowalla"] = partial(_gowalla, data), [5_000, 30_000, 100_000], 100
        cases["slashdot in new york"] = partial(new_york, data), [20_000, 50_000, 150_000], 40
    figures = {}
    for name, (make, distances, wanted) in cases.items():
        network = make()
        with mac_neo.connect() as db:
            write_network(db.connection, name, network, index=False)
        figures[name] = _empty_answers(name, _questions(network, distances), wanted)
    return figures


def _gowalla(data: Path) -> Network:
    files = {"friends": "gowalla/Gowalla_social_relations.txt", "users": "gowalla/users.csv"}
    files |= {"roads": "california/cal.cedge", "junctions": "california/cal.cnode"}
    return read_network(cost="metres", **{part: data / path for part, path in files.items()})


def _questions(network: Network, distances: list[int]) -> Iterator[dict[str, Any]]:
    """About users with a place and a friend, for whom some remedy exists. Pairs are mostly strangers."""
    assert network.places
    draw, attribute = np.random.default_rng(0), next(iter(network.attributes))
    users = np.intersect1d(np.flatnonzero(network.places.ends[:, 0] >= 0), network.friendships)
    high = np.nanquantile(network.attributes[attribute], 0.9)
    for number in count():
        yield {
            "query": [network.user_ids[user] for user in draw.choice(users, 1 + number % 2, replace=False)],
            "k": int(draw.choice([2, 3, 4])),
            "t": int(draw.choice(distances)),
            "only": [f"{attribute} >= {high:.3g}"] if number % 5 == 0 else [],
            "size": 8 if number % 3 else None,
            "weights": [attribute],
        }


def _empty_answers(name: str, questions: Iterator[dict[str, Any]], wanted: int) -> dict[str, float]:
    """Each side has a new connection, so neither gains from what was read before."""

    def on_new_connection(method: Any, **asked: Any) -> tuple[float, Any]:
        with mac_neo.connect() as db:
            return timed(partial(method, db, name, **asked))

    cores, extras, helped = [], [], 0
    while len(cores) < wanted:
        asked = next(questions)
        whole, answer = on_new_connection(Database.search, **asked)
        if answer.reason:
            core, _ = on_new_connection(
                Database.core, **{key: asked[key] for key in ("query", "k", "t", "only")}
            )
            cores.append(core)
            extras.append(whole - core)
            helped += bool(answer.remedies)
    return {
        "empty_answers": wanted,
        "with_a_remedy": helped,
        "core_seconds": median(cores),
        "more_seconds": median(extras),
        "more_seconds_95th_percentile": float(np.quantile(extras, 0.95)),
    }
