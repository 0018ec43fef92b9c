"""Reads a matrix of friendships: a row and a column for each user, and a mark where two are friends."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.people.friends import Spread, described_users
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.summaries import SUMMARY
from mac_neo.readers.tables.table import TEXT, Table, mask, text_array
from mac_neo.spelling import storing

_NO_TIE = r"^([+-]?0*[.,]?0+(e[+-]0+)?|n|f|nein|non|nee|não|falsch|faux|falso|[✗✘☐❌])$"
_IN_A_GRID = re.compile(r"(?s)(.*)(?:\[(.+)\]| - (.+))")  # a survey's question, and then whom it is about


def read_matrix(table: Table, known: pa.Array, reading: Reading) -> Spread | None:
    """None if the table is no matrix. The pairs' `weight` is their cell, unless all cells are the same."""
    if (reading.friend_columns or reading.adjacency or reading.friend_separator) and not reading.matrix:
        return None
    for other in ("adjacency", "friend_separator"):
        if getattr(reading, other):
            raise InputError(f"A matrix has no lists. Leave out {storing('matrix')} or {storing(other)}.")
    if not reading.matrix and (
        min(len(table), len(table.columns)) < 3 or len(table) > 2 * len(table.columns)
    ):
        return None
    found = _labelled(table, known, reading) if table.has_header else None
    if (found := found or _square(table, known, reading)) is None:
        if reading.matrix:
            raise InputError(
                f"{table.name} is no matrix: it has {len(table):,} rows and {len(table.columns):,} columns, "
                f"and its headings name no rows. Leave out {storing('matrix')}, or give a row and a column "
                "for each user."
            )
        return None
    table, owner, labels = found
    cells = pa.concat_arrays([table.texts(column) for column in labels])
    at = np.flatnonzero(mask(pc.invert(pc.match_substring_regex(numeric.tidy(cells), _NO_TIE))))
    rows, columns = at % len(table), at // len(table)
    ends = {"source": table.ids(owner).take(rows), "target": text_array(labels.values()).take(columns)}
    pairs = Table(table.name, ends | {"weight": cells.take(at)}, table.lines[rows], table.unit)
    others = np.flatnonzero(mask(pc.not_equal(*ends.values())))
    pairs = pairs.take(others)
    reading.took("friends", "user", [owner])
    reading.took("friends", "matrix", labels)
    marks = pc.unique(pairs.columns["weight"]).to_pylist()
    if len(marks) < 2 and not reading.friend_filter:
        pairs = pairs.without("weight")
    elif not reading.friend_filter:
        test = f'weight = "{marks[0]}"' if numeric.is_word(marks[0]) else f"weight >= {max(marks)}"
        reading.warn(
            f"{table.name}: each cell with {quoted(*marks[:5])} is a friendship. To count only some, "
            f"give a test such as {storing('friend_filter').set_to(test)}."
        )
    return Spread(pairs, rows[others], described_users(table, owner, labels, reading))


Found = tuple[Table, str, dict[str, str]]  # also the column of the rows' users, and each other column's user


def _labelled(table: Table, known: pa.Array, reading: Reading) -> Found | None:
    """The headings name those whom some column names."""
    chosen = table.each_named(reading.friend_columns, storing("friend_columns"))
    grids = {column: found for column in table.columns if (found := _IN_A_GRID.fullmatch(column))}
    labels = {column: column for column in chosen[1:] or table.columns}
    if chosen or len(grids) > 2:
        labels |= {own: (found[2] or found[3]).strip() for own, found in grids.items() if own in labels}
    if len(chosen) > 1:
        return table, chosen[0], labels
    sides = {column: set(table.texts(column).to_pylist()) for column in chosen or list(table.columns)[:30]}
    for column, label in labels.items():
        labels[column] = column if any(column in side for side in sides.values()) else label
    owner = max(sides, key=lambda column: len(sides[column] & set(labels.values())))
    if not chosen and len(sides[owner] & set(labels.values())) < 2:
        return None
    people = sides[owner] | set(known[: 10 * len(table.columns)].to_pylist())
    matched = [column for column, label in labels.items() if label in people and column != owner]
    if len(matched) < (1 if reading.matrix else max(3, len(table) / 2)):
        return None
    if len({labels[column] for column in matched}) < len(matched):
        questions = dict.fromkeys(grids[column][1].strip() for column in matched if column in grids)
        raise InputError(
            f"{table.name} has several matrices: {quoted(*questions)}. Keep one, or give "
            f"{storing('matrix').set_to(True)} and {storing('friend_columns')} with the user's column and "
            "one's columns."
        )
    return (
        table,
        owner,
        {column: labels[column] for column in _with_absent(table, owner, matched, known, reading)},
    )


def _with_absent(
    table: Table, owner: str, matched: list[str], known: pa.Array, reading: Reading
) -> list[str]:
    """Somebody who did not answer has a column of the same marks, and no row."""
    marks, columns = _cells_in(table, matched) | {"0", None}, list(table.columns)
    # After the last user, a column that the users file does not know is rather an attribute.
    reach = columns[columns.index(owner) + 1 : columns.index(matched[-1]) if len(known) else None]
    absent = [
        column
        for column in reach
        if column not in matched and not re.match(SUMMARY, column) and _cells_in(table, [column]) <= marks
        if bool(_IN_A_GRID.fullmatch(column)) == bool(_IN_A_GRID.fullmatch(matched[0]))
    ]
    if absent:
        reading.warn(f"{table.name}: took {quoted(*absent)} for users, though they have no row.")
    return matched + absent


def _cells_in(table: Table, columns: list[str]) -> set[str | None]:
    return set(pc.unique(pa.concat_arrays([table.texts(column) for column in columns])).to_pylist())


def _square(table: Table, known: pa.Array, reading: Reading) -> Found | None:
    """The users are named on one side, or on none, and the columns are in the rows' order."""
    columns = list(table.columns)[-len(table) :]
    has_side = len(table.columns) == len(table) + 1
    if not reading.matrix and table.has_header and sum(map(names.is_known, columns)) > 1:
        return None
    if len(table.columns) != len(table) + has_side or not (reading.matrix or _looks_square(table, columns)):
        return None
    if has_side:
        people = table.ids(next(iter(table.columns)))
        if table.has_header:
            reading.warn(f"{table.name} was read as a matrix whose columns are in the order of its rows.")
    elif table.has_header:
        people = text_array(columns)
    elif len(known) in (0, len(table)):
        people = known if len(known) else text_array(range(1, len(table) + 1))
        reading.warn(
            f"{table.name} was read as an adjacency matrix. It names nobody, so its rows are "
            + ("the users, in their order." if len(known) else "the users 1, 2 and so on.")
        )
    else:
        raise InputError(
            f"{table.name} is an adjacency matrix of {len(table):,} users that names none, and the users "
            f"file has {len(known):,}. Put their ids in its first row and column."
        )
    named = replace(table, columns={"row": people.cast(TEXT)} | {own: table.columns[own] for own in columns})
    ids.check_not_rounded(named, "row")
    return named, "row", dict(zip(columns, people.to_pylist()))


def _looks_square(table: Table, columns: list[str]) -> bool:
    """Nobody is their own friend, or everybody is."""
    cells = _cells_in(table, columns) - {None}
    diagonal = {table.texts(column)[row].as_py() or "0" for row, column in enumerate(columns)}
    if (len(cells) > 2 or (table.has_header and len(columns) < 4)) and any(
        numeric.is_word(str(cell)) for cell in cells
    ):
        return False
    if len(table.columns) > len(columns) and not any(
        map(numeric.is_word, table.sample(next(iter(table.columns))).to_pylist())
    ):
        return False
    is_empty = all(re.match(_NO_TIE, cell) or cell in numeric.MISSING for cell in diagonal)
    return is_empty or (len(columns) > 3 and (len(diagonal) == 1 or cells <= {"0", "1", "0.0", "1.0"}))
