"""Checksums of what a leaf was built from. They are stored, so their arithmetic must never change."""

import numpy as np

from mac_neo.roads.paths import RoadMap, Spots, locate


class Homes:
    """Which of some leaves each junction is at home in."""

    def __init__(self, junctions: list[np.ndarray]) -> None:
        self.count = len(junctions)
        listed = np.concatenate([np.empty(0, np.int64), *junctions])
        order = np.argsort(listed)
        self.junctions = listed[order]
        leaves = np.arange(self.count).repeat(list(map(len, junctions)))
        self._leaves = np.append(leaves[order], self.count)

    def of(self, junctions: np.ndarray) -> np.ndarray:
        """The position of each junction's leaf, or `count` for one that is at home elsewhere."""
        return self._leaves[locate(self.junctions, junctions)]

    def road_digests(self, roads: RoadMap) -> list[int]:
        """For each leaf, a checksum of all the roads that touch its junctions."""
        ends = roads.junctions[roads.ends]
        return self._sums(ends.ravel(), _hash(*ends.T, roads.costs).repeat(2))

    def user_digests(self, spots: Spots) -> list[int]:
        """For each leaf, a checksum of its users and their places."""
        return self._sums(spots.ends[:, 0], _hash(spots.users, *spots.ends.T, *spots.fractions.T))

    def _sums(self, junctions: np.ndarray, hashes: np.ndarray) -> list[int]:
        sums = np.zeros(self.count + 1, np.uint64)
        np.add.at(sums, self.of(junctions), hashes)
        return sums[:-1].view(np.int64).tolist()


def _hash(*columns: np.ndarray) -> np.ndarray:
    """SplitMix64 over the bits of each row's values in turn."""
    state = np.zeros(len(columns[0]), np.uint64)
    for values in columns:
        state = (state ^ np.ascontiguousarray(values).view(np.uint64)) + np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ state >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
    return state
