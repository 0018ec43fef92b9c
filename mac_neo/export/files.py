"""Exports an answer to a file, which appears whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.errors import InputError
from mac_neo.export import formats
from mac_neo.export.tables import user_table

FORMATS = ("json", "csv", "graphml", "geojson")


def format_of(path: str | os.PathLike[str], format: str | None = None) -> str:
    """The format that is given, or else the one that the file's name ends in."""
    chosen = (format or Path(path).suffix[1:]).lower()
    if chosen not in FORMATS:
        fault = f"Unknown format {format!r}" if format else f"Cannot tell the format of {os.fspath(path)!r}"
        raise InputError(f"{fault}. Name a file that ends in .json, .csv, .graphml or .geojson.")
    return chosen


def export(
    answer: Answer,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    points: formats.Points | None = None,
    geographic: bool = True,
    weights: Point | None = None,
    limit: int = 0,
) -> None:
    """Write an answer as JSON, or its users as CSV, GraphML or GeoJSON. A file of that name is replaced.

    `limit` caps the partitions in JSON. In the others, `weights` choose the communities that `rank`
    describes. GeoJSON needs the users' `points`, as longitude and latitude.
    """
    format = format_of(path, format)
    if format == "json" and weights is not None:
        raise InputError("JSON holds the answer for all weights. Leave them out, or export another format.")
    if format == "geojson" and len(answer.graph) and not (points and geographic):
        lack = "planar coordinates" if points else "no coordinates"
        raise InputError(f"GeoJSON needs longitudes and latitudes, and these users have {lack}. Use GraphML.")
    # The byte order mark is how Excel knows UTF-8.
    with _whole_file(path, "utf-8-sig" if format == "csv" and not _is_ascii(answer) else "utf-8") as file:
        if format == "json":
            formats.write_json(file, answer, limit)
        elif format == "csv":
            formats.write_csv(file, user_table(answer, weights))
        elif format == "graphml":
            formats.write_graphml(file, user_table(answer, weights), answer.graph.edges)
        else:
            formats.write_geojson(file, user_table(answer, weights), answer.graph.edges, points or {})


def _is_ascii(answer: Answer) -> bool:
    return all(
        text.isascii() for text in [*answer.graph.ids, *answer.names.values(), *answer.question.attributes]
    )


@contextmanager
def _whole_file(path: str | os.PathLike[str], encoding: str) -> Iterator[TextIO]:
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device must not be replaced
            with Path(path).open("w", encoding=encoding, newline="") as file:
                yield file
        else:
            with _draft_of(Path(path).resolve(), encoding) as file:
                yield file
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror}. Choose another file."
        ) from None


@contextmanager
def _draft_of(target: Path, encoding: str) -> Iterator[TextIO]:
    draft = target.with_name(f".mac-neo-{uuid.uuid4().hex[:12]}.part")
    try:
        with draft.open("x", encoding=encoding, newline="") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
