"""Recognises a format from the content, whatever the file is called."""

import os
import re
from pathlib import Path
from typing import Any

from mac_neo.errors import InputError
from mac_neo.readers.files.decoding import split_lines, to_utf8
from mac_neo.readers.files.unpacking import read_bytes
from mac_neo.readers.formats import frames, xlsx
from mac_neo.readers.formats.geo import geojson, osm
from mac_neo.readers.formats.graphs import graphml
from mac_neo.readers.formats.text import delimited, dimacs, matrix_market
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.rows import to_table
from mac_neo.readers.tables.table import Content

_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old or locked Excel file",
    rb"\x00\x00\x27\x0a": "a shapefile",
    rb"SQLite format": "an SQLite or GeoPackage database",
    rb"(?s).{257}ustar": "a tar archive",
    rb"version https://git-lfs": "a Git LFS pointer, not the data",
    rb"(?i)\s*\*(vertices|network)\s": "a Pajek file",
    rb"(Creator .*\s+)?graph\s*\[": "a GML file",
    rb"\s*(strict )?(di)?graph( \S+)?\s*\{": "a DOT file",
}


def read(source: Any, role: Role, reading: Reading) -> Content:
    """The tables in a file, a frame or a NetworkX graph."""
    if not isinstance(source, str | os.PathLike):
        return frames.read_object(source, role)
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (pathlib raises for an unknown ~name)
    data, name = read_bytes(path), str(path)
    if data.startswith(b"PAR1") and b"\0" in data:
        return Content(frames.read_parquet(data, name))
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
    if re.match(rb"(?i)<(\?xml|!--|!doctype|graphml|osm|gexf|html)", start):
        return _read_xml(re.sub(rb"^\s*<\?xml[^>]*>", b"", text, count=1), name, reading)
    if re.match(rb'(\[\s*)?\x1e?\{\s*"|\[\s*\[', start):
        return geojson.read(text, name, reading)
    lines = split_lines(text, name)
    if re.match(rb"(?i)%+ *MatrixMarket", start):
        return Content(matrix_market.read(lines, name))
    if dimacs.PROBLEM_LINE.search(start):
        return Content(dimacs.read(lines, name))
    return Content(to_table(delimited.read(lines, name, reading), role, reading))


def _read_xml(text: bytes, name: str, reading: Reading) -> Content:
    if b"<!ENTITY" in text:
        raise InputError(f"{name} declares XML entities, which can expand without limit. Remove them.")
    root = re.search(rb"<(graphml|osm)[\s>]", text[:65536])
    if root is None:
        raise InputError(f"{name} is XML, but neither GraphML nor OpenStreetMap. Give one of these, or CSV.")
    return graphml.read(text, name) if root[1] == b"graphml" else osm.read(text, "osm", name, reading)
