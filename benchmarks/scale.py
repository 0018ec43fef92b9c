"""The paper's largest size, generated, beside a tenth of it: the load, and a search in one neighbourhood.

The neighbourhood has as many users at both sizes, so a search should take as long in one as in the other.
The peer finds the same core with scipy and the engine, with the whole network already in memory.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import mac_neo
from benchmarks.array_peer import ArrayPeer
from benchmarks.measure import command_with_memory, medians, peak_mb, timed
from benchmarks.range_filter import SEED
from benchmarks.slashdot import QUERY_USERS, K, random_question
from mac_neo.engine.graph import positions
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.store.writing.load import write_network

LARGEST = {"junctions": 1_100_000, "users": 3_600_000, "friendships": 9_000_000}
IN_RANGE = 100_000
QUICK_PART = 1 / 400
HUBS_TRIED = 200

Figures = dict[str, float]


class Loaded(NamedTuple):
    name: str
    peer: ArrayPeer
    questions: list[dict[str, Any]]
    figures: dict[str, Any]


def _questions(peer: ArrayPeer, k: int, in_range: int) -> Iterator[dict[str, Any]]:
    """Members of one core who live near a popular user, with the t that has `in_range` users in range."""
    for hub in np.random.default_rng(SEED).permutation(peer.popular(HUBS_TRIED)):
        costs = peer.costs([peer.graph.ids[hub]])
        core = peer.core([peer.graph.ids[hub]], k, _reaching(costs, in_range))
        if not len(core):
            continue
        nearest = np.argsort(costs[positions(peer.graph, core.ids)])[:QUERY_USERS]
        query = [core.ids[place] for place in nearest]
        costs = peer.costs(query)
        t = _reaching(costs, in_range)
        if costs[positions(peer.graph, query)].max() <= t and len(peer.core(query, k, t)):
            yield {**random_question(core, int(hub)), "query": query, "k": k, "t": t}
    raise RuntimeError(f"Too few neighbourhoods of {in_range:,} users have a {k}-core.")


def _reaching(costs: np.ndarray, users: int) -> float:
    return float(np.partition(costs, [users - 1, users])[users - 1 : users + 1].mean())


def run(data: Path, quick: bool) -> dict[str, Any]:
    """Search figures are medians over neighbourhoods."""
    part, k, count = (QUICK_PART, 3, 1) if quick else (1, K, 5)
    in_range = round(IN_RANGE * part)
    tenth, whole = both = [_load(part * share, k, in_range, count) for share in (0.1, 1)]
    for each in both:  # warms the server, so that neither size meets it new
        for question in each.questions:
            _race(each, question)
    _in_turns(both, _race, "search")
    _in_turns(both, _search_in_new_process, "process_on_live_roads")
    with mac_neo.connect() as db:
        for each in both:
            each.figures["fixing_seconds"] = db.index(each.name, fixed_roads=True)["seconds"]
    _in_turns(both, _search_in_new_process, "process_on_fixed_roads")
    return {"in_range": in_range, "tenth": tenth.figures, "whole": whole.figures}


def _in_turns(both: list[Loaded], measure: Callable[[Loaded, dict[str, Any]], Figures], key: str) -> None:
    """The sizes take turns, so that a change in the machine's speed does not pass for an effect of size."""
    turns = zip(*(each.questions for each in both))
    runs = [[measure(each, question) for each, question in zip(both, turn)] for turn in turns]
    for each, own in zip(both, zip(*runs)):
        each.figures[key] = medians(list(own))


def _load(part: float, k: int, in_range: int, count: int) -> Loaded:
    sizes = {name: round(size * part) for name, size in LARGEST.items()}
    generating, network = timed(lambda: generate_network(**sizes, seed=SEED))
    name, links = f"users-{sizes['users']}", int((network.places.ends >= 0).sum())
    with mac_neo.connect() as db:
        seconds, report = timed(lambda: write_network(db.connection, name, network, index=False))
        items = links + sum(report[kind] for kind in ("users", "friendships", "junctions", "roads"))
        load = {"generating_seconds": generating, "seconds": seconds, "items": items, "peak_mb": peak_mb()}
        index = db.index(name) | {"peak_mb": peak_mb()}
    peer = ArrayPeer(network)
    asked = list(islice(_questions(peer, k, in_range), count))
    return Loaded(name, peer, asked, {**sizes, "load": load, "index": index})


def _race(loaded: Loaded, question: dict[str, Any]) -> Figures:
    name, peer, seconds = loaded.name, loaded.peer, {}
    with mac_neo.connect() as db:
        seconds["new_connection"], answer = timed(lambda: db.search(name, **question))
        seconds["warm"] = timed(lambda: db.search(name, **question))[0]
        db.save(answer, name, replace=True)
        seconds["after_a_save"] = timed(lambda: db.search(name, **question))[0]
    seconds["peer_core"], core = timed(lambda: peer.core(question["query"], question["k"], question["t"]))
    if set(core.ids) != set(answer.graph.ids) or any("index" in line for line in answer.warnings):
        raise RuntimeError(f"The cores of {question} differ, or the index was of no use: {answer.warnings}")
    return {**seconds, "core": len(core)}


def _search_in_new_process(loaded: Loaded, question: dict[str, Any]) -> Figures:
    flags = [f"--query={user}" for user in question["query"]]
    for attribute, span in question["weights"].items():
        flags.append(f"--weight={attribute}={span[0]}:{span[1]}" if span else f"--weight={attribute}")
    return command_with_memory(
        "search", loaded.name, *flags, "-k", str(question["k"]), "-t", str(question["t"])
    )
