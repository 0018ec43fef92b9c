"""Coordinate reference systems, through pyproj."""

import re
from typing import Any

import numpy as np

from mac_neo.readers.reading import optional
from mac_neo.roads import geometry

DEGREES = "OGC:CRS84"
_MOST_STRETCH = 0.01  # the Earth is no truer a sphere than half of this


def declared(crs: object) -> str:
    """What a file says of its coordinates. All names of longitude and latitude become one."""
    text = str(crs or "").strip()
    if old := re.fullmatch(r"(?:\{'init': '|\+init=)(\w+:\d+)(?:'.*\})?", text):  # as OSMnx once wrote it
        text = old[1]
    is_name = "[" not in text and "PROJ" not in text and len(text) < 200
    return (
        DEGREES
        if is_name and re.search(r"(?i)crs84|longlat|^wgs ?84$|\b(4326|4269|4258|4979)\b", text)
        else text
    )


def find(crs: str) -> Any:
    """The system as pyproj knows it, or None if pyproj is not installed or does not know it."""
    if (pyproj := optional("pyproj")) is None:
        return None
    try:
        system = pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.ProjError, ValueError):
        return None
    return system if system.is_projected or system.is_geographic else None


def title(crs: str) -> str:
    if re.search(r"\b(3857|900913|102100|3785)\b", crs[:80]):
        return "Web Mercator, which stretches lengths away from the equator"
    return system.name if (system := find(crs)) else " ".join(crs.split())[:60]


def to_degrees(values: np.ndarray, crs: str) -> np.ndarray:
    """Longitudes and latitudes, for a system that `find` knows. Points off its map become infinite."""
    transformer = optional("pyproj").Transformer.from_crs(find(crs), DEGREES, always_xy=True)
    degrees = np.column_stack(transformer.transform(*values.T.tolist()))
    return np.where(np.isnan(values), np.nan, degrees)


def is_in_metres(crs: str) -> bool:
    system = find(crs)
    return bool(system and system.is_projected and system.axis_info[0].unit_conversion_factor == 1)


def keeps_lengths(values: np.ndarray, crs: str) -> bool:
    """Whether a step on the plane near these points is as long on the ground, in the system's own unit."""
    system, known = find(crs), values[np.isfinite(values[:, 0])]
    if not system.is_projected:
        return False
    points = known[:: len(known) // 100 + 1]
    step = 1 / system.axis_info[0].unit_conversion_factor
    here, *beside = (to_degrees(points + shift, crs) for shift in ((0, 0), (step, 0), (0, step)))
    with np.errstate(invalid="ignore"):
        return all(
            (np.abs(geometry.lengths(here, there, True) - 1) < _MOST_STRETCH).all() for there in beside
        )
