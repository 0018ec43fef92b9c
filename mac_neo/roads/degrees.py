"""Tells longitudes and latitudes that were given as x and y from points on a plane."""

import numpy as np

_FINE = 2  # decimals. A hundredth of a degree is a kilometre, so real places have more


def fit_degrees(values: np.ndarray) -> bool:
    """Whether pairs of numbers could be longitudes and latitudes, in either order."""
    largest = np.nan_to_num(np.abs(values)).max(axis=0, initial=0)
    return bool(largest.max() <= 180 and largest.min() <= 90)


def look_like_degrees(values: np.ndarray) -> bool:
    """Small made-up planes fit degrees too, but they have round numbers or lie about the origin.

    >>> look_like_degrees(np.array([[51.2194, 4.4025], [48.8566, 2.3522]]))
    True
    >>> look_like_degrees(np.array([[51, 4.5], [48, 2.25]]))
    False
    """
    points = values[np.isfinite(values).all(axis=1)]
    if not len(points) or not fit_degrees(points) or np.abs(points).max() <= 1:
        return False
    if (np.abs(points - points.round(_FINE)) > 1e-5).mean() < 0.5:
        return False
    around_the_world = (points.min(axis=0) < -90) & (points.max(axis=0) > 90)
    middle = np.median(points, axis=0)
    spread = np.median(np.linalg.norm(points - middle, axis=1))
    # The spread of a square with a corner at the origin is over half of this distance, Europe's a quarter.
    return bool(around_the_world.any() or spread < np.linalg.norm(middle) / 3)
