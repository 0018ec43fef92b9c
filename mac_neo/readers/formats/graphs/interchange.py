"""GEXF, GML and Pajek, through NetworkX."""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import takewhile
from typing import Any

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.readers.formats.graphs.graph import from_networkx
from mac_neo.readers.reading import cause, optional
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Content

_DRAWING = ("viz", "graphics", "LabelGraphics", "shape", "id", "networkx_key")
_PAJEK_WORD = re.compile(r'"[^"]*"|\S+')
_PAJEK_VALUES = ("*partition", "*vector")
_PAJEK_PARTS = ("*network", *_PAJEK_VALUES, "*permutation", "*cluster", "*hierarchy")


class _SeveralNetworksError(Exception):
    pass


def read(text: bytes, kind: str, name: str, role: Role) -> Content:
    """Nodes go by their labels where the format only numbers them."""
    if (nx := optional("networkx")) is None:
        raise InputError(f"{name} is a {kind} file, which NetworkX reads. {install('networkx')}")
    try:
        graph = {"GEXF": _gexf, "GML": _gml, "Pajek": _pajek}[kind](text, nx)
    except _SeveralNetworksError:
        raise InputError(
            f"{name} holds several networks, with different vertices. Save the one you want as a .net file."
        ) from None
    except Exception as error:  # NetworkX lets through whatever its parsers raise
        raise InputError(f"{name} cannot be read as {kind} ({cause(error)}). Export it as GraphML.") from None
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label not in (None, "")}
    if kind != "GEXF" and len(set(labels.values())) == len(graph):
        graph = nx.relabel_nodes(graph, labels)
    layout = ("x", "y") if kind == "Pajek" and role.name != "roads" else ()
    for node, values in graph.nodes(data=True):
        if (label := values.pop("label", None)) is not None and str(label) != str(node):
            values.setdefault("name", label)
    defaults = [(graph.graph.get(key, {}),) for key in ("node_default", "edge_default")]
    for *_, values in (*graph.nodes(data=True), *graph.edges(data=True), *defaults):
        for key in (*_DRAWING, *layout):
            values.pop(key, None)
    return from_networkx(graph, name)


def _gexf(text: bytes, nx: Any) -> Any:
    """The versions differ in nothing that is read here, and NetworkX knows only some of their names."""
    text = re.sub(rb"""\sxmlns=["'][^"']*["']""", b"", text, count=1)
    text = re.sub(rb"<default\s*(/>|>\s*</default>)", b"", text)  # NetworkX would make it the word None
    graph = nx.read_gexf(BytesIO(text.replace(b"<gexf", b'<gexf xmlns="http://www.gexf.net/1.2draft"', 1)))
    if any(weight is not None for *_, weight in graph.edges(data="weight")):
        graph.graph["edge_default"].setdefault("weight", 1.0)  # the format's own default
    return graph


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
    """A project's partitions and vectors list a value for each vertex, and become attributes."""
    parts = list(_pajek_parts(text))
    networks = [lines for kind, _, lines in parts if kind == "*network" and lines]
    if len(networks) > 1 and len({tuple(_pajek_labels(lines)) for lines in networks} - {()}) > 1:
        raise _SeveralNetworksError
    lines = [line for network in networks for line in network]
    graph = _pajek_network(lines, nx)
    size = next((line.split()[1:2] for line in lines if line.lower().startswith("*vertices")), None)
    for kind, title, own in parts:
        if kind in _PAJEK_VALUES:
            values = [value for line in own if not line.startswith("*") for value in line.split()]
            if size == [str(len(values))]:  # otherwise they are of another network
                attribute = re.sub(r"(?i)^.*[\\/]|\.(clu|vec)\b.*", "", title).strip('" ') or kind[1:]
                for number, value in enumerate(values, 1):
                    graph.add_node(str(number))
                    graph.nodes[str(number)].setdefault(attribute, float(value))
    return graph


def _pajek_parts(text: bytes) -> Iterator[tuple[str, str, list[str]]]:
    """The kind, title and lines of each. A .net file is one network, which needs no heading."""
    kind, title = "*network", ""
    lines: list[str] = []
    for line in filter(None, map(str.strip, re.sub(r"(?m)^\s*%.*", "", text.decode()).split("\n"))):
        if line.startswith("*") and (heading := line.split(maxsplit=1))[0].lower() in _PAJEK_PARTS:
            yield kind, title, lines
            kind, title, lines = heading[0].lower(), "".join(heading[1:]), []
        elif kind in _PAJEK_VALUES and line.lower().startswith(("*arcs", "*edges")):  # the network goes on
            yield kind, title, lines
            kind, title, lines = "*network", "", [line]
        else:
            lines.append(line)
    yield kind, title, lines


def _pajek_labels(network: list[str]) -> list[str]:
    """The number of vertices and their labels, if the network starts with them."""
    if not network[0].lower().startswith("*vertices"):
        return []
    vertices = takewhile(lambda line: not line.startswith("*"), network[1:])
    return ["".join(_PAJEK_WORD.findall(line)[1:2]).strip('"') for line in (network[0], *vertices)]


def _pajek_network(lines: list[str], nx: Any) -> Any:
    """NetworkX takes one section of pairs, and merges nodes with one label: it gets numbers and arcs."""
    vertices, arcs, labels, section = {}, [], {}, ""
    for line in lines:
        first, *rest = _PAJEK_WORD.findall(line)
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
