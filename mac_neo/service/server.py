"""Runs the service: one process, with its kernels compiled before it takes any work."""

import signal
import socket
from collections.abc import Callable
from contextlib import nullcontext

import uvicorn

from mac_neo.database import Database
from mac_neo.errors import InputError, MacNeoError
from mac_neo.service.app import create_app
from mac_neo.service.context import Service
from mac_neo.service.http.access import Access
from mac_neo.service.limits import Limits
from mac_neo.service.requests import RequestWorker
from mac_neo.warming.stages import warm_all_kernels

GRACE_SECONDS = 5  # for the replies under way, when the service is told to stop


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a taken one is refused before anything slow."""
    try:
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
    except (OSError, UnicodeError):
        raise InputError(f"{host!r} is not an address of this machine. Correct --host.") from None
    try:
        listener = socket.create_server(address, family=family, backlog=1024)
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise MacNeoError(
            f"Cannot listen on {host}:{port}: {cause}. Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or small replies wait 40 ms
    return listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class HttpServer(uvicorn.Server):
    def __init__(self, service: Service, access: Access) -> None:
        config = uvicorn.Config(
            create_app(service, access),
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        super().__init__(config)
        self._pool = service.pool

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._pool.close()  # before uvicorn waits for the replies under way
        await super().shutdown(sockets)


def serve(
    db: Database,
    listener: socket.socket,
    access: Access,
    limits: Limits,
    *,
    lease: float | None,
    ready: Callable[[], None],
) -> None:
    """Serve until Ctrl-C or SIGTERM. With no `lease`, requests made in Cypher are left alone."""
    service = Service(db, limits)
    server = HttpServer(service, access)
    warm_all_kernels()
    # uvicorn raises the signal again once it has stopped, and requests are still to be handed back.
    signal.signal(signal.SIGTERM, server.handle_exit)
    with RequestWorker(service, lease) if lease else nullcontext():
        ready()
        server.run([listener])
