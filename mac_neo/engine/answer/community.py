"""A community as a read-only set of ids that lists its members only when asked."""

from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from typing import Any

import numpy as np

from mac_neo.engine.graph import Graph, position_of


class Community(Set[str]):
    """The ids of a community's members. It compares and combines like a frozenset."""

    proved = True  # False for a group that is only the best found before time ran out

    def __init__(self, graph: Graph, ranks: np.ndarray, rank: int) -> None:
        self._graph, self._ranks, self._rank = graph, ranks, rank

    @cached_property
    def positions(self) -> np.ndarray:
        """The members' positions in the answer's graph, ascending."""
        return np.flatnonzero((self._ranks >= 0) & (self._ranks <= self._rank))

    def __contains__(self, user: object) -> bool:
        position = position_of(self._graph).get(user) if isinstance(user, str) else None
        return position is not None and bool(0 <= self._ranks[position] <= self._rank)

    def __iter__(self) -> Iterator[str]:
        return map(self._graph.ids.__getitem__, self.positions.tolist())

    def __len__(self) -> int:
        return len(self.positions)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        shown = ", ".join(repr(self._graph.ids[position]) for position in self.positions[:12])
        return "{" + shown + (f", … {len(self):,} in all" if len(self) > 12 else "") + "}"

    @classmethod
    def _from_iterable(cls, users: Iterable[Any]) -> frozenset[Any]:
        return frozenset(users)


def chain_of(graph: Graph, ranks: np.ndarray) -> list[Community]:
    """The communities of a peel, rank 1 first."""
    return [Community(graph, ranks, rank) for rank in range(ranks.max() + 1)]


def group_of(graph: Graph, members: np.ndarray, *, proved: bool = True) -> Community:
    group = Community(graph, group_ranks(graph, members), 0)
    group.proved = proved
    return group


def group_ranks(graph: Graph, members: np.ndarray) -> np.ndarray:
    ranks = np.full(len(graph), -1, np.int32)
    ranks[members] = 0
    return ranks
