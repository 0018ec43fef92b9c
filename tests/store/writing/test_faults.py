"""Datasets and indexes stay whole when clients are killed, race each other or lose their connection."""

import multiprocessing
import threading

import pytest

from mac_neo.errors import DatabaseError, InputError, NotFoundError
from mac_neo.store.driver import writers
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading import settling
from mac_neo.store.writing import generations
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.index import build_index
from mac_neo.store.writing.load import write_network
from tests.store.cores import fetch_core
from tests.store.faults import client, forks, kill_at, losing_replies
from tests.store.networks import street
from tests.store.versions import ANSWERS, NEW, OLD, leftovers, version

WRITING = [
    ("CREATE (a)-[:`ROAD`", True),
    ("driver/writers/leave", True),
    ("driver/writers/end", False),
    ("datasets/set", True),
]
CLEANING = [
    ("writing/index/delete", False),
    ("DETACH DELETE n", True),
    ("writing/index/delete, then driver/writers/end", False),
]


def assert_swept(connection, cypher, name):
    assert leftovers(cypher, name) > 0
    generations.sweep_up(connection)
    assert leftovers(cypher, name) == 0


@forks
@pytest.mark.parametrize(("words", "ran"), [("CREATE (n:`Junction`", True), *WRITING])
def test_a_killed_load_leaves_no_dataset(connection, cypher, name, neo4j_server, words, ran):
    kill_at(neo4j_server, lambda own: write_network(own, name, NEW), words, ran=ran)
    assert version(connection, name) is None
    assert leftovers(cypher, name) > 0
    write_network(connection, name, OLD)
    assert (version(connection, name), leftovers(cypher, name)) == ("old", 0)


@forks
@pytest.mark.parametrize(("words", "ran"), WRITING + CLEANING)
def test_a_killed_replace_leaves_the_old_or_the_new(connection, cypher, name, neo4j_server, words, ran):
    write_network(connection, name, OLD)
    kill_at(neo4j_server, lambda own: write_network(own, name, NEW, replace=True), words, ran=ran)
    expected = "new" if (words, ran) in CLEANING else "old"
    assert version(connection, name) == expected
    assert_swept(connection, cypher, name)
    assert version(connection, name) == expected


@forks
@pytest.mark.parametrize(
    ("words", "ran"), [("`MacIndex`", True), ("writing/index/publish", True), CLEANING[0]]
)
def test_a_killed_index_build_leaves_a_whole_index(connection, cypher, name, neo4j_server, words, ran):
    write_network(connection, name, OLD)
    kill_at(neo4j_server, lambda own: build_index(own, name), words, ran=ran)
    assert_swept(connection, cypher, name)
    assert version(connection, name) == "old"


@forks
@pytest.mark.parametrize(("words", "ran"), [("datasets/delete", True), *CLEANING])
def test_a_killed_drop_leaves_the_whole_dataset_or_none(connection, cypher, name, neo4j_server, words, ran):
    write_network(connection, name, OLD)
    kill_at(neo4j_server, lambda own: drop(own, name), words, ran=ran)
    assert version(connection, name) == (None if (words, ran) in CLEANING else "old")
    assert_swept(connection, cypher, name)


@forks
@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_living_writer_is_left_alone(connection, cypher, name, neo4j_server, elsewhere):
    ready, done = multiprocessing.Event(), multiprocessing.Event()

    def pause(step, part):
        if (step, part) == ("Writing roads", 1):
            ready.set()
            done.wait(60)

    writer = client(neo4j_server, lambda own: write_network(own, name, NEW, progress=pause))
    assert ready.wait(60)
    if elsewhere:
        cypher("MATCH (w:MacWriter {pid: $pid}) SET w.machine = 'another'", pid=writer.pid)
    before = leftovers(cypher, name)
    generations.sweep_up(connection)
    assert (version(connection, name), leftovers(cypher, name)) == (None, before)
    done.set()
    writer.join()
    assert (version(connection, name), leftovers(cypher, name)) == ("new", 0)


@pytest.mark.parametrize("silent", [0, 1], ids=["the roads' writer", "the people's writer"])
def test_a_writer_whose_lease_ran_out_can_write_no_more(connection, cypher, name, monkeypatch, silent):
    expire = """
        MATCH (w:MacWriter {kind: 'dataset'}) WITH w ORDER BY w.id = $main SKIP $silent LIMIT 1
        SET w.expires = datetime() - duration('PT1S')
    """

    def fall_silent(step, part):
        if (step, part) == ("Writing roads", 1):
            cypher(expire, main=begun[0], silent=silent)
            generations.sweep_up(connection)

    begun, enter = [], writers.Writer.__enter__
    monkeypatch.setattr(writers.Writer, "__enter__", lambda writer: begun.append(writer._id) or enter(writer))
    with pytest.raises(DatabaseError, match="cleared away"):
        write_network(connection, name, NEW, progress=fall_silent)
    assert (version(connection, name), leftovers(cypher, name)) == (None, 0)


def test_a_load_whose_nodes_are_deleted_links_nothing_else(connection, cypher, name):
    def delete_one(step, part):
        if (step, part) == ("Writing users", 1):
            cypher("MATCH (u:User {dataset: $name, id: 'b'}) SET u.generation = 'reused'", name=name)

    with pytest.raises(DatabaseError, match="Somebody deleted nodes"):
        write_network(connection, name, NEW, progress=delete_one)
    stranger = "MATCH (u:User {dataset: $name}) WITH u, COUNT { (u)--() } AS links DELETE u RETURN links"
    assert cypher(stranger, name=name) == [[0]]


def test_a_lease_is_renewed_while_its_writer_works(connection, cypher, monkeypatch):
    monkeypatch.setattr(writers, "LEASE_SECONDS", 0.2)
    expiry = "MATCH (w:MacWriter {kind: 'test'}) RETURN w.expires"
    with writers.Writer(connection, "test", lambda *_: None, {}):
        first = cypher(expiry)
        assert any(cypher(expiry) > first for _ in range(5000))


def test_ctrl_c_leaves_the_old_dataset_and_the_next_writer_sweeps_up(connection, cypher, name, monkeypatch):
    write_network(connection, name, OLD)
    with monkeypatch.context() as patch:
        before_statement(patch, "CREATE (a)-[:`AT`", interrupt)
        with pytest.raises(KeyboardInterrupt):
            write_network(connection, name, NEW, replace=True)
    assert version(connection, name) == "old"
    assert_swept(connection, cypher, name)


def test_ctrl_c_does_not_wait_for_the_roads(connection, cypher, name, monkeypatch):
    stuck, released, waits = threading.Event(), threading.Event(), []

    def stall():
        stuck.set()
        waits.append(released.wait(30))

    def interrupt_when_stuck(step, part):
        stuck.wait(30)
        interrupt()

    before_statement(monkeypatch, "CREATE (n:`Junction`", stall)
    with pytest.raises(KeyboardInterrupt):
        write_network(connection, name, NEW, progress=interrupt_when_stuck)
    released.set()
    for thread in threading.enumerate():
        if thread.name.startswith("mac-neo-load"):
            thread.join()
    assert (waits, version(connection, name)) == ([True], None)
    cypher("MATCH (w:MacWriter {kind: 'dataset'}) SET w.expires = datetime() - duration('PT1S')")
    assert_swept(connection, cypher, name)


@forks
@pytest.mark.parametrize("replace", [False, True])
def test_two_processes_loading_one_name_leave_one_dataset(connection, cypher, name, neo4j_server, replace):
    both, refusals = multiprocessing.Barrier(2), multiprocessing.Value("i", 0)

    def loader(network):
        def meet(step, part):
            if (step, part) == ("Writing places", 1):
                both.wait(60)

        def work(own):
            try:
                write_network(own, name, network, replace=replace, index=False, progress=meet)
            except InputError:
                refusals.value += 1

        return client(neo4j_server, work)

    for process in [loader(OLD), loader(NEW)]:
        process.join()
        assert process.exitcode == 0
    assert refusals.value == (0 if replace else 1)
    assert version(connection, name) in ANSWERS
    assert leftovers(cypher, name) == 0


def interrupt():
    raise KeyboardInterrupt


def before_statement(patch, words, action):
    """Do something once, just before the first statement with these words."""
    rows, waiting = Transaction.rows, [action]

    def rows_after_action(tx, query, /, **parameters):
        if words in getattr(query, "text", query) and waiting:
            waiting.pop()()
        return rows(tx, query, **parameters)

    patch.setattr(Transaction, "rows", rows_after_action)


MID_SEARCH = ["IN $values", "index/read", "reading/places/in_range", "AS ends"]


@pytest.mark.parametrize("words", MID_SEARCH)
def test_a_search_during_a_replace_or_a_drop_sees_one_state(connection, name, monkeypatch, words):
    write_network(connection, name, OLD)
    before_statement(monkeypatch, words, lambda: write_network(connection, name, NEW, replace=True))
    assert version(connection, name) == "new"
    build_index(connection, name)
    before_statement(monkeypatch, words, lambda: drop(connection, name))
    with pytest.raises(NotFoundError, match="no dataset"):
        fetch_core(connection, name, ["a"], 1, 2)


def test_a_search_that_never_settles_warns_or_refuses(connection, cypher, name, monkeypatch):
    monkeypatch.setattr(settling, "_ATTEMPTS", 1)
    write_network(connection, name, OLD)
    edit = "MATCH (:Junction {dataset: $name, id: 'j0'})-[road:ROAD]-() SET road.cost = 1.9"
    before_statement(monkeypatch, "reading/places/in_range", lambda: cypher(edit, name=name))
    assert "kept changing" in fetch_core(connection, name, ["a"], 1, 2).warnings[0]
    build_index(connection, name)
    before_statement(
        monkeypatch, "reading/places/in_range", lambda: write_network(connection, name, NEW, replace=True)
    )
    with pytest.raises(DatabaseError, match="was replaced"):
        fetch_core(connection, name, ["a"], 1, 2)


def test_a_search_sees_all_of_an_edit_or_none(connection, cypher, name, monkeypatch):
    write_network(connection, name, street([1, 9], [(0, 0), (1, 0), (2, 0)], [(0, 1)]), index=False)
    edit = """
        MATCH (a:User {dataset: $name, id: 'a'})-[f:FRIEND]-(), (c:User {dataset: $name, id: 'c'})
        MATCH (c)-[:AT]->()-[road:ROAD]-()
        DELETE f CREATE (a)-[:FRIEND]->(c) SET road.cost = 1
    """
    before_statement(monkeypatch, "AS ends", lambda: cypher(edit, name=name))
    assert fetch_core(connection, name, ["a"], 1, 2).graph.ids == ["a", "c"]  # old roads, new friends: nobody


def test_a_connection_cut_after_a_commit_writes_nothing_twice(connection, cypher, name, neo4j_server):
    write_network(connection, name, OLD)
    cuts = []
    with losing_replies(neo4j_server.uri, cuts) as uri, Connection(uri, auth=neo4j_server.auth) as flaky:
        write_network(flaky, name, NEW, replace=True)
        assert (version(connection, name), leftovers(cypher, name)) == ("new", 0)
        counts = "MATCH (n {dataset: $name}) WHERE n:User|Junction RETURN count(n), sum(COUNT { (n)-->() })"
        assert cypher(counts, name=name) == [[5 + 5, 10 + 4 + 6]]
        assert drop(flaky, name)["dataset"] == name
    assert sum(cuts) >= 9
    assert (version(connection, name), leftovers(cypher, name)) == (None, 0)
