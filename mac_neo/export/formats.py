"""Writes an answer to an open text file as JSON, CSV, GraphML or GeoJSON."""

import csv
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TextIO
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.errors import InputError
from mac_neo.export.spreadsheet import as_text
from mac_neo.export.tables import Table, records

Points = Mapping[str, tuple[float, float]]

_GRAPHML_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_json(file: TextIO, answer: Answer, limit: int) -> None:
    """`answer.to_dict(limit)`, a partition at a time: all their members together may not fit in memory."""
    rest = replace(answer, partitions=[], unstored_partitions=answer.partition_count)
    rest.pick, rest.picked = answer.pick, answer.picked
    head = rest.to_dict(limit)
    names = head.pop("names")
    del head["partitions"]
    file.write(json.dumps(head).removesuffix("}") + ', "partitions": [')
    for number in range(len(answer.partitions))[: limit or None]:
        partition = answer.partitions[number].to_dict()
        names |= answer.names_of(partition["communities"][-1])
        file.write(("\n", ",\n")[number > 0] + json.dumps(partition))
    file.write(f'], "names": {json.dumps(names)}}}\n')


def write_csv(file: TextIO, users: Table) -> None:
    """The users, largest share first."""
    writer = csv.writer(file)
    writer.writerow(map(as_text, users))
    rows = list(zip(*users.values()))
    for place in np.argsort(-np.round(users["share"], 12), kind="stable"):
        writer.writerow(map(_csv_cell, rows[place]))


def _csv_cell(value: Any) -> str:
    return as_text(value) if isinstance(value, str) else "" if value is None else json.dumps(value)


def write_graphml(file: TextIO, users: Table, edges: np.ndarray) -> None:
    """The core as an undirected graph."""
    columns = {column: values for column, values in users.items() if column != "id"}
    keys = {column: f"d{number}" for number, column in enumerate(columns)}
    ids = list(map(_xml, users["id"]))
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    )
    for column, key in keys.items():
        kinds = (_GRAPHML_TYPES[type(value)] for value in columns[column] if value is not None)
        kind = next(
            kinds,
            {"query": "boolean", "proved": "boolean", "rank": "int", "role": "string"}.get(column, "double"),
        )
        file.write(f'<key id="{key}" for="node" attr.name={_xml(column)} attr.type="{kind}"/>\n')
    file.write('<graph edgedefault="undirected">\n')
    for user, row in zip(ids, records(columns)):
        data = "".join(f'<data key="{keys[name]}">{_data(value)}</data>' for name, value in row.items())
        file.write(f"<node id={user}>{data}</node>\n")
    file.writelines(f"<edge source={ids[a]} target={ids[b]}/>\n" for a, b in edges.tolist())
    file.write("</graph>\n</graphml>\n")


def write_geojson(file: TextIO, users: Table, edges: np.ndarray, points: Points) -> None:
    """A point for each user, a line for each friendship within rank 1. The unplaced have no geometry."""
    ids, ranks = users["id"], users["rank"]
    features = [
        _feature("Point", points.get(row["id"]), dict.fromkeys(users) | row) for row in records(users)
    ]
    for a, b in edges.tolist():
        if ranks[a] == ranks[b] == 1 and ids[a] in points and ids[b] in points:
            line = [points[ids[a]], points[ids[b]]]
            features.append(_feature("LineString", line, {"source": ids[a], "target": ids[b]}))
    file.write('{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n")


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> str:
    geometry = None if coordinates is None else {"type": kind, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})


def _data(value: Any) -> str:
    """A name is only shown, so one that XML cannot hold is no reason to refuse."""
    return escape(_NOT_XML.sub("\ufffd", value)) if isinstance(value, str) else json.dumps(value)


def _xml(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {text!r}. Export JSON or CSV instead.")
    return quoteattr(text)
