"""A server of these tests' own, with 64 MB for a transaction, that is killed in the middle of everything.

A restart is slow, so many clients wait at different points, each on its own dataset, and share one kill.
"""

import sys
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
import psutil
import pytest

from mac_neo.errors import DatabaseError
from mac_neo.local_db import server
from mac_neo.network import Network
from mac_neo.store.driver import connection as connections
from mac_neo.store.driver import writers
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import TooLargeError
from mac_neo.store.driver.statements import Statement
from mac_neo.store.results.catalog import find_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing import graph_writer
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.load import write_network
from tests.conftest import Neo4jServer
from tests.store import versions
from tests.store.cores import fetch_core
from tests.store.faults import forks, paused
from tests.store.operations import OPERATIONS, TOPS, State, answer, index_of, prepare, result_version
from tests.store.results import saved
from tests.store.team_graph import TeamGraph

REFUSED = 3  # a client's exit status after one of our errors


class Case(NamedTuple):
    operation: str
    words: str  # the server dies when the statement with these words has run
    committed: bool  # whether the operation has taken effect by then
    patient: bool = False  # whether the client is still trying when the server is back


# Drops come first, because they clear away every hidden result, and would wait for the others' locks.
CASES = [
    Case("drop", "datasets/delete", False),
    Case("drop", "datasets/delete", False, patient=True),
    Case("drop", "writing/index/delete", True),
    Case("drop", "DETACH DELETE n", True),
    Case("drop", "results/deleting/hidden", True),
    Case("load", "CREATE (n:`Junction`", False),
    Case("load", "CREATE (a)-[:`ROAD`", False, patient=True),
    Case("load", "datasets/set", False),
    Case("load", "datasets/set, then driver/writers/end", True),
    Case("load --replace", "CREATE (a)-[:`AT`", False),
    Case("load --replace", "datasets/set", False),
    Case("load --replace", "results/names", True),
    Case("load --replace", "writing/index/delete", True, patient=True),
    Case("load --replace", "DETACH DELETE n", True),
    Case("index", "`MacIndex`", False),
    Case("index", "writing/index/publish", False),
    Case("index", "writing/index/publish", False, patient=True),
    Case("index", "driver/writers/renew", True),
    Case("save", "`MacCell`", False),
    Case("save", "`MAC_RANK`", False, patient=True),
    Case("save", "results/publish", False),
    Case("save", "driver/writers/end", True),
    Case("save --replace", "`MAC_CANDIDATE`", False),
    Case("save --replace", "results/publish", False),
    Case("save --replace", "results/publish", False, patient=True),
    Case("save --replace", "results/deleting/delete_relationships", True),
    Case("delete", "results/deleting/hide", False),
    Case("delete", "results/deleting/delete_relationships", True, patient=True),
    Case("delete", "results/deleting/delete_parts", True),
    Case("delete", "results/deleting/delete_root", True),
]
NAMED = {f"case{number}": case for number, case in enumerate(CASES)}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("doomed")
    (folder / "neo4j.conf").write_text("db.memory.transaction.max=64m\n")
    yield folder
    server.stop(folder)


@pytest.fixture
def neo4j_server(home):
    started = server.start(home)
    return Neo4jServer(started.uri, started.username, started.password)


@pytest.fixture
def connection(neo4j_server):
    with Connection(neo4j_server.uri, auth=neo4j_server.auth) as opened:
        yield opened


@pytest.fixture
def cypher(connection):
    return lambda text, **values: [list(row.values()) for row in connection.run(Statement(text), **values)]


def start_client(stack, neo4j_server, name, operation, words, patient=False):
    def work(own):
        connections.RETRY_SECONDS = 60 if patient else 0.1  # in the forked process alone
        try:
            operation(own, name)
        except DatabaseError:
            sys.exit(REFUSED)

    return stack.enter_context(paused(neo4j_server, work, words, ran=True))


def finish(clients):
    """Let the clients go on, and give their exit statuses."""
    for _, go_on in clients.values():
        go_on.set()
    for process, _ in clients.values():
        process.join(120)
    return {name: process.exitcode for name, (process, _) in clients.items()}


@forks
def test_a_killed_server_leaves_the_old_or_the_new(home, neo4j_server, connection, cypher, monkeypatch):
    def states():
        def state(name):
            index = index_of(connection, name)
            return State(
                versions.version(connection, name),
                index and ("old" if index == old_indexes[name] else "new"),
                result_version(connection, cypher, name, answers),
            )

        return {case: state(name) for name, case in NAMED.items()}

    def expected(done):
        return {
            case: OPERATIONS[case.operation].after if done(case) else OPERATIONS[case.operation].before
            for case in CASES
        }

    monkeypatch.setattr(writers, "LEASE_SECONDS", 600)  # a waiting client cannot renew its lease
    team = TeamGraph(cypher)
    theirs = team.snapshot()
    attach(connection, "team", **team.flags, snap="road")
    about_them = saved.search(connection, "team", query=["1"], k=1, weights={"score": None, "active": None})
    for name, case in NAMED.items():
        prepare(connection, name, OPERATIONS[case.operation].before)
    old_indexes = {name: index_of(connection, name) for name in NAMED}
    answers = {which: saved.chains_of(answer(connection, "case0", which).partitions) for which in TOPS}

    with ExitStack() as stack:
        patient, hasty = {}, {}
        for name, case in NAMED.items():
            operation = OPERATIONS[case.operation].run
            started = start_client(stack, neo4j_server, name, operation, case.words, case.patient)
            (patient if case.patient else hasty)[name] = started
        on_team = start_client(
            stack, neo4j_server, "team", lambda own, name: save_result(own, about_them, name), "results/claim"
        )
        victim = psutil.Process(server.status(home).pid)
        victim.kill()
        victim.wait()
        assert finish(hasty) == {name: 0 if NAMED[name].committed else REFUSED for name in hasty}
        assert finish({"team": on_team}) == {"team": REFUSED}

        assert server.start(home).uri == neo4j_server.uri
        assert states() == expected(lambda case: case.committed)
        assert cypher("MATCH (w:MacWriter) RETURN count(DISTINCT w.pid)") == [[len(CASES) + 1]]
        assert finish(patient) == dict.fromkeys(patient, 0)

    for name in hasty:
        if not NAMED[name].committed:
            OPERATIONS[NAMED[name].operation].run(connection, name)
    assert states() == expected(lambda case: True)
    assert saved.leftovers(cypher) == sum(versions.leftovers(cypher, name) for name in NAMED) == 0
    assert find_result(connection, "team") is None
    drop(connection, "team")
    assert team.snapshot() == theirs


def test_batches_shrink_to_fit_a_memory_limit(connection, cypher, monkeypatch):
    users = 45_000
    star = np.column_stack([np.zeros(users - 1, int), np.arange(1, users)])
    story = ["once upon a time " * 1000] * graph_writer._BATCH + [None] * (users - graph_writer._BATCH)
    network = Network(
        list(map(str, range(users))), star, {"x": np.arange(users, 0.0, -1)}, texts={"story": story}
    )
    refused, initialise = [], TooLargeError.__init__
    monkeypatch.setattr(TooLargeError, "__init__", lambda *given: refused.append(initialise(*given)))
    nodes = cypher("MATCH (n) RETURN count(n)")
    write_network(connection, "star", network)
    assert refused
    assert len(fetch_core(connection, "star", ["1"], 1).graph.edges) == users - 1
    everybody = saved.search(connection, "star", query=[str(users - 1)], k=1, weights={"x": None})
    save_result(connection, everybody, "star")
    assert len(saved.shares_in(cypher, "star")) == users
    drop(connection, "star")
    assert cypher("MATCH (n) RETURN count(n)") == nodes
