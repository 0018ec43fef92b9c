"""Neo4j Browser: a link that opens on a result, and the favourites and style as files to drop on it."""

import json
import re
import shutil
import zipfile
from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode, urlsplit

from mac_neo.errors import InputError
from mac_neo.store.datasets.dataset import Dataset, get_dataset, id_values
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.driver.statements import FOLDER, Statement, statement
from mac_neo.store.results.catalog import get_result

FAVOURITES = FOLDER / "browser"
LINKS = "results/browser_links"
STYLE = "mac-neo.grass"
ZIP = "mac-neo-favourites.zip"
MOST_DRAWN = 300  # nodes, by Browser's default
LONGEST_QUERY = 7000  # characters of an address, of which web servers commonly take 8 kB

_CAPTIONS = re.compile(r"^title$|^label$|name$", re.IGNORECASE)  # properties that Browser shows unasked


class Drawing(NamedTuple):
    cypher: str  # on one line, with its values written in
    notes: list[str]  # what the picture will lack


def browser_link(
    browser_url: str, bolt_uri: str, username: str, name: str, favourite: str = "best_community"
) -> str:
    """The address at which Browser has in its editor the short form of a favourite, for this result."""
    return editor_link(browser_url, bolt_uri, username, _inline(statement(f"{LINKS}/{favourite}"), name=name))


def editor_link(browser_url: str, bolt_uri: str, username: str, cypher: str) -> str:
    """The address at which Browser has this statement in its editor."""
    page, server = urlsplit(browser_url), urlsplit(bolt_uri)
    login = f"{server.scheme}://{quote(username, safe='')}@{server.netloc}"
    arguments = urlencode({"dbms": login, "cmd": "edit", "arg": cypher}, quote_via=quote, safe=":/@,")
    folder = page.path.rstrip("/").removesuffix("/browser")
    return f"{page.scheme}://{page.netloc}{folder}/browser/?{arguments}"


def drawing_of(tx: Transaction, name: str, members: Collection[str]) -> Drawing:
    """Draws one community of a result: through the result's own links if it has them, and else by ids."""
    held = get_result(tx, name)
    dataset = get_dataset(tx, held["dataset"])
    found = tx.row(dataset.statement(f"{LINKS}/find"), name=name, ids=list(members)) or {}
    drawn = len(members)
    if found.get("leads"):
        cypher = _inline(statement(f"{LINKS}/best_community"), name=name)
    elif found.get("stored"):
        cypher = _inline(statement(f"{LINKS}/stored_community"), name=name, **found["stored"])
    else:
        cypher, drawn = _by_ids(dataset, sorted(members, key=lambda user: user not in held["query"]))
    notes = []
    if drawn < len(members):
        notes.append(f"The link has room for only {drawn:,} of the {len(members):,} members.")
    if dataset.attached and not _CAPTIONS.search(dataset.name_property):
        notes.append(
            f"To see names, click the label {dataset.names.user_label} beside the picture, "
            f"and choose the caption {dataset.name_property}."
        )
    return Drawing(cypher, notes)


def write_browser_files(folder: str | PathLike[str]) -> list[Path]:
    """Write the zip of favourites and the style into a folder, and return their paths."""
    favourites, style = Path(folder, ZIP), Path(folder, STYLE)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(favourites, "w") as archive:
            for path in sorted(FAVOURITES.glob("*.cypher")):
                archive.writestr(f"mac-neo/{path.name}", path.read_bytes())
        shutil.copyfile(FAVOURITES / STYLE, style)
    except OSError as error:
        raise InputError(
            f"Cannot write to {str(folder)!r}: {error.strerror}. Choose another folder."
        ) from None
    return [favourites, style]


def _by_ids(dataset: Dataset, ids: list[str]) -> tuple[str, int]:
    """A statement with as many of the first ids as an address holds, and their number."""
    query, ids = dataset.statement(f"{LINKS}/listed_users"), ids[:MOST_DRAWN]
    while True:
        cypher = _inline(query, ids=id_values(ids) if dataset.attached else ids)
        if len(quote(cypher, safe=",")) <= LONGEST_QUERY or not ids:
            return cypher, len(ids)
        ids = ids[:-1]


def _inline(query: Statement, **values: Any) -> str:
    """A link has no parameters, and Browser cuts its query short at some characters."""
    values = {**query.parameters, **values}

    def fill(found: re.Match[str]) -> str:
        if found["parameter"]:
            return _literal(values[found["parameter"]])
        return found["quoted"] or " "

    # A quoted label is matched whole, so that a $ inside it stays text.
    text = re.sub(r"(?P<quoted>`[^`]*`)|\$(?P<parameter>\w+)|\n", fill, query.text)
    return re.sub(r"[&#%+;\x00-\x1f]", lambda found: f"\\u{ord(found[0]):04X}", text)


def _literal(value: str | float | list[Any]) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return json.dumps(value)
