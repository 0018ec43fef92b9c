"""Finds the two columns that hold the ends of friendships or roads."""

import re
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric, units
from mac_neo.readers.tables.dates import DATE_OR_TIME
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_FRACTION = r"^-?\d*[.,]\d*[1-9]\d*$"
_MOST_COLUMNS = 30  # among which pairs are tried


def end_columns(
    table: Table, role: Role, reading: Reading, found: tuple[str, ...] | None = None
) -> tuple[str, str]:
    """The columns that the flag names, else those that hold the ids, going by names where several do.

    `found` are two that are known to hold them.
    """
    option, chosen = (
        (storing("road_columns"), reading.road_columns)
        if role.name == "roads"
        else (storing("friend_columns"), reading.friend_columns)
    )
    if len(table.columns) < 2:
        raise InputError(
            f"{table.name} has {'one column' if table.columns else 'no rows'}. "
            "Give two ids on each line, with a comma, semicolon, tab or space between them."
        )
    if chosen is not None:
        found = tuple(table.each_named(chosen, option))
        if len(found) != 2 or found[0] == found[1]:
            raise InputError(f"{table.name}: give {option} two of {quoted(*table.columns)}, as in A,B.")
        ends = found[0], found[1]
    elif (named := named_ends(table, role)) and (found is None or set(found) == set(named)):
        ends = named
    elif len(table.columns) == 2:
        ends = next(combinations(table.columns, 2))
    else:
        ends = (
            next(combinations([own for own in table.columns if own in found], 2))
            if found
            else _unnamed(table, role)
        )
        is_checked = min(_fit(table, end, role) for end in ends) >= 0.9
        if table.has_header or (ends != tuple(table.columns)[:2] and not is_checked):
            reading.warn(
                f"{table.name}: took {quoted(ends[0])} and {quoted(ends[1])} for the two ends. "
                f"{option} names others."
            )
    if role.name == "roads":
        _check_not_a_matrix(table)
    for end in ends:
        ids.check_not_rounded(table, end)
    if table.unit in ("line", "row") and "ends" not in reading.columns.get(role.name, {}):
        reading.took(role.name, "ends", ends)
    return ends


def named_ends(table: Table, role: Role) -> tuple[str, str] | None:
    """Of the pairs of columns that are named as ends, the first that holds known ids, or else the first."""
    named = named_pairs(table)
    if len(named) < 2 or not len(role.known_ids):
        return next(iter(named), None)
    return next((pair for pair in named if min(_fit(table, end, role) for end in pair) >= 0.5), named[0])


def named_pairs(table: Table) -> list[tuple[str, str]]:
    """Columns with known names for two ends, and then those named alike, as `Person1Id` and `Person2Id`."""
    own = {names.plain(column): column for column in reversed(table.columns)}
    pairs = [(own[first], own[second]) for first, second in names.ENDS if first in own and second in own]
    stems = {column: names.stem(column) for column in list(table.columns)[:_MOST_COLUMNS]}
    for first, second in combinations(stems if table.has_header else (), 2):
        if stems[first] == stems[second] and re.search(
            r"(id|name|user|person|node|key|login)$", stems[first]
        ):
            backwards = {"to", "target", "end", "dst", "dest"} & set(units.words(first))
            pairs.append((second, first) if backwards else (first, second))
    return list(dict.fromkeys(pairs))


def _unnamed(table: Table, role: Role) -> tuple[str, str]:
    """The first two columns after any row numbers, unless others hold the ids and these do not."""
    columns = list(table.columns)[:_MOST_COLUMNS]
    kinds = {column: _kind(table, column) for column in columns}
    if list(kinds.values()).count("measure") > len(columns) - 2:  # then these are ids such as 1.1
        kinds = {column: "number" if kind == "measure" else kind for column, kind in kinds.items()}
    columns.sort(
        key=lambda column: (kinds[column] == "measure") + (table.has_header and names.is_cost(column))
    )
    start = int(kinds[columns[2]] != "measure" and _starts_with_row_ids(table, columns, role))
    ends = usual = columns[start], columns[start + 1]
    others = [column for column in columns if not (table.has_header and names.is_cost(column))]
    fitting = [column for column in others if _fit(table, column, role) >= 0.9]
    if len(fitting) > 1 and min(_fit(table, end, role) for end in usual) < 0.5:
        most = sorted(fitting, key=lambda column: -len(pc.unique(table.columns[column])))[:2]
        if not _are_copies(table, *most):
            ends = min(most, key=columns.index), max(most, key=columns.index)
    elif not set(usual) <= set(fitting) and not _overlap(table, *usual):
        # Many ids are in both ends' columns. In a few rows, small numbers may be so by chance.
        alike = [pair for pair in combinations(others, 2) if kinds[pair[0]] == kinds[pair[1]] != "measure"]
        best = max(alike, key=lambda pair: _overlap(table, *pair), default=usual)
        if _overlap(table, *best) >= 0.3 and (kinds[usual[0]] != kinds[usual[1]] or len(table) >= 20):
            ends = best
    return ends


def _kind(table: Table, column: str) -> str:
    """Dates and fractions are measures, and so no ids."""
    sample = table.sample(column)
    if pc.match_substring_regex(sample, f"{DATE_OR_TIME}|{_FRACTION}").true_count > len(sample) / 2:
        return "measure"
    if any(map(numeric.is_word, sample.to_pylist())):
        return "word"
    return "number" if pc.less(pc.utf8_length(sample), 9).true_count else "long number"


def _fit(table: Table, column: str, role: Role) -> float:
    return ids.share_known(table.sample(column), role.known_ids)


def _are_copies(table: Table, first: str, second: str) -> bool:
    return bool(pc.equal(table.texts(first), table.texts(second)).true_count > len(table) / 2)


def _overlap(table: Table, first: str, second: str) -> float:
    """The share of two columns' values that are in both."""
    part = table.take(np.arange(0, len(table), len(table) // 50_000 + 1))
    if _are_copies(part, first, second):
        return 0
    one, other = (pc.unique(part.texts(column).drop_null()) for column in (first, second))
    return (both := pc.is_in(one, other).true_count) / max(len(one) + len(other) - both, 1)


def read_ends(
    table: Table, columns: tuple[str, str], known: pa.Array, reading: Reading
) -> tuple[np.ndarray, pa.Array]:
    """The pairs as positions, and the known ids followed by those that only the pairs have."""
    found, everyone = ids.join(both_ends(table, columns), known, table.name, reading)
    return found.reshape(2, -1).T, everyone


def both_ends(table: Table, columns: tuple[str, str]) -> pa.Array:
    return pa.concat_arrays([table.ids(column) for column in columns])


def _starts_with_row_ids(table: Table, columns: list[str], role: Role) -> bool:
    """As in .cedge files, whose rows are `id u v length`."""
    if table.has_header and names.plain(columns[0]) in (*names.ROW_ID, "column1", "unnamed0"):
        return True
    first, second, third = (table.texts(column) for column in columns[:3])
    if pc.count_distinct(first).as_py() < 0.9 * len(table):
        return False
    like_cedge = role.name == "roads" and len(table.columns) == 4
    if len(role.known_ids):
        first_fits, *others_fit = (ids.share_known(each, role.known_ids) for each in (first, second, third))
        if first_fits < 0.5 or min(others_fit) < 0.9:
            return min(others_fit) >= 0.9
    # Nearly every road starts where another ends, which costs do only by chance.
    meet = ids.share_known(third, second) >= ids.share_known(first, second) / 2
    counted = first[:1000].to_pylist() in ([str(n + s) for n in range(min(len(first), 1000))] for s in (0, 1))
    whole = not pc.match_substring_regex(third, r"\d[.,]\d").true_count
    return like_cedge and whole and (counted or meet)


def _check_not_a_matrix(table: Table) -> None:
    columns = list(table.columns)
    if len(columns) > 3 and len(columns) - len(table) in (0, 1):
        cells = {cell for column in columns[1:] for cell in table.texts(column).unique().to_pylist()}
        if cells <= {"0", "1", "0.0", "1.0", None}:
            raise InputError(f"{table.name} is an adjacency matrix. Give one pair of ids on each line.")
