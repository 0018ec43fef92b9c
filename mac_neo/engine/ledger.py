"""Collects the cells that a kernel settles, and each user's volume in rank 1."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, lowest_bit
from mac_neo.engine.cell import Cell, draw_witness
from mac_neo.engine.packing import pack
from mac_neo.engine.peel import Chain, PeelGraph
from mac_neo.engine.volume import volume
from mac_neo.kernels import kernel, leaf_kernel


class Settled(NamedTuple):
    """A batch of finished cells: what every algorithm yields."""

    corners: np.ndarray  # as in Cells
    planes: np.ndarray
    starts: np.ndarray
    witnesses: np.ndarray  # a generic point in each cell
    volumes: np.ndarray
    chains: np.ndarray  # each cell's Chain.name
    credit: np.ndarray  # (users, 2): the volume and the number of the cells whose rank 1 holds each user


class Ledger(NamedTuple):
    """Neighbouring cells have nearly the same rank 1, so credit is booked only as users enter and leave."""

    cells: list[Cell]
    entries: list[tuple[float, np.uint64]]  # each cell's volume and chain
    credit: np.ndarray
    totals: np.ndarray  # the volume and the number of the cells so far
    members: np.ndarray  # as bits: the latest rank 1, and scratch for the next
    first_name: np.ndarray  # of the latest rank 1


@kernel
def new_ledger(graph: PeelGraph, like: Cell) -> Ledger:
    cells, entries, words = [like], [(0.0, ZERO)], graph.blocks.shape[1]
    cells.clear()  # numba takes a list's type from its first item
    entries.clear()
    members = np.zeros((2, words), np.uint64)
    return Ledger(cells, entries, np.zeros((64 * words, 2)), np.zeros(2), members, np.zeros(1, np.uint64))


@leaf_kernel
def settle(ledger: Ledger, cell: Cell, chain: Chain, graph: PeelGraph, ranks: np.ndarray) -> None:
    """Record a cell throughout which the chain holds. The vertices with a rank of 0 are its rank 1."""
    if chain.first_name != ledger.first_name[0]:
        ledger.first_name[0] = chain.first_name
        _list_first_rank(graph, ranks, ledger.members[1])
        _book_changes(ledger.members, ledger.totals, ledger.credit)
    ledger.totals[0] += _enter(ledger.cells, ledger.entries, cell, chain.name)
    ledger.totals[1] += 1


@kernel
def _enter(cells: list[Cell], entries: list[tuple[float, np.uint64]], cell: Cell, name: np.uint64) -> float:
    size = volume(cell)
    cells.append(cell)
    entries.append((size, name))
    return size


@kernel
def close(ledger: Ledger, width: int) -> Settled:
    _book_changes(ledger.members, ledger.totals, ledger.credit)
    count, cells = len(ledger.cells), pack(ledger.cells, width)
    witnesses, volumes, chains = np.empty((count, width)), np.empty(count), np.empty(count, np.uint64)
    for index in range(count):
        draw_witness(cells.corners[cells.starts[index, 0] : cells.starts[index + 1, 0]], witnesses[index])
        volumes[index], chains[index] = ledger.entries[index]
    return Settled(cells.corners, cells.planes, cells.starts, witnesses, volumes, chains, ledger.credit)


@leaf_kernel
def _list_first_rank(graph: PeelGraph, ranks: np.ndarray, bits: np.ndarray) -> None:
    for entry in range(len(graph.users)):
        user = as_int(graph.users[entry, 0])
        bits[user >> 6] |= bit(user) if ranks[graph.users[entry, 1]] == 0 else ZERO
    for block in range(len(graph.blocks)):
        if ranks[len(graph.slack) - len(graph.blocks) + block] == 0:
            for word in range(len(bits)):
                bits[word] |= graph.blocks[block, word]


@leaf_kernel
def _book_changes(members: np.ndarray, totals: np.ndarray, credit: np.ndarray) -> None:
    """Make members[1] the latest rank 1, and empty it. A user earns what the totals gain while in."""
    for word in range(members.shape[1]):
        changed = members[0, word] ^ members[1, word]
        while changed:
            user = 64 * word + lowest_bit(changed)
            sign = 1.0 if members[0, word] & bit(user) else -1.0
            credit[user, 0] += sign * totals[0]
            credit[user, 1] += sign * totals[1]
            changed &= changed - ONE
        members[0, word], members[1, word] = members[1, word], ZERO
