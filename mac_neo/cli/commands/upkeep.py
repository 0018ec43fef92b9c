"""`mac-neo results refresh` and `results delete`, which take many results at once."""

from collections import Counter
from typing import Annotated, Any

from typer import Argument, Exit, Option

from mac_neo.cli.flags import Processes, Scheduler, Seconds, WithTag, Yes
from mac_neo.cli.printing.formats import Format, report, report_record
from mac_neo.cli.printing.terminal import say, table, warn
from mac_neo.cli.printing.wording import counted, listed
from mac_neo.cli.session import confirm, session
from mac_neo.cli.statuses import FAILED
from mac_neo.errors import InputError

Names = Annotated[
    list[str] | None, Argument(metavar="[RESULT]...", help="The names that they were saved under.")
]
OfDataset = Annotated[str | None, Option("--dataset", metavar="NAME", help="Only those of this dataset.")]
COLUMNS = ["name", "status", "joined", "left", "error"]
SHOWN = 20


def refresh(
    results: Names = None,
    tag: WithTag = None,
    dataset: OfDataset = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would change, and write nothing.")] = False,
    seconds: Seconds = 30,
    memory: Annotated[
        float, Option(metavar="MB", help="Stop a search when it would take more memory.")
    ] = 1024,
    max_age: Annotated[
        float, Option(metavar="S", help="Let workers reuse what they read this long ago.")
    ] = 0,
    workers: Processes = None,
    scheduler: Scheduler = None,
    format: Format = "table",
) -> None:
    """Ask stored questions again, and replace the results whose answers differ. By default it takes all.

    A question that can no longer be asked keeps its old result, and makes the exit status 1.
    """
    with session() as (db, progress):
        from mac_neo.database.refreshing import Plan, refresh_results
        from mac_neo.database.workers.jobs import Workers

        # For one result, starting a process would take longer than the work.
        chosen = Workers(workers, scheduler, are_processes=len(results or ()) != 1)
        plan = Plan(dry_run, seconds, memory, max_age)
        data = refresh_results(db.connection, results or None, dataset, tag, plan, chosen, progress)
    entries = data["results"]
    rows = ([entry[column] for column in COLUMNS] for entry in entries)
    report(format, data, show=lambda: _show_refreshed(entries, dry_run), columns=COLUMNS, rows=rows)
    warn(*data["warnings"])
    if any(entry["status"] == "failed" for entry in entries):
        raise Exit(FAILED)


def _show_refreshed(entries: list[dict[str, Any]], dry_run: bool) -> None:
    counts = Counter(entry["status"] for entry in entries)
    say(
        f"{counted(len(entries), 'result')}: {counts['same']:,} the same, {counts['changed']:,} "
        f"{'would change' if dry_run else 'changed'}, {counts['failed']:,} failed."
    )
    changed, failed = (
        [each for each in entries if each["status"] == status] for status in ("changed", "failed")
    )
    changed.sort(key=lambda each: not (each["joined"] or each["left"]))
    if changed:
        say()
        rows = (
            [each["name"], listed(each["joined"], 4), listed(each["left"], 4)] for each in changed[:SHOWN]
        )
        table(["result", "joined", "left"], rows)
    if any(not (each["joined"] or each["left"]) for each in changed[:SHOWN]):
        say(
            "Where nobody joined or left, the leading members' values or the other answers have changed.",
            style="dim",
        )
    if failed:
        say()
        table(["result, kept as it was", "error"], ([each["name"], each["error"]] for each in failed[:SHOWN]))
    if max(len(changed), len(failed)) > SHOWN:
        say("--format csv lists them all.", style="dim")
    if dry_run:
        say("Nothing was written.")


def delete(
    results: Names = None,
    tag: WithTag = None,
    dataset: OfDataset = None,
    yes: Yes = False,
    format: Format = "table",
) -> None:
    """Delete stored results. It asks first, unless you name just one. Their datasets and any labels stay."""
    names = results or []
    if not (names or tag or dataset):
        raise InputError("Say which results to delete: give their names, --tag or --dataset.")
    with session(bar=False) as (db, _):
        from mac_neo.store.results.catalog import choose_results
        from mac_neo.store.results.lifecycle import delete_results

        if len(names) == 1 and not tag and dataset is None:
            db.delete(names[0])
            return report_record(format, {"result": names[0]}, lambda: say(f"Deleted {names[0]}."))
        chosen = choose_results(db.connection, names or None, dataset, tag)
        confirm(
            f"This deletes {counted(len(chosen), 'result')}: {listed([held['name'] for held in chosen])}.",
            yes,
        )
        deleted = delete_results(db.connection, chosen)
    return report(
        format,
        {"results": deleted},
        show=lambda: say(f"Deleted {counted(len(deleted), 'result')}."),
        columns=["result"],
        rows=([name] for name in deleted),
    )
