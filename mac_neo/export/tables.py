"""An answer as tables: what every export but JSON is made from."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mac_neo.engine.answer.answer import Answer, Point

Table = dict[str, list[Any]]  # columns by name, with None where there is no value

_OWN_COLUMNS = ("id", "query", "share", "estimated_share", "rank", "partition", "cells", "sizes")


def user_table(answer: Answer, weights: Point | None = None) -> Table:
    """A row for each user of the core, in its order.

    `rank` is that of the smallest community that holds the user, at `weights` or in the leading partition.
    """
    graph, names = answer.graph, answer.question.attributes
    largest = answer.leading.communities if answer.leading else []
    chain = largest if weights is None else answer.at(weights)
    ranks = np.full(len(graph), None)
    for rank, community in reversed(list(enumerate(chain, 1))):
        ranks[community.positions] = rank
    table: Table = {
        "id": list(graph.ids),
        "query": [user in answer.question.query for user in graph.ids],
        "share": answer.user_shares.tolist(),
    }
    if answer.user_estimates is not None:
        table["estimated_share"] = answer.user_estimates.tolist()
    table["rank"] = ranks.tolist()
    for column, name in zip(_columns(answer), names):
        table[column] = graph.attributes[name].tolist() if len(graph) else []
    if "proved" in answer.problem.detail_names:
        table["proved"] = [rank and chain[0].proved for rank in table["rank"]]
    if answer.question.role:
        filling = answer.problem.roles(chain[0].positions) if chain else []
        table["role"] = list(map(dict(zip(filling, answer.question.role)).get, graph.ids))
    if answer.names:
        table["name"] = list(map(answer.names.get, graph.ids))
    return table


def member_table(answer: Answer, weights: Point | None = None) -> Table:
    """A row for each member of the leading answer, or of the best at `weights`, with their score there."""
    leading, graph = answer.picked or answer.foremost, answer.graph
    chain = answer.at(weights) if weights is not None else leading.communities if leading else []
    members = chain[0].positions if chain else np.empty(0, int)
    scores = np.empty(0)
    if chain:
        point = answer.weight_vector(weights) if weights is not None else leading and leading.weights
        scores = answer.values[members] @ np.asarray(point)
    order = np.argsort(-scores, kind="stable")
    ids = [graph.ids[member] for member in members[order]]
    roles = dict(zip(answer.problem.roles(members), answer.question.role)) if chain else {}
    table: Table = {
        "id": ids,
        "name": list(map(answer.names.get, ids)),
        "query": [user in answer.question.query for user in ids],
        "score": scores[order].tolist(),
        "role": list(map(roles.get, ids)),
        "share": answer.user_shares[members[order]].tolist(),
    }
    for column, name in zip(_columns(answer, (*table, "question")), answer.question.attributes):
        table[column] = graph.attributes[name][members[order]].tolist() if chain else []
    return table


def partition_table(answer: Answer) -> Table:
    """A row for each partition, largest first: its share, a point inside it, and its communities' sizes."""
    columns = ["partition", "share", *_columns(answer), "cells", "sizes", *answer.problem.detail_names]
    rows = [
        [
            number,
            one.share,
            *one.weights,
            len(one.cells),
            list(map(len, one.communities)),
            *answer.problem.details(one).values(),
        ]
        for number, one in answer.numbered()
    ]
    table = {column: [row[place] for row in rows] for place, column in enumerate(columns)}
    if answer.problem.leads_with_pick:
        table["pick"] = [number == answer.pick for number in table["partition"]]
    return table


def records(table: Table) -> Iterator[dict[str, Any]]:
    """The rows by column name, without the values that are missing."""
    for row in zip(*table.values()):
        yield {column: value for column, value in zip(table, row) if value is not None}


def _columns(answer: Answer, taken: tuple[str, ...] = ()) -> list[str]:
    """An attribute that is called like a column of ours gets an underscore."""
    attributes = answer.question.attributes
    own = [*taken, *_OWN_COLUMNS, *answer.problem.detail_names, *(["name"] if answer.names else [])]
    own += ["role", "pick"] if answer.problem.leads_with_pick else []
    columns: list[str] = []
    for name in attributes:
        column = name
        while column in (*own, *columns) or (column != name and column in attributes):
            column += "_"
        columns.append(column)
    return columns
