"""`mac-neo compare`: the older community models beside our answer."""

from collections.abc import Iterator
from typing import Annotated, Any

from typer import Option

from mac_neo.cli.commands.results import tell_saved
from mac_neo.cli.flags import NoLinks, Replace, Save, Tag, question_flags, with_flags
from mac_neo.cli.printing.formats import Format, report
from mac_neo.cli.printing.remedies import note_remedies, show_remedies
from mac_neo.cli.printing.terminal import heading, note, say, table, warn
from mac_neo.cli.printing.wording import counted, listed, percent
from mac_neo.cli.session import saving_session
from mac_neo.engine.question.wording import called, within

Report = dict[str, Any]
FIGURES = ["rank", "size", "density", "query_users", "holds_query", "overlap"]
RUN = ["found", "complete", "seconds", "index_seconds"]


@with_flags(question=question_flags)
def compare(
    question: dict[str, Any],
    model: Annotated[
        list[str] | None,
        Option("--model", metavar="MODEL", help="influ, influ+, sky, sky+ or atc. Repeat it. Default: all."),
    ] = None,
    keyword: Annotated[
        list[str] | None,
        Option(metavar="PROPERTY=WORD", help="For atc: a word in a text or list property. Repeat it."),
    ] = None,
    hops: Annotated[
        int | None,
        Option(metavar="D", help="For atc: the most hops from a query user. Default: the fewest that work."),
    ] = None,
    seconds: Annotated[float, Option(metavar="S", help="Stop each model after this long.")] = 30,
    limit: Annotated[
        int, Option(min=0, metavar="N", help="List at most N communities of each older model; 0 for all.")
    ] = 3,
    save: Save = None,
    tag: Tag = None,
    replace: Replace = False,
    no_links: NoLinks = False,
    format: Format = "table",
) -> None:
    """Run the older community models on the same core, and print them beside our answer.

    \b
    Example:
      mac-neo compare demo -q 'Ada Moreno' -k 3 -t 900 -w rating=0.2:0.5 -w activity --model sky+
    """
    from mac_neo.baselines.plan import plan

    plan(model, keyword or (), hops, limit)  # refuses bad flags before a server is started
    with saving_session(save, replace, tag) as (db, progress):
        options: dict[str, Any] = {"models": model, "keywords": keyword or (), "hops": hops, "limit": limit}
        comparison = db.compare(**question, **options, seconds=seconds, progress=progress)
        saved = (
            None
            if save is None
            else db.save(comparison, save, replace=replace, links=not no_links, tag=tag, progress=progress)
        )
    data = comparison.to_dict()
    warn(*data["warnings"], data["reason"] if format == "csv" else None)
    attributes = [f"{kind}_{name}" for kind in ("lowest", "mean") for name in data["attributes"]]
    columns = ["model", *RUN, *FIGURES, *attributes, "members"]
    report(
        format,
        data,
        show=lambda: _show(data, within(comparison.answer.question)),
        columns=columns,
        rows=_rows(data, len(columns)),
    )
    if format != "json":
        tell = show_remedies if format == "table" else note_remedies
        tell("compare", comparison.answer.question, comparison.answer.remedies)
    if saved:
        from mac_neo.browser import find_browser

        tell_saved(saved)
        if not no_links:
            note(f"The models side by side: {find_browser().link(saved['name'], 'models')}")


def _rows(data: Report, width: int) -> Iterator[list[Any]]:
    for model in data["models"]:
        run = [model["model"], *(model[key] for key in RUN)]
        if not model["communities"]:
            yield run + [None] * (width - len(run))
        for each in model["communities"]:
            attributes = [*each["lowest"].values(), *each["mean"].values()]
            yield [*run, *(each[key] for key in FIGURES), *attributes, each["members"]]


def _show(data: Report, distance: str) -> None:
    if data["reason"]:
        say(f"There is nothing to compare. {data['reason']}")
        return
    core, models = data["core"], data["models"]
    weights = ", ".join(f"{name} {weight:.3g}" for name, weight in zip(data["attributes"], data["weights"]))
    sizes = f"{counted(core['users'], 'user')} and {counted(core['friendships'], 'friendship')}"
    say(f"The core has {sizes}{distance}.")
    say(f"Ours is mac. It is shown inside its largest partition, at the weights {weights}.")
    heading("Communities")
    columns = ["model", "rank", "size", "density", "query users", "overlap"]
    rows = (_figures(model["model"], each, data) for model in models for each in model["communities"])
    table([*columns, *data["attributes"]], rows)
    say("Overlap is with mac's rank 1. Attributes are lowest / mean.", style="dim", indent=2)
    heading("Models")
    table(["model", "found", "time", "rank 1"], (_run(model, data["names"]) for model in models))


def _figures(model: str, each: Report, data: Report) -> list[Any]:
    asked = "all" if each["holds_query"] else f"{each['query_users']} of {len(data['query'])}"
    attributes = (f"{_short(each['lowest'][name])} / {_short(each['mean'][name])}" for name in each["mean"])
    density, overlap = f"{each['density']:.2f}", percent(each["overlap"])
    return [model, each["rank"], each["size"], density, asked, overlap, *attributes]


def _run(model: Report, names: dict[str, str]) -> list[str]:
    found = f"{'' if model['complete'] else '≥ '}{model['found']:,}"
    time = _duration(model["seconds"])
    if model["index_seconds"] is not None:
        time += f" + {_duration(model['index_seconds'])} to index"
    best = listed(called(model["communities"][0]["members"], names), 8) if model["communities"] else "nobody"
    return [model["model"], found, time, best]


def _short(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def _duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{_short(round(1000 * seconds, 2))} ms"
