"""The places that a question measures t to, as points or as spots on the roads."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.question import Question, named
from mac_neo.errors import InputError, NotFoundError
from mac_neo.network import Places
from mac_neo.roads import snapping
from mac_neo.roads.geometry import EARTH_RADIUS
from mac_neo.roads.paths import RoadMap, Spots
from mac_neo.spelling import index_command, storing
from mac_neo.store.datasets.dataset import Dataset, id_values
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Entry
from mac_neo.store.reading.near.boxes import FARTHEST
from mac_neo.store.reading.near.longest_roads import longest_roads
from mac_neo.store.reading.near.road_shapes import road_shapes
from mac_neo.store.reading.near.snap_settings import how_users_were_snapped
from mac_neo.store.reading.users import why_left_out

FARTHEST_ROAD = 5000.0  # metres
_HALF_THE_EARTH = np.pi * EARTH_RADIUS

JUNCTIONS = Entry(dict[str, list[int]], Part.ROADS, may_age=True)  # the nodes that have an id


class MeetingPlaces(NamedTuple):
    """As a question gives them."""

    points: tuple[tuple[float, float], ...]  # latitude and longitude, or x and y
    junctions: tuple[str, ...]


def meeting_places(question: Question) -> MeetingPlaces | None:
    """Those of a question, if it has any."""
    places = MeetingPlaces(question.near, question.near_junction)
    return places if any(places) else None


def as_points(dataset: Dataset, places: MeetingPlaces) -> np.ndarray:
    """The x, y and no z of each point."""
    points = np.array(places.points).reshape(-1, 2)
    for latitude, longitude in places.points if dataset.geographic else ():
        if abs(latitude) > 90 or abs(longitude) > 180:
            raise InputError(f"{latitude:g},{longitude:g} is no place on Earth. Give the latitude first.")
    return np.column_stack([points[:, ::-1] if dataset.geographic else points, np.full(len(points), np.nan)])


def as_spots(reader: DatasetReader, places: MeetingPlaces) -> Spots:
    """Each junction, and for each point the spot that a user who lived there would have."""
    points = as_points(reader.dataset, places)[:, :2]
    spots = [_on_road(reader, point, given) for point, given in zip(points, places.points)]
    spots += [([_junction(reader, name)] * 2, [0.0, 0.0]) for name in places.junctions]
    ends, fractions = map(np.array, zip(*spots))
    return Spots(np.full(len(ends), -1), ends, fractions)


def snap(reader: DatasetReader, roads: RoadMap, points: np.ndarray, onto: str, max_distance: float) -> Places:
    """Place points on the nearest road or junction, as `load` does. The ends are node ids."""
    junctions, network = road_shapes(reader, roads)
    geographic = reader.dataset.geographic
    places = snapping.snap(network, points, geographic=geographic, onto=onto, max_distance=max_distance)
    return Places(np.append(junctions, -1)[places.ends], places.fractions)


def _on_road(reader: DatasetReader, point: np.ndarray, given: tuple[float, float]) -> tuple[list, list]:
    """Looks ever farther around a point, at least as far as it would for a user."""
    dataset, longest = reader.dataset, longest_roads(reader)
    if not len(longest.lengths):
        remedy = f"Name one {named('near_junction').by_means()}."
        raise InputError(f"The junctions of {dataset.name!r} have no coordinates. {remedy}")
    onto, max_snap = how_users_were_snapped(reader)
    usual = FARTHEST_ROAD if dataset.geographic else 1e6 * (longest.lengths[0] or 1)
    farthest = min(max(usual, max_snap), _HALF_THE_EARTH if dataset.geographic else FARTHEST)
    reach = min(float(np.median(longest.lengths)) / 4 or 1, farthest)
    while True:
        roads = reader.road_map(longest.junctions_around(reader, point, reach))
        place = snap(reader, roads, point[None], onto, reach)
        (first, second), part = place.ends[0].tolist(), float(place.fractions[0])
        if second >= 0:
            return (
                ([first, second], [part, 1 - part]) if first < second else ([second, first], [1 - part, part])
            )
        if first >= 0:
            return [first, first], [0.0, 0.0]
        if reach >= farthest:
            within, order = (
                (f"within {farthest:,.0f} m of", "LAT,LON") if dataset.geographic else ("near", "X,Y")
            )
            raise InputError(
                f"No {onto} of {dataset.name!r} is {within} {given[0]:g},{given[1]:g}. Give it as {order}."
            )
        reach = min(4 * reach, farthest)


def _junction(reader: DatasetReader, name: str) -> int:
    dataset, kept = reader.dataset, reader.kept(JUNCTIONS)
    if name not in kept:
        query = dataset.statement("reading/roads/find", key=dataset.junction_id)
        kept[name] = reader.tx.value(query, values=id_values([name]), name=name)
    if len(kept[name]) == 1:
        if reader.copy and not reader.copy.has(*reader.identities(np.array(kept[name]))).any():
            raise InputError(
                f"The junction {name!r} was made after the roads were fixed. "
                f"Run {index_command(dataset.name)}."
            )
        return kept[name][0]
    advice = "Check the id"
    if dataset.attached:
        advice += f", or attach with another {storing('junction_id')}"
    if kept[name]:
        raise InputError(
            f"Several junctions of {dataset.name!r} have the {dataset.junction_id} {name!r}. {advice}."
        )
    cause = why_left_out(reader, dataset.names.junction_label, dataset.junction_id, name)
    raise NotFoundError(
        f"The dataset {dataset.name!r} has no junction whose {dataset.junction_id!r} is {name!r}. "
        + (cause or f"{advice}.")
    )
