"""Brings the roads and the users onto one map: degrees, or a plane."""

import numpy as np

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.readers.maps import points, projections
from mac_neo.readers.maps.points import Points
from mac_neo.readers.maps.projections import DEGREES
from mac_neo.readers.people.users import Users
from mac_neo.readers.reading import Reading, optional, quoted
from mac_neo.readers.roads.road_files import RoadFiles
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing


def check_crs(reading: Reading) -> None:
    if reading.crs is not None:
        reading.crs = projections.declared(reading.crs)
        if reading.crs != DEGREES and not projections.find(reading.crs):
            remedy = "Give a code such as EPSG:27700." if optional("pyproj") else install("geo")
            raise InputError(f"{storing('crs').set_to_literal(quoted(reading.crs))} is not known. {remedy}")


def is_geographic(roads: RoadFiles | None, tables: list[Table | None], reading: Reading) -> bool:
    """Whether the dataset will be in degrees. Other files' x and y are in the roads' system."""
    if not roads or not roads.points:
        return reading.coordinates != "planar"
    junctions = roads.points
    if (crs := junctions.table.crs) not in ("", DEGREES) and projections.find(crs):
        reading.crs = reading.crs or crs
    samples = [table.take(np.arange(min(len(table), 500))) for table in tables if table is not None]
    found = [points.find_points(sample, reading.quiet(), planar=True, lenient=True) for sample in samples]
    others = [own for own in found if own]
    if junctions.crs not in ("", DEGREES) and reading.coordinates != "planar":
        if projections.find(junctions.crs):
            reading.crs = reading.crs or junctions.crs
            return _needs_degrees(junctions, others, reading)
        if "Mercator" in (title := projections.title(junctions.crs)):
            reading.warn(f"{junctions.table.name} is in {title}: twofold at 60°. {install('geo')}")
    return points.are_degrees(junctions, roads.ends, any(own.named_degrees for own in others), reading)


def _needs_degrees(junctions: Points, others: list[Points], reading: Reading) -> bool:
    """A projection stays if it keeps lengths, all files are in it, and its unit is the one that is meant."""
    crs, system = junctions.crs, projections.find(junctions.crs)
    shared = all(
        projections.find(own.crs) == system or (points.is_projected(own.values) and not own.crs)
        for own in others
    )
    in_own_unit = reading.cost == "file" and any(not own.table.crs for own in others)  # bare x and y, in feet
    stays = shared and (projections.is_in_metres(crs) or in_own_unit) and reading.coordinates == "auto"
    if stays and projections.keeps_lengths(junctions.values, crs):
        return False
    if system.is_projected:
        reading.warn(
            f"{junctions.table.name} is in {projections.title(crs)}. It was converted to degrees, and "
            "lengths are metres on the ground."
        )
    return True


def settle(sources: list[Users], roads: RoadFiles | None, geographic: bool, reading: Reading) -> None:
    junctions = roads.points if roads else None
    if junctions and geographic:
        points.check_degrees(junctions, reading)
    for own in filter(None, (source.points for source in sources)):
        if geographic:
            points.check_degrees(own, reading, lenient=True)
            reading.count("users at (0, 0)", points.drop_null_island(own).sum())
        if junctions:
            points.align(own, junctions, geographic, reading)
