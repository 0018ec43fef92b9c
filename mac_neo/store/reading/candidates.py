"""Cuts users down to a graph that holds their k-core, and reads their attributes."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from mac_neo.roads.paths import locate
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Row
from mac_neo.store.reading import patterns
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.row_cache import RowCache

_BLOCK = 2_000
_SMALL = 20_000  # users: the friends of this many are read at once, and peeled in memory
_GOOD_PART = 1 / 3

DEGREES = Entry(RowCache, Part.FRIENDSHIPS | Part.PROPERTIES, may_age=True)  # for some attributes
FRIENDS = Entry(RowCache, Part.USERS | Part.FRIENDSHIPS, may_age=True)
PEELED_WITH = Entry(set[tuple[str, ...]], Part.USERS | Part.FRIENDSHIPS, may_age=True)  # attributes


class Candidates(NamedTuple):
    """A graph that holds a k-core, and few users beside."""

    nodes: np.ndarray  # in order
    ids: list[str]
    edges: np.ndarray  # positions
    lacking: np.ndarray  # the users who were left out for want of an attribute

    def among(self, users: np.ndarray) -> "Candidates":
        """What is left of it with these users alone."""
        kept = np.isin(self.nodes, users)
        edges = _among(self.nodes[kept], self.nodes[self.edges])
        return Candidates(
            self.nodes[kept], list(compress(self.ids, kept)), edges, np.intersect1d(self.lacking, users)
        )


def read_candidates(
    reader: DatasetReader, users: np.ndarray, k: int, attributes: Sequence[str]
) -> Candidates:
    """Peel in Cypher while there are many users and a round removes a good part of them, and then here.

    From the second search with no commit in between, friendships are worth keeping.
    """
    earlier = reader.kept(PEELED_WITH)
    before, warm = len(users), tuple(attributes) in earlier
    earlier.add(tuple(attributes))
    users, degrees = read_degrees(reader, users, attributes)
    by_pattern = bool(reader.dataset.fragments.friend_pattern)  # its friends cannot be counted unseen
    users, lacking = users[degrees >= (0 if by_pattern else k)], users[degrees < 0]
    while not by_pattern and _SMALL < len(users) < before * (1 - _GOOD_PART):
        before, users = len(users), reader.nodes("reading/core/peel", nodes=users.tolist(), k=k, block=_BLOCK)
    if warm and len(users) <= _SMALL:
        pairs = reader.kept(FRIENDS).rows(users, lambda new: read_friendships(reader, new))
    elif by_pattern:
        return Candidates(*_peel_by_pattern(reader, users, k), lacking)
    else:
        pairs = read_friendships(reader, users, inside=len(users) <= _SMALL)
    return Candidates(*_peel(reader, users, pairs, k), lacking)


def read_degrees(reader: DatasetReader, users: np.ndarray, attributes: Sequence[str]) -> list[np.ndarray]:
    """These users, and for each at least their number of friends by type, or -1 if they lack an attribute."""

    def read(new: np.ndarray) -> list[np.ndarray]:
        types = {"users": np.int64, "degrees": np.int64}
        return reader.columns("reading/core/degrees", new, {"names": list(attributes)}, **types)

    return reader.about_users(users, read, DEGREES, *attributes)


def _peel_by_pattern(
    reader: DatasetReader, users: np.ndarray, k: int
) -> tuple[np.ndarray, list[str], np.ndarray]:
    rows = patterns.read_friends(reader, users, k)
    nodes, ids = column(rows, "nodes", np.int64), [user for row in rows for user in row["ids"]]
    order = np.argsort(nodes)
    edges = _among(nodes[order], np.column_stack(_pairs(rows)))
    return nodes[order], [ids[place] for place in order.tolist()], edges


def _pairs(rows: list[Row]) -> list[np.ndarray]:
    friends = [listed for row in rows for listed in row["friends"]]
    starts = column(rows, "nodes", np.int64).repeat(list(map(len, friends)))
    return [starts, np.fromiter(chain(*friends), np.int64)]


def _peel(
    reader: DatasetReader, users: np.ndarray, pairs: list[np.ndarray], k: int
) -> tuple[np.ndarray, list[str], np.ndarray]:
    inside = np.isin(pairs[1], users)
    starts, ends = (locate(users, end[inside]) for end in pairs)
    kept, before = np.ones(len(users), bool), np.inf
    while kept.sum() < before * (1 - _GOOD_PART / 4):
        before, kept = kept.sum(), np.bincount(np.append(starts, ends), minlength=len(users)) >= k
        standing = kept[starts] & kept[ends]
        starts, ends = starts[standing], ends[standing]
    ids = reader.ids(users[kept])
    named = users[kept][np.array([user is not None for user in ids], bool)]
    edges = _among(named, users[np.column_stack([starts, ends])])
    return named, [user for user in ids if user is not None], edges


def _among(users: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    edges = locate(users, pairs)
    return edges[(edges >= 0).all(axis=1)]


def read_friendships(reader: DatasetReader, users: np.ndarray, *, inside: bool = False) -> list[np.ndarray]:
    """Both ends of each friendship that starts at one of these users, as it is stored.

    With `inside`, those that end elsewhere may be left out. Each block is then sent all the users.
    """
    if reader.dataset.fragments.friend_pattern:
        return _pairs(patterns.read_friends(reader, users))
    among = {"among": users.tolist() if inside else None}
    return reader.columns("reading/users/friendships", users, among, starts=np.int64, ends=np.int64)


def read_neighbours(
    reader: DatasetReader, users: np.ndarray, among: np.ndarray | None = None
) -> list[np.ndarray]:
    """Both ends of the friendships of these users, with theirs first: all, or those that end `among` some."""
    if reader.dataset.fragments.friend_pattern:
        pairs = _pairs(patterns.read_all_friends(reader, users))
        return pairs if among is None else [end[np.isin(pairs[1], among)] for end in pairs]
    ends = {"among": None if among is None else among.tolist()}
    return reader.columns("reading/users/neighbours", users, ends, starts=np.int64, ends=np.int64)


def check_distinct(reader: DatasetReader, ids: list[str]) -> None:
    """Refuse users who cannot be told apart."""
    if len(set(ids)) < len(ids):
        raise reader.dataset.shared_id(Counter(ids).most_common(1)[0][0])


def attribute_names(reader: DatasetReader, users: np.ndarray) -> list[str]:
    """The numeric attributes that any of these users has, and the computed ones."""
    return attribute_kinds(reader, users)[0]


def attribute_kinds(reader: DatasetReader, users: np.ndarray) -> tuple[list[str], set[str]]:
    """Like `attribute_names`, and those of them that are stored dates."""
    rows, dataset = reader.in_blocks("reading/users/numeric_keys", users), reader.dataset
    keys, dates = ({key for row in rows for key in row[kind]} for kind in ("keys", "dates"))
    computed = set(dataset.fragments.attribute_names)
    others = {*dataset.fragments.text_attributes, *dataset.fragments.list_attributes}
    return sorted((keys - {dataset.names.user_id} | computed) - others), dates - computed


def read_attributes(reader: DatasetReader, users: np.ndarray, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each attribute as numbers, NaN where a user has none or has something else."""
    rows = reader.in_blocks("reading/users/numbers", users if names else users[:0], names=list(names))
    values = [held for row in rows for held in row["numbers"]]
    return dict(zip(names, np.array(values, float).reshape(len(users), len(names)).T.copy()))
