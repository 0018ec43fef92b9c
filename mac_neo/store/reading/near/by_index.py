"""Who is in range, by the G-tree.

A path within the limit, old or new, runs only through leaves that the walk reaches. So if those still have
the roads that they were built from, the walk's costs are true, whatever was edited elsewhere.
"""

from functools import partial
from itertools import chain, compress, count

import numpy as np

from mac_neo.roads.gtree_walk import Costs, reach
from mac_neo.roads.paths import RoadMap, Spots, locate
from mac_neo.roads.reach import reach as reach_by_road
from mac_neo.spelling import index_command
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Connection, Row
from mac_neo.store.index.digests import Homes
from mac_neo.store.index.parts import LeafPart, MissingPartError, StoredTree, key
from mac_neo.store.reading.dataset_reader import ROADS, DatasetReader
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.near.routes import Reached

_ROUNDING = 1e-13

# For one index, by leaf: whether it is as the index has it.
ROADS_HOLD = Entry(dict[int, bool], Part.ROADS, may_age=True)
USERS_HOLD = Entry(dict[int, bool], Part.USERS | Part.PLACES, may_age=True)

Direct = dict[int, list[list[int]]]  # by leaf: for each source, the users whom it reaches inside the leaf


class _StaleError(Exception):
    """Roads or places were edited in a leaf that the search needs."""


def users_in_range(
    connection: Connection, reader: DatasetReader, sources: Spots, limit: float, *, keep: bool
) -> Reached | None:
    """The users within `limit` of every source, or None if the dataset has no index that can tell.

    With `keep`, the users' stored costs are sent once and tested here, and else in Cypher each time.
    """
    dataset = reader.dataset
    if dataset.index is None:
        return None
    try:
        tree = StoredTree(connection, reader.tx, dataset.index, dataset.name)
        return _TreeWalk(tree, reader, limit).run(sources, keep)
    except (_StaleError, MissingPartError):
        reader.warnings.add(
            f"The index of {dataset.name!r} is out of date: roads or places near these users were edited. "
            f"The answer is exact, but was found without it. Run {index_command(dataset.name)} to rebuild it."
        )
        return None


class _TreeWalk:
    def __init__(self, tree: StoredTree, reader: DatasetReader, limit: float) -> None:
        self.tree, self.reader, self.limit = tree, reader, limit
        self.roads_hold = reader.kept(ROADS_HOLD, tree.index)
        self.users_hold = reader.kept(USERS_HOLD, tree.index)

    def run(self, sources: Spots, keep: bool) -> Reached:
        homes = np.array(self.tree.leaves_of(sources.ends[:, 0]))
        if (homes < 0).any():
            raise _StaleError
        starts, direct = self._set_out(sources, homes)
        reached = reach(self.tree, starts, self.limit)
        shared = {
            area: costs
            for area, costs in reached.items()
            if ((costs.min(axis=1, initial=np.inf) <= self.limit) | (homes == area)).all()
        }
        if unchecked := [area for area in reached if area not in self.roads_hold]:
            self._read_roads(unchecked)
        _require(self.roads_hold, list(reached))
        if unchecked := [area for area in shared if area not in self.users_hold]:
            self._read_spots(unchecked)
        _require(self.users_hold, list(shared))

        known, one_way = self.reader.kept(ROADS).known, self.reader.dataset.one_way
        ways = partial(reach_by_road, known, sources, self.limit, one_way)
        test = self._test_in_memory if keep else self._test_in_cypher
        return Reached(test(shared, direct, len(homes)), sources, self.limit, ways)

    def _test_in_memory(self, shared: Costs, direct: Direct, sources: int) -> np.ndarray:
        found = [np.empty(0, np.int64)]
        for (area, costs), pages in zip(shared.items(), self.tree.pages(list(shared))):
            for users, to_borders in pages:
                near = np.asarray((to_borders <= self.limit - costs[:, None, :]).any(axis=2))
                for row, theirs in zip(near, direct.get(area, ())):
                    row |= np.isin(users, theirs)
                found.append(users[near.all(axis=0)])
        return np.sort(np.concatenate(found))

    def _test_in_cypher(self, shared: Costs, direct: Direct, sources: int) -> np.ndarray:
        tests = [
            {"key": key(self.tree.index, "users", area, page), "width": len(leaf.borders), "sources": doubts}
            for (area, costs), leaf in zip(shared.items(), self.tree.leaves(list(shared)))
            if (doubts := self._doubts(leaf, costs, direct.get(area, [[]] * sources))) is not None
            for page in range(leaf.pages)
        ]
        pages = self.reader.tx.value("reading/places/in_range", tests=tests)
        if len(pages) < len(tests):
            raise MissingPartError
        return np.sort(np.fromiter(chain(*pages), np.int64))

    def _set_out(self, sources: Spots, homes: np.ndarray) -> tuple[Costs, Direct]:
        """The costs from the sources to their leaves' borders, and the users there whom each reaches."""
        areas = np.unique(homes).tolist()
        roads, spots = self._read_roads(areas), self._read_spots(areas)
        _require(self.roads_hold, areas)
        _require(self.users_hold, areas)
        costs = roads.from_spots(sources, self.limit)
        starts = {
            area: np.where((homes == area)[:, None], costs[:, locate(roads.junctions, leaf.borders)], np.inf)
            for area, leaf in zip(areas, self.tree.leaves(areas))
        }
        near = roads.between(sources, costs, spots) <= self.limit
        direct = {
            area: [spots.users[row].tolist() for row in near & np.isin(spots.ends[:, 0], leaf.junctions)]
            for area, leaf in zip(areas, self.tree.leaves(areas))
        }
        return starts, direct

    def _doubts(self, leaf: LeafPart, costs: np.ndarray, direct: list[list[int]]) -> list[Row] | None:
        """A test for each source that reaches only some users of a leaf. None if a source reaches nobody."""
        left = self.limit - costs
        sources = np.flatnonzero(~(left >= leaf.farthest).any(axis=1)).tolist()
        if not sources:
            return []
        useful = (left[sources] >= leaf.nearest) & ~_passed_through(costs[sources], leaf.crossings)
        doubts = []
        for source, through, rest in zip(sources, useful.tolist(), left[sources].tolist()):
            borders = sorted(
                compress(count(), through), key=rest.__getitem__, reverse=True
            )  # likeliest first
            if not borders and not direct[source]:
                return None
            doubts.append({"direct": direct[source], "borders": borders, "left": [rest[b] for b in borders]})
        return sorted(doubts, key=lambda doubt: len(doubt["borders"]))  # the strictest first

    def _read_roads(self, areas: list[int]) -> RoadMap:
        leaves = self.tree.leaves(areas)
        homes = Homes([leaf.junctions for leaf in leaves])
        roads = self.reader.road_map(homes.junctions)
        for area, leaf, digest in zip(areas, leaves, homes.road_digests(roads)):
            self.roads_hold[area] = digest == leaf.road_digest
        return roads

    def _read_spots(self, areas: list[int]) -> Spots:
        leaves = self.tree.leaves(areas)
        homes = Homes([leaf.junctions for leaf in leaves])
        spots = self.reader.spots_at(homes.junctions)
        for area, leaf, digest in zip(areas, leaves, homes.user_digests(spots)):
            self.users_hold[area] = digest == leaf.user_digest
        return spots


def _passed_through(costs: np.ndarray, crossings: np.ndarray) -> np.ndarray:
    """The borders that are reached across the leaf from a nearer one, which is as good a way to any user."""
    start, end = costs[:, :, None], costs[:, None, :]
    return ((start + crossings <= end * (1 + _ROUNDING)) & (start < end)).any(axis=1)


def _require(holds: dict[int, bool], areas: list[int]) -> None:
    if not all(holds[area] for area in areas):
        raise _StaleError
