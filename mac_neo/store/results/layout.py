"""The nodes and relationships of a result, laid out in memory before any is written."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

ROOT = 0  # the part that becomes the MacResult
DEFAULT_BUDGET = 500_000  # nodes and relationships, for partitions and their communities

Properties = dict[str, Any]


@dataclass
class Layout:
    """A result's own nodes are its parts, known by their number. Users are known by a place."""

    ids: dict[str, int] = field(default_factory=dict)  # each user's place
    parts: int = 1
    nodes: list[tuple[str, list[Properties]]] = field(default_factory=list)
    relationships: list[tuple[str, np.ndarray, list[Properties]]] = field(default_factory=list)
    links: dict[str, np.ndarray] = field(default_factory=dict)  # by type, rows of (part, user)

    def add(self, label: str, rows: list[Properties]) -> np.ndarray:
        """Add a part for each row, and return their numbers."""
        first, self.parts = self.parts, self.parts + len(rows)
        self.nodes.append((label, [row | {"part": part} for part, row in enumerate(rows, first)]))
        return np.arange(first, self.parts)

    def relate(
        self, kind: str, starts: np.ndarray | int, ends: np.ndarray, rows: list[Properties] | None = None
    ) -> None:
        """Add relationships between parts, with a row of properties each or none."""
        self.relationships.append((kind, _pairs(starts, ends), rows or []))

    def link(self, kind: str, parts: np.ndarray | int, users: np.ndarray) -> None:
        """Add relationships from parts to users."""
        self.links[kind] = np.concatenate([self.links.get(kind, _pairs(0, users[:0])), _pairs(parts, users)])

    def unlink(self) -> None:
        """Drop the links. Each part but the root gets the `ids` of the users whom it would have linked to."""
        ids, rows = list(self.ids), {row["part"]: row for _, rows in self.nodes for row in rows}
        for pairs in self.links.values():
            for part, user in pairs[pairs[:, 0] != ROOT].tolist():
                rows[part].setdefault("ids", []).append(ids[user])
        self.links = {}

    def users(self, ids: Iterable[str]) -> np.ndarray:
        """The places of these users, who are added to `ids` if need be."""
        return np.array([self.ids.setdefault(user, len(self.ids)) for user in ids], np.int32)


def _pairs(starts: np.ndarray | int, ends: np.ndarray) -> np.ndarray:
    return np.column_stack(np.broadcast_arrays(starts, ends)).astype(np.int32)
