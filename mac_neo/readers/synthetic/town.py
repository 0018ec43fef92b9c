"""The demo's invented town: streets on two banks of a river, and people who make friends in clubs."""

from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.random import RandomState  # its stream is frozen, so the demo is the same under every NumPy
from scipy.sparse.csgraph import connected_components

from mac_neo.network import Network, Places, Roads
from mac_neo.readers.pairs import as_matrix, distinct_pairs
from mac_neo.roads import geometry

# A question with a good answer in town(0).
DEMO_QUESTION: dict[str, Any] = {
    "query": ["Kofi Park", "Sam Marin"],
    "k": 3,
    "t": 900,
    "weights": {"rating": (0.2, 0.5), "activity": (0.2, 0.5), "reliability": None},
}
DEMO_SIZE = 8
DEMO_TEAM: dict[str, Any] = {
    "query": ["Kofi Park"],
    "k": 2,
    "t": 1500,
    "size": 5,
    "objective": "mean",
    "weights": {"rating": (0.3, 0.7), "activity": None},
    "role": [f'"{topic}" IN interests' for topic in ("film", "jazz", "football")],
    "rule": ["avg(reliability) >= 7", "count(*) <= 3 per neighbourhood"],
}

_CENTRE = (5.35, 52.55)  # open water, so that the town is never mistaken for a real one
_PEOPLE, _CLUBS = 3000, 420
_COLUMNS, _ROWS, _BLOCK = 53, 41, 85.0
_RIVER_ROW = 17  # the river runs between this row of junctions and the next
_BRIDGE_COLUMNS = (8, 20, 26, 32, 44)
_PARKS = ((-750, 620, 290), (980, -830, 230))  # metres east, metres north, radius
_NEIGHBOURHOODS = {
    "Old Town": (0, 150),
    "Mill Quarter": (-1250, 100),
    "Parkside": (-800, 1050),
    "College Hill": (450, 1050),
    "Eastgate": (1350, 350),
    "The Docks": (1150, -750),
    "Southbank": (50, -850),
    "Orchard End": (-1100, -850),
}
_INTERESTS = "baking books chess choir climbing cycling film football gardening jazz rowing running theatre"
_FIRST_NAMES = """
    Ada Aiko Alba Amir Ana Arjun Bea Ben Bruno Carla Chen Clara Dara Diego Elif Ella Emil Eva Farid Finn Freya
    Gita Hana Hugo Ida Imani Ines Ivan Jade Jonas Kai Kofi Lara Leo Lina Luca Maya Mei Milo Nadia Nico Nina
    Noah Olga Omar Oscar Paula Priya Rafa Rosa Ruth Sam Sara Sven Tara Theo Uma Vera Wen Yara Yusuf Zoe
"""
_LAST_NAMES = """
    Abara Adler Ahmed Bakker Banda Berg Bianchi Brandt Castro Cohen Costa Dahl Demir Diallo Dubois Evans Farah
    Fischer Garcia Gupta Haddad Hansen Horvat Ito Jansen Kaya Keller Khan Kim Kovacs Larsen Lima Lund Marin
    Mensah Meyer Moreno Murphy Nair Nguyen Novak Okafor Olsen Ortiz Park Patel Petrov Quinn Reyes Rossi Sato
    Silva Singh Smit Tanaka Torres Varga Vega Walsh Wang Weber Young
"""


def town(seed: int = 0) -> Network:
    """A town of 3,000 people. Costs are metres; `rating`, `activity` and `reliability` run from 0 to 10."""
    random = RandomState(seed)
    points, ends = _streets(random)
    places, homes = _homes(random, points, ends)
    friendships, interests = _social_life(random, homes)
    junctions = geometry.degrees_around(_CENTRE, points).round(6)
    costs = geometry.lengths(junctions[ends[:, 0]], junctions[ends[:, 1]], geographic=True).round(1)
    names = [" ".join(name) for name in product(_FIRST_NAMES.split(), _LAST_NAMES.split())]
    return Network(
        user_ids=[names[number] for number in random.permutation(len(names))[:_PEOPLE]],
        friendships=friendships,
        attributes=_attributes(random, np.bincount(friendships.ravel(), minlength=_PEOPLE)),
        texts={"neighbourhood": _neighbourhoods(homes), "interests": interests},
        coordinates=geometry.degrees_around(_CENTRE, homes).round(6),
        roads=Roads([f"j{number}" for number in range(len(points))], ends, costs, junctions),
        places=places,
        geographic=True,
        unit="metres",
    )


def _streets(random: RandomState) -> tuple[np.ndarray, np.ndarray]:
    """Junctions in metres from the centre, and the streets between them."""
    row, column = np.divmod(np.arange(_ROWS * _COLUMNS), _COLUMNS)
    x, y = (column - _COLUMNS // 2) * _BLOCK, (row - _ROWS // 2) * _BLOCK
    bearing = np.arctan2(y, x)
    outskirts = np.hypot(x / x.max(), y / y.max()) / (0.92 + 0.07 * np.sin(5 * bearing) * np.cos(2 * bearing))
    y = y + 170 * np.sin(x / 620) * np.exp(-(((row - _RIVER_ROW) / 14) ** 2)) - 70 * (row <= _RIVER_ROW)
    points = np.column_stack([x + 110 * np.sin(y / 700 + x / 1500), y]) + random.normal(0, 6, (len(x), 2))
    built = outskirts < 1
    for east, north, radius in _PARKS:
        built &= np.hypot(*(points - (east, north)).T) > radius

    def streets(starts: np.ndarray, step: int, main: np.ndarray) -> np.ndarray:
        kept = np.flatnonzero(starts & (main | (random.rand(len(x)) > 0.08 + 0.3 * outskirts)))
        return np.column_stack([kept, kept + step])

    on_land = (row < _ROWS - 1) & (row != _RIVER_ROW)
    bridges = (row == _RIVER_ROW) & np.isin(column, _BRIDGE_COLUMNS)
    avenue = (column - row == 8) & (row > _RIVER_ROW)
    ends = np.vstack(
        [
            streets(column < _COLUMNS - 1, 1, main=(row % 6 == 0) | (row == _RIVER_ROW)),
            streets(on_land | bridges, _COLUMNS, main=column % 6 == 2),
            streets(on_land & avenue, _COLUMNS + 1, main=avenue),
        ]
    )
    return _largest_part(points, ends[built[ends].all(axis=1)])


def _largest_part(points: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    _, parts = connected_components(as_matrix(ends, np.ones(len(ends)), len(points)), directed=False)
    kept = parts == np.bincount(parts).argmax()
    return points[kept], (kept.cumsum() - 1)[ends[kept[ends[:, 0]]]]


def _homes(random: RandomState, points: np.ndarray, ends: np.ndarray) -> tuple[Places, np.ndarray]:
    """People live along the streets, most densely in the hearts of the neighbourhoods."""
    appeal = 0.25 + np.exp(-((_to_neighbourhoods(points[ends[:, 0]]).min(axis=1) / 380) ** 2))
    streets = ends[random.choice(len(ends), _PEOPLE, p=appeal / appeal.sum())]
    fractions = random.uniform(0.1, 0.9, _PEOPLE).round(2)
    starts, stops = points[streets.T]
    return Places(streets, fractions), starts + fractions[:, None] * (stops - starts)


def _to_neighbourhoods(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[:, None] - np.array(list(_NEIGHBOURHOODS.values())), axis=2)


def _neighbourhoods(homes: np.ndarray) -> list[str]:
    return np.array(list(_NEIGHBOURHOODS))[_to_neighbourhoods(homes).argmin(axis=1)].tolist()


def _social_life(random: RandomState, homes: np.ndarray) -> tuple[np.ndarray, list[list[str]]]:
    """Friendships and interests. Most members of a local club are friends, and so are some neighbours."""
    topics = _INTERESTS.split()
    interests = [{topics[topic]} for topic in random.randint(len(topics), size=_PEOPLE)]
    keenness = random.gamma(3, size=_PEOPLE)
    pairs = [random.randint(_PEOPLE, size=(_PEOPLE // 3, 2))]
    for founder in random.choice(_PEOPLE, _CLUBS, replace=False):
        pull = keenness * np.exp(-np.linalg.norm(homes - homes[founder], axis=1) / 110)
        members = random.choice(_PEOPLE, random.randint(5, 14), replace=False, p=pull / pull.sum())
        couples = np.array(list(combinations(members, 2)))
        pairs.append(couples[random.rand(len(couples)) < 0.7])
        topic = topics[random.randint(len(topics))]
        for member in members:
            interests[member].add(topic)
    for person, home in enumerate(homes):
        neighbours = np.linalg.norm(homes - home, axis=1).argsort(kind="stable")[1:12]
        pairs.append(np.array([[person, random.choice(neighbours)]]))
    return distinct_pairs(np.vstack(pairs)), [sorted(own) for own in interests]


def _attributes(random: RandomState, friend_counts: np.ndarray) -> dict[str, np.ndarray]:
    """Busy people know more people and turn up less surely, so that the weights matter."""
    sociable = (friend_counts - friend_counts.mean()) / friend_counts.std()
    liked, busy, steady = random.normal(size=(3, _PEOPLE))
    scores = {
        "rating": 6.2 + 1.5 * liked + 0.3 * sociable,
        "activity": 5.6 + 1.5 * busy + 0.8 * sociable,
        "reliability": 6.2 + 1.4 * steady - 0.6 * busy,
    }
    return {name: values.clip(0, 10).round(1) for name, values in scores.items()}
