"""Collects the cells that a kernel settles, and each user's volume in rank 1."""

from collections.abc import Generator
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, lowest_bit
from mac_neo.engine.cohesion.peel import Chain, PeelGraph
from mac_neo.engine.weights.cell import BORDER, Cell, copy_facets, copy_rows, draw_witness, height
from mac_neo.engine.weights.volume import volume
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

Result = TypeVar("Result")
FEWEST_ROWS = 4096


class Settled(NamedTuple):
    """A batch of finished cells: what every algorithm yields."""

    corners: np.ndarray  # as in Cells
    planes: np.ndarray  # facets only
    starts: np.ndarray
    witnesses: np.ndarray  # a generic point in each cell
    volumes: np.ndarray
    chains: np.ndarray  # each cell's Chain.name
    credit: np.ndarray  # (users, 2): the volume and the number of the cells whose rank 1 holds each user
    groups: np.ndarray  # each cell's members, padded with -1. A community needs none: a peel gives it back


NOTHING = Settled._make([np.empty(0)] * len(Settled._fields))


def meanwhile(preparing: Generator[Any, None, Result]) -> Generator[Settled, None, Result]:
    """Yield empty batches while something is prepared, so that the search can be cancelled."""
    with closing(preparing):
        try:
            while True:
                next(preparing)
                yield NOTHING
        except StopIteration as end:
            return end.value


def joined(batches: list[Settled], credit: np.ndarray) -> Settled:
    """Several batches as one, with their total credit."""
    sizes = np.concatenate([np.zeros((1, 2), np.int64), *(np.diff(each.starts, axis=0) for each in batches)])
    rows = {
        name: np.concatenate([getattr(each, name) for each in batches])
        for name in ("corners", "planes", "witnesses", "volumes", "chains", "groups")
    }
    return Settled(**rows, starts=sizes.cumsum(axis=0), credit=credit)


class Collector(NamedTuple):
    """Neighbouring cells have nearly the same rank 1, so credit is booked only as users enter and leave."""

    cells: Settled  # with rows to spare
    totals: np.ndarray  # the volume and the number of the cells so far
    members: np.ndarray  # as bits: the latest rank 1, and scratch for the next
    first_name: np.ndarray  # of the latest rank 1


@kernel
def new_collector(words: int, width: int) -> Collector:
    """For as many users as so many words have bits."""
    rows = as_int(FEWEST_ROWS)
    cells = _blank(rows, rows, rows, width, np.zeros((64 * words, 2)))
    return Collector(cells, np.zeros(2), np.zeros((2, words), np.uint64), np.zeros(1, np.uint64))


@inline_kernel
def has_room(collector: Collector, rows: int) -> bool:
    """Whether a cell with up to so many corners and planes can be settled."""
    count = as_int(collector.totals[1])
    return max(collector.cells.starts[count, 0], collector.cells.starts[count, 1]) + rows <= len(
        collector.cells.corners
    )


@kernel
def with_room(collector: Collector, rows: int) -> Collector:
    if has_room(collector, rows):
        return collector
    rows = 2 * (len(collector.cells.corners) + rows)
    return Collector(
        _resized(collector, rows, rows, rows), collector.totals, collector.members, collector.first_name
    )


@kernel
def settled(collector: Collector, cell: Cell, chain: Chain, graph: PeelGraph, ranks: np.ndarray) -> Collector:
    """Like `settle`, in a collector that may be full."""
    collector = with_room(collector, max(len(cell.corners), len(cell.planes)))
    settle(collector, cell, chain, graph, ranks)
    return collector


@inline_kernel
def settle(collector: Collector, cell: Cell, chain: Chain, graph: PeelGraph, ranks: np.ndarray) -> None:
    """Record a cell throughout which the chain holds. The vertices with a rank of 0 are its rank 1."""
    if chain.first_name != collector.first_name[0]:
        collector.first_name[0] = chain.first_name
        _list_first_rank(graph, ranks, collector.members[1])
        _book_changes(collector.members, collector.totals, collector.cells.credit)
    record(collector, cell, chain.name)


@inline_kernel
def record(collector: Collector, cell: Cell, name: np.uint64) -> bool:
    """Add a cell, unless it is too thin to hold a witness: then it is a border."""
    cells, count = collector.cells, as_int(collector.totals[1])
    corner, plane = cells.starts[count, 0], cells.starts[count, 1]
    last_plane = plane + copy_facets(cell, cells.planes[plane:])
    draw_witness(cell.corners, cells.witnesses[count])
    for facet in range(plane, last_plane):
        clearance, size = height(cells.witnesses, count, cells.planes[facet])
        if clearance <= BORDER * size:
            return False
    cells.starts[count + 1, 0], cells.starts[count + 1, 1] = corner + len(cell.corners), last_plane
    copy_rows(cell.corners, cells.corners[corner:])
    cells.volumes[count], cells.chains[count] = volume(cell), name
    collector.totals[0] += cells.volumes[count]
    collector.totals[1] += 1
    return True


@kernel
def close(collector: Collector) -> Settled:
    _book_changes(collector.members, collector.totals, collector.cells.credit)
    count = as_int(collector.totals[1])
    return _resized(collector, count, collector.cells.starts[count, 0], collector.cells.starts[count, 1])


@kernel
def _resized(collector: Collector, cells: int, corners: int, planes: int) -> Settled:
    resized = _blank(cells, corners, planes, collector.cells.corners.shape[1], collector.cells.credit)
    _copy_cells(collector.cells, as_int(collector.totals[1]), resized)
    return resized


@kernel
def _blank(cells: int, corners: int, planes: int, width: int, credit: np.ndarray) -> Settled:
    starts, witnesses = np.empty((cells + 1, 2), np.int64), np.empty((cells, width))
    starts[0, 0] = starts[0, 1] = 0
    volumes, chains = np.empty(cells), np.empty(cells, np.uint64)
    points, rows, groups = (
        np.empty((corners, width)),
        np.empty((planes, width)),
        np.empty((cells, 0), np.int32),
    )
    return Settled(points, rows, starts, witnesses, volumes, chains, credit, groups)


@leaf_kernel
def _copy_cells(source: Settled, count: int, target: Settled) -> None:
    copy_rows(source.corners[: source.starts[count, 0]], target.corners)
    copy_rows(source.planes[: source.starts[count, 1]], target.planes)
    copy_rows(source.witnesses[:count], target.witnesses)
    for index in range(count):
        target.starts[index + 1, 0], target.starts[index + 1, 1] = (
            source.starts[index + 1, 0],
            source.starts[index + 1, 1],
        )
        target.volumes[index], target.chains[index] = source.volumes[index], source.chains[index]


@leaf_kernel
def _list_first_rank(graph: PeelGraph, ranks: np.ndarray, bits: np.ndarray) -> None:
    latest, held = -1, ZERO
    for entry in range(len(graph.users)):  # in ascending order, so a word need not be read back
        user = as_int(graph.users[entry, 0])
        held = (held if user >> 6 == latest else ZERO) | bit(user) * np.uint64(
            ranks[graph.users[entry, 1]] == 0
        )
        latest = user >> 6
        bits[latest] = held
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
