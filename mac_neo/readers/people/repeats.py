"""Chooses among the rows of a user who has several."""

import numpy as np
import pyarrow.compute as pc

from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import ids
from mac_neo.readers.tables.table import TEXT, Table, mask

OF_ALL_TEAMS = r"(?i)^(TOT|\dTM|\d Teams|Total)$"


def without_repeats(table: Table, column: str, reading: Reading) -> Table:
    """By the flag, or by a row that sums up the others, as for a traded player. Other repeats stay."""
    own = table.ids(column)
    firsts = ids.positions(own, own)
    if (counts := np.bincount(firsts, minlength=len(own))[firsts]).max(initial=1) == 1:
        return table
    rows = np.arange(len(own))
    if reading.repeated_users != "refuse":
        lasts = len(own) - 1 - ids.positions(own, own[::-1])
        kept = rows == (firsts if reading.repeated_users == "first" else lasts)
    else:
        texts = (values for name, values in table.columns.items() if values.type == TEXT and name != column)
        is_total = np.zeros(len(own), bool)
        for values in texts:
            is_total |= mask(pc.match_substring_regex(values, OF_ALL_TEAMS)) & (counts > 2)
        totals = np.bincount(firsts, is_total, len(own))[firsts]
        kept = is_total | (totals != 1)
        if not kept.all():
            row = (is_total & (totals == 1)).argmax()
            reading.warn(
                f"{table.where(row)}: this row sums up the others of {quoted(own[row].as_py())}, so only it "
                f"is kept. Users with such a row: {(is_total & (totals == 1)).sum():,}."
            )
    reading.count("repeated user rows skipped", (~kept).sum())
    return table.take(np.flatnonzero(kept))
