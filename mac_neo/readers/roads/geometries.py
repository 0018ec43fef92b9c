"""Roads with a column of lines: these give the junctions, or the bends between them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.network import Bends
from mac_neo.readers.maps import lines as line_roads
from mac_neo.readers.maps import points, projections, shapes
from mac_neo.readers.maps.shapes import Lines
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.ends import named_pairs
from mac_neo.readers.tables.table import Content, Table
from mac_neo.roads import geometry


def with_junctions(content: Content, has_junctions: bool, reading: Reading) -> tuple[Content, str | None]:
    """The roads with junctions from their lines if they have no others, and the column of their bends."""
    table = content.table
    if (column := shapes.line_column(table, reading)) is None:
        return content, None
    reading.took("roads", "lines", [column])
    if has_junctions or content.nodes is not None:
        return content, column
    flagged = table.all_named(reading.road_columns or [])
    pairs = [(flagged[0], flagged[-1])] if flagged else named_pairs(table)[:1]
    if (lines := shapes.lines_in(table, column)) is None:
        if pairs or not table.has_header:
            reading.warn(f"{table.name}: the lines in {quoted(column)} are ignored. {install('geo')}")
            return content, None
        raise InputError(f"{table.name} gives its roads as lines, in {quoted(column)}. {install('geo')}")
    if pairs and (junctions := _named_ends(table, pairs[0], lines, trusted=bool(flagged))) is not None:
        return Content(table, junctions), column
    if not len(lines.rows):
        raise InputError(f"{table.name}: {quoted(column)} holds no lines. Give roads as LINESTRINGs.")
    if len(wrong := shapes.unread(table, column, lines.rows)):
        reading.count("shapes of other kinds skipped", len(wrong))
        reading.warn(
            f"{table.where(wrong[0])}: {quoted(column)} holds no line. Such rows in all: {len(wrong):,}."
        )
    return line_roads.to_roads(table.without(column), lines, reading), None


def _named_ends(table: Table, columns: tuple[str, str], lines: Lines, trusted: bool) -> Table | None:
    """Junctions where the lines end, unless a map's `from` and `to` are, say, house numbers."""
    rows, firsts, lasts = _spans(lines)
    ids = pa.concat_arrays([table.texts(column).take(rows) for column in columns])
    if ids.null_count and not trusted:
        return None
    encoded = pc.dictionary_encode(ids.fill_null(""))
    codes, positions = encoded.indices.to_numpy(), lines.points[np.append(firsts, lasts)]
    distinct, places = np.unique(positions[:, 0] + 1j * positions[:, 1], return_inverse=True)
    # A line may be drawn against its ends' order. Its junctions' other lines tell which way round it is.
    either = np.stack([places, np.roll(places, len(rows))])
    _, which, votes = np.unique(
        codes * np.int64(len(distinct)) + either, return_inverse=True, return_counts=True
    )
    along, against = votes[which].reshape(2, 2, -1).sum(axis=1)
    places = np.where(np.tile(against > along, 2), either[1], either[0])
    found = distinct[places[np.unique(codes, return_index=True)[1]]]
    if table.unit == "feature" and not trusted and abs(len(found) - len(distinct)) > 0.1 * len(found):
        return None
    return line_roads.junction_table(table.name, encoded.dictionary, found.real, found.imag, lines.crs)


def bends_of(table: Table, column: str, ends: np.ndarray, geographic: bool, reading: Reading) -> Bends | None:
    """The inner points of each row's line, from its first end on. `ends` has the junctions' coordinates."""
    if (lines := shapes.lines_in(table, column)) is None:
        reading.warn(f"{table.name}: the bends in {quoted(column)} are ignored. {install('geo')}")
        return None
    positions, crs = lines.points, lines.crs or reading.crs or ""
    if geographic and crs != projections.DEGREES and points.is_projected(positions) and projections.find(crs):
        positions = projections.to_degrees(positions, crs)
    rows, firsts, lasts = _spans(lines)
    with np.errstate(invalid="ignore"):
        along, against = (
            sum(
                geometry.lengths(positions[at], ends[rows, side], geographic) for side, at in enumerate(order)
            )
            for order in ((firsts, lasts), (lasts, firsts))
        )
        steps = np.append(
            0, np.nan_to_num(geometry.lengths(positions[:-1], positions[1:], geographic)).cumsum()
        )
    fits = np.minimum(along, against) <= (steps[lasts] - steps[firsts]) / 2
    if geographic and points.is_projected(positions):
        fits[:] = False
    if len(strays := rows[~fits & (lasts - firsts > 1)]):
        reading.warn(
            f"{table.where(strays[0])}: the line in {quoted(column)} does not join the road's junctions, so "
            f"its bends are ignored. Such rows in all: {len(strays):,}."
        )
    counts, backwards = np.zeros(len(table), int), np.zeros(len(table), bool)
    counts[rows[fits]], backwards[rows] = (lasts - firsts - 1)[fits], against < along
    inner = np.repeat(fits, lasts - firsts + 1)
    inner[firsts] = inner[lasts] = False
    return Bends(counts, positions[inner]).take(np.arange(len(table)), backwards) if inner.any() else None


def _spans(lines: Lines) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows that have lines, and the first and last point of each."""
    rows, firsts, counts = np.unique(lines.rows.repeat(lines.sizes), return_index=True, return_counts=True)
    return rows, firsts, firsts + counts - 1
