"""An answer as tables: what every export but JSON is made from."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer, Point

Table = dict[str, list[Any]]  # columns by name, with None where there is no value

_OWN_COLUMNS = ("id", "query", "share", "estimated_share", "rank", "partition", "cells", "sizes")


def user_table(answer: Answer, weights: Point | None = None) -> Table:
    """A row for each user of the core, in its order.

    `rank` is that of the smallest community that holds the user, at `weights` or in the largest partition.
    """
    graph, names = answer.graph, answer.question.attributes
    largest = [community for partition in answer.partitions[:1] for community in partition.communities]
    ranks = np.full(len(graph), None)
    for rank, community in reversed(list(enumerate(largest if weights is None else answer.at(weights), 1))):
        ranks[community.positions] = rank
    table: Table = {
        "id": list(graph.ids),
        "query": [user in answer.question.query for user in graph.ids],
        "share": answer.user_shares.tolist(),
    }
    if answer.user_estimates is not None:
        table["estimated_share"] = answer.user_estimates.tolist()
    table["rank"] = ranks.tolist()
    for column, name in zip(_columns(names), names):
        table[column] = graph.attributes[name].tolist() if len(graph) else []
    return table


def partition_table(answer: Answer) -> Table:
    """A row for each partition, largest first: its share, a point inside it, and its communities' sizes."""
    columns = ["partition", "share", *_columns(answer.question.attributes), "cells", "sizes"]
    rows = [
        [number, one.share, *one.weights, len(one.cells), list(map(len, one.communities))]
        for number, one in enumerate(answer.partitions, 1)
    ]
    return {column: [row[place] for row in rows] for place, column in enumerate(columns)}


def records(table: Table) -> Iterator[dict[str, Any]]:
    """The rows by column name, without the values that are missing."""
    for row in zip(*table.values()):
        yield {column: value for column, value in zip(table, row) if value is not None}


def _columns(attributes: list[str]) -> list[str]:
    """An attribute that is called like a column of ours gets an underscore."""
    columns: list[str] = []
    for name in attributes:
        column = name
        while column in (*_OWN_COLUMNS, *columns) or (column != name and column in attributes):
            column += "_"
        columns.append(column)
    return columns
