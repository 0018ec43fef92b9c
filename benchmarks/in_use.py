"""The (k,t)-core on a database that is in use, beside NetworkX and scipy with both graphs in memory.

Slashdot's users stand at random on New York's roads. Each row has a connection of its own, which has never
been asked the questions that are timed. The writer is another process, and goes on while NetworkX runs.
"""

import gc
import itertools
import multiprocessing
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import mac_neo
from benchmarks.array_peer import ArrayPeer
from benchmarks.measure import medians, timed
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
    sizes, first, count = (QUICK_SIZES, 1, 1) if quick else (SIZES, FIRST, TIMED)
    with mac_neo.connect() as db:
        write_network(db.connection, NAME, network)
    peer, arrays = Peer(network), ArrayPeer(network)
    asked = {size: questions(arrays, k, t, first + count) for size, (k, t) in sizes.items()}
    coreless = {size: questions(arrays, k, t, count, has_core=False) for size, (k, t) in sizes.items()}
    unasked = np.setdiff1d(arrays.popular(len(arrays.graph) // 40), list(asked.values()))
    others = np.random.default_rng(SEED).permutation(unasked)[: 2 if quick else WARMING].tolist()
    gc.freeze()  # or each full collection would walk the peer's million objects, on either side's time

    def ask(db: Database, query: list[int], size: str, **options: Any) -> Any:
        k, t = sizes[size]
        return db.core(NAME, [network.user_ids[user] for user in query], k=k, t=t, **options)

    def one(db: Database, query: list[int], size: str, **options: Any) -> Figures:
        figures = race(db, network, peer, query, *sizes[size], **options)
        seconds, _ = timed(lambda: arrays.core([network.user_ids[user] for user in query], *sizes[size]))
        return figures | {"scipy_seconds": seconds, "times_as_fast_as_scipy": seconds / figures["seconds"]}

    def on_new_connections(size: str) -> list[Figures]:
        runs = []
        for query in asked[size][first:]:
            with mac_neo.connect() as db:
                runs.append(one(db, query, size))
        return runs

    def after_the_first(
        size: str, warming: Sequence[int] = (), has_core: bool = True, **options: Any
    ) -> list[Figures]:
        with mac_neo.connect() as db:
            for user in warming:
                ask(db, [user], "small", **options)
            for query in asked[size][:first]:
                ask(db, query, size, **options)
            queries = asked[size][first:] if has_core else coreless[size]
            return [one(db, query, size, **options) for query in queries]

    def row(races: Callable[..., list[Figures]], **options: Any) -> dict[str, Any]:
        runs = {size: races(size, **options) for size in sizes}
        both = geometric_mean(figures["times_faster"] for each in runs.values() for figures in each)
        return {**{size: medians(each) for size, each in runs.items()}, "times_faster_over_both": both}

    table = {"quiet": row(after_the_first), "new_connection": row(on_new_connections)}
    with _writer() as rate:
        table["under_writes"] = row(after_the_first)
        table["under_writes_no_core"] = row(after_the_first, has_core=False)
        table["under_writes_with_max_age"] = row(after_the_first, warming=others, max_age=MAX_AGE)
        with mac_neo.connect() as db:
            db.index(NAME, fixed_roads=True)
        table["fixed_roads"] = row(after_the_first)
        table["fixed_roads_no_core"] = row(after_the_first, has_core=False)
        table["fixed_roads_new_connection"] = row(on_new_connections)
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
        for done in itertools.count(1):
            db.connection.run(Statement("CREATE (:Visit {at: datetime()})"))
            commits.value = done
            if stop.wait(max(0, start + done / COMMITS_A_SECOND - time.monotonic())):
                return
