"""What the values that depend on a question are worked out from, in a dataset."""

from collections.abc import Callable, Sequence

import numpy as np

from mac_neo.engine.derived import Columns, occurrences
from mac_neo.roads.paths import distinct
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.reading.candidates import read_neighbours
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.filtering import passing
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.properties import read_properties
from mac_neo.store.reading.row_cache import RowCache

_MOST_KEPT = 5000  # users whose friendships one question adds to the memo
_SOCIAL = Part.USERS | Part.FRIENDSHIPS

FRIEND_COUNTS = Entry(RowCache, _SOCIAL, may_age=True)
ASKERS_FRIENDS = Entry(RowCache, _SOCIAL, may_age=True)
NEIGHBOURS = Entry(RowCache, _SOCIAL, may_age=True)  # who need not be users
ASKED_BEFORE = Entry(set[bool], _SOCIAL, may_age=True)  # for mutual friends


class DatasetPeople:
    """Users are known by their nodes. A friend is a user of the dataset, in range or not, and counts once."""

    def __init__(
        self, reader: DatasetReader, askers: np.ndarray, distances: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        self.reader, self.askers, self.distances = reader, askers, distances

    def stored(self, names: Sequence[str], users: np.ndarray) -> Columns:
        return read_properties(self.reader, users, names)

    def friend_counts(self, users: np.ndarray) -> np.ndarray:
        return self.reader.about_users(users, self._count_friends, FRIEND_COUNTS)[1]

    def askers_friends(self) -> np.ndarray:
        return self.reader.about_users(self.askers, self._friendships, ASKERS_FRIENDS)[1]

    def friends_among(self, users: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Friendships are read from the side that has fewer people, or kept if questions keep coming."""
        earlier = self.reader.kept(ASKED_BEFORE)
        if earlier and len(users) <= _MOST_KEPT:
            starts, ends = self.reader.about_users(users, self._between, NEIGHBOURS)
            return occurrences(users, starts[np.isin(ends, others)])
        earlier.add(True)
        if len(others) < len(users):
            return occurrences(users, self._between(others, users)[1])
        return occurrences(users, self._between(users, others)[0])

    def _count_friends(self, users: np.ndarray) -> list[np.ndarray]:
        """To look at a property once for each friend, and not for each friendship, is thrice as quick."""
        reader = self.reader
        if not reader.dataset.fragments.defining(_SOCIAL):
            paths = ["reading/users/friend_counts", "reading/users/has_strangers"]
            counted, strangers = reader.side_by_side(paths, users)
            if not strangers:
                return [column(counted, name, np.int64) for name in ("users", "counts")]
        return [users, occurrences(users, self._friendships(users)[0])]

    def _friendships(self, users: np.ndarray) -> list[np.ndarray]:
        starts, ends = self._between(users)
        met = distinct(ends)
        met = met[np.array([user is not None for user in self.reader.ids(met)], bool)]
        are_users = np.isin(ends, met[passing(self.reader, met, {})])
        return [starts[are_users], ends[are_users]]

    def _between(self, users: np.ndarray, others: np.ndarray | None = None) -> list[np.ndarray]:
        starts, ends = read_neighbours(self.reader, users, others)
        order = np.lexsort([ends, starts])
        starts, ends = starts[order], ends[order]
        kept = ((np.diff(starts, prepend=-1) != 0) | (np.diff(ends, prepend=-1) != 0)) & (starts != ends)
        return [starts[kept], ends[kept]]
