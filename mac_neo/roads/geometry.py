"""Straight lines on a plane, and great circles on the Earth."""

import numpy as np

EARTH_RADIUS = 6_371_008.8  # the mean radius, in metres


def to_space(coordinates: np.ndarray, geographic: bool) -> np.ndarray:
    """Points among which nearer means nearer in a straight line: degrees go onto the unit sphere."""
    if not geographic:
        return coordinates
    longitude, latitude = np.radians(coordinates).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def lengths(starts: np.ndarray, ends: np.ndarray, geographic: bool) -> np.ndarray:
    """The distance between each pair of points: in metres for degrees, else in the points' own unit."""
    straight = np.linalg.norm(to_space(starts, geographic) - to_space(ends, geographic), axis=1)
    return EARTH_RADIUS * angles(straight) if geographic else straight


def angles(chords: np.ndarray) -> np.ndarray:
    """The angles that chords of the unit sphere span."""
    return 2 * np.arcsin(np.minimum(chords / 2, 1))


def chord(metres: float) -> float:
    """The chord of the unit sphere under a distance on the Earth."""
    return 2 * float(np.sin(min(metres / EARTH_RADIUS, np.pi) / 2))


def degrees_around(origin: tuple[float, float], metres: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes for points that lie some metres east and north of an origin."""
    shrink = np.array([np.cos(np.radians(origin[1])), 1])
    return np.array(origin) + np.degrees(metres / EARTH_RADIUS) / shrink


def between(starts: np.ndarray, ends: np.ndarray, fractions: np.ndarray, geographic: bool) -> np.ndarray:
    """The points part of the way along short roads, which may cross the 180th meridian."""
    spans = np.where(fractions[:, None] > 0, ends - starts, 0)
    if geographic:
        spans[:, 0] = wrap(spans[:, 0])
    points = starts + fractions[:, None] * spans
    if geographic:
        points[:, 0] = wrap(points[:, 0])
    return points


def along(starts: np.ndarray, ends: np.ndarray, fractions: np.ndarray, geographic: bool) -> np.ndarray:
    """Like `between`, but exactly so far along the great circle."""
    if not geographic:
        return between(starts, ends, fractions, geographic)
    first, last = to_space(starts, geographic), to_space(ends, geographic)
    turns = np.maximum(angles(np.linalg.norm(last - first, axis=1)), 1e-100)
    x, y, z = np.sin((1 - fractions) * turns) * first.T + np.sin(fractions * turns) * last.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def wrap(longitudes: np.ndarray) -> np.ndarray:
    """Longitudes of up to a full turn, brought into -180 to 180."""
    return longitudes - np.where(np.abs(longitudes) > 180, 360 * np.sign(longitudes), 0)
