"""Prints the report of a load or an attach."""

from math import floor
from typing import Any

from mac_neo.cli.printing.formats import report_record
from mac_neo.cli.printing.terminal import command, copyable, heading, say, table, warn

_COLUMNS_SHOWN = 12


def report_dataset(made: dict[str, Any], format: str, verb: str, *, stored: bool = True) -> None:
    def show() -> None:
        say(f"{verb} {made['dataset']}", style="bold")
        sizes = ["users", "friendships", *(["junctions", "roads", "placed"] if made["junctions"] else [])]
        straight = bool(not made["junctions"] and made.get("placed"))
        if straight:
            sizes.append("placed")
        table(["", ""], [(size, made[size]) for size in sizes])
        if distance := _distance(made, straight):
            say(f"Distance: {distance}", indent=2)
        if made.get("name_column"):
            say(f"Names: {made['name_column']}", indent=2)
        attributes = ", ".join(made["attributes"]) or "no numbers, but friends() and the like can be weighed"
        say(f"Attributes: {attributes}", indent=2)
        if counts := [(number, what) for what, number in made.get("counts", {}).items() if number]:
            heading("Details")
            table(["", ""], counts)
        _show_columns(made.get("columns", {}), made.get("checks", {}))
        _show_indexes(made.get("indexes", []))
        if stored:
            heading("To get a question that has an answer")
            command("datasets", made["dataset"])
        else:
            heading("Nothing was written.")

    warn(*made["warnings"])
    report_record(format, made, show)


def _distance(made: dict[str, Any], straight: bool) -> str:
    """What t measures, unless that is just the roads' costs."""
    unit = f", in {made['unit']}" if made.get("unit") else ""
    if straight:
        return f"the straight line{unit}"
    if made.get("one_way"):
        return f"by road, keeping to one-way roads{unit}"
    return unit and f"by road{unit}"


def _show_columns(columns: dict[str, dict[str, list[str]]], checks: dict[str, Any]) -> None:
    rows = []
    for role, purposes in columns.items():
        for number, (purpose, own) in enumerate(purposes.items()):
            shown = ", ".join(own[:_COLUMNS_SHOWN])
            if len(own) > _COLUMNS_SHOWN:
                shown += f" and {len(own) - _COLUMNS_SHOWN} more"
            if (role, purpose) == ("users", "id") and "friends_matched" in checks:
                shown += f" (has {floor(checks['friends_matched'] * 100)}% of the friends)"
            rows.append(("" if number else role, purpose, shown))
    if rows:
        heading("Columns")
        table(["", "", ""], rows)


def _show_indexes(indexes: list[dict[str, Any]]) -> None:
    titles = {True: "Indexes created", False: "Indexes that would help (--create-indexes creates them)"}
    for created, title in titles.items():
        if statements := [index["statement"] for index in indexes if index["created"] == created]:
            heading(title)
            for statement in statements:
                copyable(" ".join(statement.split("\n")))
