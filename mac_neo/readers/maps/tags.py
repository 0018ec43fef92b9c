"""Brings the roads' tags to OpenStreetMap's own names and values, whichever program exported them."""

import re
from collections.abc import Collection
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.maps import durations, packed_tags, travel
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables import names, numeric
from mac_neo.readers.tables.ends import named_pairs
from mac_neo.readers.tables.table import TEXT, Table, text_array

SOURCES = ("fclass", "reversed", *packed_tags.COLUMNS)  # columns that are no tags, but tell of them

_KEYS = (*travel.TAGS, *travel.OTHER_THINGS, "duration")
_GEOFABRIK_KINDS = {"unknown": "road"} | {f"track_grade{grade}": "track" for grade in range(1, 6)}
_GEOFABRIK_WAYS = {"F": "yes", "T": "-1", "B": "no"}
_OPPOSITE_WAYS = {"yes": "-1", "true": "-1", "1": "-1", "-1": "yes", "reverse": "yes"}


def standardised(roads: Table, reading: Reading, besides: Collection[str] = ()) -> Table:
    """The roads with a column for each tag, under its key. Those `besides` keep their names."""
    if not roads.has_header:
        return roads
    is_geofabrik = _holds_highways(roads, roads.find(["fclass"]))
    if is_geofabrik and not roads.find(["highway"]):
        roads = _with_fclass_as_highway(roads, reading)
    roads = _with_keys_as_names(roads, besides)
    if column := packed_tags.packed_column(roads.without(*besides)):
        roads = _unpacked(roads, column, reading)
    if _has_duration_tag(roads, reading):
        roads = _with_crossings(roads.without("duration"), roads)
    return _with_reversed_rows_turned(_with_oneway(roads, is_geofabrik))


def _with(table: Table, columns: dict[str, pa.Array]) -> Table:
    return replace(table, columns=table.columns | columns)


def _distinct(table: Table, column: str) -> set[str]:
    return set(table.texts(column).unique().drop_null().to_pylist())


def _translated(table: Table, column: str, words: dict[str, str]) -> pa.Array:
    values = table.texts(column)
    return pc.coalesce(text_array(words.values()).take(pc.index_in(values, text_array(words))), values)


def _holds_highways(table: Table, column: str | None) -> bool:
    """Other maps have a road's number in `highway`, or a class from 1 to 7 in `fclass`."""
    known = {*travel.SPEEDS, *travel.PATHS, *_GEOFABRIK_KINDS} - {"unknown"}
    return column in table.columns and any(
        travel.kinds(value) & known for value in _distinct(table, str(column))
    )


def _with_fclass_as_highway(roads: Table, reading: Reading) -> Table:
    column = str(roads.find(["fclass"]))
    reading.took("roads", "tags", [column])
    return _with(roads, {"highway": _translated(roads, column, _GEOFABRIK_KINDS)})


def _is_tagged(roads: Table) -> bool:
    """Whether the columns are OpenStreetMap's tags. In other tables, `access` may mean anything."""
    if roads.columns.keys() & travel.DIRECTED_TAGS or _holds_highways(roads, "highway"):
        return True
    return "route" in roads.columns and bool(travel.are_ferries(roads).all())


def _with_keys_as_names(roads: Table, besides: Collection[str]) -> Table:
    """Exports write `maxspeed_forward`, `ACCESS` or `tags.highway`."""
    missing = {_laundered(key): key for key in _KEYS if key not in roads.columns}
    renamed = roads.renamed(
        [column if column in besides else missing.pop(_laundered(column), column) for column in roads.columns]
    )
    return renamed if list(renamed.columns) != list(roads.columns) and _is_tagged(renamed) else roads


def _laundered(name: str) -> str:
    return re.sub(r"\W", "_", re.sub(r"^\w*tags\.", "", name.lower()))


def _unpacked(roads: Table, column: str, reading: Reading) -> Table:
    """A tag's own column comes first. Such exports hold every line of the map, from coasts to pipelines."""
    found = packed_tags.unpack(roads, column, {*travel.TAGS, "duration"})
    reading.took("roads", "tags", [column] if found else [])
    tags = replace(roads, columns=found)
    roads = _with(
        roads.without(column),
        {
            key: pc.coalesce(roads.texts(key), values) if key in roads.columns else values
            for key, values in tags.without("duration").columns.items()
        },
    )
    if "duration" in found:
        roads = _with_crossings(roads, tags)
    if not _holds_highways(roads, "highway"):
        return roads
    ferries = travel.are_ferries(roads) & (reading.travel != "any")
    highways = roads.texts("highway")
    return _with(roads, {"highway": pc.if_else(ferries, highways, highways.fill_null("no"))})


def _has_duration_tag(roads: Table, reading: Reading) -> bool:
    """A `duration` that the ordinary roads have too is a cost."""
    if "duration" not in roads.columns or names.plain(reading.cost_column or "") == "duration":
        return False
    ferries, numbers = travel.are_ferries(roads), travel.each(roads, "duration", numeric.is_number)
    return bool(ferries.any() and (numbers if ferries.all() else numbers[~ferries]).mean() <= 0.5)


def _with_crossings(roads: Table, tags: Table) -> Table:
    seconds = travel.each(tags, "duration", durations.seconds_in) * travel.are_ferries(roads)
    return _with(roads, {travel.CROSSING: pa.array(seconds)}) if seconds.any() else roads


def _with_oneway(roads: Table, is_geofabrik: bool) -> Table:
    """An export leaves out a tag that no road has. Geofabrik's F and T are not false and true."""
    if (column := roads.find(names.ONE_WAY)) is None:
        return (
            _with(roads, {"oneway": pa.nulls(len(roads), TEXT)})
            if _is_tagged(roads) and not _has_ways_back(roads)
            else roads
        )
    values = _distinct(roads, column)
    if is_geofabrik or ("B" in values and values <= _GEOFABRIK_WAYS.keys()):
        return _with(roads, {column: _translated(roads, column, _GEOFABRIK_WAYS)})
    return roads


def _has_ways_back(roads: Table) -> bool:
    """A table that lists some roads once for each way is one of arcs."""
    for ends in named_pairs(roads)[:1]:
        there, back = (
            pc.binary_join_element_wise(*map(roads.texts, way), pa.scalar("\n", TEXT))
            for way in (ends, ends[::-1])
        )
        return bool(pc.and_(pc.is_in(there, back), pc.not_equal(there, back)).true_count > len(roads) / 5)
    return False


def _with_reversed_rows_turned(roads: Table) -> Table:
    """OSMnx gives a street's way back the same tags, though its forward is their backward."""
    keys = [key for key in travel.DIRECTED_TAGS if key in roads.columns]
    if not keys or "reversed" not in roads.columns:
        return roads
    is_reversed = travel.each(roads, "reversed", lambda value: value.lower() in ("true", "1"))
    opposites = {}
    for key in keys:
        tag, _, side = key.partition(":")
        if tag == "oneway":
            opposites[key] = _translated(roads, key, _OPPOSITE_WAYS)
        else:
            opposites.setdefault(key, pa.nulls(len(roads), TEXT))
            opposites[f"{tag}:{'backward' if side == 'forward' else 'forward'}"] = roads.texts(key)
    turned = {
        key: pc.if_else(is_reversed, values, roads.texts(key) if key in keys else None)
        for key, values in opposites.items()
    }
    return _with(roads, turned)
