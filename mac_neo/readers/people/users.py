"""Sorts the columns of a table of users into id, place, attributes and texts."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from mac_neo.engine.language.meaning import as_written
from mac_neo.readers.maps.points import Points, find_points, is_projected, mostly_degrees
from mac_neo.readers.people.id_column import is_row_numbers
from mac_neo.readers.people.lists import list_columns, read_lists
from mac_neo.readers.people.repeats import without_repeats
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.roads.road_files import RoadFiles
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.cells import read_cells
from mac_neo.readers.tables.table import TEXT, Table
from mac_neo.roads.degrees import fit_degrees
from mac_neo.spelling import storing

_RESERVED = ("dataset", "generation", "id", "location")  # properties that every stored user has


@dataclass
class Users:
    """What one file says of its users, one a row."""

    table: Table
    ids: pa.Array
    attributes: dict[str, np.ndarray] = field(default_factory=dict)
    texts: dict[str, pa.Array] = field(default_factory=dict)
    dates: dict[str, pa.Array] = field(default_factory=dict)
    points: Points | None = None
    junction_column: str | None = None
    name_column: str | None = None  # the one of `texts` that --name-column chose


def read_users(
    table: Table, column: str, roads: RoadFiles | None, geographic: bool, reading: Reading
) -> Users:
    table = ids.one_row_each(without_repeats(table, column, reading), column, "user", reading)
    if not table.has_header and not (reading.point_columns or reading.junction_column):
        table, column = _name_columns(table, column, roads, geographic, reading), "id"
    users = Users(table, table.ids(column))
    planar = bool(roads and roads.points) or reading.coordinates != "auto"
    users.points = find_points(table, reading, planar=planar, besides=column, lenient=True)
    if users.points and not planar and not users.points.crs and not mostly_degrees(users.points.values):
        users.points = None  # on no known map, so the column is kept as it is
    if roads:
        users.junction_column = _junction_column(table, column, roads, reading)
    used = (column, users.junction_column, *(users.points.columns if users.points else ()))
    called = None if reading.name_column is None else table.named(reading.name_column, storing("name_column"))
    listed = list_columns(table, reading, taken=(*used, called))
    as_text = table.each_named(reading.text_column, storing("text_column"))
    for other in table.columns:
        if other in listed:
            users.texts[_stored_name(table, other, reading)] = read_lists(table, other, reading)
        elif other == called != column:
            users.name_column = _stored_name(table, other, reading)
            users.texts[users.name_column] = table.texts(other)
        elif other not in used and not (table.has_header and is_row_numbers(table, other)):
            _add_column(users, other, other in as_text, reading)
    reading.took("users", "id", [column])
    reading.took("users", "junction", [users.junction_column])
    if users.points:
        reading.took("users", users.points.purpose, users.points.columns)
    for purpose, stored in {"attributes": users.attributes | users.dates, "text": users.texts}.items():
        reading.took("users", purpose, (own for own in table.columns if _free_name(table, own) in stored))
    reading.took("users", "unused", table.columns)
    return users


def name_column(sources: list[Users], reading: Reading) -> str | None:
    """The text that tells what to call a user."""
    if reading.name_column is None:
        texts = sources[0].texts if sources else {}
        return next(
            (name for name in texts if names.plain(name) == "name" and texts[name].type == TEXT), None
        )
    return sources[0].name_column


def _name_columns(
    table: Table, column: str, roads: RoadFiles | None, geographic: bool, reading: Reading
) -> Table:
    """With no header, the id is followed by a junction or two coordinates, if by a place at all."""
    table.columns = {column: table.columns[column]} | table.columns
    rest, place = list(table.columns)[1:], []
    pair = [numeric.parse(table, other, reading) for other in rest[:2]]
    has_pair = len(pair) == 2 and not any(len(words) for _, words in pair)
    values = np.column_stack([numbers for numbers, _ in pair]) if has_pair else np.empty((0, 2))
    if roads and rest and ids.share_known(table.texts(rest[0]), roads.junction_ids) > 0.9:
        place = ["junction"]
    elif has_pair and roads and roads.points:
        place = ["lat", "lon"] if geographic and not is_projected(values) else ["x", "y"]
    elif has_pair and len(rest) == 2 and fit_degrees(values) and _are_precise(values):
        place = ["lat", "lon"]
    headings = ["id", *place, *(f"x{number + 1}" for number in range(len(rest) - len(place)))]
    if rest:
        reading.warn(f"{table.name} has no header, so its columns were read as {', '.join(headings[:12])}.")
    return table.renamed(headings)


def _are_precise(values: np.ndarray) -> bool:
    """Coordinates have more than two decimals, which scores seldom do."""
    return bool((np.abs(values - values.round(2)) > 1e-9).sum() > values.size / 2)


def _junction_column(table: Table, id_column: str, roads: RoadFiles, reading: Reading) -> str | None:
    """Vaguer names than `junction` count only when the column holds junctions' ids."""
    if reading.junction_column is not None:
        return table.named(reading.junction_column, storing("junction_column"))
    for name in names.USER_JUNCTION:
        column = table.find([name], besides=[id_column])
        if column and ("junction" in name or ids.share_known(table.texts(column), roads.junction_ids) > 0.5):
            return column
    return None


def _free_name(table: Table, column: str) -> str:
    name = column
    while name in _RESERVED or (name != column and name in table.columns):
        name = f"user_{name}"
    return name


def _stored_name(table: Table, column: str, reading: Reading) -> str:
    name = _free_name(table, column)
    if name != column:
        reading.warn(
            f"{table.name}: the column {quoted(column)} is stored as {quoted(name)}; its name is taken."
        )
    return name


def _add_column(users: Users, column: str, as_text: bool, reading: Reading) -> None:
    table, name = users.table, _stored_name(users.table, column, reading)
    is_label = names.is_id(column) or names.plain(column) in ("junction", "name", "username")
    if not pa.types.is_nested(table.columns[column].type) and (
        as_text or is_label or column in table.text_only
    ):
        users.texts[name] = table.texts(column)
        return
    cells = read_cells(table, column, reading)
    if cells.kind:
        reading.read_as("users", cells.kind, column)
    if cells.dates is not None:
        users.dates[name] = cells.dates
    elif cells.numbers is not None and not np.isnan(cells.numbers).all():
        reading.count("attribute values missing", np.isnan(cells.numbers).sum())
        users.attributes[name] = cells.numbers
    if cells.texts is not None and not (cells.kind and as_written(name) in table.columns):
        users.texts[as_written(name) if cells.kind else name] = cells.texts
