"""Batches that shrink until they fit the server's transaction memory, and grow again."""

from collections.abc import Callable
from typing import Any

from mac_neo.progress import Progress, silent
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import TooLargeError
from mac_neo.store.driver.statements import Statement

BATCH = 20_000
_PATIENCE = 4  # batches in a row that fit, before a larger one is tried


def in_batches(
    count: int, write: Callable[[slice], object], step: str = "", progress: Progress = silent, size: int = 0
) -> None:
    """Call `write`, which makes one transaction, with slices that cover `count` items in order.

    A size that was halved grows again. Each time that it proves too large, the next try waits twice as long.
    """
    largest = size = size or BATCH
    done, fitted, patience, has_grown = 0, 0, _PATIENCE, False
    while done < count:
        progress(step, done / count)
        end = min(done + size, count)
        try:
            write(slice(done, end))
        except TooLargeError:
            if end - done == 1:
                raise
            size, fitted = (end - done) // 2, 0
            patience, has_grown = patience * (1 + has_grown), False
        else:
            done, fitted = end, fitted + 1
            if has_grown := fitted >= patience and size < largest:
                size, fitted = min(2 * size, largest), 0
    if count:
        progress(step, 1.0)


def delete_in_batches(connection: Connection, query: Statement | str, /, **parameters: Any) -> None:
    """Run a statement that deletes `IN TRANSACTIONS OF $batch ROWS`."""
    size = BATCH
    while True:
        try:
            connection.run(query, batch=size, **parameters)
            return
        except TooLargeError:
            if size == 1:
                raise
            size = max(1, size // 4)
