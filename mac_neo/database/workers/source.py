"""How a worker gets its connection to Neo4j. No password is ever sent to it."""

import os
import socket
import threading
from dataclasses import dataclass

from mac_neo.errors import DatabaseError, InputError
from mac_neo.local_db import server
from mac_neo.local_db.home import Home
from mac_neo.store.driver.connection import Connection


@dataclass(frozen=True)
class Source:
    """Where the process that hands out the work found Neo4j."""

    uri: str
    username: str
    database: str | None
    home: str | None  # of the embedded server, whose private password file a worker on this machine can read

    @classmethod
    def of(cls, connection: Connection) -> "Source":
        if connection.uri is None:
            raise InputError("Workers cannot share an open driver. Connect with a URI, or give no scheduler.")
        home = None if os.environ.get("NEO4J_URI") else str(Home.at().folder)
        username = os.environ.get("NEO4J_USERNAME") or server.USERNAME
        return cls(connection.uri, username, connection.database, home)


_opened: dict[Source, Connection] = {}
_opening = threading.Lock()


def connection_to(source: Source | Connection) -> Connection:
    """One for each process. A worker's own NEO4J_URI wins: it may see another network."""
    if isinstance(source, Connection):
        return source
    with _opening:
        if source not in _opened:
            _opened[source] = _connect(source)
        return _opened[source]


def check_source(source: Source) -> None:
    try:
        connection_to(source)
    except DatabaseError as error:
        raise DatabaseError(
            f"A worker on {socket.gethostname()} cannot use Neo4j. It is sent no password, so start it with "
            f"NEO4J_PASSWORD set. {error}"
        ) from None


def _connect(source: Source) -> Connection:
    uri, password = os.environ.get("NEO4J_URI") or source.uri, os.environ.get("NEO4J_PASSWORD")
    username = os.environ.get("NEO4J_USERNAME") or source.username
    if source.home and (embedded := server.status(source.home)).uri == source.uri:
        uri, username, password = source.uri, embedded.username, embedded.password
    database = source.database or os.environ.get("NEO4J_DATABASE") or None
    return Connection(uri, auth=(username, password) if password else None, database=database)
