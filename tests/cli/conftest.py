"""Runs commands in this process, against the real server. test_process.py starts real ones."""

import json
from contextlib import suppress
from typing import NamedTuple

import pytest

import mac_neo
from mac_neo.cli.app import run
from tests.conftest import EXAMPLE_FILES

EXAMPLE_FLAGS = [word for name, path in EXAMPLE_FILES.items() for word in (f"--{name}", path)]
ASKED = ["-q", "v2", "-q", "v3", "-q", "v6", "-k", "3", "-t", "9"]
QUESTION = [*ASKED, "-w", "x1=0.1:0.5", "-w", "x2=0.2:0.4", "-w", "x3", "--top", "2"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Cli:
    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, *words):
        self.capsys.readouterr()
        return Outcome(run([str(word) for word in words]), *self.capsys.readouterr())

    def text(self, *words):
        outcome = self(*words)
        assert outcome.status == 0, outcome.err
        return outcome.out

    def json(self, *words):
        return json.loads(self.text(*words, "--format", "json"))

    def refusal(self, *words, status=2):
        """The one line of a command that fails."""
        outcome = self(*words)
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (status, "", 1), outcome
        return outcome.err


@pytest.fixture
def cli(capsys, monkeypatch, neo4j_server):
    for name, value in neo4j_server.environment.items():
        monkeypatch.setenv(name, value)
    return Cli(capsys)


@pytest.fixture
def name(db, unique_name):
    """A name for a dataset, which is dropped afterwards."""
    chosen = unique_name()
    yield chosen
    with suppress(mac_neo.NotFoundError):
        db.drop(chosen)


def stored_members(cypher, result, partition=1, rank=1):
    rows = cypher(
        """MATCH (:MacResult {name: $result})-[:MAC_PARTITION]->(:MacPartition {number: $partition})
             -[:MAC_RANK {rank: $rank}]->(:MacCommunity)-[:MAC_HAS*]->(u:User)
           RETURN u.id""",
        result=result,
        partition=partition,
        rank=rank,
    )
    return sorted(user for (user,) in rows)
