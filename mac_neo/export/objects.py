"""Turns an answer into the objects of pandas, NetworkX and py2neo, each of which is an optional extra."""

import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.errors import InputError, MacNeoError
from mac_neo.export.tables import member_table, partition_table, records, user_table
from mac_neo.installing import install


def to_pandas(
    answer: Answer | Sequence[Answer | MacNeoError],
    table: str = "users",
    *,
    weights: Point | None = None,
    id_type: object = str,
) -> Any:
    """A DataFrame of the core's "users", largest share first, of the "members", or of the "partitions".

    A user's `rank` is that of the smallest community that holds them, at `weights` or else in the largest
    partition or a team's pick. The members are those of the pick, or else of the largest partition, or of the
    best answer at `weights`. Ids are text, unless `id_type` is another type, such as `int` or a column's
    dtype. The answers of `Database.batch` give one frame, whose index starts with the question's position.
    """
    pandas = _extra("pandas")
    if table not in ("users", "members", "partitions"):
        raise InputError(f"Unknown table {table!r}. Choose from users, members, partitions.")
    if isinstance(answer, Sequence):
        found = {number: each for number, each in enumerate(answer) if not isinstance(each, MacNeoError)}
        if failed := [number for number in range(len(answer)) if number not in found]:
            warnings.warn(
                f"{len(failed):,} questions failed, and have no rows. Number {failed[0]}: "
                f"{answer[failed[0]]}",
                stacklevel=2,
            )
        frames = {
            number: to_pandas(each, table, weights=weights, id_type=id_type) for number, each in found.items()
        }
        filled = {number: frame for number, frame in frames.items() if len(frame)} or frames
        if not filled:
            names = ["question", "partition" if table == "partitions" else "id"]
            return pandas.DataFrame(index=pandas.MultiIndex.from_tuples([], names=names))
        return pandas.concat(filled, names=["question"])
    if table == "partitions":
        return pandas.DataFrame(partition_table(answer)).set_index("partition")
    if table == "members":
        frame = pandas.DataFrame(member_table(answer, weights))
    else:
        frame = pandas.DataFrame(user_table(answer, weights)).astype({"rank": "Int64"})
        frame = frame.sort_values("share", ascending=False, kind="stable")
    return frame.assign(id=frame["id"] if id_type is str else _typed(frame["id"], id_type)).set_index("id")


def _typed(ids: Any, id_type: object) -> Any:
    """`007` is not the number 7: two users could become one."""
    try:
        typed = ids.astype(id_type)
        changed = ids[
            typed.astype(str).str.removesuffix(".0") != ids.astype(str).str.removesuffix(".0")
        ].tolist()
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f"The ids cannot all be given as {id_type!r} ({error}). Leave out id_type."
        ) from None
    if changed:
        raise InputError(f"The id {changed[0]!r} would change as {id_type!r}. Leave out id_type.")
    return typed


def to_networkx(answer: Answer, *, weights: Point | None = None) -> Any:
    """The core as a networkx.Graph, whose nodes have the columns of `to_pandas`."""
    graph, ids = _extra("networkx").Graph(), answer.graph.ids
    graph.add_nodes_from((row.pop("id"), row) for row in records(user_table(answer, weights)))
    graph.add_edges_from((ids[a], ids[b]) for a, b in answer.graph.edges.tolist())
    return graph


def to_py2neo(
    answer: Answer,
    *,
    weights: Point | None = None,
    label: str = "Member",
    id_property: str = "id",
    friend_type: str = "FRIEND",
) -> Any:
    """The core as a py2neo.Subgraph of new, unbound nodes, which have the columns of `to_pandas`."""
    py2neo = _extra("py2neo")
    if not len(answer.graph):
        raise InputError(f"A py2neo Subgraph cannot be empty, and this answer is. {answer.reason}")
    nodes = []
    for row in records(user_table(answer, weights)):
        nodes.append(py2neo.Node(label))
        user = row.pop("id")
        nodes[-1].update(row | {id_property: user})
    friendships = [
        py2neo.Relationship(nodes[a], friend_type, nodes[b]) for a, b in answer.graph.edges.tolist()
    ]
    return py2neo.Subgraph(nodes, friendships)


def _extra(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise MacNeoError(f"{name} is not installed. {install(name)}") from None
