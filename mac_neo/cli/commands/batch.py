"""`mac-neo batch`: many searches from one file."""

from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from mac_neo.cli.flags import Limit, NoLinks, Seconds, option_flags, taking, with_flags
from mac_neo.cli.printing.formats import Format, report
from mac_neo.cli.printing.terminal import say, table, warn
from mac_neo.cli.printing.wording import counted
from mac_neo.cli.session import session
from mac_neo.engine.question import OPTIONS
from mac_neo.errors import InputError

if TYPE_CHECKING:
    from mac_neo.database import Database
    from mac_neo.service.batch.rows import Rows
    from mac_neo.service.batch.run import Tally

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
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    workers: Annotated[
        int | None, Option(min=1, max=256, metavar="N", help="Local processes. Default: one for each core.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's, if not UTF-8.")] = None,
    format: Format = "table",
) -> None:
    """Run many searches. A bad row fails alone, and a rerun skips what is done.

    The columns are name, dataset, query, weights, seconds, memory, and the other flags of a search, such as k
    and top. Semicolons part the items of a list. A flag stands in for a missing column or an empty cell.
    Without --output and --save, the answers of queries.csv go to queries.answers.jsonl.
    """
    from mac_neo.service.batch.job import Plan, Source
    from mac_neo.service.batch.output import Output
    from mac_neo.service.batch.rows import Rows
    from mac_neo.service.batch.run import Batch

    if scheduler and workers:
        raise InputError("--workers counts local processes. Leave it out, or leave out --scheduler.")
    rows = Rows(file, defaults | {"seconds": seconds}, encoding)
    warn(*rows.warnings)
    if not output and not save:
        output = file.with_suffix(".answers.jsonl")
    with session() as (db, progress), Output(output, replace=replace) if output else nullcontext() as lines:
        plan = Plan(Source.of(db), save, replace, limit if output else None, not no_links)
        notices = _notices(db, rows) if save and not no_links else set()
        tally = Batch(db, rows, plan, lines).run(scheduler, workers, progress)
    _report(tally, output, save, replace, format)
    warn(*notices)
    if tally.failures:
        raise Exit(2 if all(isinstance(failure.error, InputError) for failure in tally.failures) else 1)


def _notices(db: "Database", rows: "Rows") -> set[str]:
    from mac_neo.store.results.save import link_notices

    notices: set[str] = set()
    for dataset in rows.values_of("dataset"):
        with suppress(InputError):  # its rows will say so
            notices.update(link_notices(db.connection, dataset))
    return notices


def _report(tally: "Tally", output: Path | None, saved: bool, replaced: bool, format: str) -> None:
    failures = [[failure.line, failure.name, str(failure.error)] for failure in tally.failures]
    data: dict[str, Any] = {"rows": len(tally), **vars(tally), "output": output and str(output)}
    gaps = data.pop("with_gaps")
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
