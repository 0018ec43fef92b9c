"""`mac-neo batch`: many searches from one file."""

import shlex
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from mac_neo.cli.flags import (
    Limit,
    NoLinks,
    Processes,
    Scheduler,
    Seconds,
    Tag,
    option_flags,
    taking,
    with_flags,
)
from mac_neo.cli.printing.formats import Format, report
from mac_neo.cli.printing.terminal import say, table, warn
from mac_neo.cli.printing.wording import counted, listed
from mac_neo.cli.session import session
from mac_neo.engine.question import OPTIONS
from mac_neo.errors import InputError

if TYPE_CHECKING:
    from mac_neo.database import Database
    from mac_neo.database.batch.rows import Rows
    from mac_neo.database.batch.run import Tally

SHOWN_FAILURES = 20
COLUMNS = ["line", "name", "error"]


# None is required: the file may have its column.
@taking(option_flags(*(name for name in OPTIONS if name != "query"), optional=True))
def _defaults(
    dataset: Annotated[str | None, Option(metavar="NAME", help="The dataset.")] = None, **flags: Any
) -> dict[str, Any]:
    """The flags that were given to stand in for columns."""
    return {name: value for name, value in {"dataset": dataset, **flags}.items() if value is not None}


@with_flags(defaults=_defaults)
def batch(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file with a header, and a search a row.")],
    defaults: dict[str, Any],
    seconds: Seconds = 30,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Append the answers here, as JSON lines."),
    ] = None,
    limit: Limit = 20,
    save: Annotated[bool, Option("--save", help="Store each answer in Neo4j, under its row's name.")] = False,
    replace: Annotated[
        bool, Option("--replace", help="Search every row again, and replace its answer.")
    ] = False,
    no_links: NoLinks = False,
    tag: Tag = None,
    prune: Annotated[
        bool, Option("--prune", help="Delete this file's earlier results that belong to no row now.")
    ] = False,
    scheduler: Scheduler = None,
    workers: Processes = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's, if not UTF-8.")] = None,
    format: Format = "table",
) -> None:
    """Run many searches. A bad row fails alone, and a rerun skips what is done.

    The columns are name, tag, dataset, query, weights, seconds, memory, and the other flags of a search.
    Semicolons part the items of a list. A flag stands in for a missing column or an empty cell.
    Without --output and --save, the answers of queries.csv go to queries.answers.jsonl.
    """
    from mac_neo.database.batch.job import Plan
    from mac_neo.database.batch.output import Output
    from mac_neo.database.batch.rows import Rows
    from mac_neo.database.batch.run import Batch, origin_of
    from mac_neo.database.workers.jobs import Workers
    from mac_neo.store.results.catalog import check_tags
    from mac_neo.store.results.lifecycle import delete_results

    if (tag or prune) and not save:
        raise InputError(f"{'--tag' if tag else '--prune'} is about saved results. Add --save.")
    chosen = Workers(workers, scheduler, are_processes=True)
    rows = Rows(file, defaults | {"seconds": seconds, "tag": check_tags(tag)}, encoding)
    warn(*rows.warnings)
    if not output and not save:
        output = file.with_suffix(".answers.jsonl")
    with session() as (db, progress), Output(output, replace=replace) if output else nullcontext() as lines:
        plan = Plan(save, replace, not no_links, origin_of(file), limit if output else None)
        notices = _notices(db, rows) if save and not no_links else set()
        run = Batch(db.connection, rows, plan, lines)
        tally = run.run(chosen, progress)
        left = (
            run.left_behind() if save and not tally.failures else []
        )  # they may have been meant to replace them
        pruned = delete_results(db.connection, left) if prune and left else []
    left_behind = [] if prune else [held["name"] for held in left]
    _report(tally, output, save, replace, format, {"left_behind": left_behind, "pruned": pruned})
    if skipped := tally.skipped - tally.repeated:
        warn(_about_skipped(skipped, run.uses if save else None, has_output=bool(output)))
    if prune and tally.failures:
        warn("Nothing was pruned, since some rows failed.")
    if left_behind:
        warn(_about_left_behind(left_behind, file))
    warn(*notices)
    if tally.failures:
        raise Exit(2 if all(isinstance(failure.error, InputError) for failure in tally.failures) else 1)


def _about_skipped(count: int, uses: set[tuple[str, frozenset[str]]] | None, *, has_output: bool) -> str:
    skipped = f"Not searched again, though the graph may have changed: {counted(count, 'row')}."
    if uses is None or has_output:
        return f"{skipped} To search every row anew, add --replace."
    datasets, tags = {dataset for dataset, _ in uses}, frozenset.intersection(*(tags for _, tags in uses))
    words = [word for tag in sorted(tags) for word in ("--tag", tag)]
    words += ["--dataset", *datasets] if not words and len(datasets) == 1 else []
    return (
        f"{skipped} To bring the results up to date: {shlex.join(['mac-neo', 'results', 'refresh', *words])}"
    )


def _about_left_behind(names: list[str], file: Path) -> str:
    remedy = "add --prune, or name them to `mac-neo results delete`."
    if len(names) <= SHOWN_FAILURES:
        remedy = f"add --prune, or run: {shlex.join(['mac-neo', 'results', 'delete', '--yes', '--', *names])}"
    return (
        f"An earlier run of {file.name} left {counted(len(names), 'result')} that no row asks for now, "
        f"such as {names[0]!r}. To delete them, {remedy}"
    )


def _notices(db: "Database", rows: "Rows") -> set[str]:
    from mac_neo.store.results.save import link_notices

    notices: set[str] = set()
    for dataset in rows.values_of("dataset"):
        with suppress(InputError):  # its rows will say so
            notices.update(link_notices(db.connection, dataset))
    return notices


def _report(
    tally: "Tally",
    output: Path | None,
    saved: bool,
    replaced: bool,
    format: str,
    earlier: dict[str, list[str]],
) -> None:
    failures = [[failure.line, failure.name, str(failure.error)] for failure in tally.failures]
    data: dict[str, Any] = {"rows": len(tally), **vars(tally), "output": output and str(output)}
    gaps, _ = data.pop("with_gaps"), data.pop("repeated")
    data |= earlier if saved else {}
    data["failures"] = [dict(zip(COLUMNS, failure)) for failure in failures]

    def show() -> None:
        say(
            f"{counted(len(tally), 'row')}: {tally.answered:,} answered, {tally.skipped:,} done before, "
            f"{len(failures):,} failed."
        )
        if tally.without_community:
            say(f"{counted(tally.without_community, 'answer')} found nobody, and each says why.")
        if tally.answered or tally.skipped:
            places = [str(output)] if output else []
            if saved:
                places.append("Neo4j (`mac-neo results list`)")
            say(f"The answers are in {' and in '.join(places)}.")
        if earlier["pruned"]:
            say(
                f"Deleted {counted(len(earlier['pruned']), 'earlier result')}: "
                f"{listed(earlier['pruned'], 5)}."
            )
        if failures:
            say()
            table(COLUMNS, failures[:SHOWN_FAILURES])
        if len(failures) > SHOWN_FAILURES:
            say("--format csv lists every failure.")

    report(format, data, show=show, columns=COLUMNS, rows=failures)
    again = "" if replaced else ", and add --replace"
    if cut_short := tally.incomplete - gaps:
        warn(f"A budget cut {counted(cut_short, 'answer')} short. Raise --seconds{again}.")
    if gaps:
        warn(
            f"Local search as published left gaps in {counted(gaps, 'answer')}. Use another algorithm{again}."
        )
