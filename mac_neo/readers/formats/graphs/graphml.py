"""GraphML, as OSMnx, NetworkX and Gephi write it."""

import re
from contextlib import suppress
from io import BytesIO
from typing import Any

import pyarrow as pa
from defusedxml import ElementTree

from mac_neo.errors import InputError
from mac_neo.readers.formats.graphs.graph import Edge, Node, graph_content
from mac_neo.readers.reading import cause
from mac_neo.readers.tables.table import Content, make_table

_MADE = {"id", "source", "target"}
_NUMBERS = {"int": pa.int64(), "long": pa.int64(), "float": pa.float64(), "double": pa.float64()}


def read(text: bytes, name: str) -> Content:
    """Values go by their keys' names, since the keys' ids differ from file to file."""
    key_names: dict[str, str] = {}
    defaults: dict[str, dict] = {"node": {}, "edge": {}, "graph": {}}
    types: dict[tuple[str, str], str] = {}
    nodes: list[Node] = []
    edges: list[Edge] = []
    crs, directed = "", True
    try:
        for _, element in ElementTree.iterparse(BytesIO(text)):
            tag = element.tag.rpartition("}")[2]
            if tag == "key":
                _note_key(element, key_names, defaults)
                types[element.get("for", "all"), key_names[element.get("id")]] = element.get("attr.type", "")
            elif tag in defaults:
                values = defaults[tag] | _values(element, key_names)
                if tag == "node":
                    nodes.append((element.get("id"), values))
                elif tag == "edge":
                    if element.get("directed"):
                        values["oneway"] = element.get("directed")
                    edges.append((element.get("source"), element.get("target"), values))
                else:
                    crs, directed = values.get("crs", ""), element.get("edgedefault") != "undirected"
                element.clear()
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name} is not well-formed XML ({cause(error)}). Export it again.") from None
    content = graph_content(name, nodes, edges, crs, directed)
    for (owner, column), kind in types.items():
        for table in filter(None, (content.nodes, content.table)):
            if kind in _NUMBERS and owner in (table.unit, "all") and column in table.columns.keys() - _MADE:
                with suppress(pa.ArrowInvalid):  # then it is read like any text
                    table.columns |= make_table(
                        name, {column: table.columns[column].cast(_NUMBERS[kind])}
                    ).columns
    if not directed and re.search(rb"""\sdirected=["']true""", text):
        content.table.directed = None  # a mixed graph, whose arcs are marked
    return content


def _note_key(key: Any, key_names: dict[str, str], defaults: dict[str, dict]) -> None:
    key_names[key.get("id")] = name = key.get("attr.name", key.get("id"))
    default = key.findtext("{*}default")
    for kind, values in defaults.items():
        if default is not None and key.get("for", "all") in (kind, "all"):
            values[name] = default.strip()


def _values(element: Any, key_names: dict[str, str]) -> dict[str, str]:
    data = (child for child in element if child.tag.endswith("data"))
    return {key_names.get(each.get("key"), each.get("key")): (each.text or "").strip() for each in data}
