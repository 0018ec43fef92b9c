"""Makes pairs out of a file of friendships: spreads lists of friends, and drops rows that name nobody."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids, names, numeric
from mac_neo.readers.tables.ends import named_pairs
from mac_neo.readers.tables.table import TEXT, Content, Table, mask
from mac_neo.spelling import storing

_NEVER_NAMES = ("NULL", "\\N", "<NA>", "#N/A", "N/A")
_NO_VALUE = pa.array(
    sorted(
        {spelling for mark in numeric.MISSING for spelling in (mark, mark.upper(), mark.title())} | {"NaN"}
    ),
    TEXT,
)


def spread_lists(content: Content, known: pa.Array, reading: Reading) -> Content | None:
    """A table with a row for each user and a list of their friends, as a graph. None for other tables."""
    table = content.table
    if content.nodes is not None or len(table.columns) < 2 or not len(table):
        return None
    chosen = table.all_named(reading.friend_columns or []) or []
    owner = (
        chosen[0]
        if chosen
        else table.find([*names.USER_ID[1:], "id", "username"]) or next(iter(table.columns))
    )
    others = chosen[1:] or [column for column in table.columns if column != owner]
    numbered = [column for column in others if re.fullmatch(r"(friend|contact)\d+", names.plain(column))]
    if len(numbered) > 2 or (len(numbered) == 2 and names.plain(owner) in ("user", "userid", "name")):
        listed = numbered
    elif reading.adjacency:
        listed = [column] if (column := table.find(names.FRIEND_LIST, besides=[owner])) else others
    else:
        if not chosen and len(table.columns) > 2 and named_pairs(table):
            others = [column for column in others if column in named_pairs(table)[0]]
        listed = [column for column in others if _holds_lists(table, column, owner, known)][:1]
    if not listed:
        return None

    ids.check_not_rounded(table, owner)
    owners = table.ids(owner)
    rows, friends = zip(*(_items(table, column, known, owners) for column in listed))
    at = np.concatenate(rows)
    pairs = Table(
        table.name,
        {"source": owners.take(at), "target": pa.concat_arrays(friends)},
        table.lines[at],
        table.unit,
    )
    reading.took("friends", "user", [owner])
    reading.took("friends", "their friends", listed)
    nodes = replace(table.without(*listed), key=owner)
    return Content(
        pairs,
        nodes if len(pc.unique(owners)) == len(owners) else nodes.without(*set(nodes.columns) - {owner}),
    )


def _holds_lists(table: Table, column: str, owner: str, known: pa.Array) -> bool:
    """By its type or its name, or because the parts of its cells are users and the whole cells are not."""
    is_named = names.plain(column) in names.FRIEND_LIST
    if pa.types.is_nested(table.columns[column].type) and (is_named or len(table.columns) == 2):
        return True
    sample, owners = table.sample(column), table.texts(owner)
    several = sample.filter(pc.match_substring_regex(sample, r"[,;| ]|^\["))
    users = pa.concat_arrays([owners, known])
    if not len(several) or pc.is_in(several, users).true_count:
        return False
    marked = pc.match_substring_regex(several, r"[,;|]|^\[").true_count
    if is_named and marked:
        return True
    if not is_named:  # then the rest of the table must not look like pairs
        others = (table.sample(other) for other in table.columns if other not in (column, owner))
        is_pairs = len(pc.unique(owners)) < len(owners) or any(
            ids.share_known(own, users) >= 0.5 for own in others
        )
        if is_pairs or (not marked and named_pairs(table)):
            return False
    return ids.share_known(_bare(_split(several, users).flatten()), users) >= 0.5


def _split(cells: pa.Array, users: pa.Array) -> pa.Array:
    """At commas, semicolons or bars or, where there are none and no id has one, at spaces."""
    cells = pc.utf8_trim(cells, "[]{}() ")
    marked = pc.match_substring_regex(cells, "[,;|]").true_count or pc.match_substring(users, " ").true_count
    return pc.split_pattern_regex(cells, "[,;|]" if marked else " +")


def _bare(items: pa.Array) -> pa.Array:
    return pc.utf8_trim(items.cast(TEXT), " \u00a0\t'\",")


def _items(table: Table, column: str, known: pa.Array, owners: pa.Array) -> tuple[np.ndarray, pa.Array]:
    """The row of each friend in a column of lists, and their id. `None` stands for no friends."""
    values, users = table.columns[column], pa.concat_arrays([owners, known])
    lists = values if pa.types.is_nested(values.type) else _split(table.texts(column), users)
    items = _bare(lists.flatten())
    rows = np.arange(len(lists)).repeat(pc.list_value_length(lists).fill_null(0).to_numpy())
    kept = ~mask(pc.is_in(items, _NO_VALUE)) | mask(pc.is_in(items, users))
    return rows[kept], items.filter(kept)


def real_ids(named: pa.Array) -> pa.Array:
    """The distinct ids, without those that may stand for nobody."""
    distinct = pc.unique(named)
    return distinct.filter(pc.invert(pc.is_in(distinct, _NO_VALUE)))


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
    for mark in pc.unique(own.filter(pc.is_in(own, _NO_VALUE))):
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
