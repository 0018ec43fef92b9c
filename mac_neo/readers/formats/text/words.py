"""Lines of numbers in fixed order, as DIMACS and Matrix Market have them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.tables.table import Table


def table_of_words(lines: pa.Array, numbers: np.ndarray, name: str, columns: dict[str, int]) -> Table:
    """The words at the given positions of the chosen lines."""
    words = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(lines.take(numbers)))
    short = pc.list_value_length(words).to_numpy() <= max(columns.values())
    if short.any():
        raise InputError(
            f"{name}, line {numbers[short.argmax()] + 1}: a number is missing. Get a whole copy."
        )
    return Table(name, {column: pc.list_element(words, at) for column, at in columns.items()}, numbers + 1)
