import pytest

from mac_neo.errors import DatabaseError


def test_a_missing_statement_is_not_blamed_on_the_server(connection):
    with pytest.raises(DatabaseError, match=r"Cannot use the file .*absent\.cypher"):
        connection.read(lambda tx: tx.rows("driver/absent"))
