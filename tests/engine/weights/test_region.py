"""Regions, their volumes, and points drawn from them."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from mac_neo import InputError
from mac_neo.engine.question import ask
from mac_neo.engine.weights.region import region_of
from mac_neo.engine.weights.sampling import uniform_points


def region(weights, where=()):
    return region_of(ask("q", k=1, weights=weights, where=where))


def corners(weights, where=()):
    made = region(weights, where)
    return sorted(map(tuple, made.weights(made.cell.corners).round(12).tolist()))


@pytest.mark.parametrize(
    ("weights", "where", "expected"),
    [
        ({"a": None}, [], [(1,)]),
        ({"a": (0.2, 0.8), "b": (0.5, 1)}, [], [(0.2, 0.8), (0.5, 0.5)]),
        ({"a": 0.2, "b": None, "c": None}, [], [(0.2, 0, 0.8), (0.2, 0.8, 0)]),
        ({"a": 0.1, "b": 0.2, "c": 0.7}, [], [(0.1, 0.2, 0.7)]),
        ({"a": (0.5, 1), "b": (0.5, 1), "c": None}, [], [(0.5, 0.5, 0)]),
        ({"a": 0, "b": None, "c": None}, [], [(0, 0, 1), (0, 1, 0)]),
        (dict.fromkeys("abc"), ["a = b"], [(0, 0, 1), (0.5, 0.5, 0)]),
        (dict.fromkeys("ab"), ["a + b = 1", "a >= 3*b"], [(0.75, 0.25), (1, 0)]),
    ],
)
def test_corners(weights, where, expected):
    assert corners(weights, where) == expected


def test_thirds_typed_to_ten_digits_are_one_point():
    assert corners(dict.fromkeys("abc", 0.3333333333)) == [pytest.approx((1 / 3,) * 3)]


def test_constraints_that_leave_nothing_are_named():
    with pytest.raises(InputError, match=r"'a >= 2\*b' together with a <= 0.5"):
        region({"a": (0, 0.5), "b": None}, ["a >= 2*b"])


@pytest.mark.parametrize("seed", range(30))
def test_volumes_agree_with_qhull(seed):
    """Small whole coefficients put many planes through one corner."""
    rng = np.random.default_rng(seed)
    d = 3 + seed % 4
    rows = rng.integers(-1, 2, (6, d))
    rows[rows.sum(axis=1) < 0] *= -1
    where = [" + ".join(f"{a}*x{axis}" for axis, a in enumerate(row)) + " >= 0" for row in rows if row.sum()]
    made = region({f"x{axis}": (0, 0.5) for axis in range(d)}, where)
    assert made.volume == pytest.approx(ConvexHull(made.cell.corners[:, 1:]).volume * d**0.5, rel=1e-9)


def test_the_volume_of_a_box_of_eight_weights():
    made = region({f"x{axis}": (0.1, 0.11) for axis in range(7)} | {"rest": None})
    assert made.volume == pytest.approx(0.01**7 * 8**0.5, rel=1e-9, abs=0)


@pytest.mark.parametrize("names", ["ab", "abc", "abcde"])
def test_points_are_uniform(names):
    weights = dict.fromkeys(names) | {"a": (0.1, 0.6)}
    whole, part = region(weights), region(weights, ["b >= a + 0.1"])
    points = uniform_points(whole.cell, 20_000, np.random.default_rng(0))
    assert (points @ whole.cell.planes.T >= -1e-12).all()
    assert (points[:, 1] >= points[:, 0] + 0.1).mean() == pytest.approx(part.volume / whole.volume, abs=0.012)
