import numpy as np
import pytest

from mac_neo.roads.degrees import look_like_degrees


def scattered(low, high):
    return np.random.default_rng(0).uniform(low, high, (200, 2))


@pytest.mark.parametrize(
    "points",
    [
        scattered((3.3, 6.4), (3.5, 6.6)),  # Lagos
        scattered((-10, 36), (30, 60)),  # Europe
        scattered((25, -125), (49, -67)),  # the USA, latitude first
        scattered((-170, -50), (175, 65)),
        np.array([[51.2194, 4.4025], [np.nan, np.nan], [0, 0], [48.8566, 2.3522]]),
    ],
)
def test_places_on_earth_look_like_degrees(points):
    assert look_like_degrees(points)


@pytest.mark.parametrize(
    "points",
    [
        scattered(0.7, 1),
        scattered(0, 10),
        scattered(-50, 50),
        scattered(1000, 1010),
        scattered(40, 50).round(),
        scattered(40, 50).round(2).astype(np.float32).astype(float),
        np.full((3, 2), np.nan),
        np.empty((0, 2)),
    ],
)
def test_small_planes_do_not(points):
    assert not look_like_degrees(points)
