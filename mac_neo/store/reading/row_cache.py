"""Rows that a warm process has read about nodes, so that it reads only those of nodes that are new to it."""

from collections.abc import Callable

import numpy as np

from mac_neo.roads.paths import locate

_MOST_ROWS = 2_000_000

Columns = list[np.ndarray]  # the first holds the node that each row is about


class RowCache:
    """Any number of rows a node. Threads may share it: what it holds is replaced whole, never changed."""

    def __init__(self) -> None:
        self._held: tuple[np.ndarray, Columns] = np.empty(0, np.int64), []

    def rows(self, nodes: np.ndarray, read: Callable[[np.ndarray], Columns]) -> Columns:
        """The rows about these distinct nodes, in their order. `read` is asked for those not seen before."""
        known, columns = self._held
        if columns and len(known) + len(columns[0]) > _MOST_ROWS:
            known, columns = known[:0], []
        new = np.sort(nodes[locate(known, nodes) < 0])
        if len(new) or not columns:
            known, columns = _merged([known], [new])[0], _merged(columns, read(new))
            self._held = known, columns
        starts = np.searchsorted(columns[0], nodes)
        counts = np.searchsorted(columns[0], nodes, side="right") - starts
        places = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
        return [column[places] for column in columns]


def _merged(held: Columns, fresh: Columns) -> Columns:
    order = np.argsort(fresh[0], kind="stable")
    if not held:
        return [column[order] for column in fresh]
    places = np.searchsorted(held[0], fresh[0][order])
    return [np.insert(old, places, new[order]) for old, new in zip(held, fresh)]
