"""Which way each road may be travelled."""

import re

import numpy as np

from mac_neo.readers.maps import travel
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.roads.road_files import RoadFiles
from mac_neo.readers.tables import names
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_BOTH, _FORWARD, _BACKWARD, _UNSAID, _UNCLEAR = range(5)
_WAYS = {
    **dict.fromkeys(["no", "false", "0", "n", "f", "b", "both", "reversible", "alternating"], _BOTH),
    **dict.fromkeys(["yes", "true", "1", "y", "t", "ft", "forward"], _FORWARD),
    **dict.fromkeys(["-1", "reverse", "tf", "backward"], _BACKWARD),
    **dict.fromkeys(["", "none", "null", "nan", "na"], _UNSAID),
}


def is_stated(table: Table) -> bool:
    """Whether the file itself says that the order of a road's ends matters."""
    return bool(table.directed or (table.directed is None and table.find(names.ONE_WAY)))


def arcs(files: RoadFiles, reading: Reading) -> tuple[np.ndarray, np.ndarray]:
    """Each way that a road may be travelled, as a pair of junctions, and the row that it comes from."""
    ends, ways = files.ends, _ways(files.table, reading)
    proper = ends[:, 0] != ends[:, 1]
    forward, backward = proper & (ways != _BACKWARD), proper & (ways != _FORWARD)
    if files.table.directed is not False:
        if reading.travel != "any":
            forward &= ~travel.closed_towards(files.table, reading.travel, "forward")
            backward &= ~travel.closed_towards(files.table, reading.travel, "backward")
        both = np.flatnonzero(ways == _BOTH)  # a two-way road that has a row for each way keeps both costs
        backward[both[_have_reverse(ends[both])]] = False
    rows = np.concatenate([np.flatnonzero(forward), np.flatnonzero(backward)])
    return np.vstack([ends[forward], ends[backward, ::-1]]), rows


def count(pairs: np.ndarray) -> int:
    """How many pairs of junctions are joined in one direction only."""
    size = int(pairs.max(initial=0)) + 1
    keys = np.sort(2 * (np.minimum(*pairs.T) * size + np.maximum(*pairs.T)) + (pairs[:, 0] < pairs[:, 1]))
    ways, roads = (np.count_nonzero(np.diff(own, prepend=-1)) for own in (keys, keys // 2))
    return int(2 * roads - ways)


def _have_reverse(pairs: np.ndarray) -> np.ndarray:
    size = int(pairs.max(initial=0)) + 1
    keys, wanted = np.sort(pairs @ [size, 1]), pairs @ [1, size]
    return np.append(keys, -1)[keys.searchsorted(wanted)] == wanted


def _ways(table: Table, reading: Reading) -> np.ndarray:
    if table.directed is False:
        reading.warn(
            f"{table.name} is an undirected graph, "
            f"so {storing('one_way').set_to(True)} leaves every road two-way."
        )
        return np.full(len(table), _BOTH)
    column = table.find(names.ONE_WAY)
    if reading.travel == "walk" and (column or "highway" in table.columns):
        ways, own_tags = np.full(len(table), _BOTH), travel.ONE_WAY["walk"]
    else:
        ways, own_tags = _general_ways(table, column, reading), travel.ONE_WAY["drive"]
    for tag in reversed(own_tags):
        if tag in table.columns:
            own = _stated_ways(table, tag, reading)
            ways = np.where(own < _UNSAID, own, ways)
    return ways


def _general_ways(table: Table, column: str | None, reading: Reading) -> np.ndarray:
    if column is None:
        return np.full(len(table), _FORWARD)
    ways = _stated_ways(table, column, reading)
    if table.directed:  # the arcs point the right way already
        return np.where(ways == _BOTH, _BOTH, _FORWARD)
    implied = travel.each(table, "junction", lambda value: value in ("roundabout", "circular"))
    implied |= travel.each(table, "highway", lambda value: value == "motorway")
    return np.where(ways < _UNSAID, ways, np.where(implied, _FORWARD, _BOTH))


def _stated_ways(table: Table, column: str, reading: Reading) -> np.ndarray:
    ways = travel.each(table, column, _way)
    if reading.one_way and (unclear := ways == _UNCLEAR).any():
        value = table.texts(column)[unclear.argmax()].as_py()
        reading.warn(
            f"{table.where(unclear.argmax())}: {quoted(value)} in {quoted(column)} is none of yes, no "
            f"and -1, so it counts as empty. Such rows in all: {unclear.sum():,}."
        )
    return ways


def _way(value: str) -> int:
    """OSMnx lists the values of a merged road, which is one-way if any part is."""
    words = re.findall(r"-?\w+", value.lower().removesuffix(".0")) or [""]
    ways = {_WAYS.get(word, _UNCLEAR) for word in words}
    return _FORWARD if _FORWARD in ways else min(ways)
