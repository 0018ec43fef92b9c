"""The embedded server's configuration: its ports, its memory, and the user's own settings."""

import logging
import os
import re
import socket
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from mac_neo.errors import InputError
from mac_neo.local_db.home import Home

LOOPBACK = "127.0.0.1"
LEAST_MEGABYTES = 512
MOST_MEGABYTES_UNASKED = 16 * 1024
CONTAINER_LIMITS = [Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes")]
HEAP, FIRST_HEAP = "server.memory.heap.max_size", "server.memory.heap.initial_size"
PAGE_CACHE, JAVA_OPTIONS = "server.memory.pagecache.size", "server.jvm.additional"

# Whatever the telemetry settings, Browser's page asks outside hosts for fonts and scripts.
BROWSER_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; "
    "object-src 'none'; frame-ancestors 'none'; connect-src 'self' "
    "ws://127.0.0.1:* ws://localhost:* http://127.0.0.1:* http://localhost:*"
)

_log = logging.getLogger("mac_neo")


def megabytes() -> int:
    """The memory that the heap and the page cache share: MAC_NEO_MEMORY, or a third of the machine's."""
    text = _asked_memory()
    if not text:
        return max(LEAST_MEGABYTES, min(_machine_bytes() // 3 >> 20, MOST_MEGABYTES_UNASKED))
    chosen = _megabytes_in(text)
    if chosen < LEAST_MEGABYTES:
        raise InputError(
            f"MAC_NEO_MEMORY is {text!r}. Give a size of {LEAST_MEGABYTES}m or more, such as 4g."
        )
    return chosen


def _asked_memory() -> str:
    return os.environ.get("MAC_NEO_MEMORY", "").strip()


def _megabytes_in(text: str) -> int:
    """Of a size such as 4g, 1.5 GiB, or a number of bytes. 0 if it is none."""
    size = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *([kmg]?)i?b?", text.lower())
    return int(float(size[1]) * 1024 ** ["", "k", "m", "g"].index(size[2])) >> 20 if size else 0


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


def java_options(home: Home) -> list[str]:
    """Neo4j leaves these settings to the script that launches it, and here that is us."""
    lines = _own_lines(home)
    sizes = {name: _heap_megabytes(home, name, text) for name, text in lines if name in (HEAP, FIRST_HEAP)}
    options = [f"-Xms{sizes[FIRST_HEAP]}m"] if FIRST_HEAP in sizes else []
    options.append(f"-Xmx{sizes.get(HEAP) or max(megabytes() // 2, sizes.get(FIRST_HEAP, 0))}m")
    added = " ".join(text for name, text in lines if name == JAVA_OPTIONS)
    return options + [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|\S)+', added)]


def _heap_megabytes(home: Home, name: str, text: str) -> int:
    if not (size := _megabytes_in(text)):
        raise InputError(f"{name} is {text!r} in {home.own_settings}. Give a size such as 4g.")
    return size


def checksum(home: Home) -> int:
    """Of the user's own settings. Never 0."""
    return zlib.adler32(repr(_own_lines(home)).encode())


def warn_of_changes(home: Home, used_megabytes: int, used_checksum: int) -> None:
    """A running server keeps what it started with. 0 is for what was not recorded."""
    remedy = "Run `mac-neo db stop`, and it takes effect at the next start."
    if used_megabytes and (asked := _asked_memory()) and _megabytes_in(asked) != used_megabytes:
        _log.warning(f"MAC_NEO_MEMORY is {asked}, but Neo4j was started with {used_megabytes}m. {remedy}")
    if used_checksum and checksum(home) != used_checksum:
        _log.warning(f"{home.own_settings} has changed since Neo4j was started. {remedy}")


def write_settings(home: Home, bolt: int, http: int) -> None:
    own = dict(_own_lines(home))
    addresses = {"server.default_listen_address": LOOPBACK}
    for connector, port in {"bolt": bolt, "http": http}.items():
        addresses[f"server.{connector}.enabled"] = "true"
        addresses[f"server.{connector}.listen_address"] = f"{LOOPBACK}:{port}"
        addresses[f"server.{connector}.advertised_address"] = f"{LOOPBACK}:{port}"
    if ignored := [name for name, value in addresses.items() if own.get(name, value) != value]:
        _log.warning(
            f"The embedded Neo4j chooses its own addresses, on {LOOPBACK}. "
            f"Remove {', '.join(ignored)} from {home.own_settings}, or use a server of your own."
        )
    if _asked_memory() and (overriding := [name for name in (HEAP, PAGE_CACHE) if name in own]):
        _log.warning(f"{home.own_settings} overrides MAC_NEO_MEMORY with {' and '.join(overriding)}.")
    settings = {
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        "dbms.security.http_static_content_security_policy_header": BROWSER_POLICY,
        "server.directories.import": "import",
        PAGE_CACHE: f"{megabytes() // 2}m",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "1 files",
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",  # or every stop idles for 10 s
        **own,
        **addresses,
    }
    for folder in ("conf", "import", "web"):  # Browser is served only if web/ exists
        (home.server / folder).mkdir(exist_ok=True)
    lines = [f"# Written anew at every start. Your own settings go in ../../{home.own_settings.name}."]
    lines += [f"{name}={value}" for name, value in settings.items()]
    (home.server / "conf" / "neo4j.conf").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _own_lines(home: Home) -> list[tuple[str, str]]:
    """Names and values. Java's options may take several lines."""
    try:
        lines = home.own_settings.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except FileNotFoundError:
        return []
    except OSError as error:
        raise home.unusable(error) from error
    pairs = (line.partition("=") for line in lines if line.strip() and not line.lstrip().startswith("#"))
    return [(name.strip(), value.strip()) for name, _, value in pairs]
