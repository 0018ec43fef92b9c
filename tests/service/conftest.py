"""Two datasets: the worked example, and a crowd in which a search can take as long as a test needs."""

import json

import httpx
import pytest

from mac_neo.cli.app import run
from tests.service.serving import routed, serving


@pytest.fixture(scope="package")
def crowd(db, unique_name):
    name = unique_name("crowd")
    db.generate(name, users=400, friendships=4000, junctions=0, dimensions=8, seed=1)
    yield name
    db.drop(name)


@pytest.fixture(scope="package")
def dinner(example):
    """The worked example's question."""
    weights = {"x1": [0.1, 0.5], "x2": [0.2, 0.4], "x3": None}
    return {"dataset": example, "query": ["v2", "v3", "v6"], "k": 3, "t": 9, "top": 2, "weights": weights}


@pytest.fixture(scope="package")
def endless(db, crowd):
    """A question that only its budget ends."""
    query = db.datasets(crowd)[0]["suggestion"]["query"][:1]
    return {"dataset": crowd, "query": query, "k": 3, "top": 50, "weights": [f"x{n}" for n in range(1, 9)]}


@pytest.fixture(scope="package")
def http(db):
    with serving(db) as url, httpx.Client(base_url=url, timeout=60) as client:
        yield client


@pytest.fixture
def batch(neo4j_server, monkeypatch, capsys):
    """Runs `mac-neo batch` with routed reads. Gives its exit status, and its report or else its error."""
    for name, value in routed(neo4j_server).items():
        monkeypatch.setenv(name, value)

    def batch(*words):
        status = run(["batch", *map(str, words), "--format", "json"])
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if printed.out else printed.err

    return batch


@pytest.fixture(scope="package")
def members(db, endless):
    """Users of the crowd who each have a community."""
    return db.core(endless["dataset"], endless["query"], k=3).ids
