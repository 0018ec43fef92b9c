"""A thousand searches from 16 clients against `mac-neo serve`: checks each answer, and watches its memory.

Gowalla's users stand on California's roads. The quick run uses the demo's town, and a tenth of the searches.
The peer, which also gives the right answers, is one thread that makes the same searches from Python.
"""

import math
import os
import re
import secrets
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import numpy as np
import psutil

import mac_neo
from mac_neo.network import Network
from mac_neo.readers.assemble import read_network
from mac_neo.readers.synthetic.town import DEMO_QUESTION, town
from mac_neo.store.writing.load import write_network

SEED = 0
CLIENTS = 16
ROUNDS = 4  # each question is asked once a round, after one more round that warms the service
LIMIT = 20
GOWALLA = {"query": ["2377"], "k": 4, "t": 30_000, "weights": ["checkins", "places", "regions"]}

Json = dict[str, Any]


class Reply(NamedTuple):
    status: int
    right: bool
    seconds: float


def run(data: Path, quick: bool) -> dict:
    with mac_neo.connect() as db, dataset(db, data, quick) as (name, model), service() as (http, process):
        questions = draw_questions(db, name, model, 25 if quick else 250)
        for _ in range(2):  # the second pass is warm, like the service's
            started = time.perf_counter()
            expected = [db.search(**question, threads=1).to_dict(LIMIT) for question in questions]
            alone = time.perf_counter() - started

        replies, megabytes = [], []
        with ThreadPoolExecutor(CLIENTS) as clients:
            warming = list(clients.map(ask, [http] * len(questions), questions, expected))
            megabytes.append(process.memory_info().rss / 2**20)
            started = time.perf_counter()
            for _ in range(ROUNDS):
                replies += clients.map(ask, [http] * len(questions), questions, expected)
                megabytes.append(process.memory_info().rss / 2**20)
            served = (time.perf_counter() - started) / ROUNDS

    median, slow = np.percentile([reply.seconds for reply in replies], [50, 95])
    return {
        "searches": len(replies),
        "clients": CLIENTS,
        "questions": len(questions),
        "questions_with_community": sum(answer["reason"] is None for answer in expected),
        "most_partitions": max(answer["partition_count"] for answer in expected),
        "statuses": dict(Counter(reply.status for reply in warming + replies)),
        "wrong": sum(not reply.right for reply in warming + replies),
        "searches_per_second": len(questions) / served,
        "time_over_one_thread": served / alone,
        "median_seconds": median,
        "p95_seconds": slow,
        "megabytes_after_each_round": [round(size, 1) for size in megabytes],
    }


@contextmanager
def dataset(db: mac_neo.Database, data: Path, quick: bool) -> Iterator[tuple[str, Json]]:
    """A dataset's name, and a question with an answer in it."""
    name = f"benchmark_{secrets.token_hex(4)}"
    write_network(db.connection, name, town(SEED) if quick else gowalla(data))
    try:
        yield name, DEMO_QUESTION if quick else GOWALLA
    finally:
        db.drop(name)


def gowalla(data: Path) -> Network:
    return read_network(
        friends=data / "gowalla/Gowalla_social_relations.txt",
        users=data / "gowalla/users.csv",
        roads=data / "california/cal.cedge",
        junctions=data / "california/cal.cnode",
        cost="metres",
        snap="junction",
    )


@contextmanager
def service() -> Iterator[tuple[httpx.Client, psutil.Process]]:
    token = secrets.token_hex(16)
    command = [sys.executable, "-m", "mac_neo", "serve", "--port", "0"]
    environment = os.environ | {"MAC_NEO_TOKEN": token}
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            url = next(found[1] for line in process.stdout if (found := re.search(r"(http:\S+)/docs", line)))
            with httpx.Client(
                base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=120
            ) as http:
                yield http, process
        finally:
            process.terminate()


def draw_questions(db: mac_neo.Database, name: str, model: Json, count: int) -> list[Json]:
    """Questions about the members of one core, each with its own t, top and ranges."""
    random = np.random.default_rng(SEED)
    users = db.core(name, model["query"], k=model["k"], t=model["t"]).ids
    *bounded, free = model["weights"]
    return [
        {
            "dataset": name,
            "query": [str(random.choice(users))],
            "k": model["k"],
            "t": model["t"] * random.uniform(0.7, 1.3),
            "top": int(random.integers(1, 4)),
            "weights": {each: [low := random.uniform(0, 0.3), low + 0.2] for each in bounded} | {free: None},
        }
        for _ in range(count)
    ]


def ask(http: httpx.Client, question: Json, expected: Json) -> Reply:
    started = time.perf_counter()
    reply = http.post("/api/search", json=question | {"limit": LIMIT})
    seconds = time.perf_counter() - started
    return Reply(reply.status_code, reply.is_success and agrees(reply.json(), expected), seconds)


def agrees(given: Json, expected: Json) -> bool:
    """Threads add shares up in another order, so those may differ in their last digits."""
    exact = expected.keys() - {"seconds", "shares"}
    return (
        all(given[key] == expected[key] for key in exact)
        and given["shares"].keys() == expected["shares"].keys()
        and all(
            math.isclose(given["shares"][u], share, abs_tol=1e-9) for u, share in expected["shares"].items()
        )
    )
