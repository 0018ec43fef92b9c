"""Lists of edges that are no plain tables: those that start with their counts, and adjacency lists."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.readers.reading import Reading, quoted
from mac_neo.readers.tables import names
from mac_neo.readers.tables.numeric import is_word
from mac_neo.readers.tables.table import Rows, Table
from mac_neo.spelling import storing


def without_count_line(rows: Rows, widths: np.ndarray, reading: Reading) -> tuple[Rows, np.ndarray]:
    """Many edge lists start with their numbers of nodes and of edges. --no-header keeps the line."""
    first = [cell.strip() for cell in rows.cells[0].as_py()[: widths[0]]]
    if reading.header is not None or len(first) > 3 or widths[1:].min(initial=2) < 2:
        return rows, widths
    if not all(cell.isascii() and cell.isdecimal() and len(cell) < 19 for cell in first):
        return rows, widths
    counts, edges = list(map(int, first)), len(widths) - 1
    stated = edges if edges in counts or edges % 2 else edges // 2  # each may be there both ways
    if stated not in counts or len(counts) < 2 or len(set(counts) - {stated}) > 1:
        return rows, widths
    nodes = max(set(counts) - {stated}, default=stated)
    ends = pa.concat_arrays([pc.list_element(rows.cells[1:], side) for side in (0, 1)])
    ids = set(pc.unique(pc.utf8_trim_whitespace(ends)).to_pylist())
    numbers = [int(each) for each in ids if each.isascii() and each.isdecimal() and len(each) < 19]
    if len(ids) != nodes and not (numbers and max(numbers) <= nodes <= max(numbers) + 1):
        return rows, widths
    numbered = not numbers or (max(numbers) <= nodes and max(numbers) - min(numbers) < nodes)
    unlike_the_rest = edges >= 20 or (edges > 1 and numbered and widths[0] not in widths[1:])
    where = f"{rows.name}, {rows.unit} {rows.lines[0]}: {quoted(' '.join(first))}"
    if unlike_the_rest or (edges == stated >= 3 and numbered and not set(first) <= ids and widths[0] == 2):
        reading.count("lines of counts skipped", 1)
        reading.warn(
            f"{where} counts the ids and the rows, and was skipped. "
            f"If it is data, give {storing('header').set_to(False)}."
        )
        return replace(rows, cells=rows.cells[1:], lines=rows.lines[1:]), widths[1:]
    if edges == stated >= 3 and len(ids) == nodes:
        reading.warn(
            f"{where} was read as data. "
            f"If it counts the ids and the rows, give {storing('header').set_to(True)}."
        )
    return rows, widths


def is_adjacency_list(
    rows: Rows, widths: np.ndarray, start: int, height: int | None, reading: Reading
) -> bool:
    """Rows of many lengths, each starting with another id and going on with ids that start other rows.

    A header, at `start`, makes it a table instead, whose columns can be told apart.
    """
    first = [cell.strip() for cell in rows.cells[start].as_py()]
    if reading.matrix or reading.friends_by or reading.names_one_of(first):
        return False
    known = [cell for cell in first if len(cell) > 1 and (names.is_known(cell) or names.is_person(cell))]
    if reading.adjacency:
        is_header = height != 0 and bool(known or height or reading.header)
        return not is_header or (widths.max() > widths[start] and len(known) < len(first))
    has_colons = all(row[0].endswith(":") for row in rows.cells[:200].to_pylist())
    if not has_colons and np.count_nonzero(np.bincount(widths)) < 3:
        return False
    firsts = pc.utf8_trim(pc.list_element(rows.cells, 0), " :")
    others = pc.utf8_trim(pc.list_slice(rows.cells, 1).flatten(), " ,")
    others = others.filter(pc.not_equal(others, ""))
    if len(pc.unique(firsts)) < len(firsts) or sum(map(names.is_known, first)) > 1:
        return False
    has_strangers = not pc.is_in(pa.array(first, firsts.type), firsts[start + 1 :]).true_count
    if not has_colons and widths[start] == widths.max() and has_strangers and any(map(is_word, first)):
        return False  # such as `Pupil,First choice,Second choice`
    return has_colons or pc.is_in(others, firsts).true_count >= 0.6 * len(others)


def as_lists(rows: Rows, reading: Reading) -> Table:
    if not reading.adjacency:
        reading.warn(
            f"{rows.name}: read as an adjacency list, with a user and then their friends on each line."
        )
    users = pc.utf8_trim(pc.list_element(rows.cells, 0), " :")
    columns = {"id": pc.if_else(pc.equal(users, ""), None, users), "friends": pc.list_slice(rows.cells, 1)}
    return Table(rows.name, columns, rows.lines, rows.unit)
