"""Multi-attributed community search in road-social networks, on Neo4j."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mac_neo.errors import DatabaseError, InputError, MacNeoError, NotFoundError

if TYPE_CHECKING:
    from mac_neo.database import Database, connect
    from mac_neo.engine.answer.answer import Answer
    from mac_neo.engine.dominance import DominanceGraph, dominance
    from mac_neo.engine.graph import Graph
    from mac_neo.engine.search import search, stream
    from mac_neo.engine.why.verdicts import why
    from mac_neo.export.objects import to_networkx, to_pandas, to_py2neo

# Imported on first use: numba and the driver would cost `mac-neo --help` a second.
_HOMES = {
    "Answer": "mac_neo.engine.answer.answer",
    "Database": "mac_neo.database",
    "DominanceGraph": "mac_neo.engine.dominance",
    "Graph": "mac_neo.engine.graph",
    "connect": "mac_neo.database",
    "dominance": "mac_neo.engine.dominance",
    "search": "mac_neo.engine.search",
    "stream": "mac_neo.engine.search",
    "to_networkx": "mac_neo.export.objects",
    "to_pandas": "mac_neo.export.objects",
    "to_py2neo": "mac_neo.export.objects",
    "why": "mac_neo.engine.why.verdicts",
}

__all__ = [
    "Answer",
    "Database",
    "DatabaseError",
    "DominanceGraph",
    "Graph",
    "InputError",
    "MacNeoError",
    "NotFoundError",
    "connect",
    "dominance",
    "search",
    "stream",
    "to_networkx",
    "to_pandas",
    "to_py2neo",
    "why",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mac_neo' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
