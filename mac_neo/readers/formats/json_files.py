"""JSON and JSON lines: GeoJSON, Overpass, node-link graphs, APOC's exports and plain records."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from mac_neo.errors import InputError
from mac_neo.readers.formats.geo import geojson, overpass
from mac_neo.readers.formats.graphs.graph import graph_content
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables import names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Content, from_records, make_table

_LINKS = ("links", "edges", "relationships", "rels")
_ENDS = (("source", "target"), ("from", "to"), ("start", "end"), ("startNode", "endNode"), ("src", "dst"))
_MALFORMED = (ValueError, TypeError, AttributeError, LookupError, RecursionError, OverflowError)


def read(text: bytes, name: str, role: Role, reading: Reading) -> Content:
    kind = "JSON"
    try:
        documents = list(_documents(text.decode()))
        first = documents[0] if documents else None
        if isinstance(first, dict) and geojson.is_geojson(first):
            kind = "GeoJSON"
            return geojson.read(documents, name, role, reading)
        if len(documents) == 1 and isinstance(first, dict) and not re.match(rb"\s*\[", text):
            if isinstance(first.get("elements"), list) and any(
                "type" in each for each in first["elements"][:1]
            ):
                kind = "Overpass JSON"
                return overpass.read(first["elements"], name, reading)
            if objects := _apoc_objects(first):
                return _table(objects, name)
            graph = first.get("elements", first)
            if "nodes" in graph and graph.keys() & {*_LINKS, "adjacency"}:
                kind = "node-link JSON"
                return _node_link(first | graph, name)
            documents = _rows(first, role)
        return _table(documents, name)
    except InputError:
        raise
    except _MALFORMED as error:
        raise InputError(
            f"{name} is not valid {kind} ({cause(error)}). "
            "Give GeoJSON, node-link JSON, a list of records or CSV."
        ) from None


def _documents(text: str) -> Iterator[Any]:
    """One JSON value, or a sequence of them. A list stands for its items, unless they are a row's cells."""
    decoder, gap = json.JSONDecoder(), re.compile(r"[^\s\x1e]")
    end = 0
    while start := gap.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        is_rows = isinstance(document, list) and all(isinstance(item, dict | list) for item in document[:1])
        yield from document if is_rows else [document]


def _apoc_objects(document: dict) -> list[dict]:
    """APOC's formats JSON and JSON_ID_AS_KEYS hold the same objects as its lines, in two lists or maps."""
    if not document.keys() <= {"nodes", "rels"}:
        return []
    groups = [group.values() if isinstance(group, dict) else group for group in document.values()]
    objects = [each for group in groups if isinstance(group, Iterable) for each in group]
    is_apoc = all(isinstance(each, dict) and (_is_node(each) or _is_relationship(each)) for each in objects)
    return objects if is_apoc else []


def _is_node(row: dict) -> bool:
    """APOC leaves out the labels and the properties of a node that has none."""
    if row.get("type") != "node" or "id" not in row:
        return False
    return "labels" in row or "properties" in row or len(row) == 2


def _is_relationship(row: dict) -> bool:
    return row.get("type") == "relationship" and isinstance(row.get("start"), dict)


def _node_link(graph: dict, name: str) -> Content:
    """As NetworkX, D3, Cytoscape and Graphology write it. Links may refer to nodes by their positions."""
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in graph["nodes"]]
    links = [_flat(link) for link in next((graph[key] for key in _LINKS if key in graph), [])]
    key = next((key for key in ("id", "key", "name", "label") if all(key in node for node in nodes)), None)
    ids = [node.pop(key) for node in nodes] if key else list(range(len(nodes)))
    for own, others in zip(ids, graph.get("adjacency", [])):
        links += [{"source": own, "target": other.pop("id")} | other for other in others]
    by_position = key not in ("id", "key") or not any(str(own).isdecimal() for own in ids)
    edges = []
    for link in links:
        ends = [link.pop(end) for end in next((pair for pair in _ENDS if pair[0] in link), _ENDS[0])]
        ends = [ids[end] if by_position and isinstance(end, int) else end for end in ends]
        edges.append(
            (ends[0], ends[1], {own: value for own, value in link.items() if own not in ("id", "key")})
        )
    about = graph.get("graph")
    crs = about.get("crs") if isinstance(about, dict) else None
    return graph_content(name, list(zip(ids, nodes)), edges, crs, graph.get("directed"))


def _flat(item: dict) -> dict:
    """An item's values, with those that it keeps one level down."""
    inner = next(
        (key for key in ("data", "attributes", "properties") if isinstance(item.get(key), dict)), None
    )
    return (
        item
        if inner is None
        else {key: item[key] for key in item if key in ("id", "key") or any(key in pair for pair in _ENDS)}
        | item[inner]
    )


def _rows(document: dict, role: Role) -> list:
    """The records in an object: under a key, as pandas splits them, or by their ids."""
    if {"columns", "data"} <= document.keys():
        return [dict(zip(document["columns"], row, strict=True)) for row in document["data"]]
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    tables = [key for key, value in lists.items() if value and isinstance(value[0], dict | list)]
    if role.name in tables or len(tables) == 1:
        return lists[role.name if role.name in tables else tables[0]]
    if tables:
        raise ValueError(f"it has several lists, and none is called {role.name}")
    if all(isinstance(value, dict) for value in document.values()):
        if all("0" in value for value in document.values()):  # pandas: column, then row number
            return [
                {key: value.get(row) for key, value in document.items()}
                for row in next(iter(document.values()))
            ]
        if role.name == "friends":
            return [{"id": key, "friends": list(value)} for key, value in document.items()]
        return [{"id": key} | value for key, value in document.items()]
    if len(lists) < len(document):
        return [document]
    if role.name == "friends" and sum(map(names.is_known, lists)) < 2:
        return [{"id": key, "friends": value} for key, value in lists.items()]
    return [dict(zip(lists, row)) for row in zip(*lists.values(), strict=True)]


def _table(rows: list, name: str) -> Content:
    if rows and isinstance(rows[0], list):
        columns = {f"column{number}": list(cells) for number, cells in enumerate(zip(*rows, strict=True), 1)}
        return Content(replace(make_table(name, columns), has_header=False))
    return Content(from_records(name, {}, [_record(row) for row in rows], "row"))


def _record(row: dict) -> dict:
    """APOC's nodes and relationships become the rows of its CSV, and a query's node `n` gives `n.name`."""
    if _is_node(row):
        labels = ":".join(["", *row.get("labels", [])])
        return row.get("properties", {}) | {"_id": row["id"], "_labels": labels, "_start": None, "_end": None}
    if _is_relationship(row):
        ends = {
            "_id": None,
            "_start": row["start"]["id"],
            "_end": row["end"]["id"],
            "_type": row.get("label"),
        }
        return row.get("properties", {}) | ends
    record: dict = {}
    for key, value in row.items():
        if isinstance(value, dict) and isinstance(value.get("properties"), dict):
            record |= {f"{key}.{own}": each for own, each in value["properties"].items()}
        else:
            record[key] = value
    return record
