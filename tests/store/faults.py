"""Clients that are killed or lose their connection. A forked one starts at once, with its kernels loaded."""

import multiprocessing
import socket
import sys
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest

from mac_neo.store.driver.connection import Connection, Transaction

COMMIT = b"\x00\x02\xb0\x12\x00\x00"  # Bolt's message, as it is sent
forks = pytest.mark.skipif(sys.platform != "linux", reason="forks its clients")


def client(server, work):
    def run():
        with Connection(server.uri, auth=server.auth) as own:
            work(own)

    process = multiprocessing.get_context("fork").Process(target=run, daemon=True)
    process.start()
    return process


@contextmanager
def paused(server, work, words, *, ran):
    """A client that waits at the first statement with these words, before or after it ran.

    With "a, then b" it waits at the first b after an a.
    Gives its process, and an event that lets it go on. It gets SIGKILL at the end of the block.
    """
    reached, go_on, rows = multiprocessing.Event(), multiprocessing.Event(), Transaction.rows
    awaited = words.split(", then ")

    def rows_or_wait(tx, query, /, **parameters):
        met = awaited and awaited[0] in getattr(query, "text", query) and awaited.pop(0)
        if awaited or not met:
            return rows(tx, query, **parameters)
        found = rows(tx, query, **parameters) if ran else None
        reached.set()
        go_on.wait(600)
        return found if ran else rows(tx, query, **parameters)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Transaction, "rows", rows_or_wait)
        process = client(server, work)
    try:
        assert reached.wait(60), words
        yield process, go_on
    finally:
        process.kill()
        process.join()


def kill_at(server, work, words, *, ran):
    with paused(server, work, words, ran=ran):
        pass


@contextmanager
def losing_replies(uri, cuts):
    """A relay to the test's server that cuts the line after each other write is committed. Gives its URI."""
    target = urlsplit(uri)

    def relay(near):
        with near, socket.create_connection((target.hostname, target.port)) as far, suppress(OSError):
            cut = threading.Event()
            threading.Thread(target=reply, args=(far, near, cut), daemon=True).start()
            wrote = False
            while sent := near.recv(1 << 16):
                wrote |= b"writer.step = $step" in sent
                if wrote and sent == COMMIT:
                    wrote = False
                    cuts.append(len(cuts) % 2 == 0)
                    if cuts[-1]:
                        cut.set()
                far.sendall(sent)

    def reply(far, near, cut):
        with suppress(OSError):
            while (received := far.recv(1 << 16)) and not cut.is_set():
                near.sendall(received)
            near.shutdown(socket.SHUT_RDWR)

    def accept(listener):
        with suppress(OSError):
            while True:
                threading.Thread(target=relay, args=(listener.accept()[0],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, args=(listener,), daemon=True).start()
        yield f"bolt://127.0.0.1:{listener.getsockname()[1]}"
        listener.shutdown(socket.SHUT_RDWR)
