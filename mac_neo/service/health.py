"""Whether Neo4j answers, told quickly even while the connection is retrying."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from mac_neo.errors import DatabaseError
from mac_neo.store.driver.connection import Connection

PATIENCE_SECONDS = 2.0


class Health:
    """Callers share one probe, on a thread that no search can occupy."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._thread = ThreadPoolExecutor(1, "mac-neo-health")
        self._probe: asyncio.Future[bool] | None = None

    async def is_well(self) -> bool:
        if self._probe is None or self._probe.done():
            self._probe = asyncio.wrap_future(self._thread.submit(self._ping))
        probe = self._probe
        await asyncio.wait([probe], timeout=PATIENCE_SECONDS)
        return probe.done() and probe.result()

    def _ping(self) -> bool:
        try:
            self._connection.read(lambda tx: tx.rows("driver/ping"))
        except DatabaseError:
            return False
        return True
