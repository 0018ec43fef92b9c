"""The commands that look after datasets: `datasets`, `index` and `drop`."""

import json
import re
from typing import Annotated, Any

from typer import Argument, Option

from mac_neo.cli.flags import DatasetName, FixedRoads, Yes
from mac_neo.cli.printing.formats import Format, report, report_record
from mac_neo.cli.printing.terminal import command, say, table, warn
from mac_neo.cli.printing.wording import counted, listed
from mac_neo.cli.session import confirm, session
from mac_neo.spelling import index_command

CSV_COLUMNS = ["name", "attached", "users", "friendships", "junctions", "roads", "placed", "indexed"]
CSV_COLUMNS += ["deepest_core", "attributes", "suggestion", "problem", "distance", "one_way", "unit"]


def datasets(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Default: all of them.")] = None,
    refresh: Annotated[bool, Option("--refresh", help="Count even a very large dataset anew.")] = False,
    format: Format = "table",
) -> None:
    """Describe the datasets, each with a question that has an answer."""
    with session() as (db, progress):
        progress("Describing", 0)
        described = db.datasets(name, refresh=refresh)

    def show() -> None:
        if not described:
            say("There are no datasets yet. Make one with `mac-neo demo`, `load`, `generate` or `attach`.")
        for position, dataset in enumerate(described):
            if position:
                say()
            if "problem" in dataset:
                say(dataset["name"], style="bold")
                say(dataset["problem"], indent=2)
            else:
                _show_dataset(dataset)

    rows = ([dataset.get(column) for column in CSV_COLUMNS] for dataset in described)
    report(format, described, show=show, columns=CSV_COLUMNS, rows=rows)


def _show_dataset(dataset: dict[str, Any]) -> None:
    from mac_neo.engine.language.tokens import DATE

    say(dataset["name"] + (" (attached)" if dataset["attached"] else ""), style="bold")
    users, friendships = counted(dataset["users"], "user"), counted(dataset["friendships"], "friendship")
    say(f"{users} and {friendships}. The deepest core has k = {dataset['deepest_core']}.", indent=2)
    if dataset["junctions"]:
        junctions, roads = counted(dataset["junctions"], "junction"), counted(dataset["roads"], "road")
        indexed = "indexed" if dataset["indexed"] else "not indexed"
        say(f"{junctions} and {roads}, {indexed}. {counted(dataset['placed'], 'user')} placed.", indent=2)
    if fixed := dataset["fixed_roads"]:
        now = {
            True: f"They have been edited since: {index_command(dataset['name'])} fixes them anew.",
            False: "They are the same now.",
            None: "--refresh tells whether they differ now.",
        }
        say(f"The roads were fixed at {fixed['at']}. {now[fixed['differ']]}", indent=2)
    say(_distance(dataset), indent=2)
    if dataset["as_of"]:
        say(f"These figures are from {dataset['as_of']}. --refresh counts again.", indent=2, style="dim")
    if attributes := dataset["attributes"].items():
        say()
        rows = ([name, span["min"], span["max"], span["missing"]] for name, span in attributes)
        table(["attribute", "lowest", "highest", "missing"], rows)
    say()
    say(f"{'Also to' if attributes else 'To'} weigh: {listed(dataset['derived_attributes'], 12)}.", indent=2)
    if defaults := dataset["param"]:
        written = (f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in defaults.items())
        shown = (re.sub(f'"({DATE})"', r"\1", text) for text in written)  # JSON has no dates
        say(f"Parameters, with their defaults: {', '.join(shown)}.", indent=2)
    if suggestion := dataset["suggestion"]:
        say()
        _suggest(dataset["name"], suggestion)


def _distance(dataset: dict[str, Any]) -> str:
    unit = f", in {dataset['unit']}" if dataset["unit"] else ""
    if dataset["distance"] == "road":
        return f"t is by road{', keeping to one-way roads' if dataset['one_way'] else ''}{unit}."
    if dataset["distance"]:
        return f"t is the straight line{unit}. {counted(dataset['placed'], 'user')} placed."
    return "There are no roads and no points, so questions go without t."


def _suggest(name: str, suggestion: dict[str, Any]) -> None:
    words = [word for user in suggestion["query"] for word in ("-q", user)] + ["-k", suggestion["k"]]
    if suggestion["t"] is not None:
        words += ["-t", f"{suggestion['t']:.15g}"]
    for attribute in suggestion["weights"]:
        words += ["-w", f"{attribute}=0:1" if "=" in attribute else attribute]  # the last = ends the name
    if suggestion["scale"] != "none":
        words += ["--scale", suggestion["scale"]]
    if suggestion["size"]:
        words += ["--size", suggestion["size"]]
    command("search", name, *words)


def index(
    name: DatasetName,
    fixed_roads: FixedRoads = False,
    live_roads: Annotated[
        bool, Option("--live-roads", help="Undo --fixed-roads: every edit of a road shows.")
    ] = False,
    format: Format = "table",
) -> None:
    """Build the road index, which makes searches with -t faster. Run it again after editing roads."""
    with session() as (db, progress):
        built = db.index(name, fixed_roads=fixed_roads, live_roads=live_roads, progress=progress)
    if built["fixed_roads"]:
        done = f"Fixed the roads of {name}. An edit of them shows when you run this again."
    elif built["areas"]:
        done = f"Indexed {name}: {counted(built['users'], 'user')} in {counted(built['areas'], 'area')}."
    else:
        done = f"The roads of {name} are live."
    report_record(format, built, lambda: say(done))


def drop(name: DatasetName, yes: Yes = False, format: Format = "table") -> None:
    """Delete a dataset and its results. Of an attached graph, only what mac-neo wrote is deleted."""
    with session(bar=False) as (db, _):
        from mac_neo.store.datasets.dataset import get_dataset
        from mac_neo.store.writing.drop import at_stake

        losses = db.connection.read(lambda tx: at_stake(tx, get_dataset(tx, name)))
    results = losses["results"]
    warn(*losses["warnings"])
    also = f" and its {counted(len(results), 'result')}: {listed(results)}" if results else ""
    confirm(f"This deletes the dataset {name}{also}.", yes)
    with session() as (db, progress):
        dropped = db.drop(name, progress=progress)
    kept = " The graph that it was attached to is still there." if dropped["attached"] else ""
    report_record(format, dropped, lambda: say(f"Dropped {name}.{kept}"))
