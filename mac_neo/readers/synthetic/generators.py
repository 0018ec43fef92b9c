"""Seeded attributes, places and whole networks, as in the paper's experiments."""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from mac_neo.errors import InputError
from mac_neo.network import Network, Places, Roads
from mac_neo.progress import Progress, silent
from mac_neo.readers.pairs import as_matrix, distinct_pairs
from mac_neo.readers.reading import check_choice, check_whole, quoted
from mac_neo.roads import geometry
from mac_neo.roads.snapping import habitable_junctions, habitable_roads, points_along
from mac_neo.spelling import storing

DISTRIBUTIONS = ("independent", "correlated", "anti-correlated")
MAX_USERS, MAX_FRIENDSHIPS, MAX_JUNCTIONS = 10_000_000, 50_000_000, 5_000_000

# Each part draws from a stream of its own, so that changing one part leaves the others as they were.
_ATTRIBUTES, _PLACES, _ROADS, _FRIENDS = range(4)
_ORIGIN = (-30.0, 30.0)  # open sea
_BLOCK = 150.0  # metres between junctions
_ROADS_A_JUNCTION = 1.27  # as in the DIMACS network of Florida
_FAME_TAIL = 1.05  # degrees follow a power law with an exponent of one more than this
_CIRCLE = 40  # about how many users make up a closest circle


def generate_network(
    *,
    users: int = 10_000,
    friendships: int | None = None,
    junctions: int | None = None,
    attributes: str = "independent",
    dimensions: int = 3,
    seed: int = 0,
    progress: Progress = silent,
) -> Network:
    """A whole network of exactly these sizes. Ids count from 0 and costs are metres.

    By default there are five friendships for each user, and a junction for every three users (0 is no roads).
    """
    check_options(attributes, dimensions, seed)
    check_whole("users", users, 2, MAX_USERS)
    most = min(max(users * (users - 1) // 4, 1), MAX_FRIENDSHIPS)
    friendships = min(5 * users, most) if friendships is None else friendships
    junctions = users // 3 if junctions is None else junctions
    check_whole("friendships", friendships, 0, most)
    check_whole("junctions", junctions, 0, MAX_JUNCTIONS)

    progress("Generating", 0)
    network = Network([str(user) for user in range(users)], _friendships(users, friendships, seed))
    progress("Generating", 0.6)
    if junctions:
        network.roads, network.geographic, network.unit = _roads(junctions, seed), True, "metres"
        place_at_random(network, "road", seed, in_order=True)
    add_attributes(network, attributes, dimensions, seed)
    progress("Generating", 1)
    return network


def check_options(distribution: str | None, dimensions: int, seed: int) -> None:
    if distribution is not None:
        check_choice("attributes", distribution, DISTRIBUTIONS)
    check_whole("dimensions", dimensions, 1, 8)
    check_whole("seed", seed, 0, 2**63 - 1)


def add_attributes(network: Network, distribution: str, dimensions: int, seed: int) -> None:
    """Give every user the attributes x1, x2 and so on."""
    values = random_attributes(len(network.user_ids), distribution, dimensions, seed)
    for number, column in enumerate(values.T, 1):
        if (name := f"x{number}") in network.attributes or name in network.texts:
            raise InputError(
                f"The users have {quoted(name)} already. Rename it, or leave out {storing('attributes')}."
            )
        network.attributes[name] = column.copy()


def random_attributes(count: int, distribution: str, dimensions: int, seed: int) -> np.ndarray:
    """Points in the unit cube: uniform, near its diagonal, or near the plane across the diagonal's middle.

    These are the three distributions of Börzsönyi, Kossmann and Stocker, "The Skyline Operator" (ICDE 2001).
    """
    random = np.random.default_rng([seed, _ATTRIBUTES])
    values = np.empty((count, dimensions))
    todo = np.arange(count)
    while len(todo):
        drawn = random.random((len(todo), dimensions))
        if distribution != "independent":
            spread, width = (0.2, 0.25) if distribution == "correlated" else (0.04, 1)
            level = random.normal(0.5, spread, (len(todo), 1))
            drawn = level + width * (drawn - drawn.mean(axis=1, keepdims=True))
        values[todo] = drawn
        todo = todo[((drawn < 0) | (drawn > 1)).any(axis=1)]
    return values


def place_at_random(network: Network, onto: str, seed: int, *, in_order: bool = False) -> None:
    """Put each user on a random "junction", or anywhere on a random "road".

    With `in_order`, users who are close in the list live close together.
    """
    roads, count = network.roads, len(network.user_ids)
    assert roads is not None
    random = np.random.default_rng([seed, _PLACES])
    on_roads = onto == "road" and len(habitable_roads(roads)) > 0
    choices = habitable_roads(roads) if on_roads else habitable_junctions(roads)
    if not len(choices):
        choices = np.arange(len(roads.junction_ids))
    spots = choices[random.integers(len(choices), size=count)]
    if in_order:
        spots.sort()
    if on_roads:
        network.places = Places(roads.ends[spots], random.uniform(0.01, 0.99, count))
    else:
        network.places = Places(np.column_stack([spots, np.full(count, -1)]), np.zeros(count))
    network.coordinates = None
    if roads.coordinates is not None and on_roads:
        network.coordinates = points_along(roads, spots, network.places.fractions, network.geographic)
    elif roads.coordinates is not None:
        network.coordinates = roads.coordinates[spots]


def _roads(count: int, seed: int) -> Roads:
    """A connected part of a shaken grid, numbered so that close numbers are close together."""
    random = np.random.default_rng([seed, _ROADS])
    side = int(np.ceil(np.sqrt(count)))
    row, column = np.divmod(np.arange(count), side)
    east, north = np.flatnonzero(column[:-1] < side - 1), np.arange(max(count - side, 0))
    grid = np.vstack([np.column_stack([east, east + 1]), np.column_stack([north, north + side])])
    ranks = random.permutation(len(grid)) + 1
    in_tree = np.isin(ranks, minimum_spanning_tree(as_matrix(grid, ranks, count)).data.astype(int))
    kept = np.lexsort((random.random(len(grid)), ~in_tree))[: int(_ROADS_A_JUNCTION * count)]

    order = _z_order(row, column).argsort()
    ends = distinct_pairs(order.argsort()[grid[kept]])
    metres = (np.column_stack([column, row])[order] + random.uniform(-0.35, 0.35, (count, 2))) * _BLOCK
    coordinates = geometry.degrees_around(_ORIGIN, metres).round(6)
    costs = geometry.lengths(coordinates[ends[:, 0]], coordinates[ends[:, 1]], geographic=True).round(1)
    return Roads([str(junction) for junction in range(count)], ends, costs, coordinates)


def _z_order(row: np.ndarray, column: np.ndarray) -> np.ndarray:
    codes = np.zeros_like(row)
    for bit in range(int(column.max()).bit_length()):
        codes |= (row >> bit & 1) << 2 * bit + 1 | (column >> bit & 1) << 2 * bit
    return codes


def _friendships(users: int, count: int, seed: int) -> np.ndarray:
    """Users have friends in proportion to their fame, at all scales of distance along the list."""
    random = np.random.default_rng([seed, _FRIENDS])
    fame = np.minimum(1 + random.pareto(_FAME_TAIL, users), 4 * np.sqrt(users))
    bounds = fame.cumsum() / fame.sum()
    pairs = np.empty((0, 2), np.int64)
    nearest = min(_CIRCLE / users, 0.5)
    while (missing := count - len(pairs)) > 0:
        starts = np.sort(random.random(missing))
        if not len(pairs) and count >= users:  # hardly anybody in a real network has no friend at all
            starts = bounds - fame / fame.sum() / 2
        steps = nearest ** np.sqrt(random.random(len(starts))) * random.uniform(-1, 1, len(starts))
        drawn = np.column_stack([bounds.searchsorted(starts), bounds.searchsorted((starts + steps) % 1)])
        pairs = distinct_pairs(np.vstack([pairs, drawn.clip(max=users - 1)]))
        nearest = min(1.3 * nearest, 1)  # close circles fill up
    return pairs
