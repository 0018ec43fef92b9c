"""The figures that describe a dataset: sizes, attributes, the deepest core, and a promising question."""

from typing import Any, NamedTuple

import numpy as np

from mac_neo.kernels import kernel
from mac_neo.network import Network
from mac_neo.roads.paths import RoadMap, distinct, locate
from mac_neo.store.reading.candidates import attribute_names, read_attributes, read_friendships, read_ids
from mac_neo.store.reading.dataset_reader import DatasetReader

LARGE = 500_000  # nodes and relationships: above this, counting afresh would keep a person waiting
_WEIGHTS, _USUAL_K = 3, 4


class Census(NamedTuple):
    """A whole dataset, as far as its figures need it."""

    ids: list[str]
    friendships: np.ndarray  # positions, one a pair
    attributes: dict[str, np.ndarray]
    placed: np.ndarray  # a truth value a user
    junctions: int
    costs: np.ndarray  # one a road

    @property
    def is_large(self) -> bool:
        """Whether its figures are worth storing."""
        return len(self.ids) + len(self.friendships) + self.junctions + len(self.costs) > LARGE

    def sizes(self) -> dict[str, int]:
        """The counts that a load report has too."""
        return {
            "users": len(self.ids),
            "friendships": len(self.friendships),
            "junctions": self.junctions,
            "roads": len(self.costs),
            "placed": int(self.placed.sum()),
        }

    def figures(self) -> dict[str, Any]:
        """Everything, as JSON can hold it. `seed` is where the search for a suggestion starts."""
        ranges = {name: _range(values) for name, values in self.attributes.items()}
        depths = _depths(len(self.ids), self.friendships)
        seed = self._seed(ranges, depths) if len(self.friendships) else None
        return {
            **self.sizes(),
            "attributes": ranges,
            "deepest_core": int(depths.max(initial=0)),
            "seed": seed,
        }

    def _seed(self, ranges: dict[str, Any], depths: np.ndarray) -> dict[str, Any]:
        """The best-connected user among those who have the fullest attributes and, if possible, a place."""
        known = [name for name in ranges if ranges[name]["min"] is not None]
        known.sort(key=lambda name: (ranges[name]["min"] == ranges[name]["max"], ranges[name]["missing"]))
        weights = known[:_WEIGHTS]
        choices = [
            (weights[:count], on_roads) for count in range(len(weights), -1, -1) for on_roads in (1, 0)
        ]
        for weights, on_roads in choices:  # the last asks for nothing, so one has a friendship
            usable = self.placed.copy() if on_roads else np.ones(len(self.ids), bool)
            for name in weights:
                usable &= np.isfinite(self.attributes[name])
            edges = self.friendships[usable[self.friendships].all(axis=1)]
            if len(edges):
                break
        if len(edges) < len(self.friendships):
            depths = _depths(len(self.ids), edges)
        user = np.argmax(np.bincount(edges.ravel(), minlength=len(self.ids)) * (depths == depths.max()))
        positive = self.costs[self.costs > 0]
        return {
            "user": self.ids[user],
            "k": min(int(depths[user]), _USUAL_K),
            "weights": weights,
            "road": (float(np.median(positive)) if len(positive) else 1.0) if on_roads else None,
        }


def census_of(network: Network) -> Census:
    """The census of a network that is about to be loaded."""
    roads, places = network.roads, network.places
    placed = places.ends[:, 0] >= 0 if roads and places else np.zeros(len(network.user_ids), bool)
    junctions, costs = (len(roads.junction_ids), roads.costs) if roads else (0, np.empty(0))
    return Census(network.user_ids, network.friendships, network.attributes, placed, junctions, costs)


def read_census(reader: DatasetReader) -> Census:
    """The census of a dataset as Neo4j holds it now."""
    users = reader.nodes("reading/users/all")
    ids = [user or "" for user in read_ids(reader, users)]
    pairs = np.column_stack(read_friendships(reader, users))
    pairs = np.sort(locate(users, pairs), axis=1)
    keys = distinct((pairs[:, 0] << 32 | pairs[:, 1])[(pairs[:, 0] >= 0) & (pairs[:, 0] < pairs[:, 1])])
    friendships = np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
    attributes = read_attributes(reader, users, attribute_names(reader, users))
    if not reader.dataset.has_roads:
        return Census(ids, friendships, attributes, np.zeros(len(users), bool), 0, np.empty(0))
    junctions = reader.nodes("reading/roads/all_junctions")
    roads, spots = RoadMap(*reader.roads(junctions), junctions), reader.spots(users)
    placed = np.isin(users, spots.users[np.isfinite(roads.offsets(spots)[:, 0])])
    return Census(ids, friendships, attributes, placed, len(junctions), roads.costs)


def _range(values: np.ndarray) -> dict[str, Any]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (None, None)
    return {"min": low, "max": high, "missing": len(values) - len(known)}


def _depths(users: int, edges: np.ndarray) -> np.ndarray:
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).astype(np.int32).reshape(-1, 2).T
    degrees = np.bincount(tails, minlength=users)
    order = np.argsort(degrees)
    starts = np.searchsorted(degrees[order], np.arange(degrees.max(initial=0) + 1))
    _peel_all(
        np.append(0, degrees.cumsum()), heads[np.argsort(tails)], degrees, order, np.argsort(order), starts
    )
    return degrees


@kernel
def _peel_all(
    offsets: np.ndarray,
    friends: np.ndarray,
    degrees: np.ndarray,
    order: np.ndarray,
    places: np.ndarray,
    starts: np.ndarray,
) -> None:
    """Turn degrees into core numbers (Batagelj and Zaversnik). `order` stays sorted by degree."""
    for position in range(len(order)):
        user = order[position]
        for arc in range(offsets[user], offsets[user + 1]):
            friend = friends[arc]
            if degrees[friend] > degrees[user]:
                front = starts[degrees[friend]]
                other = order[front]
                order[front], order[places[friend]] = friend, other
                places[other], places[friend] = places[friend], front
                starts[degrees[friend]] += 1
                degrees[friend] -= 1
