"""Neo4j Browser: a link that opens on a result, and the favourites and style as files to drop on it."""

import re
import shutil
import zipfile
from os import PathLike
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

from mac_neo.errors import InputError
from mac_neo.store.driver.statements import FOLDER, statement

FAVOURITES = FOLDER / "browser"
STYLE = "mac-neo.grass"
ZIP = "mac-neo-favourites.zip"


def browser_link(
    browser_url: str, bolt_uri: str, username: str, name: str, favourite: str = "best_community"
) -> str:
    """The address at which Browser has in its editor the short form of a favourite, for this result."""
    lines = statement(f"results/browser_links/{favourite}").text.splitlines()
    text = " ".join(lines).replace("$name", _literal(name))
    page, server = urlsplit(browser_url), urlsplit(bolt_uri)
    login = f"{server.scheme}://{quote(username, safe='')}@{server.netloc}"
    arguments = urlencode({"dbms": login, "cmd": "edit", "arg": text}, quote_via=quote, safe=":/@,")
    folder = page.path.rstrip("/").removesuffix("/browser")
    return f"{page.scheme}://{page.netloc}{folder}/browser/?{arguments}"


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


def _literal(text: str) -> str:
    """Text as a Cypher string, without the characters at which Browser cuts a link's query short."""
    escaped = text.replace("\\", "\\\\").replace("'", "\\'")
    return "'" + re.sub(r"[&#%+;]", lambda found: f"\\u{ord(found[0]):04X}", escaped) + "'"
