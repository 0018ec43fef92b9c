"""Batches that shrink until they fit the server's transaction memory."""

from collections.abc import Callable
from typing import Any

from mac_neo.progress import Progress, silent
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import TooLargeError
from mac_neo.store.driver.statements import Statement

BATCH = 20_000


def in_batches(
    count: int, write: Callable[[slice], object], step: str = "", progress: Progress = silent, size: int = 0
) -> None:
    """Call `write`, which makes one transaction, with slices that cover `count` items in order."""
    done, size = 0, size or BATCH
    while done < count:
        progress(step, done / count)
        end = min(done + size, count)
        try:
            write(slice(done, end))
        except TooLargeError:
            if end - done == 1:
                raise
            size = (end - done) // 2
        else:
            done = end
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
