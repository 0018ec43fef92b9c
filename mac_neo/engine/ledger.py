"""Collects the cells that a kernel settles, and each user's volume in rank 1."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, lowest_bit
from mac_neo.engine.cell import Cell, draw_witness
from mac_neo.engine.peel import Chain, PeelGraph
from mac_neo.engine.volume import volume
from mac_neo.kernels import kernel, leaf_kernel

Entry = tuple[int, int, float, np.uint64]  # a cell's numbers of corners and planes, its volume and its chain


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

    corners: list[float]  # copied at once, so that the allocator can reuse a cell while it is warm
    planes: list[float]
    entries: list[Entry]
    credit: np.ndarray
    totals: np.ndarray  # the volume and the number of the cells so far
    members: np.ndarray  # as bits: the latest rank 1, and scratch for the next
    first_name: np.ndarray  # of the latest rank 1


@kernel
def new_ledger(graph: PeelGraph) -> Ledger:
    words = graph.blocks.shape[1]
    corners, planes, entries = [0.0][:0], [0.0][:0], [(0, 0, 0.0, ZERO)][:0]  # so numba knows their types
    credit, members = np.zeros((64 * words, 2)), np.zeros((2, words), np.uint64)
    return Ledger(corners, planes, entries, credit, np.zeros(2), members, np.zeros(1, np.uint64))


@leaf_kernel
def settle(ledger: Ledger, cell: Cell, chain: Chain, graph: PeelGraph, ranks: np.ndarray) -> None:
    """Record a cell throughout which the chain holds. The vertices with a rank of 0 are its rank 1."""
    if chain.first_name != ledger.first_name[0]:
        ledger.first_name[0] = chain.first_name
        _list_first_rank(graph, ranks, ledger.members[1])
        _book_changes(ledger.members, ledger.totals, ledger.credit)
    size = volume(cell)
    ledger.totals[0] += size
    ledger.totals[1] += 1
    _extend(ledger.corners, cell.corners)
    _extend(ledger.planes, cell.planes)
    _enter(ledger.entries, (len(cell.corners), len(cell.planes), size, chain.name))


@kernel
def _extend(numbers: list[float], rows: np.ndarray) -> None:
    for row in range(rows.shape[0]):
        for axis in range(rows.shape[1]):
            numbers.append(rows[row, axis])


@kernel
def _enter(entries: list[Entry], entry: Entry) -> None:
    entries.append(entry)


@kernel
def close(ledger: Ledger, width: int) -> Settled:
    _book_changes(ledger.members, ledger.totals, ledger.credit)
    count, corners, planes = len(ledger.entries), _rows(ledger.corners, width), _rows(ledger.planes, width)
    starts, volumes, chains = np.zeros((count + 1, 2), np.int64), np.empty(count), np.empty(count, np.uint64)
    for index, (corner_count, plane_count, size, name) in enumerate(ledger.entries):
        starts[index + 1, 0] = starts[index, 0] + corner_count
        starts[index + 1, 1] = starts[index, 1] + plane_count
        volumes[index], chains[index] = size, name
    witnesses = np.empty((count, width))
    _draw_witnesses(corners, starts, witnesses)
    return Settled(corners, planes, starts, witnesses, volumes, chains, ledger.credit)


@kernel
def _rows(numbers: list[float], width: int) -> np.ndarray:
    rows = np.empty((len(numbers) // width, width))
    for row in range(len(rows)):
        for axis in range(width):
            rows[row, axis] = numbers[row * width + axis]
    return rows


@leaf_kernel
def _draw_witnesses(corners: np.ndarray, starts: np.ndarray, witnesses: np.ndarray) -> None:
    for index in range(len(witnesses)):
        draw_witness(corners[starts[index, 0] : starts[index + 1, 0]], witnesses[index])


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
