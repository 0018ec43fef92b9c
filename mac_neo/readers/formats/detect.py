"""Recognises a format from the content, whatever the file is called."""

import os
import re
from pathlib import Path
from typing import Any

from mac_neo.errors import InputError
from mac_neo.readers.files.decoding import split_lines, to_utf8
from mac_neo.readers.files.unpacking import read_bytes
from mac_neo.readers.formats import frames, json_files, xlsx
from mac_neo.readers.formats.geo import layers, osm
from mac_neo.readers.formats.graphs import graphml, interchange, neo4j_exports
from mac_neo.readers.formats.text import delimited, dimacs, matrix_market
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.rows import tidied, to_table
from mac_neo.readers.tables.table import Content, Table

_REMARKS = rb"(?:[ \t]*(?:[#%].*|//.*)?\n)*\s*"
_JSON = rb'(?:(?:#|//|```).*\n\s*)*(?=(\[\s*)?\x1e?\{\s*"|\[\s*\[|\[[^\]\n]+,[^\]\n]+\]\n\[)'
_GML = _REMARKS + rb"(?:(?:Creator|Version|[Cc]omment)\s.*\n\s*)*(?:Creator .*?)?graph\s*\["
_PAJEK = rb"(?i)" + _REMARKS + rb"\*(vertices|network|partition|vector)\s"
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old or locked Excel file",
    rb"(?i)MIME-Version:": "a web page saved as MHTML",
    rb"SQLite format": "an SQLite database",
    rb"(?s).{257}ustar": "a tar archive",
    rb"version https://git-lfs": "a Git LFS pointer, not the data",
    rb"ARROW1": "a Feather or Arrow file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"DZV1|\x28\xb5\x2f\xfd": "a Neo4j dump or packed by Zstandard",
    _REMARKS + rb"(strict )?(di)?graph( \S+)?\s*\{": "a DOT file",
    rb"(?i)" + _REMARKS + rb"(:begin\s|(CREATE|MERGE) \(|CREATE (CONSTRAINT|INDEX) |UNWIND \[)": (
        "a Cypher script (run it, and use `mac-neo attach`)"
    ),
}


def read(source: Any, role: Role, reading: Reading) -> Content:
    """The tables in a file, a frame or a NetworkX graph."""
    is_file = isinstance(source, str | os.PathLike)
    content = _read_file(source, role, reading) if is_file else _read_object(source, role, reading)
    if content.nodes is not None:
        return content
    return neo4j_exports.understand(content.table, role, reading)


def read_nodes(source: Any, role: Role, reading: Reading) -> Table | None:
    """The table in a source, or that of its nodes if it is a whole graph. None for no source."""
    if source is None:
        return None
    content = read(source, role, reading)
    return content.table if content.nodes is None else content.nodes


def _read_object(source: Any, role: Role, reading: Reading) -> Content:
    content = frames.read_object(source, role)
    return Content(tidied(content.table, role, reading), content.nodes)


def _read_file(source: Any, role: Role, reading: Reading) -> Content:
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (pathlib raises for an unknown ~name)
    data, name = read_bytes(path), str(path)
    if data.startswith(b"PAR1") and b"\0" in data:
        return Content(tidied(frames.read_parquet(data, name, role), role, reading))
    if (layer := layers.read(data, path, role, reading)) is not None:
        return Content(layer)
    if data.startswith(b"PK\x03\x04"):
        return Content(to_table(xlsx.read(data, name, role, reading), role, reading))
    if data[6:15] == b"OSMHeader":
        return osm.read(data, "pbf", name, reading)
    for magic, kind in _UNREAD.items():
        if re.match(magic, data[:1000]):
            raise InputError(f"{name} is {kind}, which mac-neo does not read. Give CSV, GraphML or GeoJSON.")
    return _read_text(to_utf8(data, name, reading), name, role, reading)


def _read_text(text: bytes, name: str, role: Role, reading: Reading) -> Content:
    start = text[:65536].lstrip()
    if re.match(
        rb"(?i)<(\?xml|!--|!doctype|graphml|osm|gexf|html|head|meta|body|table|style|div|kml|gpx)", start
    ):
        return _read_xml(re.sub(rb"^\s*<\?xml[^>]*>", b"", text, count=1), name, role, reading)
    if found := re.match(_JSON, start):  # perhaps under remarks, or pasted with its code fence
        body = text.lstrip()[found.end() :].rstrip(b"` \n") if found.end() else text
        content = json_files.read(body, name, role, reading)
        return Content(tidied(content.table, role, reading), content.nodes)
    for kind, pattern in {"GML": _GML, "Pajek": _PAJEK}.items():
        if re.match(pattern, start[:8192]):
            return interchange.read(text, kind, name, role)
    lines = split_lines(text, name)
    if re.match(rb"(?i)%+ *MatrixMarket", start):
        return Content(matrix_market.read(lines, name))
    if dimacs.PROBLEM_LINE.search(start):
        return Content(dimacs.read(lines, name))
    return Content(
        to_table(delimited.read(lines, name, reading.header_lines(role.name), reading), role, reading)
    )


def _read_xml(text: bytes, name: str, role: Role, reading: Reading) -> Content:
    if b"<!ENTITY" in text:
        raise InputError(f"{name} declares XML entities, which can expand without limit. Remove them.")
    root = re.search(rb"<(graphml|osm|gexf|kml|gpx)[\s>]", text[:65536])
    kind = root[1].decode() if root else ""
    if kind == "graphml":
        return graphml.read(text, name)
    if kind == "osm":
        return osm.read(text, "osm", name, reading)
    if kind == "gexf":
        return interchange.read(text, "GEXF", name, role)
    if re.search(rb"(?i)<(html|table|workbook)[\s>]", text[:65536]):
        raise InputError(
            f"{name} is an HTML page or an XML spreadsheet, whatever it is called. "
            "Open it in a spreadsheet program, and save it as CSV or xlsx."
        )
    what = kind.upper() or "XML, but none of GraphML, GEXF and OpenStreetMap"
    raise InputError(f"{name} is {what}, which mac-neo does not read. Give CSV, GraphML or GeoJSON.")
