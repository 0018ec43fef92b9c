"""Stores many similar communities as their differences: a tree in which each node adds users to its base.

The communities are halved again and again into halves that are alike. What a half has in common is stored
once, so the tree is at most log2(communities) + 1 deep, and no user lies twice on one path.
"""

from dataclasses import dataclass, field

import numpy as np

from mac_neo.store.results.layout import Layout

NO_BASE = -1


class Communities:
    """Distinct sets of users, numbered in the order in which they first came."""

    def __init__(self) -> None:
        self._numbers: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self._numbers)

    def number(self, members: np.ndarray) -> int:
        """The number of the community whose members are marked."""
        return self._numbers.setdefault(np.packbits(members).tobytes(), len(self._numbers))

    def tree(self) -> "Tree":
        tree = Tree()
        if self._numbers:
            words = -(-len(next(iter(self._numbers))) // 8)
            padded = b"".join(bits.ljust(8 * words, b"\0") for bits in self._numbers)
            bits = np.frombuffer(padded, np.uint64).reshape(len(self), words)
            _grow(tree, bits, np.arange(len(self)), NO_BASE, np.zeros(words, np.uint64))
        return tree


@dataclass
class Tree:
    """Parallel lists, with an entry for each community and each group."""

    bases: list[int] = field(default_factory=list)
    added: list[np.ndarray] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    firsts: list[int] = field(default_factory=list)  # the first community that needs the node
    node_of: dict[int, int] = field(default_factory=dict)  # by community

    def costs(self) -> np.ndarray:
        """The nodes and relationships that each community adds to those before it."""
        own = [1 + (base != NO_BASE) + len(users) for base, users in zip(self.bases, self.added)]
        return np.bincount(self.firsts, own, len(self.node_of)).astype(np.int64)

    def lay_out(self, layout: Layout, count: int) -> np.ndarray:
        """Add what the first `count` communities need, and return their parts."""
        communities = [self.node_of[community] for community in range(count)]
        needed = np.flatnonzero(np.array(self.firsts) < count)
        parts = np.zeros(len(self.bases), np.int64)
        for label, nodes in (("MacCommunity", communities), ("MacGroup", np.setdiff1d(needed, communities))):
            parts[nodes] = layout.add(label, [{"size": self.sizes[node]} for node in nodes])
        if count:
            bases, added = np.array(self.bases)[needed], [self.added[node] for node in needed]
            layout.relate("MAC_HAS", parts[needed[bases != NO_BASE]], parts[bases[bases != NO_BASE]])
            layout.link("MAC_HAS", parts[needed].repeat(list(map(len, added))), np.concatenate(added))
        return parts[communities]


def _grow(tree: Tree, bits: np.ndarray, communities: np.ndarray, base: int, held: np.ndarray) -> None:
    """Hang these communities on a base that holds some of the users they have in common."""
    rows = bits[communities]
    common = np.bitwise_and.reduce(rows)
    added = np.flatnonzero(np.unpackbits((common & ~held).view(np.uint8)).view(bool))
    smallest = (rows == common).all(axis=1)  # at most one of them, as they are distinct
    if smallest.any() or len(added) * (min(len(rows), 3) - 1) > 2:  # a group costs a node and a relationship
        tree.bases.append(base)
        tree.added.append(added)
        tree.sizes.append(int(np.bitwise_count(common).sum()))
        tree.firsts.append(int(communities.min()))
        base, held = len(tree.bases) - 1, common
        tree.node_of.update(dict.fromkeys(communities[smallest].tolist(), base))
    for half in _halves(rows[~smallest]):
        _grow(tree, bits, communities[~smallest][half], base, held)


def _halves(rows: np.ndarray) -> list[np.ndarray]:
    """Split the rows by which of two far-apart ones they are more like."""
    if len(rows) <= 2:
        return list(np.arange(len(rows))[:, None])

    def distances(row: np.integer | int) -> np.ndarray:
        return np.bitwise_count(rows ^ rows[row]).sum(axis=1, dtype=np.int64)

    from_one_end = distances(distances(0).argmax())
    return np.array_split(np.argsort(from_one_end - distances(from_one_end.argmax()), kind="stable"), 2)
