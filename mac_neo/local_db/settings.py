"""The embedded server's configuration: its ports, its memory, and the user's own settings."""

import os
import re
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from mac_neo.errors import InputError
from mac_neo.local_db.home import Home

LOOPBACK = "127.0.0.1"
LEAST_MEGABYTES = 512
MOST_MEGABYTES_UNASKED = 16 * 1024
CONTAINER_LIMITS = [Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes")]


def megabytes() -> int:
    """The memory that the heap and the page cache share: MAC_NEO_MEMORY, or a third of the machine's."""
    text = os.environ.get("MAC_NEO_MEMORY", "").strip()
    if not text:
        return max(LEAST_MEGABYTES, min(_machine_bytes() // 3 >> 20, MOST_MEGABYTES_UNASKED))
    size = re.fullmatch(r"(\d{1,7}(?:\.\d+)?) *([mg])i?b?", text.lower())
    chosen = int(float(size[1]) * (1024 if size[2] == "g" else 1)) if size else 0
    if chosen < LEAST_MEGABYTES:
        raise InputError(
            f"MAC_NEO_MEMORY is {text!r}. Give a size of {LEAST_MEGABYTES}m or more, such as 4g."
        )
    return chosen


def _machine_bytes() -> int:
    limits = [psutil.virtual_memory().total]
    for path in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(path.read_text()))
    return min(limits)


def free_ports(*preferred: int) -> list[int]:
    """The preferred ports where they are free, so that bookmarks outlive a restart. 0 prefers none."""
    with ExitStack() as held:
        listeners = []
        for port in preferred:
            try:
                listener = socket.create_server((LOOPBACK, port))
            except OSError:
                listener = socket.create_server((LOOPBACK, 0))
            listeners.append(held.enter_context(listener))
        return [listener.getsockname()[1] for listener in listeners]


def write_settings(home: Home, bolt: int, http: int) -> None:
    settings = {
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        "server.directories.import": "import",
        "server.memory.pagecache.size": f"{megabytes() // 2}m",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "1 files",
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",  # or every stop idles for 10 s
        **_own_settings(home),
        "server.default_listen_address": LOOPBACK,
    }
    for connector, port in {"bolt": bolt, "http": http}.items():
        settings[f"server.{connector}.enabled"] = "true"
        settings[f"server.{connector}.listen_address"] = f"{LOOPBACK}:{port}"
        settings[f"server.{connector}.advertised_address"] = f"{LOOPBACK}:{port}"
    for folder in ("conf", "import", "web"):  # Browser is served only if web/ exists
        (home.server / folder).mkdir(exist_ok=True)
    lines = [f"# Written anew at every start. Your own settings go in ../../{home.own_settings.name}."]
    lines += [f"{name}={value}" for name, value in settings.items()]
    (home.server / "conf" / "neo4j.conf").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _own_settings(home: Home) -> dict[str, str]:
    if not home.own_settings.exists():
        return {}
    lines = home.own_settings.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    pairs = (line.partition("=") for line in lines if line.strip() and not line.lstrip().startswith("#"))
    return {name.strip(): value.strip() for name, _, value in pairs}
