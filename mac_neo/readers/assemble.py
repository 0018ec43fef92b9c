"""Reads friendships, users and roads, and joins them into one Network."""

from typing import Any

import numpy as np
import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.readers.formats import detect
from mac_neo.readers.maps import points
from mac_neo.readers.pairs import distinct_pairs
from mac_neo.readers.people import users as user_tables
from mac_neo.readers.people.checkins import read_checkins
from mac_neo.readers.people.placing import named_junctions, place_users
from mac_neo.readers.people.users import Users
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.roads.costs import measured_unit
from mac_neo.readers.roads.finishing import finish_roads
from mac_neo.readers.roads.road_files import RoadFiles, read_roads
from mac_neo.readers.synthetic import generators
from mac_neo.readers.tables import ids, names
from mac_neo.readers.tables.ends import both_ends, end_columns, read_ends
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table

_STEP = "Reading files"


def read_network(
    *,
    friends: Any,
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

    Each keyword is the `mac-neo load` flag of the same name: see docs/inputs.md, and docs/generators.md for
    `attributes`, `dimensions`, `place` and `seed`. Raises InputError for what cannot be read without doubt.
    """
    reading = Reading(**options)
    generators.check_options(attributes, dimensions, seed)
    if roads is None and (junctions is not None or place):
        raise InputError(f"--{'place' if place else 'junctions'} needs roads. Give --roads too.")
    if roads is None and reading.one_way:
        raise InputError("--one-way needs roads. Give --roads too.")

    progress(_STEP, 0)
    road_files = None if roads is None else read_roads(roads, junctions, reading)
    progress(_STEP, 0.3)
    junction_ids = road_files.junction_ids if road_files else ids.NO_IDS
    user_table = _node_table(users, Role("users", junction_ids), reading)
    visits = _node_table(checkins, Role("checkins"), reading)
    friend_table, columns, user_table, column = _read_friends(friends, user_table, reading)
    progress(_STEP, 0.6)

    geographic = _is_geographic(road_files, [user_table, visits], reading)
    sources = []
    if user_table is not None:
        sources.append(user_tables.read_users(user_table, column, road_files, geographic, reading))
    if visits is not None:
        sources.append(read_checkins(visits, geographic, reading))
        if not ids.share_known(sources[-1].ids, both_ends(friend_table, columns)):
            reading.warn(
                f"{visits.name}: none of its users is in {friend_table.name}. Call their column user."
            )
    _settle_points(sources, road_files, geographic, reading)
    network, rows = _join(sources, friend_table, columns, reading)
    progress(_STEP, 0.8)

    if road_files:
        network.roads, network.unit = finish_roads(road_files, geographic, reading)
    elif network.coordinates is not None:
        unit = measured_unit(geographic, reading)
        network.unit = unit.name if unit else None
    elif reading.cost_unit:
        raise InputError("--cost-unit needs distances. Give --roads, or users with coordinates.")
    network.name_column = user_tables.name_column(sources, reading)
    has_points = network.coordinates is not None or bool(road_files and road_files.points)
    network.geographic = geographic and has_points
    if place:
        generators.place_at_random(network, reading.snap, seed)
    elif road_files:
        named = np.full(len(network.user_ids), -1)
        if sources and sources[0].junction_column:
            named[rows[0]] = named_junctions(sources[0], junction_ids, reading)
        network.places = place_users(network, named, reading)
    if attributes:
        generators.add_attributes(network, attributes, dimensions, seed)
    progress(_STEP, 1)
    return network


def _node_table(source: Any, role: Role, reading: Reading) -> Table | None:
    if source is None:
        return None
    content = detect.read(source, role, reading)
    return content.table if content.nodes is None else content.nodes


def _read_friends(
    source: Any, users: Table | None, reading: Reading
) -> tuple[Table, tuple[str, str], Table | None, str]:
    """The friendships and their two columns, and the users and their id column. A graph has its own."""
    column = "" if users is None else user_tables.id_column(users, reading)
    known = ids.NO_IDS if users is None else users.texts(column).drop_null()
    content = detect.read(source, role := Role("friends", known), reading)
    table = content.table
    columns = end_columns(table, role, reading)
    if unused := [other for other in table.columns if other not in columns]:
        reading.warn(f"{table.name}: every row is a friendship, whatever is in {quoted(*unused)}.")
    if users is not None:
        user_tables.check_id_column(users, column, both_ends(table, columns), reading)
    elif content.nodes is not None:
        users, column = content.nodes, "id"
    elif reading.id_column is not None:
        raise InputError("--id-column names a column of the users file. Give --users too.")
    if users is None and reading.name_column is not None:
        raise InputError("--name-column names a column of the users file. Give --users too.")
    return table, columns, users, column


def _is_geographic(roads: RoadFiles | None, tables: list[Table | None], reading: Reading) -> bool:
    if not roads or not roads.points:
        return reading.coordinates != "planar"
    named = any(table is not None and table.find(names.LATITUDE) for table in tables)
    return points.are_degrees(roads.points, roads.ends, named, reading)


def _settle_points(sources: list[Users], roads: RoadFiles | None, geographic: bool, reading: Reading) -> None:
    junctions = roads.points if roads else None
    if junctions and geographic:
        points.check_degrees(junctions, reading)
    for own in filter(None, (source.points for source in sources)):
        if geographic:
            points.check_degrees(own, reading)
            reading.count("users at (0, 0)", points.drop_null_island(own).sum())
        if junctions:
            points.align(own, junctions, geographic, reading)


def _join(
    sources: list[Users], friends: Table, columns: tuple[str, str], reading: Reading
) -> tuple[Network, list[np.ndarray]]:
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
    pairs, everyone = read_ends(friends, columns, everyone, reading)
    if not len(everyone):
        raise InputError(f"{friends.name} holds no friendships. Give two ids on each line.")
    network = Network(
        everyone.to_pylist(), distinct_pairs(pairs), warnings=reading.warnings, counts=reading.counts
    )
    for source, found in zip(sources, rows):
        _copy_values(source, found, network)

    loops = (pairs[:, 0] == pairs[:, 1]).sum()
    reading.count("friendship rows read", len(pairs))
    reading.count("self-friendships skipped", loops)
    reading.count("repeated friendships merged", len(pairs) - loops - len(network.friendships))
    reading.count(
        "users with no friends", len(everyone) - np.count_nonzero(np.bincount(network.friendships.ravel()))
    )
    reading.count("friends with no row of their own", len(everyone) - described if sources else 0)
    return network, rows


def _copy_values(source: Users, positions: np.ndarray, network: Network) -> None:
    """Spread a source's values over all users. Coordinates from an earlier source stay."""
    rows = np.full(len(network.user_ids), -1)
    rows[positions] = np.arange(len(positions))
    for name, values in source.attributes.items():
        if name in network.attributes or name in network.texts:
            raise InputError(
                f"{source.table.name} gives {quoted(name)}, which the users have already. Rename theirs."
            )
        network.attributes[name] = np.append(values, np.nan)[rows]
    for name, texts in source.texts.items():
        network.texts[name] = texts.take(pa.array(rows, mask=rows < 0)).to_pylist()
    if source.points:
        own = np.vstack([source.points.values, [np.nan, np.nan]])[rows]
        earlier = own if network.coordinates is None else network.coordinates
        network.coordinates = np.where(np.isnan(earlier), own, earlier)
