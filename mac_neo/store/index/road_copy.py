"""The copy of a dataset's fixed roads. Junctions are known by the node ids that they had when it was made."""

import json
import zlib
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mac_neo.network import Bends
from mac_neo.roads.known import UNKNOWN, KnownRoads
from mac_neo.spelling import index_command
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.index.bundles import Arrays, open_bundle


class Fixing(NamedTuple):
    """What a dataset notes of its copy, as JSON."""

    at: str  # in ISO 8601
    ways: str  # the digest of the bundle that a search needs
    shapes: str  # and of the one for meeting places and drawing
    counts: list[int]  # of the whole database, as they were then: see cypher/reading/roads/counts

    @classmethod
    def read(cls, text: str) -> "Fixing":
        held = json.loads(text)
        return cls(*(held[name] for name in cls._fields))


class Shapes(NamedTuple):
    """Roads as they are stored."""

    ends: np.ndarray  # (m, 2) nodes
    costs: np.ndarray
    bends: Bends
    ferries: np.ndarray

    def take(self, rows: np.ndarray) -> "Shapes":
        return Shapes(self.ends[rows], self.costs[rows], self.bends.take(rows), self.ferries[rows])


def newcomers_warning(dataset: str) -> str:
    return (
        f"Some users stand on junctions or roads that were made or changed after the roads of {dataset!r} "
        f"were fixed, and were left out. Run {index_command(dataset)} to fix them anew."
    )


def hashed(identities: Iterable[str]) -> np.ndarray:
    return np.fromiter((zlib.crc32(each.encode(errors="replace")) for each in identities), np.uint32)


class RoadCopy:
    """Each bundle is opened when it is first needed."""

    def __init__(self, tx: Transaction, dataset: str, index: str, fixing: str) -> None:
        self.fixing = Fixing.read(fixing)
        self._source = tx, dataset, index

    @cached_property
    def _ways(self) -> Arrays:
        return open_bundle(*self._source, self.fixing.ways)

    @cached_property
    def _shapes(self) -> Arrays:
        return open_bundle(*self._source, self.fixing.shapes)

    @cached_property
    def known(self) -> KnownRoads:
        """All the roads, with the junctions in order."""
        return KnownRoads(*(self._ways[name] for name in KnownRoads._fields))

    def has(self, nodes: np.ndarray, identities: np.ndarray) -> np.ndarray:
        """Mark the nodes that are still the junctions that were copied. Neo4j reuses node ids."""
        positions = self.known.positions(nodes)
        found = positions != UNKNOWN
        found[found] = self._ways["identities"][positions[found]] == identities[found]
        return found

    def degrees(self, junctions: np.ndarray) -> np.ndarray:
        """How many roads each of these junctions of the copy has."""
        positions = self.known.positions(junctions)
        return self.known.stops[positions] - self.known.starts[positions]

    def points(self, nodes: np.ndarray) -> np.ndarray:
        """NaN where there is none."""
        return self._of_junctions("points", nodes, np.nan)

    def sort_keys(self, nodes: np.ndarray) -> list[str]:
        """Texts that are in the order of the junctions' ids, which breaks ties between equally near roads."""
        return [f"{rank:010}" for rank in self._of_junctions("ranks", nodes, 0).tolist()]

    def shapes(self, junctions: np.ndarray) -> Shapes:
        """The roads whose end with the lower node is one of these distinct junctions."""
        held = self._shapes
        starts, stops = (held["lower_ends"].searchsorted(junctions, side) for side in ("left", "right"))
        rows = _ranges(starts, stops)
        first, last = held["bend_starts"][rows], held["bend_starts"][rows + 1]
        bends = Bends(last - first, held["bends"][_ranges(first, last)])
        return Shapes(held["ends"][rows], held["costs"][rows], bends, held["ferries"][rows])

    def in_boxes(self, boxes: Iterable[tuple[float, float, float, float]]) -> np.ndarray:
        """The junctions in any of them. A box is west, south, east and north."""
        x, y = self._shapes["points"].T
        inside = np.zeros(len(x), bool)
        for west, south, east, north in boxes:
            inside |= (x >= west) & (x <= east) & (y >= south) & (y <= north)
        return self.known.junctions[inside]

    def longest_roads(self) -> list[np.ndarray]:
        """The fields of `LongestRoads`."""
        return [self._shapes[f"longest_{name}"] for name in ("starts", "points", "lengths")]

    def _of_junctions(self, name: str, nodes: np.ndarray, missing: float) -> np.ndarray:
        held, positions = self._shapes[name], self.known.positions(nodes)
        values = np.full((len(nodes), *held.shape[1:]), missing, held.dtype)
        values[positions != UNKNOWN] = held[positions[positions != UNKNOWN]]
        return values


def _ranges(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    counts = stops - starts
    return np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
