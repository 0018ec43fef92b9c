"""The peel at one weight vector: remove the lowest scorers until a query user falls, then replay."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, mix
from mac_neo.engine.weights.sorting import sort_by_score
from mac_neo.engine.weights.ties import CLOSE, score_at, sort_into_levels
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

# Besides the rank from 0 at which a vertex joins the chain, Trace.ranks holds:
APART = -1  # in the k-core, but not connected to the query users
ABSENT = -2


class PeelGraph(NamedTuple):
    """A k-core, or what `shrink` left of one. Vertices past the scored ones fall by cascade only."""

    offsets: np.ndarray  # uint32, as in Adjacency
    friends: np.ndarray  # uint32
    slack: np.ndarray  # int32: how many friends a vertex can lose and stay
    query: np.ndarray  # uint32
    values: np.ndarray  # (d, scored vertices)
    marks: np.ndarray  # uint64: a community is known by the sum of its members' random marks
    users: np.ndarray  # int32 (users, 2): each user who is in no block, and the vertex that stands for them
    blocks: np.ndarray  # uint64 (blocks, words): the users that the last vertices stand for, as bits


class Trace(NamedTuple):
    """What a peel writes. It serves any graph up to the size it was made for."""

    slack: np.ndarray  # negative once a vertex has gone
    gone: np.ndarray  # the vertices in the order they went
    starts: np.ndarray  # step s is gone[starts[s]:starts[s + 1]], and its key comes first
    ranks: np.ndarray
    keys: np.ndarray  # the key of each rank
    order: np.ndarray  # scratch
    queue: np.ndarray  # scratch


class Chain(NamedTuple):
    """What a peel found."""

    length: int  # how many ranks
    last_step: int  # the step whose key is the last rank's
    name: np.uint64  # equal for equal chains
    first_name: np.uint64  # equal for equal rank-1 communities


@kernel
def new_trace(vertices: int) -> Trace:
    counts, lists = np.empty((2, vertices), np.int32), np.empty((5, vertices + 1), np.uint32)
    return Trace(counts[0], lists[0], lists[1], counts[1], lists[2], lists[3], lists[4])


@leaf_kernel
def peel(graph: PeelGraph, scores: np.ndarray, top: int, trace: Trace) -> Chain:
    """Find the `top` smallest communities. Their members are in trace.ranks, and their keys in trace.keys."""
    count = _list_candidates(graph, scores, 0.0, trace)
    sort_by_score(trace.order, count, scores, trace.queue)
    return _peel_in_order(graph, scores, count, top, trace)


@leaf_kernel
def peel_at(graph: PeelGraph, weights: np.ndarray, scores: np.ndarray, top: int, trace: Trace) -> Chain:
    """Like `peel`, by the scores at some weights. `scores` is scratch."""
    score_at(graph.values, weights, scores)
    count = _list_candidates(graph, scores, CLOSE, trace)
    sort_into_levels(graph.values, weights, trace.order, count, scores, trace.queue)
    return _peel_in_order(graph, scores, count, top, trace)


@leaf_kernel
def _peel_in_order(graph: PeelGraph, scores: np.ndarray, count: int, top: int, trace: Trace) -> Chain:
    return replay(graph, _remove_lowest(graph, scores, count, trace), top, trace)


@inline_kernel
def cascade(graph: PeelGraph, trace: Trace, first: int, count: int) -> int:
    """Let gone[first:count] leave, and whoever then has too few friends. Returns the new count."""
    while first < count:
        vertex = trace.gone[first]
        first += 1
        for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            friend = graph.friends[arc]
            trace.slack[friend] -= 1
            if trace.slack[friend] == -1:
                trace.gone[count] = friend
                count += 1
    return count


@inline_kernel
def _list_candidates(graph: PeelGraph, scores: np.ndarray, doubt: float, trace: Trace) -> int:
    """List in trace.order who may be a key: whoever surely outscores a query user is never reached."""
    scored, ceiling, count = graph.values.shape[1], np.inf, 0
    for vertex in graph.query:
        if vertex < scored:
            ceiling = min(ceiling, scores[vertex] + doubt)
    for vertex in range(scored):
        trace.order[count] = vertex
        count += scores[vertex] <= ceiling
    return count


@inline_kernel
def _remove_lowest(graph: PeelGraph, scores: np.ndarray, candidates: int, trace: Trace) -> int:
    """Remove score classes, lowest first, until a query user falls. Returns the number of steps."""
    for vertex in range(len(graph.slack)):
        trace.slack[vertex] = graph.slack[vertex]
    steps = first = count = as_int(0)
    for index in range(candidates):
        vertex = trace.order[index]
        if trace.slack[vertex] >= 0:
            trace.slack[vertex], trace.gone[count] = -1, vertex
            count += 1
        if count > first and (index + 1 == candidates or scores[trace.order[index + 1]] != scores[vertex]):
            trace.starts[steps] = first
            steps += 1
            first = count = cascade(graph, trace, first, count)
            if lowest_at(trace.slack, graph.query) < 0:
                break
    trace.starts[steps] = count
    return steps


@inline_kernel
def lowest_at(numbers: np.ndarray, vertices: np.ndarray) -> int:
    lowest = numbers[vertices[0]]
    for vertex in vertices:
        lowest = min(lowest, numbers[vertex])
    return lowest


@inline_kernel
def replay(graph: PeelGraph, steps: int, top: int, trace: Trace) -> Chain:
    """Undo a peel's steps, last first. Each that grows the query users' component, once whole, is a rank."""
    apart = mark_survivors(graph, trace)
    length, name, first_name, members = as_int(0), ZERO, ZERO, ZERO
    last_step = step = steps
    while step > 0 and length < top:
        step -= 1
        for index in range(trace.starts[step], trace.starts[step + 1]):
            trace.ranks[trace.gone[index]] = APART
            apart += 1
        before = apart
        for index in range(trace.starts[step], trace.starts[step + 1]):
            vertex = trace.gone[index] if step < steps - 1 else graph.query[0]
            if trace.ranks[vertex] == APART and (
                step == steps - 1 or _touches_community(graph, trace.ranks, vertex)
            ):
                apart, joined = flood(graph, trace, vertex, length, apart)
                members += joined
        if apart < before and (length > 0 or lowest_at(trace.ranks, graph.query) >= 0):
            trace.keys[length], last_step, name = trace.gone[trace.starts[step]], step, mix(name ^ members)
            first_name = members if length == 0 else first_name
            length += 1
    return Chain(length, last_step, name, first_name)


@leaf_kernel
def mark_survivors(graph: PeelGraph, trace: Trace) -> int:
    """Mark who is left as APART and the others as ABSENT. Returns how many are left."""
    left = 0
    for vertex in range(len(graph.slack)):
        trace.ranks[vertex] = APART if trace.slack[vertex] >= 0 else ABSENT
        left += trace.slack[vertex] >= 0
    return left


@inline_kernel
def _touches_community(graph: PeelGraph, ranks: np.ndarray, vertex: int) -> bool:
    arc, end = graph.offsets[vertex + 1], graph.offsets[vertex]
    while arc > end and ranks[graph.friends[arc - 1]] < 0:  # backwards: contracted vertices come last
        arc -= 1
    return arc > end


@inline_kernel
def flood(graph: PeelGraph, trace: Trace, start: np.uint32, rank: int, apart: int) -> tuple[int, np.uint64]:
    """Give a rank to `start`'s component among the `apart` vertices, and list it in trace.queue.

    Returns how many are still apart, and the sum of the component's marks.
    """
    trace.ranks[start], trace.queue[0] = rank, start
    done, count, wide = 0, as_int(1), 64 + len(graph.slack) // 16
    while done < count < apart:
        if count > wide:  # now it is quicker for each who is apart to look for one friend inside
            done, count = _sweep(graph, trace, rank, count)
            wide = apart
            continue
        vertex = trace.queue[done]
        done += 1
        for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            friend = graph.friends[arc]
            if trace.ranks[friend] == APART:
                trace.ranks[friend], trace.queue[count] = rank, friend
                count += 1
    marks = ZERO
    for index in range(count):
        marks += graph.marks[trace.queue[index]]
    return apart - count, marks


@leaf_kernel
def _sweep(graph: PeelGraph, trace: Trace, rank: int, count: int) -> tuple[int, int]:
    """Twice, add each who is apart and has a friend of this rank to queue[:count].

    Returns the span of the queue that the second pass added: only they can have friends who are still apart.
    """
    first = count
    for _ in range(2):
        first = count
        for vertex in range(len(graph.slack)):
            if trace.ranks[vertex] == APART:
                for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
                    if trace.ranks[graph.friends[arc]] == rank:
                        trace.ranks[vertex], trace.queue[count] = rank, vertex
                        count += 1
                        break
    return first, count
