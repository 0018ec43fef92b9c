"""`MacRequest` nodes: claiming one under a lease, and ending it while the claim still stands."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mac_neo.errors import MacNeoError
from mac_neo.store.driver.connection import Connection, Transaction

# What a service has written on a claimed request. All else is the request's own, even `warnings`.
BOOKKEEPING = ("status", "message", "result", "tries", "worker", "claim", "lease", "started", "finished")


class ClaimLostError(MacNeoError):
    """The request was deleted or reset, or another worker has taken it over."""


@dataclass(frozen=True, eq=False)
class Claim:
    """One try at a request. Neo4j reuses node ids, so every write checks the token too."""

    id: str
    token: str
    properties: dict[str, Any]

    @property
    def asked(self) -> dict[str, Any]:
        return {name: value for name, value in self.properties.items() if name not in BOOKKEEPING}

    def hold(self, tx: Transaction, seconds: float) -> None:
        """Lock the request until the transaction ends, and let its lease end `seconds` from now."""
        if not tx.value("requests/hold", id=self.id, claim=self.token, seconds=seconds):
            raise ClaimLostError("The request was deleted, or another service has taken it over.")

    def finish(
        self, tx: Transaction, message: str, result: str | None = None, warnings: Sequence[str] = ()
    ) -> None:
        """With a result and its warnings it is done, and without one it has failed."""
        self.hold(tx, 0)
        status, listed = ("failed", None) if result is None else ("done", list(warnings))
        tx.rows("requests/finish", id=self.id, status=status, message=message, result=result, warnings=listed)

    def release(self, tx: Transaction, message: str, *, after: float, counts: bool) -> None:
        """Let any service try again after some seconds. `counts` says whether this used up a try."""
        self.hold(tx, after)
        tx.rows("requests/release", id=self.id, message=message, counts=counts)


def open_requests(connection: Connection, limit: int) -> list[str]:
    """The ids of some requests that could be claimed a moment ago."""
    return [row["id"] for row in connection.read(lambda tx: tx.rows("requests/open", limit=limit))]


def claim_request(connection: Connection, id: str, worker: str, seconds: float) -> Claim | None:
    """None if another worker was quicker."""
    token = uuid.uuid4().hex
    properties = connection.write(
        lambda tx: tx.value("requests/claim", id=id, claim=token, worker=worker, seconds=seconds)
    )
    return Claim(id, token, properties) if properties else None
