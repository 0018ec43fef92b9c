"""Shrinks the graph for one cell: drop who is always below the keys, and contract who is safely above."""

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.carving.bounds import ceiling_over_keys, floor_under_keys, score_ranges
from mac_neo.engine.carving.contract import DROPPED, contract
from mac_neo.engine.cohesion.peel import ABSENT, APART, PeelGraph, Trace, cascade, flood, mark_survivors
from mac_neo.engine.weights.sorting import sort_by_score
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

UNPLACED = -2
TOO_SMALL = 1 << 30  # in place of a block's number


@kernel
def shrink(
    graph: PeelGraph, corners: np.ndarray, first_key: int, last_key: int, top: int, trace: Trace
) -> PeelGraph:
    """A graph with the same chains as this one throughout the cell. Its own keys shrink it best."""
    ranges = np.empty((5, graph.values.shape[1]))
    score_ranges(graph.values, corners, first_key, last_key, ranges)
    into = np.empty(len(graph.slack), np.int32)  # each vertex's place in the small graph
    origins = np.empty(len(graph.slack), np.uint32)  # the reverse, for those that are not contracted
    scored, loose, blocks = _place_vertices(graph, ranges, first_key, top, trace, into, origins)
    return contract(graph, into, origins[:loose], scored, blocks)


@leaf_kernel
def _place_vertices(
    graph: PeelGraph,
    ranges: np.ndarray,
    first_key: int,
    top: int,
    trace: Trace,
    into: np.ndarray,
    origins: np.ndarray,
) -> tuple[int, int, int]:
    """Number the possible keys, then the other loose vertices, then the blocks. Returns their counts."""
    floor = floor_under_keys(graph, ranges[2], ranges[3], top, trace)
    ceiling = ceiling_over_keys(graph, ranges[1], first_key, trace)
    for vertex in range(len(into)):
        trace.slack[vertex] = graph.slack[vertex]
    flood(graph, trace, graph.query[0], as_int(0), _keep_above(graph, ranges[3], floor, trace))
    loose = as_int(0)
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
            into[vertex] = _leader(graph, vertex, into, scored, trace.ranks)
            if into[vertex] == UNPLACED:
                into[vertex], origins[loose] = loose, vertex
                loose += 1
    for vertex in range(len(into)):
        if into[vertex] == UNPLACED:
            into[vertex] = loose + trace.ranks[vertex]
    return scored, loose, blocks


@inline_kernel
def _leader(graph: PeelGraph, vertex: int, into: np.ndarray, scored: int, ranks: np.ndarray) -> int:
    """The place of the possible key that an unsafe vertex comes and goes with, if it leans on no other."""
    leader = UNPLACED
    if ranks[vertex] == ABSENT:
        for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            friend = graph.friends[arc]
            if into[friend] != DROPPED and not 0 <= ranks[friend] < TOO_SMALL:
                if leader != UNPLACED or not 0 <= into[friend] < scored:
                    return UNPLACED
                leader = into[friend]
    return leader


@leaf_kernel
def _keep_above(graph: PeelGraph, scores: np.ndarray, threshold: float, trace: Trace) -> int:
    """Cut what is left down to the k-core of those above a threshold. Marks them APART, and counts them."""
    count = 0
    for vertex in range(len(scores)):
        if scores[vertex] <= threshold and trace.slack[vertex] >= 0:
            trace.slack[vertex], trace.gone[count] = -1, vertex
            count += 1
    cascade(graph, trace, as_int(0), count)
    return mark_survivors(graph, trace)


@leaf_kernel
def _find_blocks(graph: PeelGraph, apart: int, trace: Trace) -> int:
    """Number the safe components in trace.ranks. One whose bit set would outweigh it stays as it is."""
    blocks = as_int(0)
    for vertex in range(len(graph.slack) - 1, -1, -1):
        if trace.ranks[vertex] == APART:
            before = apart
            apart, _ = flood(graph, trace, np.uint32(vertex), blocks, apart)
            if vertex >= len(graph.slack) - len(graph.blocks) or before - apart >= graph.blocks.shape[1]:
                blocks += 1
            else:
                for index in range(before - apart):
                    trace.ranks[trace.queue[index]] = TOO_SMALL
    return blocks
