"""Sums up check-ins: each user's most visited place, and how much they get about."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.maps.points import check_degrees, drop_null_island, find_points
from mac_neo.readers.people.users import Users
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.table import Table

_REGIONS_A_DEGREE = 10


def read_checkins(table: Table, geographic: bool, reading: Reading) -> Users:
    """The attributes are `checkins`, distinct `places` and, in degrees, distinct 0.1° `regions`."""
    if not table.has_header and not reading.point_columns:
        table = _name_columns(table, geographic)
    points = find_points(table, reading, planar=True, lenient=True)
    if points is None or not len(table):
        raise InputError(
            f"{table.name} must have rows with the columns user, lat and lon, but has {len(table)} "
            f"with {quoted(*table.columns) or 'none'}. Rename them."
        )
    if geographic:
        check_degrees(points, reading, lenient=True)
        drop_null_island(points)
    column = table.find([*names.USER_ID[1:], "username", "id"]) or next(iter(table.columns))
    ids.check_not_rounded(table, column)
    reading.took("checkins", "user", [column])
    reading.took("checkins", points.purpose, points.columns)
    reading.took("checkins", "place", [table.find(names.PLACE_ID, besides=points.columns)])
    reading.took("checkins", "unused", table.columns)
    visitors = pc.dictionary_encode(table.ids(column))
    who, count = visitors.indices.to_numpy().astype(np.int64), len(visitors.dictionary)
    located = np.flatnonzero(np.isfinite(points.values[:, 0]))
    reading.count("check-ins read", len(table))
    reading.count("check-ins with no coordinates", len(table) - len(located))

    firsts, visits = _visits(
        who[located], _places(table.without(*points.columns).take(located), points.values[located])
    )
    rows = located[firsts]
    attributes = {"checkins": np.bincount(who), "places": np.bincount(who[rows], minlength=count)}
    if geographic:
        squares, _ = _visits(who[located], _codes(np.floor(points.values[located] * _REGIONS_A_DEGREE)))
        attributes["regions"] = np.bincount(who[located[squares]], minlength=count)

    # Of places visited equally often, the first in the file wins.
    ranked = rows[np.lexsort((rows, -visits, who[rows]))]
    favourites = ranked[np.diff(who[ranked], prepend=-1) > 0]
    homes = np.unique(who, return_index=True)[1]
    homes[who[favourites]] = favourites
    floats = {name: values.astype(float) for name, values in attributes.items()}
    return Users(table.take(homes), visitors.dictionary, floats, points=points.take(homes))


def _name_columns(table: Table, geographic: bool) -> Table:
    """SNAP's rows are `user time lat lon place`. The first two decimals side by side are the point."""
    headings = ["user", *list(table.columns)[1:]]
    samples = [table.texts(column)[:200].drop_null().to_pylist() for column in table.columns]
    decimal = [
        not any(map(numeric.is_word, sample)) and "." in "".join(sample).replace(",", ".")
        for sample in samples
    ]
    start = next((at for at in range(1, len(decimal) - 1) if decimal[at] and decimal[at + 1]), None)
    if start is not None:
        headings[start : start + 2] = ["lat", "lon"] if geographic else ["x", "y"]
        if (start, len(headings)) == (2, 5):
            headings[4] = "place"
    return table.renamed(headings) if table.columns else table


def _places(table: Table, points: np.ndarray) -> np.ndarray:
    """A number for each place: by its id where it has one, else by its coordinates."""
    codes = _codes(points)
    if column := table.find(names.PLACE_ID):
        by_id = pc.dictionary_encode(table.texts(column)).indices.fill_null(-1).to_numpy()
        codes = np.where(by_id >= 0, by_id + len(codes), codes)
    return codes


def _codes(points: np.ndarray) -> np.ndarray:
    x, y = (pc.dictionary_encode(pa.array(axis + 0.0)).indices.to_numpy() for axis in points.T)
    return pc.dictionary_encode(pa.array(x.astype(np.int64) * len(points) + y)).indices.to_numpy()


def _visits(who: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each user and place: the first row, and the number of rows."""
    keys = who * (int(places.max(initial=0)) + 1) + places
    return np.unique(keys, return_index=True, return_counts=True)[1:]
