"""CSV in all its dialects, and lists split by spaces: edge lists, SNAP, KONECT, .cnode and .cedge."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, cause
from mac_neo.readers.tables.rows import CELLS, is_commented_header
from mac_neo.readers.tables.table import Rows, mask

_DELIMITERS = "\t;|,"  # commas come last, since they are also decimal marks
_BATCH = 50_000
_SPACED_NUMBERS = re.compile(r"[^\s,;|(]+ +-?\d+([.,]\d+)? +\S|\S+ \S+ \{.*\}$")


def read(lines: pa.Array, name: str, header: range | None, reading: Reading) -> Rows:
    """Split lines into cells, leaving out comments and blank lines."""
    declared = re.fullmatch(r'"?sep=([^"\w])"?', lines[0].as_py())
    trimmed = pc.utf8_trim_whitespace(lines)
    is_comment = mask(pc.match_substring_regex(trimmed, r"^(#|%|```|//( |$))"))
    # `#` is also what tables call their column of numbers.
    is_comment = (
        is_comment & ~mask(pc.match_substring_regex(trimmed, r"^#[,;]\pL"))
        if is_comment.any()
        else is_comment
    )
    if header:
        is_comment = is_comment & ~np.isin(np.arange(len(lines)) + 1, header)
    is_row = ~is_comment & mask(pc.not_equal(trimmed, ""))
    is_row[0] &= not declared
    numbers = np.flatnonzero(is_row)
    delimiter = declared[1] if declared else _guess_delimiter(lines.take(numbers[:500]).to_pylist())
    if delimiter == " ":
        lines = _without_trailers(trimmed)

    if pc.match_substring(lines, '"').filter(is_row).true_count:
        cells, numbers = _split_quoted(lines, is_row, delimiter, name)
    elif delimiter == " ":
        cells = pc.ascii_split_whitespace(lines.take(numbers)).cast(CELLS)
    else:
        cells = pc.split_pattern(lines.take(numbers), delimiter).cast(CELLS)

    rows = Rows(name, cells, numbers + 1, delimiter=delimiter)
    if len(numbers):
        above = trimmed[: numbers[0]].filter(is_comment[: numbers[0]])[-20:].to_pylist()
        rows.comments = [_split_comment(comment, delimiter) for comment in above]
        _warn_of_hidden_rows(rows, trimmed, np.flatnonzero(is_comment), reading)
    if re.match(r"% *bip\b", trimmed[0].as_py()):
        raise InputError(f"{name} is bipartite: its columns number different things. Give pairs of one kind.")
    return rows


def _guess_delimiter(sample: list[str]) -> str:
    """The separator that gives most rows one width. Spaces count only where no other is common."""
    if sum(bool(_SPACED_NUMBERS.match(line.strip())) for line in sample) > len(sample) / 2:
        return " "
    bare = re.sub(r'"[^"]*"', "q", "\n".join(sample)).split("\n")
    bare = [line for line in bare if line.strip(_DELIMITERS + " ")]

    def agreement(widths: Iterator[int]) -> int:
        return max(Counter(width for width in widths if width > 1).values(), default=0)

    scores = {mark: agreement(line.count(mark) + 1 for line in bare) for mark in _DELIMITERS}
    best = max(scores, key=lambda mark: scores[mark])
    by_spaces = agreement(len(line.split()) for line in bare)
    lines_with_best = sum(best in line for line in bare)
    if best == "\t" and by_spaces > scores[best]:
        return " "
    if 2 * lines_with_best >= len(bare) or lines_with_best >= by_spaces:
        return best if lines_with_best else ","
    return " "


def _without_trailers(lines: pa.Array) -> pa.Array:
    """Drop remarks at the ends of lines, and reduce NetworkX's `{'weight': 3}` to its number."""
    lines = pc.replace_substring(lines, "\t", " ")
    if pc.match_substring_regex(lines, r" [#{]").true_count:
        lines = pc.replace_substring_regex(lines, r" +\{.*'(?:weight|cost|length)': ([^,}]+).*\}$", r" \1")
        lines = pc.replace_substring_regex(lines, r' +(\{.*\}|# [^"]*)$', "")
    return lines


def _split_quoted(
    lines: pa.Array, is_row: np.ndarray, delimiter: str, name: str
) -> tuple[pa.Array, np.ndarray]:
    if delimiter != " ":
        lines = pc.replace_substring_regex(lines, rf'([^"])" +({re.escape(delimiter)}|$)', r'\1"\2')
    try:
        return _split_with_csv(lines, is_row, name, delimiter=delimiter)
    except InputError:
        if not pc.match_substring(lines, '\\"').true_count:
            raise
        return _split_with_csv(lines, is_row, name, delimiter=delimiter, escapechar="\\")


def _split_with_csv(
    lines: pa.Array, is_row: np.ndarray, name: str, **dialect: Any
) -> tuple[pa.Array, np.ndarray]:
    """Quoted cells may span lines, so a line is a comment only where a row would start."""
    starts: list[int] = []
    rows_done = 0

    def feed() -> Iterator[str]:
        for offset in range(0, len(lines), _BATCH):
            for number, line in enumerate(lines[offset : offset + _BATCH].to_pylist(), offset):
                if len(starts) == rows_done:
                    if not is_row[number]:
                        continue
                    starts.append(number)
                yield line + "\n"

    batches: list[pa.Array] = []
    batch: list[list[str]] = []
    try:
        for row in csv.reader(feed(), strict=True, skipinitialspace=True, **dialect):
            rows_done += 1
            batch.append(row)
            if len(batch) == _BATCH:
                batches.append(pa.array(batch, CELLS))
                batch = []
    except csv.Error as error:
        raise InputError(
            f"{name}, line {starts[-1] + 1}: a quoted cell does not end properly ({cause(error)}). "
            "Close it, and double any quotes inside it."
        ) from None
    return pa.concat_arrays([*batches, pa.array(batch, CELLS)]), np.array(starts, int)


def _split_comment(comment: str, delimiter: str) -> list[str]:
    cells = comment.lstrip("#%/").split(None if delimiter == " " else delimiter)
    return [cell.strip(' \t"') for cell in cells]


def _warn_of_hidden_rows(rows: Rows, lines: pa.Array, comments: np.ndarray, reading: Reading) -> None:
    """An id such as #42 turns its row into a comment."""
    reading.count("comment lines skipped", len(comments))
    width = len(rows.cells[-1])
    for number, comment in zip(comments, lines.take(comments[:1000]).to_pylist()):
        cells = _split_comment(comment, rows.delimiter)
        if comment[1:2].isalnum() and len(cells) == width and not is_commented_header(cells):
            reading.warn(
                f"{rows.name}, line {number + 1}: skipped as a comment, like all lines that start with "
                f"{comment[0]}. If it is a row, put its first cell in quotes."
            )
            return
