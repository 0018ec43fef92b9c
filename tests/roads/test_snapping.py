import numpy as np
import pytest
import shapely

from mac_neo.network import Bends, Roads
from mac_neo.roads.snapping import snap

STEPS = np.linspace(0, 1, 2001)


def in_space(points, geographic):
    if not geographic:
        return points
    lon, lat = np.radians(points).T
    return 6_371_008.8 * np.stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1
    )


def along(start, end, fractions, geographic):
    points = start + np.reshape(fractions, (-1, 1)) * (end - start)
    return points / np.linalg.norm(points, axis=1, keepdims=True) * 6_371_008.8 if geographic else points


@pytest.mark.parametrize("onto", ["road", "junction"])
@pytest.mark.parametrize(
    ("centre", "spread", "geographic"),
    [
        ((13, 52), 0.1, True),
        ((180, -17), 0.1, True),
        ((20, 70), 0.2, True),
        ((0, 89.8), 0.2, True),
        ((5e6, 9), 5e3, False),
    ],
)
def test_no_road_is_nearer_than_the_chosen_one(centre, spread, geographic, onto):
    random = np.random.default_rng(0)
    junctions, points = centre + random.uniform(-spread, spread, (2, 80, 2))
    junctions[1:60:2] = junctions[0:60:2] + random.normal(
        0, spread / 100, (30, 2)
    )  # short roads, and long ones
    if geographic:
        for each in (junctions, points):
            each[:, 0] = (each[:, 0] + 180) % 360 - 180
    ends = np.arange(80).reshape(-1, 2)
    places = snap(Roads([], ends, np.ones(40), junctions), points, geographic=geographic, onto=onto)

    junctions, points = in_space(junctions, geographic), in_space(points, geographic)
    spots = (
        junctions
        if onto == "junction"
        else np.vstack([along(*junctions[e], STEPS, geographic) for e in ends])
    )
    for point, pair, fraction in zip(points, places.ends, places.fractions):
        chosen = along(*junctions[pair], fraction, geographic)[0]
        assert np.linalg.norm(chosen - point) <= np.linalg.norm(spots - point, axis=1).min() + 0.02
        assert (pair[1] == -1) == (fraction == 0) and (onto == "road" or fraction == 0)


def test_a_long_road_beats_a_crowd_of_nearer_middles():
    crowd = np.random.default_rng(0).uniform(1.1, 1.2, (400, 2))
    roads = Roads([], np.arange(402).reshape(-1, 2), np.ones(201), np.vstack([[[-1e4, 0], [3e4, 0]], crowd]))
    places = snap(roads, np.array([[1.15, 0.5]]), geographic=False)
    assert places.ends.tolist() == [[0, 1]] and places.fractions[0] == pytest.approx(10001.15 / 4e4)


def test_unknown_and_distant_points_get_no_place():
    junctions = np.array([[0, 0], [10, 0], [np.nan, np.nan]])
    roads = Roads([], np.array([[0, 1], [1, 2]]), np.ones(2), junctions)
    points = np.array([[5, 3], [5, 3.01], [np.nan, np.nan], [13, 0]])
    places = snap(roads, points, geographic=False, max_distance=3)
    assert places.ends.tolist() == [[0, 1], [-1, -1], [-1, -1], [1, -1]]


def test_bent_roads_agree_with_shapely():
    random = np.random.default_rng(1)
    junctions, points = random.uniform(0, 100, (2, 40, 2))
    counts = random.integers(4, size=20)
    bends = Bends(counts, random.uniform(0, 100, (counts.sum(), 2)))
    ends = np.arange(40).reshape(-1, 2)
    places = snap(Roads([], ends, np.ones(20), junctions, bends=bends), points, geographic=False)

    inner = np.split(bends.points, counts.cumsum()[:-1])
    lines = [shapely.LineString([junctions[a], *own, junctions[b]]) for (a, b), own in zip(ends, inner)]
    for point, (first, _), fraction in zip(shapely.points(points), places.ends, places.fractions):
        chosen = lines[first // 2].interpolate(1 if first % 2 else fraction, normalized=True)
        assert chosen.distance(point) == pytest.approx(shapely.distance(lines, point).min())
