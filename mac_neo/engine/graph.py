"""A social graph in memory."""

from collections import Counter
from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mac_neo.engine.properties import property_column
from mac_neo.errors import InputError, NotFoundError


class Adjacency(NamedTuple):
    """User v's friends are friends[offsets[v]:offsets[v + 1]], in ascending order."""

    offsets: np.ndarray
    friends: np.ndarray


class Graph:
    """Users, their friendships, their numeric attributes and their other properties.

    `edges` holds pairs of positions in `ids`; direction, repeats and loops are dropped. An attribute has
    one number a user, with NaN or None where it is missing. A property, which tests can read as they do
    attributes, may also be text, a truth value, a date or a list. The inputs are copied.

    >>> Graph(["ann", "bob"], [(0, 1), (1, 0)], {"rating": [4.5, 3.0]})
    Graph(2 users, 1 friendships, attributes ['rating'])
    """

    _latest_part: "tuple[np.ndarray, Graph] | None" = None

    def __init__(
        self,
        ids: Iterable[str],
        edges: ArrayLike,
        attributes: Mapping[str, ArrayLike] | None = None,
        properties: Mapping[str, Iterable[Any]] | None = None,
    ) -> None:
        self.ids: list[str] = [str(user) for user in ids]
        if len(self._positions) < len(self.ids):
            repeated = Counter(self.ids).most_common(1)[0][0]
            raise InputError(f"The id {repeated!r} is given twice. Give each user one id of their own.")
        self.edges: np.ndarray = _simple_edges(edges, len(self.ids))
        self.attributes: dict[str, np.ndarray] = {
            name: _column(name, values, len(self.ids)) for name, values in (attributes or {}).items()
        }
        self.properties: dict[str, np.ndarray] = {
            name: property_column(name, values, len(self.ids)) for name, values in (properties or {}).items()
        }

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Graph({len(self)} users, {len(self.edges)} friendships, attributes {list(self.attributes)})"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return dict(zip(self.ids, range(len(self.ids))))

    @cached_property
    def _id_order(self) -> np.ndarray:
        order = np.empty(len(self), np.int32)
        order[sorted(range(len(self)), key=self.ids.__getitem__)] = np.arange(len(self))
        return order

    @cached_property
    def _adjacency(self) -> Adjacency:
        arcs = self.edges.astype(np.int64)
        keys = np.sort(np.concatenate([arcs[:, 0] << 32 | arcs[:, 1], arcs[:, 1] << 32 | arcs[:, 0]]))
        offsets = np.searchsorted(keys, np.arange(len(self) + 1, dtype=np.int64) << 32)
        return Adjacency(offsets.astype(np.uint32), (keys & 0xFFFFFFFF).astype(np.uint32))


def adjacency(graph: Graph) -> Adjacency:
    """The graph's friendships in the form that kernels read. Unsigned positions spare them a sign check."""
    return graph._adjacency


def adjacency_among(graph: Graph, kept: np.ndarray) -> Adjacency:
    """With only the marked users as anybody's friends. Unlike a subgraph, it needs no sorting."""
    offsets, friends = adjacency(graph)
    stays = kept[friends]
    return Adjacency(np.append(0, stays.cumsum())[offsets].astype(np.uint32), friends[stays])


def columns_of(graph: Graph) -> dict[str, np.ndarray]:
    """All that is known of the users, by name. An attribute is only a property's numbers, so that wins."""
    return graph.attributes | graph.properties


def id_order(graph: Graph) -> np.ndarray:
    """Each user's place when the ids are sorted as text."""
    return graph._id_order


def position_of(graph: Graph) -> Mapping[str, int]:
    """Each id's position."""
    return graph._positions


def positions(graph: Graph, users: Iterable[str]) -> np.ndarray:
    """The positions of users, who must all be in the graph."""
    try:
        return np.array([graph._positions[user] for user in users], dtype=np.uint32)
    except KeyError as missing:
        raise NotFoundError(f"There is no user {missing.args[0]!r} in the graph. Check the id.") from None


def subgraph(graph: Graph, kept: np.ndarray) -> Graph:
    """The graph induced by the users marked in `kept`, in the same order.

    Questions about one graph mostly share their core, so what is worked out about the latest is kept.
    """
    if kept.all():
        return graph
    latest = graph._latest_part
    part = copy(latest[1]) if latest and np.array_equal(latest[0], kept) else _induced(graph, kept)
    part.attributes = {name: values[kept] for name, values in graph.attributes.items()}
    part.properties = {name: values[kept] for name, values in graph.properties.items()}
    part._latest_part = None
    graph._latest_part = kept.copy(), part
    return part


def _induced(graph: Graph, kept: np.ndarray) -> Graph:
    part = Graph.__new__(Graph)  # the checks of __init__ hold already
    part.ids = list(compress(graph.ids, kept.tolist()))
    renumbered = np.cumsum(kept) - 1
    part.edges = renumbered[graph.edges[kept[graph.edges[:, 0]] & kept[graph.edges[:, 1]]]]
    return part


def _simple_edges(edges: ArrayLike, users: int) -> np.ndarray:
    remedy = "Give edges as an (m, 2) array of whole-number positions in ids."
    try:
        pairs = np.asarray(edges)
    except ValueError:
        raise InputError(f"The edges differ in length. {remedy}") from None
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iuf" or (pairs != pairs // 1).any():
        raise InputError(f"The edges have shape {pairs.shape} and type {pairs.dtype}. {remedy}")
    if pairs.min() < 0 or pairs.max() >= users:
        raise InputError(f"The edges run from {pairs.min()} to {pairs.max()}, with {users} ids. {remedy}")
    first, second = pairs.astype(np.int64).T
    keys = np.sort((np.minimum(first, second) << 32 | np.maximum(first, second))[first != second])
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def _column(name: str, values: ArrayLike, users: int) -> np.ndarray:
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The attribute {name!r} is not numeric. Give numbers, or NaN where missing."
        ) from None
    if column.shape != (users,):
        raise InputError(
            f"The attribute {name!r} has shape {column.shape}. Give one value for each of {users} ids."
        )
    if np.isinf(column).any():
        raise InputError(f"The attribute {name!r} holds an infinite value. Use NaN where a value is missing.")
    return column
