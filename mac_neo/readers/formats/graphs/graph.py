"""A whole graph, from any format or from NetworkX, as a table of edges and a table of nodes."""

from dataclasses import replace
from typing import Any

import numpy as np

from mac_neo.errors import InputError
from mac_neo.readers.maps.projections import DEGREES, declared
from mac_neo.readers.tables.table import Content, from_records, text_array

Node = tuple[Any, dict]
Edge = tuple[Any, Any, dict]


def graph_content(
    name: str, nodes: list[Node], edges: list[Edge], crs: object, directed: bool | None
) -> Content:
    """OSMnx calls degrees x and y, and says so in `crs`. A node's own `id` is kept as `user_id`."""
    crs, ids = declared(crs), text_array(node[0] for node in nodes)
    node_table = replace(
        from_records(name, {"id": ids}, [node[1] for node in nodes], "node"), key="id", crs=crs
    )
    own = text_array(node[1].get("id") for node in nodes)
    if own.null_count < len(own) and not own.equals(ids):
        column = "user_id" if "user_id" not in node_table.columns else "node_id"
        node_table.columns[column], node_table.text_only = own, (column,)
    if crs == DEGREES and {"x", "y"} <= set(node_table.columns):
        node_table.columns |= {"lon": node_table.columns.pop("x"), "lat": node_table.columns.pop("y")}
    ends = {"source": text_array(edge[0] for edge in edges), "target": text_array(edge[1] for edge in edges)}
    table = from_records(name, ends, [edge[2] for edge in edges], "edge")
    return Content(replace(table, directed=directed, crs=crs), node_table)


def from_networkx(graph: Any, name: str) -> Content:
    """NetworkX's readers of GEXF and GraphML leave the attributes' defaults with the graph."""
    nodes = [(node, _with_position(values)) for node, values in graph.nodes(data=True)]
    if len({str(node) for node, _ in nodes}) < len(nodes):
        raise InputError(f"Two nodes of {name} have one name, like 1 and '1'. Relabel one.")
    edges = list(graph.edges(data=True))
    if defaults := graph.graph.get("node_default"):
        nodes = [(node, _filled(values, defaults)) for node, values in nodes]
    if defaults := graph.graph.get("edge_default"):
        edges = [(start, end, _filled(values, defaults)) for start, end, values in edges]
    return graph_content(name, nodes, edges, graph.graph.get("crs"), graph.is_directed())


def _filled(values: dict, defaults: dict) -> dict:
    return values if defaults.keys() <= values.keys() else values | defaults | values


def _with_position(values: dict) -> dict:
    """NetworkX's own generators keep a node's x and y in `pos`, and name a grid's nodes by tuples."""
    if isinstance(values.get("junction"), tuple):
        values = values | {"junction": str(values["junction"])}
    if isinstance(values.get("pos"), tuple | list | np.ndarray):
        return dict(zip("xy", values["pos"])) | {key: values[key] for key in values if key != "pos"}
    return values
