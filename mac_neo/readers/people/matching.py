"""Reads the friendships, and finds how they refer to the users."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.formats import detect
from mac_neo.readers.people import friends, id_column
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids
from mac_neo.readers.tables.ends import end_columns
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Content, Table
from mac_neo.spelling import storing


@dataclass
class People:
    """A table of friendships and, if there is one, a table of users."""

    pairs: Table
    end_columns: tuple[str, str]
    alone: pa.Array  # users whom the file of friendships names without a friend
    users: Table | None
    id_column: str


def read_people(source: Any, users: Table | None, reading: Reading) -> People:
    """A whole graph brings its own users, unless there is a file of them."""
    column = "" if users is None else id_column.by_name(users, reading)
    known = ids.NO_IDS if users is None else users.texts(column).drop_null()
    content = detect.read(source, role := Role("friends", known), reading)
    spread = friends.spread_lists(content, known, reading)
    content = spread or content
    if content.nodes is not None and content.nodes.key:
        content = _relabel(content, _node_column(content.nodes, None if users is None else known, reading))
    table = content.table
    columns = ("source", "target") if spread else end_columns(table, role, reading)
    if unused := [other for other in table.columns if other not in columns]:
        reading.took("friends", "unused", unused)
        reading.warn(f"{table.name}: every row is a friendship, whatever is in {quoted(*unused)}.")

    if users is not None:
        named = pa.concat_arrays([table.texts(end) for end in columns]).drop_null()
        column = id_column.by_evidence(users, column, friends.real_ids(named), columns, reading)
        if users.name == table.name:
            users = users.without(*reading.columns.get("friends", {}).get("their friends", ()))
    elif content.nodes is not None:
        users, column = content.nodes, content.nodes.key or "id"
    else:
        for name in ("id_column", "name_column", "list_column"):
            if getattr(reading, name) not in (None, [], ()):
                raise InputError(
                    f"{storing(name)} names a column of the users file. Give {storing('users')} too."
                )
    table, alone = friends.without_gaps(
        table, columns, known if users is None else users.texts(column), reading
    )
    return People(table, columns, alone, users, column)


def _node_column(nodes: Table, user_ids: pa.Array | None, reading: Reading) -> str:
    """What a graph's nodes go by: the flagged column, or that which a file of users refers to."""
    key = str(nodes.key)
    if user_ids is None:
        if reading.id_column == key == "id" and "user_id" in nodes.text_only:
            return "user_id"  # the nodes' own attribute `id`
        return key if reading.id_column is None else nodes.named(reading.id_column, storing("id_column"))
    if ids.share_known(nodes.texts(key), user_ids) >= 0.5:
        return key
    distinct = [
        column for column in nodes.columns if pc.count_distinct(nodes.texts(column)).as_py() == len(nodes)
    ]
    column = next((own for own in distinct if ids.share_known(nodes.texts(own), user_ids) >= 0.9), key)
    if column != key:
        reading.warn(f"{nodes.name}: its nodes go by {quoted(column)}, since that holds the users' ids.")
    return column


def _relabel(content: Content, column: str) -> Content:
    """A graph whose nodes go by another of their columns."""
    table, nodes = content.table, content.nodes
    assert nodes is not None and nodes.key is not None
    if column == nodes.key:
        return content
    old, new = nodes.ids(nodes.key), nodes.ids(column)
    if len(pc.unique(new)) < len(new):
        row = (ids.positions(new, new) != np.arange(len(new))).argmax()
        raise InputError(
            f"{nodes.where(row)}: two users have the {quoted(column)} {quoted(new[row].as_py())}. "
            f"Give {storing('id_column')} a column that tells them apart."
        )
    ends = {end: table.texts(end) for end in ("source", "target")}
    ends = {end: pc.coalesce(new.take(pc.index_in(own, old)), own) for end, own in ends.items()}
    return Content(
        replace(table, columns=table.columns | ends), replace(nodes.without(nodes.key), key=column)
    )
