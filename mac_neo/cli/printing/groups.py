"""Prints groups: the likeliest member by member, and the others as changes to the first."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mac_neo.cli.printing.terminal import heading, say, table
from mac_neo.cli.printing.wording import counted, difference, listed, percent
from mac_neo.engine.question.wording import called

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer
    from mac_neo.engine.answer.partitions import Partition

IN_FULL = 3  # groups
NOT_PROVED = "not proved best"


def show_groups(answer: "Answer", limit: int, *, in_full: int = IN_FULL) -> None:
    """`limit` caps the proved groups, and the others too. With 0, each is shown in full."""
    numbered = answer.numbered(limit)
    if not answer.complete:
        show_unsettled(answer)
    elif answer.partition_count == 1:
        say("One group is the best, whatever the weights.")
    else:
        always = called((user for user, share in answer.shares.items() if share == 1), answer.names)
        count = f"{answer.partition_count:,} groups are each the best for some of the weights."
        say(f"{count} In all of them: {listed(always)}.")
    if answer.partition_count > 1:
        _name_the_pick(answer, limit)
    in_full = in_full if limit else len(numbered)
    for number, partition in numbered[:in_full]:
        _show_group(answer, number, partition)
    if numbered[in_full:]:
        show_others(answer, (f"#{numbered[0][0]}", numbered[0][1]), numbered[in_full:])
    if hidden := answer.partition_count + len(answer.unproved) - len(numbered):
        how = "They were not stored" if hidden == answer.unstored_partitions else "--limit lists more"
        say(f"and {counted(hidden, 'more group')}. {how}.", indent=2)


def show_unsettled(answer: "Answer") -> None:
    rest = f" For the rest, these are the best groups found, marked {NOT_PROVED}." if answer.unproved else ""
    say(f"Incomplete: {percent(answer.coverage)} of the weights are settled.{rest}", style="yellow")


def _name_the_pick(answer: "Answer", limit: int) -> None:
    from mac_neo.engine.answer.risk import caution_of

    pick = answer.picked
    assert pick and answer.pick
    is_listed = answer.pick <= min(limit or answer.pick, len(answer.partitions))
    who = "" if is_listed else f" ({listed(called(pick.communities[0], answer.names), 64)})"
    where = "" if answer.complete else " at the settled weights"
    loss = f"its weakest member is at most {pick.regret:,.3g} below the best group's{where}"
    say(f"The pick is group {answer.pick}{who}: {loss}.")
    if not answer.complete:
        say(caution_of(answer), style="yellow")


def _show_group(answer: "Answer", number: int, partition: "Partition") -> None:
    from mac_neo.engine.graph import adjacency

    graph, question, (group,) = answer.graph, answer.question, partition.communities
    verdict = "best for" if partition.proved else f"{NOT_PROVED}, found for"
    heading(f"Group {number}: {verdict} {percent(partition.share)} of the weights")
    if len(question.attributes) > 1:
        say(_where(answer, partition), style="dim", indent=2)
    (offsets, friends), inside = adjacency(graph), set(group.positions.tolist())
    rows = []
    for member, note in answer.problem.line_up(partition).items():
        user = graph.ids[member]
        count = len(inside.intersection(friends[offsets[member] : offsets[member + 1]].tolist()))
        values = (graph.attributes[name][member] for name in question.attributes)
        rows.append([*called([user], answer.names), *values, count, note])
    table(["member", *question.attributes, "friends inside", ""], rows)
    if losers := answer.problem.lost_on_ids(partition):
        tied = listed(called(losers, answer.names))
        say(f"Ids decided who is in: of equal scores, the first id wins. Left out by that: {tied}.", indent=2)


def _where(answer: "Answer", partition: "Partition") -> str:
    names = answer.question.attributes
    point = listed([f"{name} {percent(weight)}" for name, weight in zip(names, partition.weights)])
    if len(names) == 2:
        return f"With {names[0]} at {_spans(partition)}. Ranked here at {point}."
    return f"Such as {point}, at which they are ranked here."


def _spans(partition: "Partition") -> str:
    """The ranges of the first weight that the partition's cells cover, joined where they touch."""
    spans: list[list[float]] = []
    for low, high in sorted((cell.corners[:, 0].min(), cell.corners[:, 0].max()) for cell in partition.cells):
        if spans and low <= spans[-1][1] + 1e-9:
            spans[-1][1] = max(high, spans[-1][1])
        else:
            spans.append([low, high])
    return ", ".join(" to ".join(dict.fromkeys(percent(round(end, 12)) for end in span)) for span in spans)


def show_others(
    answer: "Answer",
    first: tuple[str, "Partition"],
    others: Sequence[tuple[int, "Partition"]],
    *,
    with_regret: bool = False,
) -> None:
    names = answer.names
    attributes, base = answer.question.attributes, set(called(first[1].communities[0], names))

    def row(number: int, each: "Partition") -> list[object]:
        weights = [_spans(each)] if len(attributes) == 2 else list(map(percent, each.weights))
        members = difference(first[0], base, set(called(each.communities[0], names)), most=8)
        note = NOT_PROVED if not each.proved else "ids decided" if answer.problem.lost_on_ids(each) else None
        if each.gap:
            note = f"{note}: another may be {each.gap:.3g} better"
        regret = [each.regret] if with_regret else []
        return [number, percent(each.share), *regret, *weights, f"{members} ({note})" if note else members]

    heading("The other groups")
    columns = attributes[:1] if len(attributes) == 2 else attributes
    table(
        ["#", "share", *(["can lose"] if with_regret else []), *columns, "members"],
        (row(*each) for each in others),
    )
