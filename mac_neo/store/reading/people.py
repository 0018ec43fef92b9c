"""What the values that depend on a question are worked out from, in a dataset."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mac_neo.engine.derived import Columns, occurrences
from mac_neo.roads.paths import distinct
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.reading.candidates import read_neighbours
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.filtering import passing
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.properties import read_properties
from mac_neo.store.reading.row_cache import RowCache

FRIEND_COUNTS = Entry(RowCache, Part.USERS | Part.FRIENDSHIPS, may_age=True)


class DatasetPeople:
    """Users are known by their nodes. A friend is a user of the dataset, in range or not, and counts once."""

    def __init__(
        self, reader: DatasetReader, askers: np.ndarray, distances: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        self.reader, self.askers, self.distances = reader, askers, distances

    def stored(self, names: Sequence[str], users: np.ndarray) -> Columns:
        return read_properties(self.reader, users, names)

    def friend_counts(self, users: np.ndarray) -> np.ndarray:
        def read(new: np.ndarray) -> list[np.ndarray]:
            if self.reader.dataset.fragments.defining(Part.USERS | Part.FRIENDSHIPS):
                return [new, occurrences(new, self._friendships(new)[:, 0])]
            return self.reader.columns("reading/users/friend_counts", new, users=np.int64, counts=np.int64)

        return self.reader.about_users(users, read, FRIEND_COUNTS)[1]

    def askers_friends(self) -> np.ndarray:
        return self._askers_friendships[:, 1]

    def friends_among(self, users: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Friendships are read from the side that has fewer people."""
        if len(others) < len(users):
            return occurrences(users, self._between(others, users)[:, 1])
        return occurrences(users, self._between(users, others)[:, 0])

    @cached_property
    def _askers_friendships(self) -> np.ndarray:
        return self._friendships(self.askers)

    def _friendships(self, users: np.ndarray) -> np.ndarray:
        pairs = self._between(users, None)
        met = distinct(pairs[:, 1])
        met = met[np.array([user is not None for user in self.reader.ids(met)], bool)]
        return pairs[np.isin(pairs[:, 1], met[passing(self.reader, met, {})])]

    def _between(self, users: np.ndarray, others: np.ndarray | None) -> np.ndarray:
        starts, ends = read_neighbours(self.reader, users, others)
        order = np.lexsort([ends, starts])
        starts, ends = starts[order], ends[order]
        is_new = (np.diff(starts, prepend=-1) != 0) | (np.diff(ends, prepend=-1) != 0)
        return np.column_stack([starts, ends])[is_new & (starts != ends)]
