"""`connect` and `Database`: mac-neo from Python. What a search does not need is imported late."""

import os
from typing import TYPE_CHECKING, Any

from mac_neo.database.datasets import Datasets
from mac_neo.database.loading import Loading
from mac_neo.database.results import Results
from mac_neo.database.searching import Searching
from mac_neo.database.why import Explaining
from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent
from mac_neo.store.driver.connection import Connection

if TYPE_CHECKING:
    from neo4j import Driver


class Database(Loading, Datasets, Searching, Explaining, Results):
    """Datasets and results in one Neo4j database. Get one from `connect`. Threads may share it."""


def connect(
    uri: "str | Driver | None" = None,
    *,
    auth: Any = None,
    database: str | None = None,
    progress: Progress = silent,
) -> Database:
    """Open the Neo4j at `uri`, or use an open driver, which stays yours to close.

    What is left out comes from NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE. With no URI at
    all, the embedded server is used: it is installed and started if need be, and keeps running afterwards.
    """
    target = uri or os.environ.get("NEO4J_URI")
    if not target:
        return _connect_embedded(auth, database, progress)
    if auth is None and (password := os.environ.get("NEO4J_PASSWORD")):
        auth = os.environ.get("NEO4J_USERNAME") or "neo4j", password
    return Database(
        Connection(target, auth=auth, database=database or os.environ.get("NEO4J_DATABASE") or None)
    )


def _connect_embedded(auth: Any, database: str | None, progress: Progress) -> Database:
    from mac_neo.warming.background import start_server

    if auth or database:
        raise InputError("The embedded server takes no auth or database. Give the URI of the server too.")
    running = start_server(progress)
    return Database(Connection(str(running.uri), auth=(running.username, running.password)))
