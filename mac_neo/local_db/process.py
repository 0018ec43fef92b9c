"""Our record of the server's process, and how that process is found and ended."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from typing import Literal, NamedTuple

import psutil

from mac_neo.local_db.home import Home, write_private
from mac_neo.local_db.java import server_arguments

POLL_SECONDS = 0.1
STOP_SECONDS = 120

# Windows has no SIGTERM, but Java shuts down cleanly on a Ctrl-C sent to its own hidden console.
_WINDOWS_INTERRUPT = """
import ctypes, sys
system = ctypes.windll.kernel32
system.FreeConsole()
if system.AttachConsole(int(sys.argv[1])):
    system.SetConsoleCtrlHandler(None, True)
    system.GenerateConsoleCtrlEvent(0, 0)
"""


class Record(NamedTuple):
    state: Literal["starting", "running", "stopped"] = "stopped"
    pid: int = 0
    bolt: int = 0
    http: int = 0
    megabytes: int = 0  # what it was started with
    checksum: int = 0  # of the user's settings at that time


def read_record(home: Home) -> Record:
    try:
        fields = json.loads(home.record.read_bytes())
        numbers = [int(fields[name]) for name in ("pid", "bolt", "http")]
        return Record(fields["state"], *numbers, *(int(fields.get(name, 0)) for name in Record._fields[4:]))
    except (OSError, ValueError, TypeError, KeyError):
        return Record()


def write_record(home: Home, record: Record) -> Record:
    write_private(home.record, json.dumps(record._asdict()))
    return record


def is_server(home: Home, pid: int) -> bool:
    """Pids are reused, so a process counts only if its command line names this home."""
    try:
        return pid > 0 and set(server_arguments(home)) <= set(psutil.Process(pid).cmdline())
    except psutil.Error:
        return False


def end_servers(home: Home) -> None:
    """End this home's server, even if its record was lost, and wait until its files are free."""
    for pid in psutil.pids():
        if is_server(home, pid):
            with suppress(psutil.NoSuchProcess):
                _end(psutil.Process(pid))


def _end(server: psutil.Process) -> None:
    if sys.platform == "win32":
        subprocess.run([sys.executable, "-c", _WINDOWS_INTERRUPT, str(server.pid)])
    else:
        server.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
        if time.monotonic() > deadline:
            server.kill()  # the next start recovers from the transaction log
        time.sleep(POLL_SECONDS)
