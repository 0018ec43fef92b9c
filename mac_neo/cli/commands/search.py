"""`mac-neo search` and `mac-neo core`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from mac_neo.cli.commands.results import tell_saved
from mac_neo.cli.flags import (
    DatasetName,
    Limit,
    NoLinks,
    Replace,
    Save,
    Seconds,
    Tag,
    option_flags,
    question_flags,
    taking,
    with_flags,
)
from mac_neo.cli.printing.answers import report_answer
from mac_neo.cli.printing.formats import Format, print_json, report
from mac_neo.cli.printing.remedies import note_remedies, show_remedies
from mac_neo.cli.printing.terminal import say, warn
from mac_neo.cli.printing.wording import counted, listed
from mac_neo.cli.session import asking_session, saving_session
from mac_neo.engine.question import CORE_OPTIONS, Question, ask
from mac_neo.engine.question.wording import called, within
from mac_neo.errors import InputError, MacNeoError

if TYPE_CHECKING:
    from mac_neo.database.resolving import Resolved
    from mac_neo.engine.solve import Algorithm

MOST_NAMES = 200


@with_flags(question=question_flags)
def search(
    question: dict[str, Any],
    seconds: Seconds = 30,
    memory: Annotated[
        float, Option(metavar="MB", help="Stop searching when it would take more memory.")
    ] = 1024,
    threads: Annotated[int | None, Option(metavar="N", help="Default: one for each core.")] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Spread the search over the workers of this Dask scheduler."),
    ] = None,
    limit: Limit = 20,
    save: Save = None,
    tag: Tag = None,
    replace: Replace = False,
    no_links: NoLinks = False,
    save_budget: Annotated[
        int | None, Option(min=0, metavar="N", help="Spend at most N nodes and relationships on partitions.")
    ] = None,
    stream: Annotated[
        bool, Option("--stream", help="Print each cell as a line of JSON when it is settled.")
    ] = False,
    format: Format = "table",
) -> None:
    """Find the best groups or communities for all weights in some ranges.

    \b
    Example:
      mac-neo search demo -q 'Kofi Park' -k 3 -t 900m -w rating=20%:50% -w activity --size 6
    """
    from mac_neo.engine.budget import Budget

    if stream and format == "csv":
        raise InputError("--stream prints JSON lines. Leave out --format csv.")
    asked, budget = ask(**question), Budget(seconds, memory, threads)
    algorithm = _on_cluster(scheduler, asked) if scheduler else None
    with saving_session(save, replace, tag, bar=not stream) as (db, progress):
        from mac_neo.database.resolving import search_dataset

        each_cell = (lambda cell: print_json(cell.to_dict())) if stream else None
        answer = search_dataset(db.connection, asked, budget, progress, algorithm, each_cell)
        for partition in answer.unproved if stream else ():
            print_json(partition.to_dict() | {"proved": False})
        how: dict[str, Any] = {"links": not no_links, "tag": tag} | (
            {} if save_budget is None else {"budget": save_budget}
        )
        saved: dict[str, Any] | MacNeoError | None = None
        try:
            saved = None if save is None else db.save(answer, save, replace=replace, progress=progress, **how)
        except MacNeoError as failure:  # the answer is printed all the same
            saved = failure
    if stream:
        warn(*answer.warnings, answer.reason)
        note_remedies("search", answer.question, answer.remedies)
    else:
        report_answer(answer, format, limit)
    if isinstance(saved, MacNeoError):
        raise saved
    if saved:
        tell_saved(saved)


def _on_cluster(scheduler: str, question: Question) -> "Algorithm":
    from mac_neo.service.spread import on_cluster

    return on_cluster(scheduler, question)


@taking(option_flags(*CORE_OPTIONS))
def _core_flags(dataset: DatasetName, **flags: Any) -> Question:
    return ask(dataset=dataset, **flags)


@with_flags(asked=_core_flags)
def core(asked: Question, format: Format = "table") -> None:
    """List the (k,t)-core. These are all who could be in a community with the query users."""
    with asking_session() as (db, progress):
        from mac_neo.database.resolving import advised
        from mac_neo.engine.budget import Budget

        resolved, found = advised(db.connection, asked, Budget(), progress, lambda resolved: resolved.core)
    question, _, names = resolved
    users, echoed = found.graph.ids, question.to_dict()
    data = {
        **{key: echoed[key] for key in ("dataset", *CORE_OPTIONS, "unit", "distance") if key in echoed},
        "users": users,
        "names": names,
        "friendships": len(found.graph.edges),
        "reason": found.reason,
        "remedies": found.remedies,
        **({"as_of": found.as_of} if found.as_of else {}),
        "warnings": found.warnings,
        "seconds": {"distance": 0.0, "core": 0.0} | found.seconds,
    }
    warn(*found.warnings, found.reason if format == "csv" else None)
    note_remedies("core", question, found.remedies if format == "csv" else [])
    rows = ([user] for user in users)  # with no names: scripts and `batch` take it as a list of ids
    report(format, data, show=lambda: _show_core(resolved), columns=["user"], rows=rows)


def _show_core(resolved: "Resolved") -> None:
    question, found, names = resolved
    if found.reason:
        say(f"There is no such core. {found.reason}")
        show_remedies("core", question, found.remedies)
        return
    graph = found.graph
    sizes = f"{counted(len(graph), 'user')} and {counted(len(graph.edges), 'friendship')}"
    say(sizes + within(question, names), style="bold")
    say(listed(called(graph.ids, names), MOST_NAMES), indent=2)
    if len(graph) > MOST_NAMES + 1:
        say("--format csv lists them all.", style="dim")
