import logging
import socket
import traceback
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

from mac_neo.errors import DatabaseError, InputError
from mac_neo.store.driver import connection as connections
from mac_neo.store.driver.connection import Connection, check_version
from mac_neo.store.driver.failures import explain
from mac_neo.store.driver.statements import FOLDER, Statement
from tests.store.faults import losing_replies

SECRET = "-".join(["not", "the", "password"])


def test_failures_get_one_line_without_the_password(neo4j_server, caplog):
    caplog.set_level(logging.DEBUG)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        for uri, options, said in [
            (f"bolt://{address}", {}, "Cannot reach"),
            (f"neo4j://{address}", {}, "Cannot reach"),
            (f"http://{address}", {}, "not a Neo4j URI"),
            (f"bolt://neo4j:{SECRET}@{address}", {}, "holds a login"),
            (neo4j_server.uri, {}, "NEO4J_PASSWORD"),
            (neo4j_server.uri, {"auth": neo4j_server.auth, "database": "absent"}, "no database 'absent'"),
        ]:
            with pytest.raises((DatabaseError, InputError), match=said) as failure:
                Connection(uri, **{"auth": ("neo4j", SECRET), **options})
            assert "\n" not in str(failure.value)
            assert SECRET not in "".join(traceback.format_exception(failure.value))
    assert SECRET not in caplog.text
    assert neo4j_server.password not in caplog.text


def test_our_transactions_are_marked(connection):
    shown = Statement("SHOW TRANSACTIONS YIELD metaData, currentQuery WHERE currentQuery STARTS WITH 'SHOW'")
    assert connection.read(lambda tx: tx.value(shown)) == {"app": "mac-neo"}


def test_a_server_that_says_nothing_is_given_up(monkeypatch):
    monkeypatch.setattr(connections, "GREETING_SECONDS", 0.2)
    with ThreadPoolExecutor(1) as pool, socket.create_server(("127.0.0.1", 0)) as silent:
        connecting = pool.submit(Connection, f"bolt://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(DatabaseError, match="Cannot reach"):
            connecting.result(30)


def test_a_lost_commit_is_named_even_if_the_server_then_stays_away(neo4j_server, monkeypatch):
    monkeypatch.setattr(connections, "RETRY_SECONDS", 0.2)
    with losing_replies(neo4j_server.uri, []) as uri:
        last = Connection(uri, auth=neo4j_server.auth)
    with last, pytest.raises(DatabaseError, match="Check whether it took effect"):
        last.write(lambda tx: tx.rows("driver/writers/step", id="nobody", step=1, seconds=1), repeatable=True)


def test_old_servers_are_refused():
    for agent in ("Neo4j/5.26.0", "Neo4j/2026.08.1", "Neo4j/5.27-aura"):
        check_version(agent)
    for agent in ("Neo4j/4.4.30", "Neo4j/5.9.0"):
        with pytest.raises(DatabaseError, match=r"needs 5\.26"):
            check_version(agent)


def test_an_open_driver_stays_open_and_routing_works(neo4j_server):
    uri = neo4j_server.uri.replace("bolt://", "neo4j://")
    with neo4j.GraphDatabase.driver(uri, auth=neo4j_server.auth) as driver:
        with Connection(driver) as borrowed:
            assert borrowed.read(lambda tx: tx.value("driver/ping")) == 1
        assert driver.execute_query("RETURN 2").records[0][0] == 2
    with pytest.raises(DatabaseError, match="closed"):
        borrowed.read(lambda tx: None)


def test_a_read_cannot_write_and_its_bookmark_tells_of_commits(connection):
    write = Statement("CREATE (n:Scratch) SET n.x = 1 WITH n LIMIT 1 RETURN 1")
    before = connection.read_marked(lambda tx: None)[1]
    with pytest.raises(DatabaseError, match="read access"):
        connection.read(lambda tx: tx.rows(write))
    assert connection.read_marked(lambda tx: None)[1] == before
    connection.write(lambda tx: tx.rows(write))
    assert connection.read_marked(lambda tx: None)[1] != before
    connection.run(Statement("MATCH (n:Scratch) DELETE n"))


def test_threads_that_deadlock_are_retried(connection, cypher):
    cypher("CREATE (:Scratch {side: 0, n: 0}), (:Scratch {side: 1, n: 0})")
    add = Statement("MATCH (s:Scratch {side: $side}) SET s.n = s.n + 1")

    def both(first):
        connection.write(lambda tx: [tx.rows(add, side=side) for side in (first % 2, 1 - first % 2)])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(both, range(20)))
    assert cypher("MATCH (s:Scratch) WITH s, s.n AS n DELETE s RETURN n") == [[20], [20]]


def test_every_statement_starts_with_a_comment():
    paths = list(FOLDER.rglob("*.cypher"))
    assert paths
    assert [path for path in paths if not path.read_text(encoding="utf-8").startswith("//")] == []


def test_the_system_database_is_known_as_a_home_too(neo4j_server):
    with (
        neo4j.GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth) as driver,
        pytest.raises(neo4j.exceptions.Neo4jError) as failure,
    ):
        driver.execute_query("RETURN 1", database_="system")
    assert "no graph" in str(explain(failure.value, "Neo4j", database=None))


@pytest.mark.parametrize("database", ["system", "SYSTEM"])
def test_the_system_database_is_refused_for_what_it_is(neo4j_server, database):
    with pytest.raises(
        DatabaseError, match=r"'system' .* no graph\. .*'neo4j', in NEO4J_DATABASE"
    ) as failure:
        Connection(neo4j_server.uri, auth=neo4j_server.auth, database=database)
    assert "fragment" not in str(failure.value)
