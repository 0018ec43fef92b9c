"""Where Neo4j Browser is, and how to log in to it."""

import os
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlsplit

if TYPE_CHECKING:
    from mac_neo.store.driver.connection import Connection

USUAL_PORT = 7474


class Link(NamedTuple):
    address: str
    notes: list[str]  # what the picture will lack


class Browser(NamedTuple):
    address: str
    uri: str
    username: str
    password: str | None  # known for the embedded server only

    def link(self, result: str, favourite: str = "best_community") -> str:
        """Opens Browser with a statement that draws the result."""
        from mac_neo.store.results.browser import browser_link

        return browser_link(self.address, self.uri, self.username, result, favourite)

    def link_to(self, connection: "Connection", result: str, members: Collection[str]) -> Link:
        """Opens Browser with a statement that draws one community of the result, stored or not."""
        from mac_neo.store.results.browser import drawing_of, editor_link

        cypher, notes = connection.read(lambda tx: drawing_of(tx, result, members))
        return Link(editor_link(self.address, self.uri, self.username, cypher), notes)


def find_browser() -> Browser:
    """The embedded server's Browser. For any other server, the place where Neo4j puts it by default."""
    from mac_neo.local_db.server import status

    embedded, uri = status(), os.environ.get("NEO4J_URI")
    if not uri or uri == embedded.uri:
        return Browser(str(embedded.browser), str(embedded.uri), embedded.username, embedded.password)
    host = urlsplit(uri).hostname or "localhost"
    address = f"http://{f'[{host}]' if ':' in host else host}:{USUAL_PORT}/browser/"
    # In a container, NEO4J_URI may name a host that a web browser outside cannot find.
    address, uri = os.environ.get("MAC_NEO_BROWSER") or address, os.environ.get("MAC_NEO_BROWSER_URI") or uri
    return Browser(address, uri, os.environ.get("NEO4J_USERNAME") or "neo4j", None)
