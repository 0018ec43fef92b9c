"""Sky and Sky+: skyline communities (Li, Qin, Ye, Yu, Xiao, Xiao and Zheng 2018).

A point holds one level for each attribute. It is feasible if the users at or above it have a k-core, and the
skyline is the feasible points that no other dominates. Each component of such a k-core is a community.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mac_neo.baselines.found import Found, Valued, check_time, gather
from mac_neo.baselines.levels import Attribute, Axis, components, peelable
from mac_neo.engine.budget import DEFAULT_SECONDS, Budget
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import MOST_ATTRIBUTES
from mac_neo.errors import InputError

Points = Iterator[tuple[tuple[int, ...], np.ndarray]]  # each with the marks of its k-core


def skyline(
    graph: Graph, attributes: Sequence[Attribute], *, k: int, seconds: float | None = DEFAULT_SECONDS
) -> Found:
    """Sky: the connected k-cores that no other beats in every attribute, by their minimum in each.

    A community's `value` is those minima. Each attribute is a name, or one number a user; users who lack one
    are left out. Communities come by their last attribute, best first.

    >>> graph = Graph("abc", [(0, 1), (0, 2)], {"wit": [9, 8, 2], "charm": [9, 2, 4]})
    >>> [(found, found.value) for found in skyline(graph, ["wit", "charm"], k=1).communities]
    [({'a', 'c'}, (2.0, 4.0)), ({'a', 'b'}, (8.0, 2.0))]
    """
    return Space(graph, attributes, k, Budget(seconds)).search(_by_every_value)


def skyline_plus(
    graph: Graph, attributes: Sequence[Attribute], *, k: int, seconds: float | None = DEFAULT_SECONDS
) -> Found:
    """Sky+: the same communities as `skyline`, looked for only in the space that is not yet dominated."""
    return Space(graph, attributes, k, Budget(seconds)).search(_by_corners)


class Space:
    """One search's graph, attributes and budget."""

    def __init__(self, graph: Graph, attributes: Sequence[Attribute], k: int, budget: Budget) -> None:
        attributes = [attributes] if isinstance(attributes, str) else list(attributes)
        if not 1 <= len(attributes) <= MOST_ATTRIBUTES:
            raise InputError(f"Give 1 to {MOST_ATTRIBUTES} attributes, not {len(attributes)}.")
        self.axes = [Axis(graph, attribute) for attribute in attributes]
        self.levels = np.array([axis.levels for axis in self.axes])
        self.graph, self.whole, self.budget = graph, peelable(graph, k), budget

    def search(self, method: Callable[["Space", np.ndarray, int], Points]) -> Found:
        usable = np.logical_and.reduce([axis.known for axis in self.axes])
        communities = (
            Valued(self.graph, members, tuple(axis.values.item(at) for axis, at in zip(self.axes, point)))
            for point, core in method(self, usable, len(self.axes))
            for members in components(self.whole, core, core)
        )
        return gather(communities, self.budget)

    def peel(self, usable: np.ndarray, axis: int) -> tuple[np.ndarray, int]:
        """The level at which each user leaves, and the best that the axis allows: -1 if there is no core."""
        check_time(self.budget)
        leaves_at = self.axes[axis].peel(self.whole, usable)
        return leaves_at, int(leaves_at.max(initial=-1))


def _in_one_or_two(space: Space, usable: np.ndarray, d: int) -> Points:
    """Maximise the second value; holding that, the first; then demand a strictly higher first."""
    while True:
        leaves_at, last = space.peel(usable, d - 1)
        if last < 0:
            return
        if d == 1:
            yield (last,), leaves_at == last
            return
        holding, first = space.peel(leaves_at == last, 0)
        yield (first, last), holding == first
        usable = (leaves_at >= 0) & (space.levels[0] > first)


def _by_every_value(space: Space, usable: np.ndarray, d: int) -> Points:
    """Fix each value that the last attribute can take, highest first, and solve for the others."""
    if d <= 2:
        yield from _in_one_or_two(space, usable, d)
        return
    leaves_at = space.peel(usable, d - 1)[0]
    above: set[tuple[int, ...]] = set()
    for last in np.unique(leaves_at[leaves_at >= 0])[::-1].tolist():
        here = set()
        for point, core in _by_every_value(space, leaves_at >= last, d - 1):
            here.add(point)
            if point not in above:  # if it was feasible higher up, it was on the skyline just above
                yield (*point, last), core
        above = here


def _by_corners(space: Space, usable: np.ndarray, d: int) -> Points:
    """The undominated space of the first d - 1 attributes is whatever lies at or above one of the corners.

    A corner's key is the best last value that it allows. A new corner takes its parent's key as a bound, and
    gets its own only when it comes out on top.
    """
    if d <= 2:
        yield from _in_one_or_two(space, usable, d)
        return
    corners, keys = np.zeros((1, d - 1), np.int32), np.array([len(usable)])
    while keys.max(initial=-1) >= 0:
        top = keys.argmax()
        inside = usable & (space.levels[: d - 1] >= corners[top][:, None]).all(axis=0)
        leaves_at, last = space.peel(inside, d - 1)
        keys[top] = last
        if last >= 0 and last == keys.max():
            for point, core in _by_corners(space, leaves_at == last, d - 1):
                yield (*point, last), core
                corners, keys = _raise_corners(corners, keys, np.array(point))


def _raise_corners(corners: np.ndarray, keys: np.ndarray, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Replace each corner below the point by one raised past it on each axis, unless another covers that.

    Corners with no core are kept with a key of -1, as they cover others that would have none.
    """
    below = (corners <= point).all(axis=1)
    all_corners, all_keys = [corners[~below]], [keys[~below]]
    for axis, level in enumerate(point + 1):
        raised = corners[below]
        raised[:, axis] = level
        rivals = np.vstack([raised, corners[corners[:, axis] == level]])
        needed = (rivals <= raised[:, None]).all(axis=2).sum(axis=1) == 1  # covered by itself alone
        all_corners.append(raised[needed])
        all_keys.append(keys[below][needed])
    return np.vstack(all_corners), np.concatenate(all_keys)
