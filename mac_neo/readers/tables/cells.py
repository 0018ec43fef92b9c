"""Reads a column as what it plainly holds: numbers, dates, or else text."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.engine.language.tokens import DATE
from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import numeric
from mac_neo.readers.tables.dates import read_dates
from mac_neo.readers.tables.table import Table
from mac_neo.readers.tables.written import read_written


class Cells(NamedTuple):
    texts: pa.Array | None = None  # beside numbers or dates, only if they were written in a way of their own
    numbers: np.ndarray | None = None
    dates: pa.Array | None = None
    kind: str = ""  # for the report, if they are neither plain numbers nor text


def read_cells(table: Table, column: str, reading: Reading) -> Cells:
    if pa.types.is_nested(table.columns[column].type):
        return Cells(table.columns[column])
    sample = table.sample(column)
    first = numeric.tidy(sample).drop_null().to_pylist()
    if any(map(numeric.is_word, first)) and all(any(map(str.isdigit, cell)) for cell in first):
        texts = table.texts(column)
        tidied = numeric.tidy(texts)
        if (dates := read_dates(table, column, tidied, reading)) is not None:
            is_iso = not pc.match_substring_regex(texts, f"^{DATE}$").false_count
            return Cells(None if is_iso else texts, dates=dates, kind="dates")
        if written := read_written(table, column, tidied, reading):
            return Cells(texts, written[1], kind=written[0])
    values, words = numeric.parse(table, column, reading)
    if not len(words):
        return Cells(numbers=numeric.check_finite(table, column, values))
    texts = table.texts(column)
    nearly = pc.match_substring_regex(
        sample, r"^[$€£(] ?-?\d[\d.,]*\)?$|^-?\d[\d.,]* ?[%$€£]$|^\d+(:\d\d| / \d+| - \D+)$"
    )
    if nearly.true_count / len(sample) + np.isfinite(values).sum() / (len(texts) - texts.null_count) >= 0.5:
        odd = texts.take(words[:1000]).to_pylist()
        at = next((at for at, cell in enumerate(odd) if not any(map(str.isdigit, cell))), 0)
        reading.warn(
            f"{table.where(words[at])}: {quoted(odd[at])} is not a number, so {quoted(column)} is stored as "
            "text and cannot be searched. Write all its cells in one way, or leave the odd ones empty."
        )
    return Cells(texts)
