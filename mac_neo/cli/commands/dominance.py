"""`mac-neo dominance`."""

import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from mac_neo.cli.flags import NoLinks, Replace, Save, Seconds, Tag, question_flags, with_flags
from mac_neo.cli.printing.formats import Format, print_csv, print_json
from mac_neo.cli.printing.remedies import note_remedies, show_remedies
from mac_neo.cli.printing.terminal import note, say, table, warn
from mac_neo.cli.printing.wording import counted
from mac_neo.cli.session import saving_session
from mac_neo.engine.question.wording import called, within

if TYPE_CHECKING:
    from mac_neo.engine.dominance import DominanceGraph

TABLE_LAYERS = 20
MOST_NAMES = 8  # in a row


@with_flags(question=question_flags)
def dominance(
    question: dict[str, Any],
    seconds: Seconds = 30,
    memory: Annotated[float, Option(metavar="MB", help="Give up when it would take more memory.")] = 1024,
    limit: Annotated[
        int | None,
        Option(
            min=0, metavar="N", help="List the first N layers; 0 for all. Default: 20 in a table, else all."
        ),
    ] = None,
    save: Save = None,
    tag: Tag = None,
    replace: Replace = False,
    no_links: NoLinks = False,
    format: Format = "table",
) -> None:
    """Show who beats whom in the core, whatever the weights in some ranges.

    --save stores the graph together with the answer that `search` gives for the same flags. --size changes
    only that answer.

    \b
    Example:
      mac-neo dominance demo -q 'Kofi Park' -k 3 -t 900 -w rating=0.2:0.5 -w activity
    """
    with saving_session(save, replace, tag) as (db, progress):
        found = db.dominance(**question, seconds=seconds, memory=memory, progress=progress)
        if save is not None:
            saved = db.save(found, save, replace=replace, links=not no_links, tag=tag, progress=progress)
    warn(*found.warnings, found.reason if format == "csv" else None)
    if format == "json":
        print_json(found.to_dict(limit or 0))
    elif format == "csv":
        note_remedies("dominance", found.question, found.remedies)
        print_csv(["layer", "node", "score", "user", "beats"], _rows(found.to_dict(limit or 0)))
    else:
        _show(found, TABLE_LAYERS if limit is None else limit)
    if save is not None:
        warn(*saved.get("warnings", ()))
        _tell_saved(save)


def _rows(data: dict[str, Any]) -> Iterator[list[Any]]:
    """One for each user. `beats` lists the nodes that an arc leads to."""
    losers: dict[int, list[int]] = {node["node"]: [] for node in data["nodes"]}
    for winner, loser in data["arcs"]:
        losers[winner].append(loser)
    for node in sorted(data["nodes"], key=lambda node: node["layer"]):
        for user in node["users"]:
            yield [node["layer"], node["node"], node["score"], user, losers[node["node"]]]


def _show(found: "DominanceGraph", limit: int) -> None:
    if found.reason:
        say(f"There is no such core. {found.reason}")
        show_remedies("dominance", found.question, found.remedies)
        return
    layers: list[list[list[str]]] = [[] for _ in range(found.layers.max())]
    for layer, group in zip(found.layers.tolist(), found.groups):
        layers[layer - 1].append(called(group, getattr(found, "names", {})))
    say("Who beats whom, whatever the weights", style="bold")
    say("Nobody beats layer 1. Everybody else is beaten by somebody in the layer above.", indent=2)
    say()
    rows = (
        [number, sum(map(len, groups)), _names(groups, MOST_NAMES if limit else len(found.graph))]
        for number, groups in enumerate(layers[: limit or None], 1)
    )
    table(["layer", "users", "who"], rows)
    if 0 < limit < len(layers):
        say(f"and {counted(len(layers) - limit, 'more layer')}. --limit lists more.", indent=2)
    say()
    size = f"{counted(len(found.graph), 'user')} in {counted(len(layers), 'layer')}"
    size += within(found.question) if found.question.unit else ""
    ties = " Users joined by = always tie." if len(found.layers) < len(found.graph) else ""
    say(f"{size}, with {counted(len(found.arcs), 'arc')}; --format json lists those.{ties}", style="dim")


def _names(groups: list[list[str]], most: int) -> str:
    shown, left = [], most
    for group in groups:
        if left > 0:
            shown.append(" = ".join(group[:left]))
        left -= len(group)
    return ", ".join(shown) + (f" and {-left:,} more" if left < 0 else "")


def _tell_saved(name: str) -> None:
    from mac_neo.browser import find_browser

    note(
        f"Saved as {shlex.quote(name)}. To draw it in Neo4j Browser: {find_browser().link(name, 'dominance')}"
    )
