"""`mac-neo results`: answers that are stored in Neo4j."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option, Typer

from mac_neo.browser import Link, find_browser
from mac_neo.cli.flags import Limit, WithTag
from mac_neo.cli.printing.answers import MOST_NAMES, report_answer
from mac_neo.cli.printing.formats import Format, report, report_record
from mac_neo.cli.printing.terminal import copyable, heading, note, say, table, warn
from mac_neo.cli.printing.wording import counted, listed, percent
from mac_neo.cli.session import session
from mac_neo.engine.question.units import with_unit
from mac_neo.engine.question.wording import called
from mac_neo.errors import InputError

if TYPE_CHECKING:
    from mac_neo.store.driver.connection import Connection
    from mac_neo.store.results.packing import SavedAnswer

app = Typer(help="List, read, refresh, label, export and delete stored answers.")

ResultName = Annotated[str, Argument(metavar="RESULT", help="The name that --save was given.")]
EXACT_WEIGHT = Option(
    "-w", "--weight", metavar="ATTRIBUTE=WEIGHT", help="One exact weight. One attribute may be left out."
)
CSV_COLUMNS = ["name", "dataset", "created", "query", "k", "t", "top", "attributes", "algorithm", "cohesion"]
CSV_COLUMNS += ["users", "partition_count", "stored_partitions", "coverage", "stored_share", "size", "unit"]
CSV_COLUMNS += ["tags", "lost_members", "refresh_error"]


@app.command("list")
def list_results(
    dataset: Annotated[str | None, Argument(metavar="[NAME]", help="Only this dataset's.")] = None,
    tag: WithTag = None,
    format: Format = "table",
) -> None:
    """List the stored results, newest first."""
    with session() as (db, _):
        summaries = db.results(dataset, tag=tag)

    def show() -> None:
        if summaries:
            columns = ["result", "dataset", "query", "k", "t", "size", "partitions", "settled", "saved (UTC)"]
            has_tags = any(summary["tags"] for summary in summaries)
            rows = (
                [*_summary_row(each), *([", ".join(each["tags"])] if has_tags else [])] for each in summaries
            )
            table([*columns, *(["tags"] if has_tags else [])], rows)
        else:
            of = "yet" if dataset is None else f"of the dataset {dataset}"
            of = f"with the tag {listed(tag)}" if tag else of
            say(f"There are no results {of}. Store one with `mac-neo search ... --save RESULT`.")

    rows = ([summary[column] for column in CSV_COLUMNS] for summary in summaries)
    report(format, summaries, show=show, columns=CSV_COLUMNS, rows=rows)
    if lost := [summary["name"] for summary in summaries if summary["lost_members"]]:
        warn(f"Members were deleted from {listed(lost, 3)}. `mac-neo results refresh` finds new ones.")
    if failed := [summary["name"] for summary in summaries if summary["refresh_error"]]:
        warn(f"The last refresh failed for {listed(failed, 3)}. `mac-neo results show` tells why.")


def _summary_row(summary: dict[str, Any]) -> list[object]:
    name, dataset, query = summary["name"], summary["dataset"], listed(summary["query"], 2)
    found = summary["partition_count"], percent(summary["coverage"])
    return [
        name,
        dataset,
        query,
        summary["k"],
        None if summary["t"] is None else with_unit(summary["t"], summary["unit"]),
        summary["size"] and ":".join(map(str, dict.fromkeys(summary["size"]))),
        *found,
        summary["created"][:16].replace("T", " "),
    ]


@app.command()
def show(result: ResultName, limit: Limit = 20, format: Format = "table") -> None:
    """Print a stored answer as `search` did, and warn if the graph has changed since."""
    with session() as (db, _):
        from mac_neo.store.results.reading import open_result

        answer = open_result(db.connection, result)
        links = _links(db.connection, result, answer) if format == "table" else {}
    report_answer(answer, format, limit)
    for title, link in links.items():
        _show_link(title, link)


def _links(connection: "Connection", result: str, answer: "SavedAnswer") -> dict[str, Link]:
    """By heading: to the community that is printed first, and to the pick if that is another."""
    browser, first, pick = find_browser(), answer.leading or answer.picked, answer.picked
    if not first:  # MAC_MEMBER is stored even if no partition fitted the save's budget
        is_linked = answer.partition_count and answer.summary["links"]
        return {"In Neo4j Browser": Link(browser.link(result), [])} if is_linked else {}
    shown = {"In Neo4j Browser": first}
    if pick and first.communities[0] != pick.communities[0]:
        shown = {"Group 1 in Neo4j Browser": first, f"The pick, group {answer.pick}, in Neo4j Browser": pick}
    return {title: browser.link_to(connection, result, one.communities[0]) for title, one in shown.items()}


def _show_link(title: str, link: Link) -> None:
    heading(title)
    for text in link.notes:
        say(text, indent=2)
    copyable(link.address)


@app.command()
def at(result: ResultName, weights: Annotated[list[str], EXACT_WEIGHT], format: Format = "table") -> None:
    """Print the communities at one exact set of weights."""
    from mac_neo.engine.answer.answer import report_at

    point = exact_weights(weights)
    with session() as (db, _):
        answer = db.result(result, check=False)
        data = report_at(answer, point)
        is_drawn = format == "table" and data["communities"]
        link = find_browser().link_to(db.connection, result, data["communities"][0]) if is_drawn else None

    def show() -> None:
        named = zip(answer.question.attributes, data["weights"])
        say("At " + listed([f"{name} = {weight:g}" for name, weight in named]))
        chain = [called(users, data["names"]) for users in data["communities"]]
        if answer.problem.lists_members and chain:
            doubt = "" if data["proved"] else " found, not proved best"
            heading(f"The best {answer.problem.noun}{doubt}: {len(chain[0])} users")
            say(listed(chain[0], len(chain[0])), indent=2)
            if data.get("roles"):
                table(["role", "member"], zip(answer.question.role, called(data["roles"], data["names"])))
        else:
            _show_chain(chain)
        if link:
            _show_link("Rank 1 in Neo4j Browser" if len(chain) > 1 else "In Neo4j Browser", link)

    warn(
        answer.reason, None if data.get("proved", True) else "Time ran out, so this group is not proved best."
    )
    named = bool(answer.names)
    rows = (
        [rank, user] + ([answer.names.get(user)] if named else [])
        for rank, users in enumerate(data["communities"], 1)
        for user in users
    )
    report(
        format, data, show=show, columns=["rank", "user", "name"] if named else ["rank", "user"], rows=rows
    )


def _show_chain(communities: list[list[str]]) -> None:
    before: set[str] = set()
    for rank, users in enumerate(communities, 1):
        heading(f"Rank {rank}: {counted(len(users), 'user')}")
        added = [user for user in users if user not in before]
        members = listed(added, 2 * MOST_NAMES)
        say(f"Rank {rank - 1}, with {members}" if rank > 1 else members, indent=2)
        before = set(users)


@app.command()
def label(
    result: ResultName,
    label: Annotated[str, Argument(metavar="LABEL", help="The label that the members get.")],
    weights: Annotated[list[str] | None, EXACT_WEIGHT] = None,
    partition: Annotated[
        int | None, Option(metavar="N", help="Without -w: which partition, by its number.")
    ] = None,
    rank: Annotated[int, Option(metavar="N", help="Which of the top communities.")] = 1,
    format: Format = "table",
) -> None:
    """Put a Neo4j label on one community's members; by default the largest partition's, or a team's pick."""
    point = exact_weights(weights) if weights else None
    with session() as (db, _):
        labelled = db.label(result, label, weights=point, partition=partition, rank=rank)

    def show() -> None:
        say(f"Put the label {label} on {counted(labelled['users'], 'user')}.")
        if labelled["missing"]:
            say(f"{counted(labelled['missing'], 'member')} could not be found in the dataset any more.")
        if labelled["others"]:
            say(f"It was already on {counted(labelled['others'], 'other node')}, where it stays.")

    warn(*labelled["warnings"])
    report_record(format, labelled, show)


@app.command()
def export(
    result: ResultName,
    file: Annotated[Path, Argument(metavar="FILE", help="The file to write.")],
    format: Annotated[
        Literal["json", "csv", "graphml", "geojson"] | None, Option(help="Default: what FILE's suffix says.")
    ] = None,
    weights: Annotated[list[str] | None, EXACT_WEIGHT] = None,
    limit: Limit = 0,
) -> None:
    """Write a result to a file. Ranks are those at -w, or else in the largest partition or a team's pick."""
    point = exact_weights(weights) if weights else None
    with session() as (db, _):
        db.export(result, file, format=format, weights=point, limit=limit)
    note(f"Wrote {file}.")


@app.command()
def browser(
    folder: Annotated[Path, Argument(metavar="[FOLDER]", help="Where to write them.")] = Path(),
) -> None:
    """Write favourites and a style that show results in Neo4j Browser."""
    from mac_neo.store.results.browser import write_browser_files

    paths = write_browser_files(folder)
    say("Drop these files on Neo4j Browser's window:")
    for path in paths:
        copyable(str(path))


def tell_saved(summary: dict[str, Any]) -> None:
    """On stderr, so that stdout holds the answer alone."""
    name, stored = summary["name"], summary["stored_partitions"]
    warn(*summary.get("warnings", ()))
    if stored < summary["partition_count"]:
        warn(
            f"Only the largest {stored:,} of {summary['partition_count']:,} partitions, with "
            f"{percent(summary['stored_share'])} of the weights, fit --save-budget. `results at` knows all."
        )
    note(f"Saved. To read it again, with a link to Neo4j Browser: mac-neo results show {shlex.quote(name)}")


def exact_weights(weights: list[str]) -> dict[str, float]:
    from mac_neo.engine.syntax import parse_weights

    given = parse_weights(weights)
    for name, weight in given.items():
        if isinstance(weight, tuple):
            raise InputError(f"The weight of {name!r} is a range. Give one number, as in -w {name}=0.3.")
    return {name: weight for name, weight in given.items() if isinstance(weight, float)}
