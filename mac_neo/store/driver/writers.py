"""Work that takes many transactions, and the leftovers of writers that died.

A writer keeps a `MacWriter` node that names its `leftovers`: what must be deleted when it ends, well or
badly. At first that is what it is writing. The transaction that publishes the work changes it to what the
work replaced. So at every moment each hidden node has a writer's node that answers for it.
"""

import json
import os
import socket
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil

from mac_neo.errors import DatabaseError
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.formats import FORMAT

LEASE_SECONDS = 60.0

T = TypeVar("T")
Leftovers = dict[str, Any]  # anything that JSON can hold
Clean = Callable[[Connection, Leftovers], None]  # deletes them, and is harmless when done twice


class Writer:
    """A lease, renewed in the background, for the length of a `with` block. Leaving it calls `clean`."""

    def __init__(self, connection: Connection, kind: str, clean: Clean, leftovers: Leftovers) -> None:
        self.connection = connection
        self._kind, self._clean, self._leftovers = kind, clean, leftovers
        self._id = uuid.uuid4().hex
        self._steps = 0
        self._is_partner = False
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        self._begin(
            "driver/writers/begin", kind=self._kind, format=FORMAT, leftovers=json.dumps(self._leftovers)
        )
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is KeyboardInterrupt:
                self._ended.set()
                if not self._is_partner:  # whose thread may be holding its lock
                    self._renew(0)  # Ctrl-C must be quick: the next writer sweeps up
            else:
                self._finish()
        except DatabaseError:
            pass  # the work stands or has failed already, and the next writer sweeps up
        finally:
            self._ended.set()

    def write(self, work: Callable[[Transaction], T]) -> T:
        """Do `work` in one transaction: exactly once, even if a reply is lost, and only under the lease."""
        self._steps += 1
        outcomes: list[T] = []

        def once(tx: Transaction) -> T:
            if not self._step_was_done(tx):
                outcomes.append(work(tx))
            return outcomes[-1]

        return self.connection.write(once, repeatable=True)

    def leave(self, tx: Transaction, leftovers: Leftovers | None) -> None:
        """In the transaction that publishes the work: say what to delete instead of it, if anything."""
        tx.rows("driver/writers/leave", id=self._id, leftovers=json.dumps(leftovers))

    @contextmanager
    def partner(self) -> Iterator["Writer"]:
        """A second writer of the same work, for another thread. If either dies, all the work is deleted."""

        def hand_over(tx: Transaction) -> None:
            partner._step_was_done(tx)
            partner.leave(tx, None)

        with Writer(self.connection, self._kind, self._clean, self._leftovers) as partner:
            partner._is_partner = True
            yield partner
            self.write(hand_over)

    def _step_was_done(self, tx: Transaction) -> bool:
        """It also locks the writer until `tx` ends, and refuses one that was taken over."""
        done = tx.value("driver/writers/step", id=self._id, step=self._steps, seconds=LEASE_SECONDS)
        if done is None:
            raise DatabaseError("This write was silent for too long, and was cleared away. Run it again.")
        return done

    def _begin(self, path: str, **parameters: Any) -> bool:
        parameters |= {"id": self._id, "seconds": LEASE_SECONDS, "process": _this_process()}
        begun = self.connection.write(lambda tx: tx.value(path, **parameters), repeatable=True)
        if begun:
            threading.Thread(target=self._keep_alive, name="mac-neo lease", daemon=True).start()
        return bool(begun)

    def _keep_alive(self) -> None:
        while not self._ended.wait(LEASE_SECONDS / 4):
            with suppress(DatabaseError):
                self._renew(LEASE_SECONDS)

    def _renew(self, seconds: float) -> str | None:
        return self.connection.write(
            lambda tx: tx.value("driver/writers/renew", id=self._id, seconds=seconds), repeatable=True
        )

    def _finish(self) -> None:
        leftovers = json.loads(self._renew(LEASE_SECONDS) or "null")  # the server knows if we published
        if leftovers is not None:
            self._clean(self.connection, leftovers)
        self.connection.write(lambda tx: tx.rows("driver/writers/end", id=self._id), repeatable=True)


def sweep(connection: Connection, kind: str, clean: Clean) -> None:
    """Take over from each dead writer of this kind, and delete its leftovers."""
    for found in connection.read(lambda tx: tx.rows("driver/writers/list", kind=kind, format=FORMAT)):
        heir = Writer(connection, kind, clean, {})
        if _is_dead(found) and heir._begin(
            "driver/writers/take_over", dead=found["id"], expires=found["expires"]
        ):
            heir.__exit__(None)


def _is_dead(writer: Row) -> bool:
    """A process on this machine can be asked. One elsewhere is dead when its lease has run out."""
    if writer["machine"] != _machine():
        return writer["expired"]
    try:
        process = psutil.Process(writer["pid"])
        if _age_at_start(process) != writer["started"] or process.status() == psutil.STATUS_ZOMBIE:
            return True
        return writer["expired"] and process.status() != psutil.STATUS_STOPPED
    except psutil.NoSuchProcess:
        return True
    except psutil.Error:
        return writer["expired"]


def _this_process() -> Row:
    return {"machine": _machine(), "pid": os.getpid(), "started": _age_at_start(psutil.Process())}


def _age_at_start(process: psutil.Process) -> int:
    """Tells a process from a later one with its id. Linux counts from boot, which setting the clock moves."""
    return round(100 * (process.create_time() - (psutil.boot_time() if psutil.LINUX else 0)))


@cache
def _machine() -> str:
    """Names the space in which process ids mean something: containers can share a host name."""
    namespace = Path("/proc/self/ns/pid")
    return (
        f"{socket.gethostname()} {uuid.getnode():x} {namespace.stat().st_ino if namespace.exists() else ''}"
    )
