from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

import mac_neo

QUERY = ["v2", "v3", "v6"]
QUESTION = {"k": 3, "t": 9, "top": 2, "weights": {"x1": (0.1, 0.5), "x2": (0.2, 0.4), "x3": None}}


def chains(answer):
    return [partition.communities for partition in answer.partitions]


def test_an_open_driver_stays_open(neo4j_server, example):
    with neo4j.GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth) as driver:
        with mac_neo.connect(driver) as db:
            assert len(db.core(example, "v2", k=3, t=9)) == 7
        assert driver.execute_query("RETURN 1").records[0][0] == 1
        with pytest.raises(mac_neo.DatabaseError, match="closed"):
            db.datasets()


def test_the_environment_chooses_the_server_and_the_database(neo4j_server, monkeypatch):
    for name, value in (neo4j_server.environment | {"NEO4J_DATABASE": "elsewhere"}).items():
        monkeypatch.setenv(name, value)
    with pytest.raises(mac_neo.DatabaseError, match="elsewhere"):
        mac_neo.connect()


def test_a_login_without_a_uri_is_not_ignored(monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    with pytest.raises(mac_neo.InputError, match="URI"):
        mac_neo.connect(auth=("ann", "secret"))


def test_a_core_is_a_graph_that_can_be_searched_in_memory_and_saved(db, example, unique_name):
    graph, name = db.core(example, QUERY, k=3, t=9), unique_name()
    in_memory = mac_neo.search(graph, QUERY, **QUESTION | {"t": None})
    db.save(in_memory, name, dataset=example)
    assert chains(db.result(name)) == chains(in_memory) == chains(db.search(example, QUERY, **QUESTION))
    assert len(db.core(example, QUERY, k=9)) == 0


def test_threads_share_one_database(db, example, unique_name):
    def ask(number):
        answer, name = db.search(example, QUERY, **QUESTION | {"top": 1 + number % 2}), unique_name()
        db.save(answer, name)
        return chains(db.result(name))

    alone = [ask(0), ask(1)]
    assert alone[0] != alone[1]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(ask, range(12))) == alone * 6


def test_dominance_graphs_and_comparisons_are_saved_like_answers(db, example, unique_name):
    assert db.save(db.dominance(example, QUERY, **QUESTION), unique_name())["extras"] == ["dominance"]
    assert db.save(db.compare(example, QUERY, **QUESTION), unique_name())["extras"] == ["models"]
    with pytest.raises(mac_neo.InputError, match="Cannot save a Graph"):
        db.save(db.core(example, QUERY, k=3), unique_name())


def test_progress_hears_of_a_search_and_can_cancel_it(db, example):
    def cancel(step, done):
        if step == "Searching":
            raise TimeoutError

    with pytest.raises(TimeoutError):
        db.search(example, QUERY, **QUESTION, progress=cancel)
