"""Clients that are killed, race each other or lose their connection, against the real server."""

import multiprocessing
import sys

import pytest

from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.results.catalog import find_result
from mac_neo.store.results.lifecycle import delete_result
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import save_result
from tests.store.faults import client, forks, kill_at, losing_replies, paused
from tests.store.results.saved import DINNER, chains_in, chains_of, leftovers, search, shares_in

pytestmark = forks


@pytest.fixture
def other(dinner, connection, name):
    """A second answer about the dataset of `dinner`."""
    return search(connection, name, **DINNER | {"k": 2, "top": 1})


def assert_is(connection, cypher, name, answer):
    if answer is None:
        assert find_result(connection, name) is None
    else:
        assert open_result(connection, name, check=False).to_dict() == answer.to_dict()
        assert chains_in(cypher, name) == chains_of(answer.partitions)
        assert shares_in(cypher, name) == answer.shares


WRITING = [("`MacCell`", True), ("`MAC_RANK`", True), ("`MAC_CANDIDATE`", True), ("results/publish", True)]
DELETING = [
    ("results/deleting/delete_relationships", False),
    ("results/deleting/delete_parts", False),
    ("results/deleting/delete_root", True),
]
ENDING = [("driver/writers/end", False)]


def test_a_killed_save_leaves_nothing_or_the_whole_result(other, connection, cypher, name, neo4j_server):
    for number, (words, ran) in enumerate(WRITING + ENDING):
        fresh = f"{name} {number}"
        kill_at(neo4j_server, lambda own, fresh=fresh: save_result(own, other, fresh), words, ran=ran)
        assert_is(connection, cypher, fresh, None if (words, ran) in WRITING else other)
        assert leftovers(cypher)
        save_result(connection, other, fresh, replace=True)
        assert leftovers(cypher) == 0


def test_a_killed_replace_leaves_the_old_result_or_the_new(
    dinner, other, connection, cypher, name, neo4j_server
):
    for words, ran in WRITING[2:] + DELETING:
        kill_at(neo4j_server, lambda own: save_result(own, other, name, replace=True), words, ran=ran)
        assert_is(connection, cypher, name, dinner if (words, ran) in WRITING else other)
        save_result(connection, dinner, name, replace=True)
        assert leftovers(cypher) == 0


def test_a_killed_delete_leaves_the_whole_result_or_nothing(dinner, connection, cypher, name, neo4j_server):
    for words, ran in [("results/deleting/hide", True), *DELETING]:
        kill_at(neo4j_server, lambda own: delete_result(own, name), words, ran=ran)
        assert_is(connection, cypher, name, None if (words, ran) in DELETING else dinner)
        save_result(connection, dinner, name, replace=True)
        assert leftovers(cypher) == 0


def test_the_parts_of_a_living_writer_are_invisible_and_left_alone(
    other, connection, cypher, name, neo4j_server
):
    with paused(
        neo4j_server, lambda own: save_result(own, other, f"{name} slow"), "results/claim", ran=False
    ):
        written = leftovers(cypher)
        delete_result(connection, name)
        assert leftovers(cypher) == written > 1
        assert find_result(connection, f"{name} slow") is None
    save_result(connection, other, name)
    assert leftovers(cypher) == 0


@pytest.mark.parametrize("replace", [False, True])
def test_two_processes_saving_one_name_leave_one_whole_result(
    dinner, other, connection, cypher, name, neo4j_server, replace
):
    together, answers, contested = multiprocessing.Barrier(2), [dinner, other], f"{name} contested"

    def saver(answer):
        def save(own):
            def wait_at_the_end(step, done):
                if (step, done) == ("Saving", 1):
                    together.wait(60)

            try:
                save_result(own, answer, contested, replace=replace, progress=wait_at_the_end)
            except InputError:
                sys.exit(2)

        return client(neo4j_server, save)

    clients = list(map(saver, answers))
    for process in clients:
        process.join(60)
    statuses = [process.exitcode for process in clients]
    assert sorted(statuses) == [0, 0 if replace else 2]
    winner = [3, 2].index(find_result(connection, contested)["k"])
    assert statuses[winner] == 0
    assert_is(connection, cypher, contested, answers[winner])
    assert leftovers(cypher) == 0


def test_a_reader_sees_one_whole_result_while_it_is_replaced(dinner, other, connection, name, monkeypatch):
    rows = Transaction.rows

    def replace_before_the_archive(tx, query, /, **parameters):
        if query == "results/data":
            monkeypatch.undo()
            save_result(connection, other, name, replace=True)
        return rows(tx, query, **parameters)

    monkeypatch.setattr(Transaction, "rows", replace_before_the_archive)
    assert open_result(connection, name).to_dict() == other.to_dict()


def test_a_connection_cut_after_each_commit_writes_nothing_twice(
    other, connection, cypher, name, neo4j_server
):
    cuts = []
    with losing_replies(neo4j_server.uri, cuts) as uri, Connection(uri, auth=neo4j_server.auth) as flaky:
        save_result(flaky, other, name, replace=True)
        assert_is(connection, cypher, name, other)
        delete_result(flaky, name)
    assert sum(cuts) > 10
    assert (find_result(connection, name), leftovers(cypher)) == (None, 0)
