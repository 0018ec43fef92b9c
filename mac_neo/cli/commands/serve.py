"""`mac-neo serve`: the page, the HTTP API, and requests made in Cypher."""

import os
from typing import Annotated

from typer import Option

from mac_neo.cli.printing.terminal import copyable, progress_bar, say


def serve(
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. All but loopback need MAC_NEO_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="The port; 0 for any free one.")] = 8000,
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="A further name by which clients reach it. Repeat it.")
    ] = None,
    workers: Annotated[int, Option(min=1, max=256, metavar="N", help="How many searches run at once.")] = 4,
    queue: Annotated[int, Option(min=0, metavar="N", help="How many searches may wait for a worker.")] = 32,
    max_seconds: Annotated[float, Option(metavar="S", help="The largest time budget of a search.")] = 60,
    max_memory: Annotated[float, Option(metavar="MB", help="The largest memory budget of a search.")] = 512,
    max_age: Annotated[float, Option(metavar="S", help="The max_age of a search that gives none.")] = 0,
    requests: Annotated[bool, Option(help="Answer the MacRequest nodes created in Cypher.")] = True,
    lease: Annotated[
        int, Option(min=1, max=3600, metavar="S", help="How long a dead service's request stays claimed.")
    ] = 15,
) -> None:
    """Serve the page and the HTTP API, and answer requests made in Cypher.

    With MAC_NEO_TOKEN set, clients must send it as a bearer token. Ctrl-C stops the service.
    """
    from mac_neo.database import connect
    from mac_neo.service import server
    from mac_neo.service.http.access import TOKEN_VARIABLE, Access
    from mac_neo.service.limits import Limits

    access = Access(host, tuple(allow_host or ()), os.environ.get(TOKEN_VARIABLE) or None)
    limits = Limits(workers, queue, max_seconds, max_memory, max_age)
    with server.listen(host, port) as listener:
        with progress_bar() as progress:
            db = connect(progress=progress)

        def ready() -> None:
            say(f"Serving {db.connection.uri}. The page and the API's description are at")
            copyable(f"{server.url_of(listener)}/")
            copyable(f"{server.url_of(listener)}/docs")
            also = "Requests made in Cypher are answered too. " if requests else ""
            say(f"{also}Ctrl-C stops the service.")

        with db:
            server.serve(db, listener, access, limits, lease=lease if requests else None, ready=ready)
