"""Builds the r-dominance graph by branch and bound: a node's children are the skyline of all it dominates."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.paper.dominance.boxes import LEAF, Boxes, boxes_of
from mac_neo.engine.weights.cell import INSIDE, plane_between, side
from mac_neo.engine.weights.ties import levels_at
from mac_neo.kernels import leaf_kernel

# Values are below 1 in size, so a lead beyond this is no rounding error, nor within the tolerance of `side`.
SURE_LEAD = 1e-10
QUOTA = 10_000_000  # operations between two looks at the budget


class Dominance(NamedTuple):
    """Users with equal vectors are one node. Nodes go by their score at the pivot, highest first."""

    values: np.ndarray  # (e, nodes)
    nodes: np.ndarray  # each user's; one past the last for those who were left out
    starts: np.ndarray  # node v's users are users[starts[v]:starts[v + 1]]
    users: np.ndarray
    offsets: np.ndarray  # its children are children[offsets[v]:offsets[v + 1]]; no arc is transitive
    children: np.ndarray
    layers: np.ndarray  # the nodes on the longest path down to it, itself included


def build_dominance(
    values: np.ndarray, users: np.ndarray, corners: np.ndarray, budget: Budget
) -> Generator[float, None, Dominance | None]:
    """The graph among some users, or None if the budget ends first. Yields the part done now and then."""
    graph = _nodes_in_pivot_order(values, users, corners.mean(axis=0))
    boxes = yield from boxes_of(graph.values, corners)
    budget.free_bytes -= bytes_of(graph) + bytes_of(boxes)
    cursor, plane = np.array([0, boxes.first_boxes[0], 0]), np.empty(len(values))
    while not budget.spent():
        if cursor[2] + LEAF > len(graph.children):
            budget.free_bytes -= graph.children.nbytes
            if budget.spent():
                break
            graph = graph._replace(children=np.tile(graph.children, 2))
        _link(graph, boxes, corners, plane, cursor)
        if cursor[0] == len(graph.layers):
            budget.free_bytes += bytes_of(boxes)
            return graph._replace(children=graph.children[: cursor[2]])
        yield cursor[0] / len(graph.layers)
    return None


def _nodes_in_pivot_order(values: np.ndarray, users: np.ndarray, pivot: np.ndarray) -> Dominance:
    """A graph without arcs. Whoever r-dominates a node scores more at the pivot, and so comes before it."""
    scores = levels_at(values, pivot)
    users = users[np.argsort(-scores[users])]
    if (np.diff(scores[users]) == 0).any():
        users = users[np.lexsort([users, *-values[:, users], -scores[users]])]
    leads = np.append(True, np.diff(values[:, users]).any(axis=0))
    count = np.count_nonzero(leads)
    nodes = np.full(len(scores), count)
    nodes[users] = leads.cumsum() - 1
    return Dominance(
        np.ascontiguousarray(values[:, users[leads]]),
        nodes,
        np.append(np.flatnonzero(leads), len(users)),
        users.astype(np.uint32),
        np.zeros(count + 1, np.int64),
        np.empty(count + LEAF, np.int64),
        np.ones(count, np.int64),
    )


@leaf_kernel
def _link(graph: Dominance, boxes: Boxes, corners: np.ndarray, plane: np.ndarray, cursor: np.ndarray) -> None:
    """Go on from the cursor's node, box and number of arcs, until the quota or the room for arcs is used."""
    node, box, count, work = cursor[0], cursor[1], cursor[2], 0
    while node < len(graph.layers) and work < QUOTA and count + LEAF <= len(graph.children):
        found = graph.children[graph.offsets[node] : count]
        work += (1 + len(found)) * corners.size
        if box >= len(boxes.tops):
            for child in found:
                graph.layers[child] = max(graph.layers[child], graph.layers[node] + 1)
            node += 1
            graph.offsets[node], box = count, boxes.first_boxes[min(node, len(graph.layers) - 1)]
            continue
        if lead(boxes.points, node, boxes.bottoms, box, boxes.corners) >= -SURE_LEAD:
            if not _any_dominates(boxes, found, boxes.tops, box):
                work += LEAF * (1 + len(found)) * len(plane)
                count = _open_box(graph, boxes, corners, plane, node, box, count)
            elif _any_dominates(boxes, found, boxes.beyond, box):
                box = len(boxes.tops)
        box += 1
    cursor[0], cursor[1], cursor[2] = node, box, count


@leaf_kernel
def _any_dominates(boxes: Boxes, nodes: np.ndarray, tops: np.ndarray, box: int) -> bool:
    """The vertex-to-box test."""
    for node in nodes:  # noqa: SIM110 - numba compiles no generators
        if lead(boxes.points, node, tops, box, boxes.corners) > SURE_LEAD:
            return True
    return False


@leaf_kernel
def _open_box(
    graph: Dominance, boxes: Boxes, corners: np.ndarray, plane: np.ndarray, node: int, box: int, count: int
) -> int:
    """Add the entries that the node dominates and no child of its does. Returns the new number of arcs."""
    children, first = graph.children, graph.offsets[node]
    points, values, mixes = boxes.points, graph.values, boxes.corners
    for entry in boxes.entries[boxes.starts[box] : boxes.starts[box + 1]]:
        if not _dominates(points, mixes, values, corners, plane, node, entry):
            continue
        arc = first
        while arc < count and not _dominates(points, mixes, values, corners, plane, children[arc], entry):
            arc += 1
        if arc < count:
            children[first], children[arc] = children[arc], children[first]  # it will likely serve again
            continue
        kept = first
        for arc in range(first, count):  # boxes overlap, so a child from an earlier one may be below this
            children[kept] = children[arc]
            kept += not _dominates(points, mixes, values, corners, plane, entry, children[arc])
        children[kept], count = entry, kept + 1
    return count


@leaf_kernel
def _dominates(
    points: np.ndarray,
    mixes: np.ndarray,
    values: np.ndarray,
    corners: np.ndarray,
    plane: np.ndarray,
    upper: int,
    lower: int,
) -> bool:
    """The vertex-to-vertex test. A tie at a corner is judged as the searches judge it."""
    least = lead(points, upper, points, lower, mixes) if upper < lower else -np.inf
    if abs(least) > SURE_LEAD:
        return least > 0
    plane_between(values, upper, lower, plane)
    return side(corners, plane) == INSIDE


@leaf_kernel
def lead(uppers: np.ndarray, upper: int, lowers: np.ndarray, lower: int, corners: np.ndarray) -> float:
    """By how much one point outscores another at the worst corner, or at the first where it surely trails."""
    least = np.inf
    for corner in range(len(corners)):
        ahead = 0.0
        for axis in range(corners.shape[1]):
            ahead += (uppers[upper, axis] - lowers[lower, axis]) * corners[corner, axis]
        least = min(least, ahead)
        if least < -SURE_LEAD:
            break
    return least
