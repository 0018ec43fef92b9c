"""GraphML, as OSMnx, NetworkX and Gephi write it."""

import re
from io import BytesIO
from typing import Any

from defusedxml import ElementTree

from mac_neo.errors import InputError
from mac_neo.readers.reading import cause
from mac_neo.readers.tables.table import Content, from_records, text_array

Node = tuple[Any, dict]
Edge = tuple[Any, Any, dict]


def read(text: bytes, name: str) -> Content:
    """Values go by their keys' names, since the keys' ids differ from file to file."""
    key_names: dict[str, str] = {}
    defaults: dict[str, dict] = {"node": {}, "edge": {}, "graph": {}}
    nodes: list[Node] = []
    edges: list[Edge] = []
    crs, directed = "", True
    try:
        for _, element in ElementTree.iterparse(BytesIO(text)):
            tag = element.tag.rpartition("}")[2]
            if tag == "key":
                _note_key(element, key_names, defaults)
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
    if not directed and re.search(rb"""\sdirected=["']true""", text):
        content.table.directed = None  # a mixed graph, whose arcs are marked
    return content


def graph_content(name: str, nodes: list[Node], edges: list[Edge], crs: str, directed: bool) -> Content:
    """A whole graph's two tables. OSMnx calls degrees x and y, and says so in `crs`."""
    ends = {"source": text_array(edge[0] for edge in edges), "target": text_array(edge[1] for edge in edges)}
    node_table = from_records(
        name, {"id": text_array(node[0] for node in nodes)}, [node[1] for node in nodes], "node"
    )
    if re.search(r"(?i)4326|longlat|crs84", crs) and {"x", "y"} <= set(node_table.columns):
        node_table.columns |= {"lon": node_table.columns.pop("x"), "lat": node_table.columns.pop("y")}
    table = from_records(name, ends, [edge[2] for edge in edges], "edge")
    table.directed = directed
    return Content(table, node_table)


def _note_key(key: Any, key_names: dict[str, str], defaults: dict[str, dict]) -> None:
    key_names[key.get("id")] = name = key.get("attr.name", key.get("id"))
    default = key.findtext("{*}default")
    for kind, values in defaults.items():
        if default is not None and key.get("for", "all") in (kind, "all"):
            values[name] = default.strip()


def _values(element: Any, key_names: dict[str, str]) -> dict[str, str]:
    data = (child for child in element if child.tag.endswith("data"))
    return {key_names.get(each.get("key"), each.get("key")): (each.text or "").strip() for each in data}
