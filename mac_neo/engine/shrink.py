"""Shrinks the graph for one cell: drop who is always below the keys, and contract who is safely above."""

import numpy as np

from mac_neo.engine.bits import bit
from mac_neo.engine.bounds import ceiling_over_keys, floor_under_keys, score_ranges
from mac_neo.engine.peel import APART, PeelGraph, Trace, cascade, flood, mark_survivors
from mac_neo.engine.sorting import sort_by_score
from mac_neo.kernels import kernel, leaf_kernel

NEVER_FALLS = 1 << 30
DROPPED, UNPLACED = -1, -2


@kernel
def shrink(
    graph: PeelGraph, corners: np.ndarray, first_key: int, last_key: int, top: int, trace: Trace
) -> PeelGraph:
    """A graph with the same chains as this one throughout the cell. Its own keys shrink it best."""
    ranges = np.empty((5, graph.values.shape[1]))
    score_ranges(graph.values, corners, first_key, last_key, ranges)
    into = np.empty(len(graph.slack), np.int32)  # each vertex's place in the small graph
    origins = np.empty(len(graph.slack), np.uint32)  # the reverse, for those that are not contracted
    scored, loose, vertices = _place_vertices(graph, ranges, top, trace, into, origins)
    arcs = _count_arcs(graph, into, origins, loose)
    small = PeelGraph(
        np.zeros(vertices + 1, np.uint32),
        np.empty(arcs, np.uint32),
        np.empty(vertices, np.int32),
        np.empty(len(graph.query), np.uint32),
        np.empty((len(graph.values), scored)),
        np.zeros(vertices, np.uint64),
        np.empty(vertices, np.int32),
        np.zeros((vertices - loose, graph.blocks.shape[1]), np.uint64),
    )
    _copy_vertices(graph, into, loose, small)
    _copy_arcs(graph, into, origins, loose, small, trace.order)
    return small


@leaf_kernel
def _place_vertices(
    graph: PeelGraph, ranges: np.ndarray, top: int, trace: Trace, into: np.ndarray, origins: np.ndarray
) -> tuple[int, int, int]:
    """Number the possible keys, then the other loose vertices, then the blocks. Returns where each ends."""
    floor = floor_under_keys(graph, ranges[2], ranges[3], top, trace)
    ceiling = ceiling_over_keys(graph, ranges[1], trace)
    for vertex in range(len(into)):
        trace.slack[vertex] = graph.slack[vertex]
    flood(graph, trace, graph.query[0], np.int64(0), _keep_above(graph, ranges[3], floor, trace))
    loose = 0
    for vertex in range(len(into)):
        into[vertex] = UNPLACED if trace.ranks[vertex] >= 0 else DROPPED
        if into[vertex] == DROPPED:
            trace.slack[vertex] = -1
        elif vertex < ranges.shape[1] and ranges[0, vertex] <= ceiling:
            origins[loose] = vertex
            loose += 1
    scored = loose
    sort_by_score(origins, scored, ranges[4], trace.queue)  # so that later peels have little to sort
    for place in range(scored):
        into[origins[place]] = place
    blocks = _find_blocks(graph, _keep_above(graph, ranges[0], ceiling, trace), trace)
    for vertex in range(len(into)):
        if into[vertex] == UNPLACED and not 0 <= trace.ranks[vertex] < blocks:
            into[vertex], origins[loose] = loose, vertex
            loose += 1
    for vertex in range(len(into)):
        if into[vertex] == UNPLACED:
            into[vertex] = loose + trace.ranks[vertex]
    return scored, loose, loose + blocks


@leaf_kernel
def _keep_above(graph: PeelGraph, scores: np.ndarray, threshold: float, trace: Trace) -> int:
    """Cut what is left down to the k-core of those above a threshold. Marks them APART, and counts them."""
    count = 0
    for vertex in range(len(scores)):
        if scores[vertex] <= threshold and trace.slack[vertex] >= 0:
            trace.slack[vertex], trace.gone[count] = -1, vertex
            count += 1
    cascade(graph, trace, np.int64(0), count)
    return mark_survivors(graph, trace)


@leaf_kernel
def _find_blocks(graph: PeelGraph, apart: int, trace: Trace) -> int:
    """Number the safe components in trace.ranks. One whose bit set would outweigh it stays as it is."""
    blocks = 0
    for vertex in range(len(graph.slack) - 1, -1, -1):
        if trace.ranks[vertex] == APART:
            before = apart
            apart, _ = flood(graph, trace, np.uint32(vertex), blocks, apart)
            if graph.users[vertex] < 0 or before - apart >= graph.blocks.shape[1]:
                blocks += 1
            else:
                for index in range(before - apart):
                    trace.ranks[trace.queue[index]] = NEVER_FALLS
    return blocks


@leaf_kernel
def _count_arcs(graph: PeelGraph, into: np.ndarray, origins: np.ndarray, loose: int) -> int:
    """An upper bound: a loose vertex keeps its arcs to loose ones, and one each way to a block."""
    arcs = 0
    for place in range(loose):
        previous = DROPPED
        for arc in range(graph.offsets[origins[place]], graph.offsets[origins[place] + 1]):
            friend = into[graph.friends[arc]]
            arcs += (0 <= friend < loose) + 2 * ((friend >= loose) & (friend != previous))
            previous = friend if friend >= loose else previous
    return arcs


@leaf_kernel
def _copy_vertices(graph: PeelGraph, into: np.ndarray, loose: int, small: PeelGraph) -> None:
    for index in range(len(graph.query)):
        small.query[index] = into[graph.query[index]]
    for vertex in range(len(into)):
        place, user = into[vertex], graph.users[vertex]
        if place == DROPPED:
            continue
        small.marks[place] += graph.marks[vertex]
        if place < loose:
            small.users[place], small.slack[place] = user, graph.slack[vertex]
        else:
            small.users[place], small.slack[place] = ~(place - loose), NEVER_FALLS
            add_users(graph, vertex, small.blocks[place - loose])
        if place < small.values.shape[1]:
            for axis in range(len(graph.values)):
                small.values[axis, place] = graph.values[axis, vertex]


@leaf_kernel
def add_users(graph: PeelGraph, vertex: int, bits: np.ndarray) -> None:
    """Set the bits of the users that a vertex stands for."""
    user = graph.users[vertex]
    if user >= 0:
        bits[user >> 6] |= bit(np.int64(user))
    else:
        block = graph.blocks[~user]
        for word in range(len(bits)):
            bits[word] |= block[word]


@leaf_kernel
def _copy_arcs(
    graph: PeelGraph, into: np.ndarray, origins: np.ndarray, loose: int, small: PeelGraph, touched: np.ndarray
) -> None:
    """Friends in a block never leave, so one arc stands for them all, and only dropped friends cost slack."""
    ends, count = small.offsets[1:], 0
    for place in range(loose):
        blocks = 0
        for arc in range(graph.offsets[origins[place]], graph.offsets[origins[place] + 1]):
            friend = into[graph.friends[arc]]
            if friend == DROPPED:
                small.slack[place] -= 1
            elif friend < loose:
                small.friends[count] = friend
                count += 1
            elif small.slack[friend] != NEVER_FALLS + place + 1:  # a stamp that lets each block in once
                small.slack[friend], touched[blocks] = NEVER_FALLS + place + 1, friend
                blocks += 1
        for index in range(blocks):
            small.friends[count + index] = touched[index]
            ends[touched[index]] += 1
        count = ends[place] = count + blocks
    _mirror_block_arcs(small, loose)


@leaf_kernel
def _mirror_block_arcs(small: PeelGraph, loose: int) -> None:
    """Give blocks their arcs to loose vertices. Each block's offset comes in holding its degree."""
    ends, count = small.offsets[1:], np.int64(small.offsets[loose])
    for block in range(loose, len(ends)):
        ends[block], count = count, count + ends[block]
    for place in range(loose):
        arc = np.int64(ends[place]) - 1
        while arc >= small.offsets[place] and small.friends[arc] >= loose:
            small.friends[ends[small.friends[arc]]] = place
            ends[small.friends[arc]] += 1
            arc -= 1
