"""The paper's largest size, generated, beside a tenth of it: the load, and a search in one neighbourhood.

The neighbourhood has as many users at both sizes, so a search should take as long in one as in the other.
The peer finds the same core with scipy and the engine, with the whole network already in memory.
"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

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
    """Search times are medians over neighbourhoods, after one has warmed the server."""
    part, k, count = (QUICK_PART, 3, 2) if quick else (1, K, 6)
    in_range = round(IN_RANGE * part)
    tenth, whole = (_measure(part * share, k, in_range, count) for share in (0.1, 1))
    growth = {when: whole["search"][when] / seconds for when, seconds in tenth["search"].items()}
    return {"in_range": in_range, "tenth": tenth, "whole": whole, "growth": growth}


def _measure(part: float, k: int, in_range: int, count: int) -> dict[str, Any]:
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
    search = medians([_race(name, peer, question) for question in asked][1:])
    live = medians([_search_in_new_process(name, question) for question in asked][1:])
    with mac_neo.connect() as db:
        fixing = db.index(name, fixed_roads=True)["seconds"]
    fixed = medians([_search_in_new_process(name, question) for question in asked][1:])
    processes = {"live_roads": live, "fixed_roads": fixed | {"fixing_seconds": fixing}}
    return {**sizes, "load": load, "index": index, "core": search.pop("core"), "search": search, **processes}


def _race(name: str, peer: ArrayPeer, question: dict[str, Any]) -> dict[str, float]:
    seconds = {}
    with mac_neo.connect() as db:
        seconds["new_connection"], answer = timed(lambda: db.search(name, **question))
        seconds["warm"] = timed(lambda: db.search(name, **question))[0]
        db.save(answer, name, replace=True)
        seconds["after_a_save"] = timed(lambda: db.search(name, **question))[0]
    seconds["peer_core"], core = timed(lambda: peer.core(question["query"], question["k"], question["t"]))
    if set(core.ids) != set(answer.graph.ids) or answer.warnings:
        raise RuntimeError(f"The cores of {question} differ, or there are warnings: {answer.warnings}")
    return {**seconds, "core": len(core)}


def _search_in_new_process(name: str, question: dict[str, Any]) -> dict[str, float]:
    flags = [f"--query={user}" for user in question["query"]]
    for attribute, span in question["weights"].items():
        flags.append(f"--weight={attribute}={span[0]}:{span[1]}" if span else f"--weight={attribute}")
    return command_with_memory("search", name, *flags, "-k", str(question["k"]), "-t", str(question["t"]))
