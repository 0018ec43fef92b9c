"""Walks down a dominance graph. The frontier is the nodes that are not passed, but whose parents all are."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, as_int, bit, lowest_bit
from mac_neo.engine.paper.dominance.arcs import Dominance
from mac_neo.engine.weights.ties import compare
from mac_neo.kernels import leaf_kernel

NOBODY = -1


class Frontier(NamedTuple):
    """Whatever is not passed is on the frontier, or is dominated by a node that is."""

    passed: np.ndarray  # for each node, and then for the users who are in none, who always are
    waiting: np.ndarray  # how many of each node's parents are not passed
    bits: np.ndarray


def top_layer(graph: Dominance) -> Frontier:
    count = len(graph.layers)
    waiting = np.bincount(graph.children, minlength=count).astype(np.int32)
    bits = np.packbits(np.append(waiting == 0, np.zeros(-count % 64, bool)), bitorder="little")
    return Frontier(np.arange(count + 1) == count, waiting, bits.view("<u8"))


def copy_of(frontier: Frontier) -> Frontier:
    return Frontier(*(part.copy() for part in frontier))


@leaf_kernel
def toggle(graph: Dominance, frontier: Frontier, node: int) -> None:
    """Pass a node, or take that back."""
    passed, waiting, bits = frontier
    passed[node] = not passed[node]
    if waiting[node] == 0:
        bits[node >> 6] ^= bit(node)
    change = -1 if passed[node] else 1
    for child in graph.children[graph.offsets[node] : graph.offsets[node + 1]]:
        before = waiting[child]
        waiting[child] = before + change
        if (before == 0 or before + change == 0) and not passed[child]:
            bits[child >> 6] ^= bit(child)


@leaf_kernel
def following(bits: np.ndarray, node: int) -> int:
    """The frontier's next node after this one. Children follow parents, so a loop may pass what it meets."""
    first = node + 1
    for word in range(first >> 6, len(bits)):
        rest = bits[word] & ~(bit(first) - ONE) if word == first >> 6 else bits[word]
        if rest:
            return 64 * word + lowest_bit(rest)
    return NOBODY


@leaf_kernel
def highest(values: np.ndarray, bits: np.ndarray, point: np.ndarray) -> int:
    """The frontier's best node at a point, which is the best of all that are not passed."""
    best = node = following(bits, as_int(NOBODY))
    while node != NOBODY:
        if compare(values, node, best, point) > 0:
            best = node
        node = following(bits, node)
    return best
