"""Turns an answer into the objects of pandas, NetworkX and py2neo, each of which is an optional extra."""

from importlib import import_module
from typing import Any

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.errors import InputError, MacNeoError
from mac_neo.export.tables import partition_table, records, user_table
from mac_neo.installing import install


def to_pandas(answer: Answer, table: str = "users", *, weights: Point | None = None) -> Any:
    """A DataFrame of the core's "users", largest share first, or of the "partitions".

    A user's `rank` is that of the smallest community that holds them, at `weights` or else in the largest
    partition or a team's pick.
    """
    pandas = _extra("pandas")
    if table == "partitions":
        return pandas.DataFrame(partition_table(answer)).set_index("partition")
    if table != "users":
        raise InputError(f"Unknown table {table!r}. Choose from users, partitions.")
    users = pandas.DataFrame(user_table(answer, weights)).astype({"rank": "Int64"}).set_index("id")
    return users.sort_values("share", ascending=False, kind="stable")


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
