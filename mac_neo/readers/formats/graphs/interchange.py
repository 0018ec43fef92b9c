"""GEXF, GML and Pajek, through NetworkX."""

import re
from io import BytesIO
from typing import Any

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.readers.formats.graphs.graph import from_networkx
from mac_neo.readers.reading import cause, optional
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Content

_DRAWING = ("viz", "graphics", "LabelGraphics", "shape", "id", "networkx_key")


def read(text: bytes, kind: str, name: str, role: Role) -> Content:
    """Nodes go by their labels where the format only numbers them."""
    if (nx := optional("networkx")) is None:
        raise InputError(f"{name} is a {kind} file, which NetworkX reads. {install('networkx')}")
    try:
        graph = {"GEXF": _gexf, "GML": _gml, "Pajek": _pajek}[kind](text, nx)
    except Exception as error:  # NetworkX lets through whatever its parsers raise
        raise InputError(f"{name} cannot be read as {kind} ({cause(error)}). Export it as GraphML.") from None
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label not in (None, "")}
    if kind != "GEXF" and len(set(labels.values())) == len(graph):
        graph = nx.relabel_nodes(graph, labels)
    layout = ("x", "y") if kind == "Pajek" and role.name != "roads" else ()
    for node, values in graph.nodes(data=True):
        if (label := values.pop("label", None)) is not None and str(label) != str(node):
            values.setdefault("name", label)
    for *_, values in (*graph.nodes(data=True), *graph.edges(data=True)):
        for key in (*_DRAWING, *layout):
            values.pop(key, None)
    return from_networkx(graph, name)


def _gexf(text: bytes, nx: Any) -> Any:
    """The versions differ in nothing that is read here, and NetworkX knows only some of their names."""
    text = re.sub(rb"""\sxmlns=["'][^"']*["']""", b"", text, count=1)
    return nx.read_gexf(BytesIO(text.replace(b"<gexf", b'<gexf xmlns="http://www.gexf.net/1.2draft"', 1)))


def _gml(text: bytes, nx: Any) -> Any:
    """NetworkX refuses a repeated edge unless the file declares them, which few do."""
    if not re.search(rb"\bmultigraph\s+1", text):
        text = re.sub(
            rb"(?m)(^|\s)graph\s*\[",
            rb"\g<0> multigraph 1 ",
            re.sub(rb"\bmultigraph\s+0", b"", text),
            count=1,
        )
    return nx.parse_gml(text.decode(), label=None)


def _pajek(text: bytes, nx: Any) -> Any:
    """NetworkX takes one section of pairs, and merges nodes with one label: it gets numbers and arcs."""
    vertices, arcs, labels, section = {}, [], {}, ""
    for line in filter(None, map(str.strip, re.sub(r"(?m)^\s*%.*", "", text.decode()).split("\n"))):
        first, *rest = re.findall(r'"[^"]*"|\S+', line)
        if first.startswith("*"):
            section = first.lower()
            if section == "*matrix":
                raise ValueError("it holds a matrix")
        elif section == "*vertices":
            vertices[first] = " ".join([first, first, *rest[1:3], "box"] if len(rest) > 2 else [first, first])
            labels[first] = rest[0].strip('"') if rest else first
        elif section.startswith(("*arcs", "*edges")):
            pairs = [[first, other] for other in rest] if section.endswith("list") else [[first, *rest[:2]]]
            arcs += [(pair, section.startswith("*edges")) for pair in pairs]
    directed = not all(both for _, both in arcs)
    rows = [" ".join(pair) for pair, _ in arcs]
    rows += [" ".join([pair[1], pair[0], *pair[2:]]) for pair, both in arcs if both and directed]
    graph = nx.parse_pajek(
        [f"*vertices {len(vertices)}", *vertices.values(), "*arcs" if directed else "*edges", *rows]
    )
    nx.set_node_attributes(graph, labels, "label")
    return graph
