"""Reads a dataset's users, roads and places as arrays. Junctions and users are known by their node ids."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from mac_neo.engine.question import Question
from mac_neo.errors import InputError
from mac_neo.roads.known import Arcs, KnownRoads
from mac_neo.roads.paths import RoadMap, Spots, distinct, locate
from mac_neo.roads.reach import road_map
from mac_neo.store.datasets.arguments import as_asked
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.index.road_copy import RoadCopy, hashed, newcomers_warning
from mac_neo.store.reading.memo import Entry, Memo, OutdatedError
from mac_neo.store.reading.road_cache import RoadCache
from mac_neo.store.reading.row_cache import Columns, RowCache

AT_ONCE = 25_000  # nodes in one statement, whose lists must fit the transaction's memory
_SMALLEST_BLOCK, _SHARES = 1_000, 4  # fewer nodes are split too, so that two transactions can share them
_METRES = 6_371_008.8 / 6_378_140  # point.distance uses the equator's radius, and we the mean one

ROADS = Entry(RoadCache, Part.ROADS, may_age=True)
FIRST_IDS = Entry(RowCache, Part.USERS, may_age=True)  # a hash of each node's id, when it was first read
POINTS = Entry(RowCache, Part.USERS | Part.PLACES, may_age=True)
RESIDENTS = Entry(RowCache, Part.USERS | Part.PLACES, may_age=True)  # by junction
LINKS = Entry(RowCache, Part.USERS | Part.PLACES, may_age=True)  # to junctions, by user

T = TypeVar("T")
Sift = Callable[[np.ndarray], np.ndarray]  # keeps those of some users whose places are worth reading


class _Nodes(list[int]):
    def __repr__(self) -> str:
        """The driver formats every parameter for its log, even with logging off."""
        return f"<{len(self)} nodes>"


class DatasetReader:
    """Reads one dataset in one transaction, and notes what it had to leave out.

    With a `memo`, it reads only what no earlier reader has put there.
    """

    def __init__(self, tx: Transaction, dataset: Dataset, memo: Memo | None = None) -> None:
        self.tx, self.dataset = tx, dataset
        self.is_aging = bool(memo and memo.is_aging)
        self._memo, self._own_memo = memo, Memo()  # the second has what must not outlast this reader
        if memo and dataset.fragments.defining(Part.ALL):
            memo.met_fragments = True
        self.warnings: set[str] = set()
        self.copy: RoadCopy | None = None  # which is read in place of the roads, if they are fixed
        if dataset.fixed_roads and dataset.index:
            self.copy = RoadCopy(tx, dataset.name, dataset.index, dataset.fixed_roads)
        self.newcomers: set[int] = set()  # users whose places the copy lacks
        self.unpriced = self.ambiguous = 0  # roads and users, in the latest reading of each

    def asking(self, question: Question) -> "DatasetReader":
        """A reader whose fragments have the question's values."""
        dataset = as_asked(self.tx, self.dataset, question)
        return self if dataset is self.dataset else DatasetReader(self.tx, dataset, self._memo)

    def kept(self, entry: Entry[T], *asked: Hashable) -> T:
        """What is kept of the dataset, to read or to add to. See `Memo.get`."""
        if self._memo is None:
            return entry.empty()
        memo = self._memo if self._memo.accepts(entry, self.dataset) else self._own_memo
        return memo.get(entry, self.dataset, *asked)

    def about_users(
        self, users: np.ndarray, read: Callable[[np.ndarray], Columns], entry: Entry[RowCache], *asked: str
    ) -> Columns:
        """Kept rows about users. Neo4j reuses node ids, so rows that outlive commits note whose they are."""

        def read_new(new: np.ndarray) -> Columns:
            if self.is_aging:
                self._first_ids(new)
            return read(new)

        return self.kept(entry, *asked).rows(users, read_new)

    def ids(self, users: np.ndarray) -> list[str | None]:
        """The ids of these users as text, with None for a node that has none, or is no user."""
        rows = self.in_blocks("reading/users/ids", users)
        return [user if isinstance(user, str) else None for row in rows for user in row["ids"]]

    def check_same_users(self, users: np.ndarray, ids: list[str]) -> None:
        """Refuse kept rows if one of these nodes was somebody else's when they were read."""
        if self._first_ids(users).tolist() != list(map(hash, ids)):
            raise OutdatedError

    def check_roads_agree(self, known: KnownRoads, among: np.ndarray) -> None:
        """Refuse kept roads if one between two of the marked positions is known at one end only.

        A road that is known at both ends is two arcs, whose differences of positions cancel. So the sum
        over all arcs is 0, unless a road was added or deleted between the readings of its ends.
        """
        if self.is_aging and not self.copy:
            near, arcs = known.arcs_from(np.flatnonzero(among))
            if (near - known.heads[arcs])[among[known.heads[arcs]]].sum():
                raise OutdatedError

    def rows(self, path: str, /, **parameters: Any) -> list[Row]:
        """Run a statement about the dataset."""
        return self._rows(self.tx, path, parameters)

    def find_users(self, ids: Iterable[str]) -> dict[str, int]:
        """The node of each of these users who exists."""
        return self.dataset.find_users(self.tx, ids, filtered=True)

    def nodes(self, path: str, /, **parameters: Any) -> np.ndarray:
        """The distinct node ids in the lists that a statement returns as `nodes`, in order."""
        return distinct(column(self.rows(path, **parameters), "nodes", np.int64))

    def in_blocks(self, path: str, nodes: np.ndarray, **parameters: Any) -> list[Row]:
        """The rows of a statement about `$nodes`, which it is given a block at a time."""
        return self._each_row(path, nodes, parameters, lambda row: row)

    def side_by_side(self, paths: Sequence[str], nodes: np.ndarray) -> list[list[Row]]:
        """The rows of each of some statements about the same `$nodes`, which two transactions share."""
        blocks = [nodes[first : first + AT_ONCE].tolist() for first in range(0, len(nodes), AT_ONCE)]

        def read(tx: Transaction, path: str) -> list[Row]:
            return [row for block in blocks for row in self._rows(tx, path, {"nodes": _Nodes(block)})]

        return self.tx.for_each(read, paths if blocks else []) or [[] for _ in paths]

    def columns(
        self, path: str, nodes: np.ndarray, parameters: Row | None = None, /, **types: Any
    ) -> Columns:
        """Whole columns of `in_blocks`, by name and type."""

        def arrays(row: Row) -> Columns:
            return [np.fromiter(row[name], kind, len(row[name])) for name, kind in types.items()]

        blocks = self._each_row(path, nodes, parameters or {}, arrays)
        return [
            np.concatenate(parts) for parts in zip([np.empty(0, kind) for kind in types.values()], *blocks)
        ]

    def known_roads(self, junctions: np.ndarray) -> KnownRoads:
        """All the roads that were read, with those that touch these distinct junctions among them."""
        return self.copy.known if self.copy else self.kept(ROADS).including(junctions, self.roads_from)

    def all_junctions(self) -> np.ndarray:
        return self.copy.known.junctions if self.copy else self.nodes("reading/roads/all_junctions")

    def road_counts(self) -> list[int]:
        """Figures that change when the database's junctions or roads do, whichever dataset they belong to."""
        return self.tx.value(self.dataset.statement("reading/roads/counts"))

    def identities(self, nodes: np.ndarray) -> Columns:
        """Those of these nodes that are junctions now, in their order, and a hash of what each is."""
        rows = self.in_blocks("reading/roads/identities", nodes)
        return [column(rows, "nodes", np.int64), _identities(rows)]

    def road_map(self, junctions: np.ndarray) -> RoadMap:
        """These distinct junctions, with every road that touches them."""
        known = self.known_roads(junctions)
        self.check_costs(known, junctions)
        return road_map(known.arcs(junctions), junctions, self.dataset.one_way)

    def check_costs(self, known: KnownRoads, junctions: np.ndarray) -> None:
        """Refuse a negative cost at these junctions, and warn of missing ones."""
        near, far, costs, _ = known.arcs(junctions[locate(known.faulty, junctions) >= 0])
        if (costs < 0).any():
            names = self.dataset.names
            raise InputError(
                f"A {names.road_type!r} of {self.dataset.name!r} has the {names.cost_property!r} "
                f"{np.nanmin(costs):g}. Costs must be 0 or more: correct it in Neo4j."
            )
        self.unpriced = len(np.unique(np.sort(np.column_stack([near, far])[~np.isfinite(costs)]), axis=0))
        if self.unpriced:
            self.warnings.add("Some roads near the query users have no cost, and were left out.")

    def points(self, nodes: np.ndarray) -> np.ndarray:
        """The coordinates of these junctions, NaN where there are none."""
        if self.copy:
            return self.copy.points(nodes)
        asked, places = np.unique(nodes, return_inverse=True)
        found, x, y = self.columns("reading/roads/points", asked, nodes=np.int64, x=float, y=float)
        points = np.full((len(asked), 2), np.nan)
        points[np.searchsorted(asked, found)] = np.column_stack([x, y])
        return points[places]

    def user_points(self, users: np.ndarray, *, any_system: bool = False) -> np.ndarray:
        """The x, y and z of these distinct users' own points, NaN where there is none.

        Degrees count in a geographic dataset only, and planar points in the others, but with `any_system`.
        """

        def read(new: np.ndarray) -> Columns:
            rows = self.in_blocks("reading/places/points", new, geographic=self.dataset.geographic)
            found = column(rows, "users", np.int64)
            x, y, z = (column(rows, axis, float) for axis in "xyz")
            heights = np.full(len(found), np.nan)
            heights[np.isin(found, column(rows, "raised", np.int64))] = z
            return [found, x, y, heights, np.isin(found, column(rows, "strangers", np.int64))]

        found, *axes, strange = self.about_users(users, read, POINTS)
        points = np.full((len(users), 3), np.nan)
        points[np.isin(users, found[~strange | any_system])] = np.column_stack(axes)[~strange | any_system]
        return points

    def spots_at(self, junctions: np.ndarray, sift: Sift | None = None) -> Spots:
        """Where the users stand who are linked to these distinct junctions."""
        read = partial(self.columns, self._placing("users_at"), junctions=np.int64, users=np.int64)
        users = distinct(self.kept(RESIDENTS).rows(junctions, read)[1])
        return self.spots(sift(users) if sift else users)

    def spots(self, users: np.ndarray) -> Spots:
        """Where these users stand, in the order of their node ids, without those who have no place."""

        def read(new: np.ndarray) -> Columns:
            rows = self.in_blocks(self._placing("of_users"), new, fixed=bool(self.copy))
            linked, junctions = (column(rows, name, np.int64) for name in ("users", "junctions"))
            copied = self.copy.has(junctions, _identities(rows)) if self.copy else np.ones(len(linked), bool)
            return [linked, junctions, column(rows, "fractions", float), copied]

        linked, junctions, fractions, copied = self.about_users(users, read, LINKS, self.dataset.index or "")
        spots, self.ambiguous = _resolve(linked, junctions, fractions)
        if self.ambiguous:
            self.warnings.add(
                "Some users are linked to junctions that do not make one place, and were left out."
            )
        return self._on_copy(spots, self.copy, junctions[~copied]) if self.copy else spots

    def _on_copy(self, spots: Spots, copy: RoadCopy, new_junctions: np.ndarray) -> Spots:
        kept = np.array(~np.isin(spots.ends, new_junctions).any(axis=1))
        if (mid_road := kept & (spots.ends[:, 0] != spots.ends[:, 1])).any():
            lower = distinct(spots.ends[mid_road, 0])
            roads = road_map(copy.known.arcs(lower), lower, self.dataset.one_way)
            kept[mid_road] = roads.holds(spots.take(mid_road))
        if not kept.all():
            self.newcomers.update(spots.users[~kept].tolist())
            self.warnings.add(newcomers_warning(self.dataset.name))
        return spots.take(kept)

    def _rows(self, tx: Transaction, path: str, parameters: Row) -> list[Row]:
        lengths = (_METRES if self.dataset.geographic else 1.0) if self.dataset.measured else None
        return tx.rows(
            self.dataset.reading(path), lengths=lengths, snapped=self.dataset.snapped, **parameters
        )

    def _each_row(
        self, path: str, nodes: np.ndarray, parameters: Row, convert: Callable[[Row], T]
    ) -> list[T]:
        def read(tx: Transaction, block: np.ndarray) -> list[T]:
            return [
                convert(row) for row in self._rows(tx, path, {"nodes": _Nodes(block.tolist()), **parameters})
            ]

        count = max(-(-len(nodes) // AT_ONCE), min(_SHARES, len(nodes) // _SMALLEST_BLOCK))
        return list(chain(*self.tx.for_each(read, np.array_split(nodes, count) if count else [])))

    def _first_ids(self, users: np.ndarray) -> np.ndarray:
        def read(new: np.ndarray) -> Columns:
            return [new, np.array(list(map(hash, self.ids(new))), np.int64)]

        return self.kept(FIRST_IDS).rows(users, read)[1]

    def _placing(self, name: str) -> str:
        path = f"reading/places/{name}"
        return f"{path}_by_pattern" if self.dataset.fragments.at_pattern else path

    def roads_from(self, junctions: np.ndarray) -> Arcs:
        """An arc for each end of a road that is among these junctions. Cypher sends such a road once."""
        path, one_way = "reading/roads/at_junctions", self.dataset.one_way
        types = {"near": np.int64, "far": np.int64, "costs": float, "inward": bool, "strangers": np.int64}
        near, far, costs, inward, strangers = self.columns(path, junctions, {"one_way": one_way}, **types)
        arcs = Arcs(near, far, costs, inward if one_way else np.zeros(len(near), bool))
        arcs = arcs.take(~np.isin(far, strangers)) if len(strangers) else arcs
        backwards = Arcs(arcs.far, arcs.near, arcs.costs, arcs.inward ^ one_way).take(
            np.isin(arcs.far, junctions)
        )
        return Arcs(*map(np.append, arcs, backwards))


def column(rows: list[Row], name: str, kind: Any) -> np.ndarray:
    """One array of the lists that rows hold under a name."""
    return np.fromiter(chain.from_iterable(row[name] for row in rows), kind)


def _identities(rows: list[Row]) -> np.ndarray:
    return hashed(chain.from_iterable(row["identities"] for row in rows))


def _resolve(users: np.ndarray, junctions: np.ndarray, fractions: np.ndarray) -> tuple[Spots, int]:
    """One junction is a place, and so are two with a fraction each. Also counts users with other links."""
    order = np.lexsort((fractions, junctions, users))
    users, junctions, fractions = users[order], junctions[order], fractions[order]
    new = (np.diff(users, prepend=-1) != 0) | (np.diff(junctions, prepend=-1) != 0)
    users, junctions, fractions = users[new], junctions[new], fractions[new]

    users, first, counts = np.unique(users, return_index=True, return_counts=True)
    pairs = np.column_stack([first, first + counts - 1])
    ends, parts = junctions[pairs], fractions[pairs]
    placed = (counts == 1) | ((counts == 2) & ((parts >= 0) & (parts <= 1)).all(axis=1))
    for side in (0, 1):  # at the very end of a road a user is on its junction, even if the road goes
        at_end = parts[:, side] == 0
        ends[at_end] = ends[at_end, side, None]
    parts[ends[:, 0] == ends[:, 1]] = 0
    return Spots(users, ends, parts).take(placed), int((~placed).sum())
