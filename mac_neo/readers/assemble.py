"""Reads friendships, users and roads, and joins them into one Network."""

from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.readers import one_map
from mac_neo.readers.formats import detect
from mac_neo.readers.pairs import distinct_pairs
from mac_neo.readers.people import checks
from mac_neo.readers.people import users as user_tables
from mac_neo.readers.people.checkins import read_checkins
from mac_neo.readers.people.groups import pairs_among
from mac_neo.readers.people.matching import People, read_people
from mac_neo.readers.people.placing import named_junctions, place_users
from mac_neo.readers.people.users import Users
from mac_neo.readers.reading import ROLES, Reading, quoted
from mac_neo.readers.roads import pieces
from mac_neo.readers.roads.costs import measured_unit
from mac_neo.readers.roads.finishing import finish_roads
from mac_neo.readers.roads.road_files import RoadFiles, read_roads
from mac_neo.readers.synthetic import generators
from mac_neo.readers.tables import ids
from mac_neo.readers.tables.ends import read_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import TEXT
from mac_neo.spelling import storing

_STEP = "Reading files"


def read_network(
    *,
    friends: Any = None,
    users: Any = None,
    roads: Any = None,
    junctions: Any = None,
    checkins: Any = None,
    attributes: str | None = None,
    dimensions: int = 3,
    place: bool = False,
    seed: int = 0,
    progress: Progress = silent,
    **options: Any,
) -> Network:
    """Read a road-social network. Each source is a path, a pandas frame or a NetworkX graph.

    Each keyword is the `mac-neo load` flag of the same name: see docs/reference/inputs.md, and
    docs/reference/generators.md for `attributes`, `dimensions`, `place` and `seed`.
    Raises InputError for what cannot be read without doubt.
    """
    reading = Reading(**options)
    generators.check_options(attributes, dimensions, seed)
    one_map.check_crs(reading)
    if friends is None and not (reading.friends_by and users is not None):
        raise InputError(
            f"Give {storing('friends')}, or {storing('users')} and the column that friends share, "
            f"with {storing('friends_by')}."
        )
    if friends is None:
        _check_none_needs_friends(reading)
    if roads is None:
        _check_none_needs_roads(junctions, place, reading)

    progress(_STEP, 0)
    road_files = None if roads is None else read_roads(roads, junctions, reading)
    progress(_STEP, 0.3)
    junction_ids = road_files.junction_ids if road_files else ids.NO_IDS
    people = read_people(friends, users, junction_ids, reading)
    visits = detect.read_nodes(checkins, Role("checkins"), reading)
    progress(_STEP, 0.6)

    geographic = one_map.is_geographic(road_files, [people.users, visits], reading)
    sources = []
    if people.users is not None:
        sources.append(
            user_tables.read_users(people.users, people.id_column, road_files, geographic, reading)
        )
    if visits is not None:
        sources.append(read_checkins(visits, geographic, reading))
        if not ids.share_known(sources[-1].ids, people.named()):
            reading.warn(
                f"{visits.name}: none of its users is in {people.pairs.name}. Call their column user."
            )
    _check_flags_were_used(reading)
    one_map.settle(sources, road_files, geographic, reading)
    network, rows = _join(sources, people, reading)
    network.name_column = user_tables.name_column(sources, reading)
    has_points = network.coordinates is not None or bool(road_files and road_files.points)
    network.geographic = geographic and has_points
    progress(_STEP, 0.8)

    _add_distances(network, road_files, geographic, reading)
    network.snap, network.max_snap = reading.snap, reading.max_snap
    if place:
        generators.place_at_random(network, reading.snap, seed)
    elif network.roads:
        named = np.full(len(network.user_ids), -1)
        if sources and sources[0].junction_column:
            named[rows[0]] = named_junctions(sources[0], pa.array(network.roads.junction_ids, TEXT), reading)
        network.places = place_users(network, named, reading)
    if network.roads:
        pieces.check(network, reading)
    if attributes:
        generators.add_attributes(network, attributes, dimensions, seed)
    network.columns = {
        role: dict(sorted(reading.columns[role].items(), key=lambda taken: taken[0] == "unused"))
        for role in ROLES
        if reading.columns.get(role)
    }
    progress(_STEP, 1)
    return network


def _check_none_needs_roads(junctions: Any, place: bool, reading: Reading) -> None:
    given = {
        str(storing("junctions")): junctions is not None,
        storing("place").set_to(True): place,
        storing("one_way").set_to(True): reading.one_way,
        str(storing("road_columns")): reading.road_columns,
        str(storing("junction_column")): reading.junction_column,
        str(storing("join_within")): reading.join_within,
        storing("largest_piece").set_to(True): reading.largest_piece,
        str(storing("cost_column")): reading.cost_column,
        storing("cost").set_to("seconds"): reading.cost == "seconds",
        storing("travel").set_to(reading.travel): reading.travel != "any",
    }
    for option, value in given.items():
        if value:
            raise InputError(f"{option} needs roads. Give {storing('roads')} too.")


def _check_none_needs_friends(reading: Reading) -> None:
    for option in ("friend_columns", "adjacency", "matrix"):
        if getattr(reading, option):
            raise InputError(
                f"{storing(option)} is about the file of friendships. Give {storing('friends')} too."
            )


def _add_distances(network: Network, files: RoadFiles | None, geographic: bool, reading: Reading) -> None:
    """The roads and the unit of their costs or, with no roads, the unit of the straight line."""
    if files:
        roads, network.unit = finish_roads(files, geographic, reading)
        if reading.join_within:
            roads = pieces.join_near_misses(roads, geographic, reading)
        network.roads = pieces.keep_largest(roads, reading) if reading.largest_piece else roads
    elif network.coordinates is not None:
        unit = measured_unit(geographic, reading)
        network.unit = unit.name if unit else None
    elif reading.cost_unit:
        raise InputError(
            f"{storing('cost_unit')} needs distances. Give {storing('roads')}, or users with coordinates."
        )


def _check_flags_were_used(reading: Reading) -> None:
    for option in ("point_columns", "geometry_column", "layer"):
        if (value := getattr(reading, option)) is not None and option not in reading.flags_used:
            raise InputError(
                f"No file has what {storing(option)} names: {quoted(value)}. "
                "Without it, `mac-neo load --dry-run` lists what the files have."
            )
    for option, kind in {"header_row": "delimited text or a workbook", "sheet": "a workbook"}.items():
        for role in reading.by_file(option):
            if f"{option} {role}" not in reading.flags_used:
                raise InputError(
                    f"{storing(option)} is for {kind}, and no such file is given"
                    + (f" as {storing(role)}" if role else "")
                    + ". Leave it out."
                )


def _join(sources: list[Users], people: People, reading: Reading) -> tuple[Network, list[np.ndarray]]:
    """Everyone that any file names, and the positions among them of each source's rows."""
    everyone = ids.NO_IDS
    rows: list[np.ndarray] = []
    for source in sources:
        if rows:
            found, everyone = ids.join(source.ids, everyone, source.table.name, reading)
        else:
            found, everyone = np.arange(len(source.ids)), source.ids
        rows.append(found)
    described = len(everyone)
    friends = people.pairs
    pairs, everyone = read_ends(friends, people.end_columns, everyone, reading)
    if people.headings:
        checks.check_ends(
            friends.name, people.headings, pairs, described if people.has_roster else 0, reading
        )
    if len(people.alone):
        _, everyone = ids.join(people.alone, everyone, friends.name, reading)
    if not len(everyone):
        raise InputError(f"{friends.name} holds no friendships. Give two ids on each line.")
    loops = (pairs[:, 0] == pairs[:, 1]).sum()
    friendships = distinct_pairs(pairs)
    reading.count("friendship rows read", len(pairs))
    reading.count("self-friendships skipped", loops)
    reading.count("repeated friendships merged", len(pairs) - loops - len(friendships))
    for own in people.groups:
        members, everyone = ids.join(own.members, everyone, own.file, reading)
        pairs = friendships = distinct_pairs(np.vstack([friendships, pairs_among(members, own.groups)]))
    network = Network(everyone.to_pylist(), friendships, warnings=reading.warnings, counts=reading.counts)
    for source, found in zip(sources, rows):
        _copy_values(source, found, network)

    degrees = np.bincount(friendships.ravel(), minlength=len(everyone))
    checks.check_ids(friends.name, everyone, described, degrees, reading)
    if people.users is not None:
        checks.check_first_user(people.users, degrees[rows[0]] > 0, reading)
    reading.count("users with no friends", (degrees == 0).sum())
    reading.count("friends with no row of their own", len(everyone) - described if sources else 0)
    if sources and (has_friends := np.bincount(pairs.ravel()) > 0).any():
        network.checks["friends_matched"] = float(has_friends[:described].sum() / has_friends.sum())
    return network, rows


def _copy_values(source: Users, positions: np.ndarray, network: Network) -> None:
    """Spread a source's values over all users. Coordinates from an earlier source stay."""
    rows = np.full(len(network.user_ids), -1)
    rows[positions] = np.arange(len(positions))
    for name, values in source.attributes.items():
        if name in network.attributes | network.texts | network.dates:
            raise InputError(
                f"{source.table.name} gives {quoted(name)}, which the users have already. Rename theirs."
            )
        network.attributes[name] = np.append(values, np.nan)[rows]
    for name, texts in source.texts.items():
        network.texts[name] = texts.take(pa.array(rows, mask=rows < 0)).to_pylist()
    for name, dates in source.dates.items():
        network.dates[name] = dates.take(pa.array(rows, mask=rows < 0))
    if source.points:
        own = np.vstack([source.points.values, [np.nan, np.nan]])[rows]
        earlier = own if network.coordinates is None else network.coordinates
        network.coordinates = np.where(np.isnan(earlier), own, earlier)
