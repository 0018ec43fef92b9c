"""Matches the ids of one file with those of another. Ids are text, kept as typed."""

from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables.table import TEXT, Table, mask
from mac_neo.spelling import storing

NO_IDS = pa.array([], TEXT)
_AS_FLOAT = r"^(-?\d+)\.0+$"
_SPACES = "[\\s\u00a0\u202f\u2009\u3000]+"
_SCIENTIFIC = r"^-?\d([.,]\d{1,30})?[eE]\+\d\d$"  # as spreadsheets, R and NumPy write it


def positions(ids: pa.Array, known: pa.Array) -> np.ndarray:
    """Where each id is among the known ones, or -1."""
    return pc.index_in(ids, known).fill_null(-1).to_numpy().astype(np.int64)


def match(ids: pa.Array, known: pa.Array, name: str, reading: Reading) -> np.ndarray:
    """Like `positions`, but where an id matches nothing as typed, 2.0 is 2, and any spaces are one."""
    found = positions(ids, known)
    lost = np.flatnonzero(found < 0)
    if len(lost) and len(known):
        found[lost] = positions(_whole(ids.take(lost)), _whole(known))
        respelled = lost[found[lost] >= 0]
        if len(respelled):
            own, other = ids[respelled[0]].as_py(), known[found[respelled[0]]].as_py()
            reading.count("ids matched without their .0", len(respelled))
            reading.warn(f"{name}: took the id {quoted(own)} to mean {quoted(other)}, and others like it.")
        lost = lost[found[lost] < 0]
        spaced = lost[mask(pc.match_substring_regex(ids.take(lost), _SPACES))]
        if len(spaced):
            plain = (pc.replace_substring_regex(own, _SPACES, " ") for own in (ids.take(spaced), known))
            found[spaced] = positions(*plain)
            reading.count("ids matched but for their spaces", (found[spaced] >= 0).sum())
    return found


def join(ids: pa.Array, known: pa.Array, name: str, reading: Reading) -> tuple[np.ndarray, pa.Array]:
    """Each id's position, and the known ids followed by the new ones. Of 2.0 and 2, the name 2 stays."""
    encoded = pc.dictionary_encode(ids)
    distinct = encoded.dictionary
    found = match(distinct, known, name, reading)
    new = found < 0
    shorter = ~new & ~mask(pc.is_in(distinct, known)) & mask(pc.equal(_whole(distinct), distinct))
    if shorter.any():
        renamed = np.zeros(len(known), bool)
        renamed[found[shorter]] = True
        known = pc.if_else(renamed, _whole(known), known)
    added = pc.dictionary_encode(_one_spelling(distinct.filter(new), name, reading))
    found[new] = len(known) + added.indices.to_numpy()
    everyone = pa.concat_arrays([known, added.dictionary])
    warn_of_twins(everyone, len(known), name, reading)
    return found[encoded.indices.to_numpy()], everyone


def check_not_rounded(table: Table, column: str) -> None:
    """Refuse ids whose last digits are gone, since different people would become one."""
    ids, values = table.texts(column), table.columns[column]
    if pa.types.is_floating(values.type) and (too_long := mask(pc.greater(pc.abs(values), 2.0**53))).any():
        table.refuse(
            too_long.argmax(),
            f"{quoted(column)} holds floats, which have rounded its long ids. Read it as text or as Int64.",
        )
    if pa.types.is_integer(values.type) or not has_character(ids, "+"):
        return
    rows = np.flatnonzero(mask(pc.match_substring_regex(ids, _SCIENTIFIC)))
    for row, text in zip(rows, ids.take(rows).to_pylist()):
        number = Decimal(text.replace(",", "."))
        if number > 2**53 or (number >= 10**9 and int(number.as_tuple().exponent) > 0 and text[1] != "e"):
            table.refuse(
                row,
                f"the id {quoted(text)} has lost its last digits: a spreadsheet has rounded it. "
                "Export the ids again as text, and do not save the file from a spreadsheet.",
            )


def share_known(ids: pa.Array, known: pa.Array) -> float:
    """The share of the distinct ids that are known, with or without a .0."""
    return pc.is_in(_whole(pc.unique(ids)), _whole(known)).true_count / max(pc.count_distinct(ids).as_py(), 1)


def one_row_each(table: Table, column: str, what: str, reading: Reading) -> Table:
    """Merge rows that repeat each other, and refuse rows that give one id different values."""
    check_not_rounded(table, column)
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
                + (
                    f", or give {storing('repeated_users').set_to('first')} or "
                    f"{storing('repeated_users').set_to('last')}, or {storing('id_column')} if "
                    f"{quoted(column)} is not the id."
                    if what == "user"
                    else "."
                )
            )
    reading.count(f"repeated {what} rows merged", len(repeats))
    return table.take(np.flatnonzero(firsts == np.arange(len(ids))))


def has_character(ids: pa.Array, character: str) -> bool:
    """A quick look at the bytes. For a slice of an array, it looks at the whole."""
    data = ids.buffers()[2]
    return data is not None and bool((np.frombuffer(data, np.uint8) == ord(character)).any())


def _whole(ids: pa.Array) -> pa.Array:
    """Whole numbers as such, where they are written like 2.0 or 2e+00."""
    if has_character(ids, "+"):
        scientific = pc.match_substring_regex(ids, _SCIENTIFIC).fill_null(False)
        numbers = {text: Decimal(text.replace(",", ".")) for text in ids.filter(scientific).to_pylist()}
        spelled = [
            str(int(numbers[text])) if numbers[text] == int(numbers[text]) else text
            for text in ids.filter(scientific).to_pylist()
        ]
        ids = pc.replace_with_mask(ids, scientific, pa.array(spelled, TEXT))
    return pc.replace_substring_regex(ids, _AS_FLOAT, r"\1") if has_character(ids, ".") else ids


def _one_spelling(ids: pa.Array, name: str, reading: Reading) -> pa.Array:
    """Distinct ids, all written as whole numbers if some are twice there or have an exponent."""
    whole = _whole(ids)
    changed = mask(pc.not_equal(whole, ids))
    if not changed.any() or pc.match_substring_regex(whole, r"^\d+\.\d+$").true_count:
        return ids  # beside 2.1, the id 2.0 is no whole number
    if len(pc.unique(whole)) == len(ids) and not has_character(ids.filter(changed), "+"):
        return ids
    own, other = (each[changed.argmax()].as_py() for each in (ids, whole))
    reading.count("ids matched without their .0", changed.sum())
    reading.warn(f"{name}: took the id {quoted(own)} to mean {quoted(other)}, and others like it.")
    return whole


def warn_of_twins(everyone: pa.Array, first_new: int, name: str, reading: Reading) -> None:
    """Ids that differ only in case, in the coding of an accent or by a .0 are often one id mistyped."""
    if first_new == len(everyone) or not pc.ascii_is_decimal(everyone).false_count:
        return
    folded = _whole(pc.utf8_lower(pc.utf8_normalize(everyone, "NFKC")))
    firsts = positions(folded[first_new:], folded)
    twins = np.flatnonzero(firsts != np.arange(first_new, len(everyone)))
    if len(twins):
        one, other = everyone[firsts[twins[0]]].as_py(), everyone[first_new + twins[0]].as_py()
        reading.warn(f"{name}: {quoted(other)} looks like {quoted(one)}, but is kept as another id.")
