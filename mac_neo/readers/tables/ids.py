"""Matches the ids of one file with those of another. Ids are text, kept as typed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.table import TEXT, Table, mask

NO_IDS = pa.array([], TEXT)
_AS_FLOAT = r"^(-?\d+)\.0+$"


def positions(ids: pa.Array, known: pa.Array) -> np.ndarray:
    """Where each id is among the known ones, or -1."""
    return pc.index_in(ids, known).fill_null(-1).to_numpy().astype(np.int64)


def match(ids: pa.Array, known: pa.Array, name: str, reading: Reading) -> np.ndarray:
    """Like `positions`, but 2.0 and 2 are one where an id matches nothing as typed."""
    found = positions(ids, known)
    lost = np.flatnonzero(found < 0)
    if len(lost) and len(known):
        found[lost] = positions(_whole(ids.take(lost)), _whole(known))
        respelled = lost[found[lost] >= 0]
        if len(respelled):
            own, other = ids[respelled[0]].as_py(), known[found[respelled[0]]].as_py()
            reading.count("ids matched without their .0", len(respelled))
            reading.warn(f"{name}: took the id {quoted(own)} to mean {quoted(other)}, and others like it.")
    return found


def join(ids: pa.Array, known: pa.Array, name: str, reading: Reading) -> tuple[np.ndarray, pa.Array]:
    """Each id's position, and the known ids followed by the new ones. Of 2.0 and 2, the name 2 stays."""
    encoded = pc.dictionary_encode(ids)
    distinct = encoded.dictionary
    found = match(distinct, known, name, reading)
    new = found < 0
    shorter = ~new & ~mask(pc.is_in(distinct, known)) & ~mask(pc.match_substring_regex(distinct, _AS_FLOAT))
    if shorter.any():
        renamed = np.zeros(len(known), bool)
        renamed[found[shorter]] = True
        known = pc.if_else(renamed, _whole(known), known)
    found[new] = len(known) + np.arange(new.sum())
    everyone = pa.concat_arrays([known, distinct.filter(new)])
    _warn_of_twins(everyone, len(known), name, reading)
    return found[encoded.indices.to_numpy()], everyone


def share_known(ids: pa.Array, known: pa.Array) -> float:
    """The share of the distinct ids that are known, with or without a .0."""
    return pc.is_in(_whole(pc.unique(ids)), _whole(known)).true_count / max(pc.count_distinct(ids).as_py(), 1)


def one_row_each(table: Table, column: str, what: str, reading: Reading) -> Table:
    """Merge rows that repeat each other, and refuse rows that give one id different values."""
    ids = table.ids(column)
    firsts = positions(ids, ids)
    repeats = np.flatnonzero(firsts != np.arange(len(ids)))
    if not len(repeats):
        return table
    again, before = table.take(repeats), table.take(firsts[repeats])
    for other in table.columns:
        differs = mask(pc.not_equal(*(_whole(rows.texts(other).fill_null("")) for rows in (again, before))))
        if differs.any():
            row = differs.argmax()
            raise InputError(
                f"{table.name}, {table.unit}s {before.lines[row]} and {again.lines[row]}: the {what} "
                f"{quoted(ids[repeats[row]].as_py())} has two values of {quoted(other)}. Keep one row"
                + (f", or give --id-column if {quoted(column)} is not the id." if what == "user" else ".")
            )
    reading.count(f"repeated {what} rows merged", len(repeats))
    return table.take(np.flatnonzero(firsts == np.arange(len(ids))))


def _whole(ids: pa.Array) -> pa.Array:
    if not pc.match_substring(ids, ".0").true_count:
        return ids
    return pc.replace_substring_regex(ids, _AS_FLOAT, r"\1")


def _warn_of_twins(everyone: pa.Array, first_new: int, name: str, reading: Reading) -> None:
    """Ids that differ only in case, in the coding of an accent or by a .0 are often one id mistyped."""
    if first_new == len(everyone) or not pc.ascii_is_decimal(everyone).false_count:
        return
    folded = _whole(pc.utf8_lower(pc.utf8_normalize(everyone, "NFKC")))
    firsts = positions(folded[first_new:], folded)
    twins = np.flatnonzero(firsts != np.arange(first_new, len(everyone)))
    if len(twins):
        one, other = everyone[firsts[twins[0]]].as_py(), everyone[first_new + twins[0]].as_py()
        reading.warn(f"{name}: {quoted(other)} looks like {quoted(one)}, but is kept as another id.")
