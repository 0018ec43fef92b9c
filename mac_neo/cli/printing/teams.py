"""Prints teams: the pick member by member, with its totals and reserves, and the others as changes to it."""

from typing import TYPE_CHECKING, Any

from mac_neo.cli.printing.groups import NOT_PROVED, show_others, show_unsettled
from mac_neo.cli.printing.terminal import say, table
from mac_neo.cli.printing.wording import counted, listed, percent
from mac_neo.engine.language.rules import Limit, parse_rule
from mac_neo.engine.question.wording import called

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer
    from mac_neo.engine.answer.partitions import Partition

LIMITS = {"<": "under", "<=": "at most", "=": "exactly", "!=": "not", ">=": "at least", ">": "over"}


def show_teams(answer: "Answer", limit: int) -> None:
    from mac_neo.engine.answer.risk import risk_of

    pick, count = answer.picked, answer.partition_count + len(answer.unproved)
    if not answer.complete:
        show_unsettled(answer)
    if not (pick and answer.pick):
        return
    of = f", group {answer.pick} of {count:,}" if count > 1 else ""
    say(f"The pick{of}" + ("" if pick.proved else f", {NOT_PROVED}"), style="bold")
    _show_members(answer, pick)
    if answer.question.rule:
        say()
        table(["measure", "this group", "limit"], _totals(answer, pick))
    say()
    say(risk_of(answer), style=None if answer.complete else "yellow")
    if any(answer.reserves.values()) and len(answer.question.attributes) > 1:
        weights = zip(answer.question.attributes, pick.weights)
        at = listed([f"{name} {percent(weight)}" for name, weight in weights])
        say(f"A reserve is the best one person who can take that place, at {at}.", style="dim")
    others = [each for each in answer.numbered(limit) if each[0] != answer.pick]
    if others:
        show_others(answer, ("the pick", pick), others, with_regret=True)
    if hidden := count - len(others) - 1:
        how = "They were not stored" if hidden <= answer.unstored_partitions else "--limit lists more"
        say(f"and {counted(hidden, 'more group')}. {how}.", indent=2)


def _show_members(answer: "Answer", pick: "Partition") -> None:
    graph, question = answer.graph, answer.question
    roles, notes = dict(zip(pick.roles, question.role)), answer.problem.line_up(pick)
    columns: dict[str, list[Any]] = {"member": called((graph.ids[member] for member in notes), answer.names)}
    if roles:
        columns["role"] = [roles.get(graph.ids[member], "") for member in notes]
    # What the rules add up or share out is shown too, so that the totals can be checked.
    measures = [parse_rule(text).measure for text in question.rule]
    ruled = [
        name for measure in measures for name in (measure.argument, measure.per) if name in graph.properties
    ]
    values = {name: graph.properties[name] for name in ruled} | {
        name: graph.attributes[name] for name in question.attributes
    }
    moves = _moves(answer, pick)
    reserves = {
        member: called([user], answer.names)[0] + ("*" if member in moves else "")
        for member, user in answer.reserves.items()
        if user
    }
    last = {
        "reserve": [reserves.get(graph.ids[member]) for member in notes],
        "": list(notes.values()),
    }
    cells = [*columns.values(), *(column[list(notes)].tolist() for column in values.values()), *last.values()]
    table([*columns, *values, *last], zip(*cells))
    for line in moves.values():
        say(line, indent=2)


def _moves(answer: "Answer", pick: "Partition") -> dict[str, str]:
    """A footnote for each member whose reserve cannot fill their role."""
    lines = {}
    for member, reserve in answer.reserves.items():
        if reserve and (moves := answer.problem.moves(pick, member, reserve)):
            users, (seat, *roles) = zip(*moves)
            leaver, newcomer, *movers = called([member, *users], answer.names)
            steps = [f"{newcomer} takes {seat or 'no role'}", *map("{} moves to {}".format, movers, roles)]
            lines[member] = f"* Without {leaver}: {'; '.join(steps)}."
    return lines


def _totals(answer: "Answer", pick: "Partition") -> list[list[str]]:
    rows = []
    for rule in map(parse_rule, answer.question.rule):
        value = pick.measures[rule.measure.text]
        shown = (
            ", ".join(f"{key} {_number(each)}" for key, each in value.items())
            if isinstance(value, dict)
            else _number(value)
        )
        rows.append([rule.measure.text, shown, " and ".join(map(_limit, rule.limits))])
    return rows


def _limit(limit: Limit) -> str:
    return f"{LIMITS[limit.operator]} {limit.number:,.15g}"


def _number(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.{max(6, len(str(int(number))) + 2)}g}"
