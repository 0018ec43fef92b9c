import pytest

from mac_neo.errors import DatabaseError
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import _memory_advice


def test_a_missing_statement_is_not_blamed_on_the_server(connection):
    with pytest.raises(DatabaseError, match=r"Cannot use the file .*absent\.cypher"):
        connection.read(lambda tx: tx.rows("driver/absent"))


@pytest.mark.parametrize("scheme", ["bolt+s", "neo4j+s", "neo4j+ssc"])
def test_tls_against_a_plain_server_is_named(neo4j_server, scheme):
    plain, _, address = neo4j_server.uri.partition("://")
    if "+" in plain:
        pytest.skip("This server has TLS.")
    with pytest.raises(DatabaseError, match=r"asks for TLS.*use neo4j:// or bolt://"):
        Connection(f"{scheme}://{address}", auth=neo4j_server.auth)


@pytest.mark.parametrize(
    ("limit", "advice"),
    [
        ("db.memory.transaction.max", "raise db.memory.transaction.max in"),
        ("db.memory.transaction.total.max", "raise db.memory.transaction.total.max in"),
        ("dbms.memory.transaction.total.max", "raise server.memory.heap.max_size"),
    ],
)
def test_the_advice_names_the_limit_that_was_met(limit, advice):
    assert advice in _memory_advice(f"Currently using 62.6 MiB. {limit} threshold reached")
