"""Makes pairs out of a file of friendships: spreads lists of friends, and drops rows that name nobody."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.people.splitting import split
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, numeric
from mac_neo.readers.tables.table import TEXT, Table, mask
from mac_neo.spelling import storing

_NEVER_NAMES = ("NULL", "\\N", "<NA>", "#N/A", "N/A")
NO_VALUE = pa.array(
    sorted(
        {spelling for mark in numeric.MISSING for spelling in (mark, mark.upper(), mark.title())} | {"NaN"}
    ),
    TEXT,
)


class Spread(NamedTuple):
    """A table whose rows name several friends each, as pairs."""

    pairs: Table
    rows: np.ndarray  # that of each pair
    users: Table


def spread_lists(
    table: Table, owner: str, marks: dict[str, str], known: pa.Array, reading: Reading
) -> Spread:
    """`marks` has the columns of friends, each with what parts its cells. `None` stands for no friends."""
    ids.check_not_rounded(table, owner)
    owners, parts = table.ids(owner), []
    for column, mark in marks.items():
        values = table.columns[column]
        parts.append(split(values if pa.types.is_nested(values.type) else table.texts(column), mark))
    rows, items = np.concatenate([rows for rows, _ in parts]), pa.concat_arrays([items for _, items in parts])
    users = pa.concat_arrays([owners, known])
    kept = ~mask(pc.is_in(items, NO_VALUE)) | mask(pc.is_in(items, users.filter(pc.is_in(users, NO_VALUE))))
    rows, items = rows[kept], items.filter(kept)
    reading.took("friends", "user", [owner])
    reading.took("friends", "their friends", marks)
    pairs = Table(table.name, {"source": owners.take(rows), "target": items}, table.lines[rows], table.unit)
    return Spread(pairs, rows, described_users(table, owner, marks, reading))


def described_users(table: Table, owner: str, besides: Collection[str], reading: Reading) -> Table:
    """The other columns are about the rows' users, if each has one row."""
    users = replace(table.without(*besides), key=owner)
    if reading.repeated_users != "refuse" or pc.count_distinct(table.texts(owner)).as_py() == len(table):
        return users
    others = [column for column in users.columns if column != owner]
    reading.took("friends", "unused", others)
    return users.without(*others)


def real_ids(named: pa.Array) -> pa.Array:
    """The distinct ids, without those that may stand for nobody."""
    distinct = pc.unique(named)
    return distinct.filter(pc.invert(pc.is_in(distinct, NO_VALUE)))


def without_gaps(
    table: Table, columns: tuple[str, str], known: pa.Array, reading: Reading
) -> tuple[Table, pa.Array]:
    """Drop the rows in which an outer join found no friend. Also returns the users whom they do name."""
    ends = [table.texts(column) for column in columns]
    gaps = [_gaps(table, own, other, known, reading) for own, other in (ends, ends[::-1])]
    skipped = gaps[0] | gaps[1]
    if not skipped.any():
        return table, ids.NO_IDS
    if skipped.all():
        table.refuse(0, f"{quoted(columns[int(gaps[1][0])])} is empty, and no row has two ids. Fill them in.")
    row = skipped.argmax()
    mark = ends[int(gaps[1][row])][row].as_py()
    reading.count("friendship rows with no friend skipped", skipped.sum())
    reading.warn(
        f"{table.where(row)}: took {quoted(mark) if mark else 'an empty cell'} for no friend. "
        f"Such rows in all: {skipped.sum():,}."
        + (" If it is somebody's id, list it in the users file." if mark else "")
    )
    alone = pa.concat_arrays([end.filter(skipped & ~gap) for end, gap in zip(ends, gaps)])
    return table.take(np.flatnonzero(~skipped)), alone


def _gaps(table: Table, own: pa.Array, other: pa.Array, known: pa.Array, reading: Reading) -> np.ndarray:
    """`NA` is a name if the users file has it. With no such file, it is one unless it looks like a join's."""
    gaps = mask(own.is_null())
    for mark in pc.unique(own.filter(pc.is_in(own, NO_VALUE))):
        if pc.is_in(known, pa.array([mark.as_py()], TEXT)).true_count:
            continue
        rows = mask(pc.equal(own, mark))
        only_rows = pc.is_in(other, other.filter(rows)).true_count == rows.sum()
        one_sided = not pc.equal(other, mark).true_count
        if len(known) or (only_rows and (mark.as_py() in _NEVER_NAMES or (one_sided and rows.sum() > 1))):
            gaps |= rows
        else:
            reading.warn(
                f"{table.where(rows.argmax())}: took {quoted(mark.as_py())} for a user's id. "
                f"If it means no friend, give {storing('users')}, or leave those cells empty."
            )
    return gaps
