"""The figures that describe a dataset: sizes, attributes, the deepest core, and a promising question."""

from typing import Any, NamedTuple

import numpy as np

from mac_neo.kernels import kernel
from mac_neo.network import Network, as_days
from mac_neo.roads.paths import distinct, locate
from mac_neo.store.describing.merits import looks_like_a_merit, sounds_like_a_merit
from mac_neo.store.reading.candidates import attribute_kinds, read_attributes, read_friendships
from mac_neo.store.reading.dataset_reader import DatasetReader

LARGE = 500_000  # nodes and relationships: above this, counting afresh would keep a person waiting
_WEIGHTS, _USUAL_K = 3, 4
_SHORT_WALK = 50.0  # metres


class Census(NamedTuple):
    """A whole dataset, as far as its figures need it."""

    ids: list[str]
    friendships: np.ndarray  # positions, one a pair
    attributes: dict[str, np.ndarray]
    placed: np.ndarray  # a truth value a user
    junctions: int
    costs: np.ndarray  # one a road, or one for each way of one-way roads
    step: float  # a short distance, from which a suggestion's t grows
    merits: list[str]  # the attributes that a suggestion may weigh, the likeliest first
    stranded: int = 0  # users on a junction that has no road

    @property
    def distance(self) -> str | None:
        """What t measures."""
        return distance_of(self.sizes())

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
        seed = self._seed(depths) if len(self.friendships) else None
        return {
            **self.sizes(),
            "attributes": ranges,
            "deepest_core": int(depths.max(initial=0)),
            "seed": seed,
        }

    def _seed(self, depths: np.ndarray) -> dict[str, Any]:
        """The best-connected user among those who have the fullest attributes and, if possible, a place."""
        weights = self.merits[:_WEIGHTS]
        choices = [(weights[:count], placed) for count in range(len(weights), -1, -1) for placed in (1, 0)]
        for weights, placed in choices:  # the last asks for nothing, so one has a friendship
            usable = self.placed.copy() if placed else np.ones(len(self.ids), bool)
            for name in weights:
                usable &= np.isfinite(self.attributes[name])
            edges = self.friendships[usable[self.friendships].all(axis=1)]
            if len(edges):
                break
        if len(edges) < len(self.friendships):
            depths = _depths(len(self.ids), edges)
        user = np.argmax(np.bincount(edges.ravel(), minlength=len(self.ids)) * (depths == depths.max()))
        return {
            "user": self.ids[user],
            "k": min(int(depths[user]), _USUAL_K),
            "weights": weights,
            "road": self.step if placed else None,
        }


def distance_of(sizes: dict[str, Any]) -> str | None:
    """What t measures in a dataset of these sizes, if anything."""
    return "road" if sizes["junctions"] else "straight line" if sizes["placed"] else None


def census_of(network: Network) -> Census:
    """The census of a network that is about to be loaded."""
    roads, placed = network.roads, network.placed()
    junctions, costs = (len(roads.junction_ids), roads.costs) if roads else (0, np.empty(0))
    points = np.empty((0, 2)) if network.coordinates is None else network.coordinates[placed]
    step = _usual(costs) if roads else _short_line(points, network.geographic)
    days = {name: as_days(dates) for name, dates in network.dates.items()}
    people = network.user_ids, network.friendships, network.attributes | days
    return Census(*people, placed, junctions, costs, step, _merits(network.attributes))


def read_census(reader: DatasetReader) -> Census:
    """The census of a dataset as Neo4j holds it now."""
    users = reader.nodes("reading/users/all")
    ids = [user or "" for user in reader.ids(users)]
    pairs = np.column_stack(read_friendships(reader, users))
    pairs = np.sort(locate(users, pairs), axis=1)
    keys = distinct((pairs[:, 0] << 32 | pairs[:, 1])[(pairs[:, 0] >= 0) & (pairs[:, 0] < pairs[:, 1])])
    friendships = np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
    names, dates = attribute_kinds(reader, users)
    attributes, dataset = read_attributes(reader, users, names), reader.dataset
    undated = {name: values for name, values in attributes.items() if name not in dates}
    people, merits = (ids, friendships, attributes), _merits(undated, dataset.fragments.attribute_names)
    if not dataset.has_roads:
        points = reader.user_points(users)[:, :2]
        placed = np.isfinite(points).all(axis=1)
        return Census(
            *people, placed, 0, np.empty(0), _short_line(points[placed], dataset.geographic), merits
        )
    junctions = reader.all_junctions()
    roads, spots = reader.road_map(junctions), reader.spots(users)
    spots = spots.take(roads.holds(spots))
    stranded = int(np.isin(spots.ends[:, 0], roads.junctions[roads.ends], invert=True).sum())
    costs = roads.ways[np.isfinite(roads.ways)] if dataset.one_way else roads.costs
    return Census(
        *people, np.isin(users, spots.users), len(junctions), costs, _usual(costs), merits, stranded
    )


def _merits(attributes: dict[str, np.ndarray], computed: tuple[str, ...] = ()) -> list[str]:
    """Those that a team computed for itself come first, whatever they are called, and then the fullest.

    If none is plausible, all will do: a suggestion with no weights is no search.
    """
    sound = [
        name
        for name, values in attributes.items()
        if (name in computed or sounds_like_a_merit(name)) and looks_like_a_merit(values)
    ] or list(attributes)
    return sorted(sound, key=lambda name: (name not in computed, np.isnan(attributes[name]).sum()))


def _usual(costs: np.ndarray) -> float:
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0


def _short_line(points: np.ndarray, geographic: bool) -> float:
    if geographic:
        return _SHORT_WALK
    return float(np.ptp(points, axis=0).max() / 1e4 or 1) if len(points) else 1.0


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
