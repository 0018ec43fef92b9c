"""The (k,t)-core on a database that is in use, beside NetworkX with both graphs in memory.

Slashdot's users stand at random on New York's roads. Each row has a connection of its own, which has never
been asked the questions that are timed. The writer is another process, and goes on while NetworkX runs.
"""

import gc
import multiprocessing
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import mac_neo
from benchmarks.array_peer import ArrayPeer
from benchmarks.measure import medians
from benchmarks.range_filter import NAME, QUICK_SIZES, SEED, SIZES, Peer, new_york, questions, race
from mac_neo.database import Database
from mac_neo.readers.synthetic.generators import generate_network
from mac_neo.store.driver.statements import Statement
from mac_neo.store.writing.load import write_network

COMMITS_A_SECOND, MAX_AGE = 10, 600
FIRST, TIMED, WARMING = 4, 10, 40  # questions

Figures = dict[str, float]


def run(data: Path, quick: bool) -> dict[str, Any]:
    """A size has medians over the same questions in each row. Over both sizes, it is the geometric mean."""
    network = generate_network(users=6_000, seed=SEED) if quick else new_york(data)
    sizes, first, timed = (QUICK_SIZES, 1, 1) if quick else (SIZES, FIRST, TIMED)
    with mac_neo.connect() as db:
        write_network(db.connection, NAME, network)
    peer, arrays = Peer(network), ArrayPeer(network)
    asked = {size: questions(arrays, k, t, first + timed) for size, (k, t) in sizes.items()}
    unasked = np.setdiff1d(arrays.popular(len(arrays.graph) // 40), list(asked.values()))
    others = np.random.default_rng(SEED).permutation(unasked)[: 2 if quick else WARMING].tolist()
    gc.freeze()  # or each full collection would walk the peer's million objects, on either side's time

    def ask(db: Database, query: list[int], size: str, **options: Any) -> Any:
        k, t = sizes[size]
        return db.core(NAME, [network.user_ids[user] for user in query], k=k, t=t, **options)

    def one(db: Database, query: list[int], size: str, **options: Any) -> Figures:
        return race(db, network, peer, query, *sizes[size], **options)

    def on_new_connection(query: list[int], size: str) -> Figures:
        with mac_neo.connect() as db:
            return one(db, query, size)

    def after_the_first(size: str, warming: list[int], **options: Any) -> list[Figures]:
        with mac_neo.connect() as db:
            for user in warming:
                ask(db, [user], "small", **options)
            for query in asked[size][:first]:
                ask(db, query, size, **options)
            return [one(db, query, size, **options) for query in asked[size][first:]]

    def row(races: Callable[[str], list[Figures]]) -> dict[str, Any]:
        runs = {size: races(size) for size in sizes}
        both = geometric_mean(figures["times_faster"] for each in runs.values() for figures in each)
        return {**{size: medians(each) for size, each in runs.items()}, "times_faster_over_both": both}

    table = {
        "quiet": row(lambda size: after_the_first(size, [])),
        "new_connection": row(lambda size: [on_new_connection(each, size) for each in asked[size][first:]]),
    }
    with _writer() as rate:
        table["under_writes"] = row(lambda size: after_the_first(size, []))
        table["under_writes_with_max_age"] = row(lambda size: after_the_first(size, others, max_age=MAX_AGE))
        return {"sizes": sizes, **table, "commits_a_second": rate()}


@contextmanager
def _writer() -> Iterator[Callable[[], float]]:
    """Another process that commits. Gives a gauge of its commits a second."""
    spawn = multiprocessing.get_context("spawn")
    commits, stop = spawn.Value("i", 0), spawn.Event()
    process = spawn.Process(target=_write, args=(commits, stop))
    process.start()
    try:
        while not commits.value:
            if not process.is_alive():
                raise RuntimeError("The writer failed.")
            time.sleep(0.05)
        start = time.monotonic()
        yield lambda: commits.value / (time.monotonic() - start)
    finally:
        stop.set()
        process.join()


def _write(commits: Any, stop: Any) -> None:
    with mac_neo.connect() as db:
        start = time.monotonic()
        for done in count(1):
            db.connection.run(Statement("CREATE (:Visit {at: datetime()})"))
            commits.value = done
            if stop.wait(max(0, start + done / COMMITS_A_SECOND - time.monotonic())):
                return
