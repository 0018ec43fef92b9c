"""Opens a saved result as an answer."""

from mac_neo.engine.why.names import Names
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.reading.names import answer_names
from mac_neo.store.results.archive import Archive, DamagedError, read_archive
from mac_neo.store.results.catalog import get_result
from mac_neo.store.results.changes import describe_changes
from mac_neo.store.results.packing import SavedAnswer, answer_of


def open_result(connection: Connection, name: str, *, check: bool = True) -> SavedAnswer:
    """The answer as it was saved. With `check`, a warning is added if the graph has changed since."""
    held, archive = connection.read(lambda tx: read_result(tx, name))
    answer = answer_of(held, archive)
    assert isinstance(answer.names, Names)
    answer.names = answer_names(connection, held["dataset"], answer.names, answer.names.extent)
    if error := held.get("refresh_error"):
        answer.warnings.append(f"The last refresh of {name!r} failed, so this may be out of date. {error}")
    if check:
        changes = describe_changes(connection, answer, in_memory=held["in_memory"])
        answer.graph_changed = bool(changes)
        if changes:
            answer.warnings.append(
                f"The graph has changed since {name!r} was saved: {changes}. This is the answer as it was; "
                "a refresh replaces it only if the present answer is another."
            )
    return answer


def read_result(tx: Transaction, name: str) -> tuple[Row, Archive]:
    """Reads take no locks, so the result may be replaced or deleted between its node and its archive."""
    held = get_result(tx, name)
    while True:
        try:
            return held, read_archive(tx, held)
        except DamagedError:
            before, held = held, get_result(tx, name)
            if held["owner"] == before["owner"]:
                raise
