"""Columns with a point or a line in each cell: WKT, WKB, GeoJSON, Neo4j's points and pairs of numbers."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.installing import install
from mac_neo.readers.maps.projections import DEGREES, declared
from mac_neo.readers.reading import Reading, optional, quoted
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.table import TEXT, Table, mask

_N = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WKT = r"(?i)^(srid=\d+; ?)?(multi)?(%s|geometrycollection) ?(z|m|zm)? ?(\( ?[-+.\d(a-z]|empty)"
_WKB = r"(?i)^(01(0[%s7]00|[e-f].03|[b-d].0[7b])00[02468ace]0|00[02468ace]0000[0-9a-f]{3})[0-9a-f]{8,}$"
_GEOJSON = r"""^\{.*["']type["']: ?["'](Multi)?%s["']"""
_LINES = "|".join(f"({form})" for form in (_WKT % "linestring", _WKB % "25", _GEOJSON % "LineString"))
_SHAPES = "|".join(f"({form})" for form in (_WKT % "point|polygon", _WKB % "1346", _GEOJSON % "Point"))


def _key(names: str, axis: str) -> str:
    return rf"""\b(?:{names})["']? ?[:=] ?["']?(?P<{axis}>{_N})"""


# Each way to write a point has a pattern for x and one for y, and may tell that they are degrees.
_POINTS = [
    (rf"(?i)^(?:srid=\d+; ?)?point ?(?:z|m|zm)? ?\( ?(?P<x>{_N}) +(?P<y>{_N})", "", ""),
    (rf"""^\{{.*["']coordinates["']: ?\[ ?(?P<x>{_N}), ?(?P<y>{_N})""", "", ""),
    (
        r"(?i)^(?:point\(?)?\{.*" + _key("longitude|lon|lng|long", "x"),
        "(?i)" + _key("latitude|lat", "y"),
        DEGREES,
    ),
    (r"(?i)^(?:point\(?)?\{.*" + _key("x", "x"), _key("y", "y"), ""),
]
_PAIR = rf"""^[(\[]? ?'?(?P<x>{_N})'?(?: ?[,;] ?| +)'?(?P<y>{_N})'? ?[)\]]?$"""


@dataclass
class Lines:
    """The lines in a table. A row may have several, or none."""

    rows: np.ndarray  # of each line, in order
    sizes: np.ndarray  # its number of points, 2 or more
    points: np.ndarray
    crs: str


def line_column(table: Table, reading: Reading) -> str | None:
    if reading.geometry_column is not None and (found := table.all_named([reading.geometry_column])):
        reading.flags_used.add("geometry_column")
        return found[0]
    return next((column for column in _text_columns(table) if _mostly(table, column, _LINES, 0.1)), None)


def point_column(table: Table, besides: str | None, *, needed: bool) -> str | None:
    """A column of points. Mere pairs count by its name or, if points are `needed`, by their many decimals."""
    for column in _text_columns(table):
        if column == besides:
            continue
        named = names.plain(column) in (*names.POINT, *names.GEOMETRY)
        if _mostly(table, column, _SHAPES) or _form(table, column):
            if named or _mostly(table, column, f"{_SHAPES}|(?i)point|srid|crs|lat"):
                return column
        elif _mostly(table, column, _PAIR):
            clear = r"\..*\.|^[(\[]|\d, " if named else r"\.\d{4}.*\.\d{4}"
            if (named or needed) and _mostly(table, column, clear):
                return column
    return None


def points_in(table: Table, column: str, reading: Reading) -> tuple[np.ndarray, str | None] | None:
    """The points, NaN where a cell has none, and their system: None for bare pairs, in either order."""
    cells = pc.replace_substring(table.texts(column), "\u00a0", " ")
    if form := _form(table, column):
        x, y, crs = form
        values = np.column_stack([_number(cells, x, "x"), _number(cells, y or x, "y")])
        return values, crs or _crs(table, column)
    if not _mostly(table, column, _SHAPES):
        return np.column_stack([_number(cells, _PAIR, axis) for axis in "xy"]), None
    if (shapely := optional("shapely")) is None:
        reading.warn(f"{table.name}: the shapes in {quoted(column)} place nobody. {install('geo')}")
        return None
    shapes = _parse(table, column, shapely)
    points, rows = shapely.get_coordinates(shapely.centroid(shapes), return_index=True)
    reading.count("shapes taken by their centres", (shapely.get_type_id(shapes) > 0).sum())
    values = np.full((len(table), 2), np.nan)
    values[rows] = points
    return values, _crs(table, column, shapely.get_srid(shapes).max(initial=0))


def lines_in(table: Table, column: str) -> Lines | None:
    """None if shapely is not installed."""
    if (shapely := optional("shapely")) is None:
        return None
    shapes = _parse(table, column, shapely)
    parts, rows = shapely.get_parts(shapes, return_index=True)
    parts, outer = shapely.get_parts(parts, return_index=True)  # a collection may hold collections
    sizes = shapely.get_num_coordinates(parts)
    kept = (shapely.get_type_id(parts) == 1) & (sizes > 1)
    rows, points = rows[outer][kept], shapely.get_coordinates(parts[kept])
    if not (finite := (np.abs(points) < 1e15).all(axis=1)).all():
        table.refuse(rows.repeat(sizes[kept])[finite.argmin()], "a position lacks a number. Correct it.")
    return Lines(rows, sizes[kept], points, _crs(table, column, shapely.get_srid(shapes).max(initial=0)))


def _form(table: Table, column: str) -> tuple[str, str, str] | None:
    return next((form for form in _POINTS if all(_mostly(table, column, axis) for axis in form[:2])), None)


def _text_columns(table: Table) -> list[str]:
    """Those that may hold shapes, the ones named for it first."""
    columns = [
        name
        for name, values in table.columns.items()
        if values.type == TEXT or pa.types.is_nested(values.type)
    ]
    return sorted(columns, key=lambda column: names.plain(column) not in (*names.GEOMETRY, *names.POINT))


def _mostly(table: Table, column: str, pattern: str, share: float = 0.5) -> bool:
    sample = table.sample(column)
    gaps = pc.is_in(pc.utf8_lower(sample), pa.array(numeric.MISSING, TEXT)).true_count
    return pc.match_substring_regex(sample, pattern).true_count > share * (len(sample) - gaps)


def _number(cells: pa.Array, pattern: str, axis: str) -> np.ndarray:
    found = pc.struct_field(pc.extract_regex(cells, pattern), axis)
    return pc.utf8_ltrim(found, "+").cast(pa.float64()).to_numpy(zero_copy_only=False)


def _crs(table: Table, column: str, srid: int = 0) -> str:
    first = "".join(table.sample(column)[:1].to_pylist())
    if stated := re.search(r"(?i)srid\W{1,3}(\d+)", first):
        srid = int(stated[1])
    if srid in (7203, 9157):  # Neo4j's planes
        return ""
    return declared(f"EPSG:{srid}") if srid > 0 else DEGREES if "wgs-84" in first.lower() else table.crs


def _parse(table: Table, column: str, shapely: Any) -> np.ndarray:
    cells = table.texts(column)
    if pc.starts_with(table.sample(column), "{").true_count:
        parse, cells = shapely.from_geojson, pc.replace_substring(cells, "'", '"')
    elif _mostly(table, column, "^[0-9a-fA-F]+$"):
        parse = shapely.from_wkb
    else:
        parse, cells = shapely.from_wkt, pc.replace_substring_regex(cells, r"(?i)^srid=\d+; ?", "")
    with np.errstate(invalid="ignore"):
        return parse(cells.to_numpy(zero_copy_only=False), on_invalid="ignore")


def unread(table: Table, column: str, rows_read: np.ndarray) -> np.ndarray:
    """The rows whose cells hold something, though no shape came of it."""
    cells = pc.utf8_lower(table.texts(column))
    filled = mask(cells.is_valid()) & ~mask(pc.is_in(cells, pa.array(numeric.MISSING, TEXT)))
    filled[rows_read] = False
    return np.flatnonzero(filled & ~mask(pc.ends_with(cells, "empty")))
