"""Runs the real service on a free loopback port: in a thread, or as the process that a user starts."""

import os
import re
import shlex
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

from mac_neo.service.context import Service
from mac_neo.service.http.access import Access
from mac_neo.service.limits import Limits
from mac_neo.service.server import HttpServer, listen, url_of
from mac_neo.warming.stages import warm_kernels

MAC_NEO = [sys.executable, "-m", "mac_neo"]


@contextmanager
def serving(db, *, token=None, allowed_hosts=(), **limits):
    """Gives the URL of the HTTP part alone."""
    warm_kernels()
    server = HttpServer(Service(db, Limits(**limits)), Access(allowed_hosts=allowed_hosts, token=token))
    with listen("127.0.0.1", 0) as listener:
        url, thread = url_of(listener), threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        until(lambda: server.started)
        try:
            yield url
        finally:
            server.should_exit = True
            thread.join(10)


@contextmanager
def started(command, environment, **options):
    """A process that is killed at the end of the block, if it still runs."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options
    with subprocess.Popen(command, env=os.environ | environment, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def url_printed_by(process):
    """Waits until `mac-neo serve` is ready."""
    printed = ""
    for line in process.stdout:
        printed += line
        if found := re.search(r"(http://\S+)/docs", line):
            return found[1]
    raise AssertionError(f"The service ended: {printed}")


def flag_in(refusal):
    """The words that a refusal says to add to `mac-neo serve`, as a shell would read them."""
    return shlex.split(re.search(r"add `(.*?)` to `mac-neo serve`", refusal)[1])


def until(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def routed(neo4j_server):
    """The server's environment, with the scheme that sends reads to a cluster's readers."""
    return neo4j_server.environment | {"NEO4J_URI": neo4j_server.uri.replace("bolt", "neo4j", 1)}
