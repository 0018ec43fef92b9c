"""`--format`: one report as a table for people, or as JSON or CSV for programs."""

import csv
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any, Literal

import typer

from mac_neo.cli.printing.terminal import visible
from mac_neo.export.spreadsheet import as_text

Format = Annotated[Literal["table", "json", "csv"], typer.Option("--format", help="How to print the report.")]


def report(
    format: str, data: Any, *, show: Callable[[], None], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Print `data` as JSON, `columns` and `rows` as CSV, or call `show` for a table."""
    if format == "json":
        print_json(data)
    elif format == "csv":
        print_csv(columns, rows)
    else:
        show()


def report_record(format: str, record: dict[str, Any], show: Callable[[], None]) -> None:
    """A report whose CSV is one row."""
    report(format, record, show=show, columns=list(record), rows=[list(record.values())])


def print_json(data: Any) -> None:
    """One line, so that a stream is JSON lines."""
    print(json.dumps(data), flush=True)


def print_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, list | tuple | dict | bool):
        return json.dumps(value, ensure_ascii=sys.stdout.isatty())
    if not isinstance(value, str):
        return value
    return as_text(visible(value) if sys.stdout.isatty() else value)
