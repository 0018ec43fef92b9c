"""Warns of Cartesian points that hold degrees, between which a distance of 1 is about 100 km."""

import numpy as np

from mac_neo.roads.degrees import look_like_degrees
from mac_neo.spelling import REPLACE, storing
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.datasets.fragments import on_one_line
from mac_neo.store.driver.statements import quote
from mac_neo.store.reading.dataset_reader import DatasetReader

_SAMPLE = 10_000  # nodes


def about_degrees(reader: DatasetReader, flags: AttachFlags) -> list[str]:
    """A warning, if the points that distances are measured between look like degrees on a plane."""
    dataset = reader.dataset
    if dataset.geographic:
        return []
    if dataset.has_roads:
        points = reader.points(_sample(reader.nodes("reading/roads/all_junctions")))
    else:
        points = reader.user_points(_sample(reader.nodes("reading/users/all")))[:, :2]
    if not look_like_degrees(points):
        return []
    x_fits, y_fits = np.nanmax(np.abs(points), axis=0) <= 90  # as a latitude
    in_degrees = (
        "point({longitude: p.x, latitude: p.y})" if y_fits else "point({longitude: p.y, latitude: p.x})"
    )
    whose, remedy = ("junctions'", _for_junctions) if dataset.has_roads else ("users'", _for_users)
    doubt = " Swap p.x and p.y if x is the latitude." if x_fits and y_fits else ""
    return [
        f"The {whose} points are Cartesian, but look like degrees, so straight lines between them are not "
        f"in metres. If they are degrees, {remedy(dataset, flags, in_degrees)}.{doubt}"
    ]


def _sample(nodes: np.ndarray) -> np.ndarray:
    return nodes[:: len(nodes) // _SAMPLE + 1]


def _for_users(dataset: Dataset, flags: AttachFlags, in_degrees: str) -> str:
    return _attach_again([_location(dataset, in_degrees)], flags, measured=True)


def _for_junctions(dataset: Dataset, flags: AttachFlags, in_degrees: str) -> str:
    """No fragment computes a junction's point. A new property leaves the team's own as it is."""
    old = dataset.names.location_property
    new = f"{old}_wgs84"
    copying = (
        f"MATCH (j:{quote(dataset.names.junction_label)}) WITH j, j.{quote(old)} AS p "
        f"WHERE p IS :: POINT SET j.{quote(new)} = {in_degrees}"
    )
    settings = [storing("location_property").set_to(new)]
    if flags.snap:
        settings.append(_location(dataset, in_degrees))
    return f"run this in Neo4j: {copying}; then {_attach_again(settings, flags, measured=dataset.measured)}"


def _location(dataset: Dataset, in_degrees: str) -> str:
    """The users' points as degrees. A value that is no point stays none, and fails no statement."""
    point = on_one_line(dataset.fragments.location or f"user.{quote(dataset.names.location_property)}")
    return storing("location").set_to(f"[p IN [{point}] WHERE p IS :: POINT | {in_degrees}][0]")


def _attach_again(settings: list[str], flags: AttachFlags, *, measured: bool) -> str:
    without = f" without {storing('cost_unit')} and" if measured and flags.cost_unit else ""
    return f"attach again{without} with {' and '.join([*settings, REPLACE.set_to(True)])}"
