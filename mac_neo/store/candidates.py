"""Cuts users down to a graph that holds their k-core, and reads their attributes."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mac_neo.roads.paths import locate
from mac_neo.store.survey import Survey, column

_BLOCK = 2_000
_SMALL = 20_000  # users: the friends of this many are read at once, and peeled in memory
_GOOD_PART = 1 / 3


class Candidates(NamedTuple):
    """A graph that holds a k-core, and few users beside."""

    nodes: np.ndarray  # in order
    ids: list[str]
    edges: np.ndarray  # positions
    lacking: int  # users who were left out for want of an attribute


def read_candidates(survey: Survey, users: np.ndarray, k: int, attributes: Sequence[str]) -> Candidates:
    """Peel in Cypher while there are many users and a round removes a good part of them."""
    rows = list(survey.in_blocks("core/candidates", users, k=k, attributes=list(attributes)))
    lacking = sum(row["lacking"] for row in rows)
    before, users = len(users), np.sort(column(rows, "nodes", np.int64))
    while _SMALL < len(users) < before * (1 - _GOOD_PART):
        before, users = (
            len(users),
            survey.nodes("core/peel", nodes=users.tolist(), k=k, block=_BLOCK, last=False),
        )
    rows = survey.rows("core/peel", nodes=users.tolist(), k=k, block=_BLOCK, last=True)

    nodes = column(rows, "nodes", np.int64)
    friends = [listed for row in rows for listed in row["friends"]]
    order = np.argsort(nodes)
    pairs = np.column_stack([nodes.repeat(list(map(len, friends))), np.fromiter(chain(*friends), np.int64)])
    edges = locate(nodes[order], pairs)
    ids = [user for row in rows for user in row["ids"]]
    return Candidates(nodes[order], [ids[place] for place in order], edges[edges[:, 1] >= 0], lacking)


def check_distinct(survey: Survey, ids: list[str]) -> None:
    """Refuse users who cannot be told apart."""
    if len(set(ids)) < len(ids):
        raise survey.dataset.shared_id(Counter(ids).most_common(1)[0][0])


def attribute_names(survey: Survey, users: np.ndarray) -> list[str]:
    """The numeric attributes that any of these users has."""
    keys = {key for row in survey.in_blocks("users/numeric_keys", users) for key in row["keys"]}
    return sorted(keys - {survey.dataset.names.user_id})


def read_attributes(survey: Survey, users: np.ndarray, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each attribute as numbers, NaN where a user has none or has something else."""
    values = [
        value if isinstance(value, int | float) else np.nan
        for row in survey.in_blocks("users/values", users if names else users[:0], names=list(names))
        for held in row["values"]
        for value in held
    ]
    return dict(zip(names, np.array(values, float).reshape(len(users), len(names)).T))
