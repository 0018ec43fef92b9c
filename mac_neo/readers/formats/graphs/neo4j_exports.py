"""Tables as Neo4j's tools write them: neo4j-admin's typed headers, APOC's whole graphs, and query results."""

import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, as_texts, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import (
    TEXT,
    Content,
    Table,
    distinct_headings,
    from_records,
    make_table,
    mask,
)
from mac_neo.spelling import storing

_NUMBERS = dict.fromkeys(["int", "long", "short", "byte"], pa.int64()) | dict.fromkeys(
    ["float", "double"], pa.float64()
)
_UNNAMED = {"id": "id", "start_id": "source", "end_id": "target", "label": "labels", "type": "type"}
_NODE = r"^\(?(:[^:{]+)* ?\{.*\}\)?$"
_PROPERTY = re.compile(
    r"""[`"]?([^`",:{]+)[`"]?: ?("(?:[^"\\]|\\.)*"|\[.*?\]|(?:point\()?\{.*?\}\)?|[^,}]*),? ?"""
)
_ID_SPACE = re.compile(r"(?i):(start|end)_id\((.+)\)")
_LABELS = {"people": "user|person|people|member|customer|account", "roads": "junction|intersection|node|stop"}


def understand(table: Table, role: Role, reading: Reading) -> Content:
    """Any other table comes back as it is."""
    if not table.has_header:
        return Content(table)
    table = _typed(table, role, reading)
    own = [column.lower() if column.startswith("_") else column for column in table.columns]
    if {"_id", "_start", "_end"} <= set(own):
        return _whole_graph(table.renamed(own), role, reading)
    return Content(_query_result(table, role))


def _typed(table: Table, role: Role, reading: Reading) -> Table:
    """Headings such as `age:int`. One that merely ends in `:date` or `:type` proves nothing."""
    typed = {column: found for column in table.columns if (found := names.TYPED.fullmatch(column))}
    if not any(
        found["type"].lower() in (*_NUMBERS, "point", "start_id") or found["type"] == "ID"
        for found in typed.values()
    ):
        return table
    groups = _group_end(table, reading) if role.name == "friends" else {}
    headings, columns, key, text_only = [], [], None, []
    for column, values in table.columns.items():
        name, kind = column, ""
        if found := typed.get(column):
            kind = found["type"].lower()
            name = (
                _UNNAMED[kind]
                if kind in ("start_id", "end_id")
                else found["name"] or _UNNAMED.get(kind, kind)
            )
            if kind == "ignore" or (
                not found["name"] and kind in ("label", "type") and len(pc.unique(values)) == 1
            ):
                continue
            if (
                kind == "id"
                and not found["name"]
                and any(other.split(":")[0] == "id" for other in table.columns)
            ):
                name = "import_id"
            if found["list"] and values.type == TEXT:
                values = pc.split_pattern(values, ";")
            elif kind in _NUMBERS:
                with suppress(pa.ArrowInvalid):  # then it is read like any text, and the bad cell is named
                    values = make_table(table.name, {name: values.cast(_NUMBERS[kind])}).columns[name]
        key = name if kind == "id" and key is None else key
        if kind in ("string", "char"):
            text_only.append(name)
        headings.append(groups.get(column, name))
        columns.append(values)
    own = dict(zip(distinct_headings(headings, table.name, of_pairs=role.is_pairs), columns))
    return replace(table, columns=own, key=key, text_only=tuple(text_only))


def _group_end(table: Table, reading: Reading) -> dict[str, str]:
    """Ends in different ID spaces are different things, so one must be named as the groups."""
    ends = {column: found[2] for column in table.columns if (found := _ID_SPACE.search(column))}
    if len(set(ends.values())) < 2 or reading.friend_columns:
        return {}
    for given in as_texts(reading.friends_by):
        for column, space in ends.items():
            if given in (column, space) or names.plain(given) == names.plain(column):
                return {column: given}
    if reading.friends_by:
        return {}
    group = max(reversed(ends.values()), key=lambda space: not names.is_person(space))
    raise InputError(
        f"{table.name}: its ends are in different ID spaces, {quoted(*ends.values())}, so they are not two "
        f"users. To make friends of those who share one, give {storing('friends_by').set_to(group)}. If "
        f"both are users, give {storing('friend_columns').set_to('source,target')}."
    )


def _whole_graph(table: Table, role: Role, reading: Reading) -> Content:
    """APOC's rows are nodes and then relationships. Those of one label, and between them, are taken."""
    is_node = mask(table.columns["_start"].is_null())
    nodes, edges = (table.take(np.flatnonzero(rows)) for rows in (is_node, ~is_node))
    if "_labels" in table.columns and len(nodes) and len(pc.unique(nodes.texts("_labels"))) > 1:
        nodes, edges = _of_one_label(nodes, edges, role, reading)
    if role.is_pairs:
        reading.took(role.name, "ends", ["_start", "_end"])
    ends = {"source": edges.texts("_start"), "target": edges.texts("_end")}
    edges = _filled(edges.without("_id", "_labels", "_start", "_end"))
    if "_type" in edges.columns and len(pc.unique(edges.columns["_type"])) == 1:
        edges = edges.without("_type")
    nodes = replace(_filled(nodes.without("_labels", "_type")), key="_id")
    if "id" in nodes.columns and pc.count_distinct(nodes.texts("id")).as_py() == len(nodes):
        ends = {
            end: pc.coalesce(nodes.texts("id").take(pc.index_in(own, nodes.texts("_id"))), own)
            for end, own in ends.items()
        }
        nodes = replace(nodes.without("_id"), key="id")  # Neo4j's own ids mean nothing outside it
    # A property of relationships may be called like one of nodes: APOC then repeats the heading.
    others = {column.removesuffix(" 2"): values for column, values in edges.columns.items()}
    return Content(
        replace(edges, columns=ends | others | ends, directed=True, key=None), nodes if len(nodes) else None
    )


def _of_one_label(nodes: Table, edges: Table, role: Role, reading: Reading) -> tuple[Table, Table]:
    ids, own = nodes.texts("_id"), nodes.texts("_labels").fill_null("")
    starts, stops = (own.take(pc.index_in(edges.texts(end), ids)).fill_null("") for end in ("_start", "_end"))
    within: Counter[str] = Counter(
        {label: 0 for labels in pc.unique(own).to_pylist() for label in labels.split(":") if label}
    )
    for (start, stop), count in Counter(zip(starts.to_pylist(), stops.to_pylist())).items():
        within.update(dict.fromkeys(set(start.split(":")) & set(stop.split(":")) - {""}, count))
    usual = _LABELS["roads" if role.name in ("roads", "junctions") else "people"]
    label = max(
        sorted(within), key=lambda label: (bool(re.search(usual, label.lower())), within[label]), default=""
    )
    kept, from_kept, to_kept = (
        mask(pc.match_substring_regex(each, f"(^|:){re.escape(label)}(:|$)")) for each in (own, starts, stops)
    )
    if not kept.all():
        reading.count("nodes of other labels skipped", (~kept).sum())
        reading.count("relationships to other labels skipped", (~(from_kept & to_kept)).sum())
        reading.warn(
            f"{nodes.name}: took the nodes labelled {quoted(label)} for the {role.name}, and skipped the "
            "others. For ties through other nodes, use `mac-neo attach` on the graph itself."
        )
    return nodes.take(np.flatnonzero(kept)), edges.take(np.flatnonzero(from_kept & to_kept))


def _filled(table: Table) -> Table:
    return table.without(*(name for name, values in table.columns.items() if values.null_count == len(table)))


def _query_result(table: Table, role: Role) -> Table:
    """Browser keeps the quotes round strings, writes whole nodes as maps, and calls a column `n.age`."""
    columns, quoted_any = {}, False
    texts = (table.sample(column) for column, values in table.columns.items() if values.type == TEXT)
    has_bare_words = any(
        re.fullmatch(r"(?i)(?!(true|false|null|nan)$)[^\W\d]\w*", "".join(own[:1].to_pylist()))
        for own in texts
    )
    for column, values in table.columns.items():
        if values.type != TEXT:
            columns[column] = values
        elif _is_quoted(table, column, has_bare_words):
            bare = pc.replace_substring(pc.replace_substring_regex(values, '(?s)^"(.*)"$', r"\1"), '\\"', '"')
            columns[column] = pc.if_else(pc.is_in(values, pa.array(["null", '""'], TEXT)), None, bare)
            quoted_any = True
        elif len(table.columns) <= 1 + 2 * role.is_pairs and _holds_nodes(table, column):
            records = [_properties(cell or "") for cell in values.to_pylist()]
            columns |= {
                f"{column}.{key}": own
                for key, own in from_records(table.name, {}, records, "").columns.items()
            }
            quoted_any = True
        else:
            columns[column] = values
    table = replace(table, columns=columns)
    variable = re.match(r"[A-Za-z]\w*\." if quoted_any else r"[a-z]\d?\.(?=[^\W\d])", next(iter(columns), ""))
    if variable and not role.is_pairs:
        headings = [re.sub(f"(?i)^{re.escape(variable[0])}", "", column) for column in columns]
        return table.renamed(headings) if len(set(headings)) == len(headings) and all(headings) else table
    if role.name == "roads":  # as in `r.cost`
        bare = [re.sub(r"^[a-z]\w?\.", "", column) for column in columns]
        return table.renamed(
            [new if names.is_cost(new) and bare.count(new) == 1 else old for old, new in zip(columns, bare)]
        )
    return table


def _is_quoted(table: Table, column: str, has_bare_words: bool) -> bool:
    """Quotes are Browser's if the column is named like a query's, or if no text in the table lacks them."""
    if re.match(r"[A-Za-z]\w*\.\w", column):
        sample = table.sample(column)
        return bool(pc.match_substring_regex(sample, '(?s)^".*"$|^null$').true_count > len(sample) / 2)
    is_hstore = pc.match_substring(table.sample(column), '"=>"').true_count
    return not has_bare_words and not is_hstore and _all_match(table, column, '(?s)^".*"$')


def _holds_nodes(table: Table, column: str) -> bool:
    is_shape = pc.match_substring_regex(table.sample(column), r"^\{.*coordinates\W+\[").true_count
    return not is_shape and _all_match(table, column, _NODE)


def _all_match(table: Table, column: str, pattern: str) -> bool:
    if not pc.match_substring_regex(table.sample(column), pattern).true_count:
        return False
    return not pc.match_substring_regex(table.columns[column], f"{pattern}|^null$").false_count


def _properties(cell: str) -> dict:
    """Of a node written as JSON, or as `(:Person {name: "Ada"})`."""
    with suppress(ValueError, RecursionError):
        node = json.loads(cell) or {}
        return node["properties"] if isinstance(node.get("properties"), dict) else node
    found = {}
    for key, value in _PROPERTY.findall(cell.partition("{")[2]):
        try:
            found[key.strip()] = json.loads(value)
        except (ValueError, RecursionError):
            found[key.strip()] = value
    return found
