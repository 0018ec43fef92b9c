"""Builds the small graph in which some vertices of a larger one are dropped, and others merged."""

import numpy as np

from mac_neo.engine.bits import as_int, bit
from mac_neo.engine.cohesion.peel import PeelGraph
from mac_neo.kernels import kernel, leaf_kernel

DROPPED = -1
NEVER_FALLS = 1 << 30  # the slack of a block


@kernel
def contract(graph: PeelGraph, into: np.ndarray, origins: np.ndarray, scored: int, blocks: int) -> PeelGraph:
    """Vertex v becomes into[v]. The loose places come first, and the blocks after them.

    Loose place p is the vertex origins[p], with those friends of it that follow it and lean on blocks only.
    """
    loose = len(origins)
    arcs, users = _measure(graph, into, loose)
    small = PeelGraph(
        np.zeros(loose + blocks + 1, np.uint32),
        np.empty(arcs, np.uint32),
        np.empty(loose + blocks, np.int32),
        np.empty(len(graph.query), np.uint32),
        np.empty((len(graph.values), scored)),
        np.zeros(loose + blocks, np.uint64),
        np.empty((users, 2), np.int32),
        np.zeros((blocks, graph.blocks.shape[1]), np.uint64),
    )
    _copy_vertices(graph, into, origins, small)
    _copy_users(graph, into, loose, small)
    _copy_arcs(graph, into, origins, small, np.empty(blocks, np.uint32))
    _mirror_block_arcs(small, loose)
    return small


@leaf_kernel
def _measure(graph: PeelGraph, into: np.ndarray, loose: int) -> tuple[int, int]:
    """An upper bound on the arcs, and the number of users outside blocks."""
    arcs = users = 0
    for vertex in range(len(into)):
        if 0 <= into[vertex] < loose:
            previous = DROPPED
            for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
                friend = into[graph.friends[arc]]
                arcs += ((friend >= 0) & (friend < loose)) + 2 * ((friend >= loose) & (friend != previous))
                previous = friend if friend >= loose else previous
    for entry in range(len(graph.users)):
        users += 0 <= into[graph.users[entry, 1]] < loose
    return arcs, users


@leaf_kernel
def _copy_vertices(graph: PeelGraph, into: np.ndarray, origins: np.ndarray, small: PeelGraph) -> None:
    for index in range(len(graph.query)):
        small.query[index] = into[graph.query[index]]
    for vertex in range(len(into)):
        if into[vertex] != DROPPED:
            small.marks[into[vertex]] += graph.marks[vertex]
    for place in range(len(small.slack)):
        small.slack[place] = graph.slack[origins[place]] if place < len(origins) else NEVER_FALLS
    for axis in range(len(graph.values)):
        for place in range(small.values.shape[1]):
            small.values[axis, place] = graph.values[axis, origins[place]]


@leaf_kernel
def _copy_users(graph: PeelGraph, into: np.ndarray, loose: int, small: PeelGraph) -> None:
    count = 0
    for entry in range(len(graph.users)):
        user, place = as_int(graph.users[entry, 0]), into[graph.users[entry, 1]]
        if place >= loose:
            small.blocks[place - loose, user >> 6] |= bit(user)
        elif place != DROPPED:
            small.users[count, 0], small.users[count, 1] = user, place
            count += 1
    for block in range(len(graph.blocks)):
        place = into[len(into) - len(graph.blocks) + block]
        if place != DROPPED:
            source, target = graph.blocks[block], small.blocks[place - loose]
            for word in range(len(source)):
                target[word] |= source[word]


@leaf_kernel
def _copy_arcs(
    graph: PeelGraph, into: np.ndarray, origins: np.ndarray, small: PeelGraph, touched: np.ndarray
) -> None:
    """Followers and friends in a block never leave first, so only dropped friends cost slack."""
    ends, loose, count = small.offsets[1:], len(origins), 0
    for place in range(loose):
        blocks = 0
        for arc in range(graph.offsets[origins[place]], graph.offsets[origins[place] + 1]):
            vertex = graph.friends[arc]
            if into[vertex] >= loose:
                blocks = _touch(small.slack, into[vertex], place, touched, blocks)
            elif into[vertex] == DROPPED:
                small.slack[place] -= 1
            elif into[vertex] != place:
                small.friends[count] = into[vertex]
                count += 1
            else:
                for onward in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
                    if into[graph.friends[onward]] >= loose:
                        blocks = _touch(small.slack, into[graph.friends[onward]], place, touched, blocks)
        for index in range(blocks):
            small.friends[count + index] = touched[index]
            ends[touched[index]] += 1
        count = ends[place] = count + blocks


@leaf_kernel
def _touch(slack: np.ndarray, block: int, place: int, touched: np.ndarray, count: int) -> int:
    """List a block once for each place. A block has slack to spare, so that holds the last place seen."""
    if slack[block] == NEVER_FALLS + place + 1:
        return count
    slack[block], touched[count] = NEVER_FALLS + place + 1, block
    return count + 1


@leaf_kernel
def _mirror_block_arcs(small: PeelGraph, loose: int) -> None:
    """Give blocks their arcs to loose vertices. Each block's offset comes in holding its degree."""
    ends, count = small.offsets[1:], as_int(small.offsets[loose])
    for block in range(loose, len(ends)):
        ends[block], count = count, count + ends[block]
    for place in range(loose):
        arc = as_int(ends[place]) - 1
        while arc >= small.offsets[place] and small.friends[arc] >= loose:
            small.friends[ends[small.friends[arc]]] = place
            ends[small.friends[arc]] += 1
            arc -= 1
