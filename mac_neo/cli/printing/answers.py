"""Prints an answer: first who is in, then the partitions."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from mac_neo.cli.printing.formats import print_csv, print_json
from mac_neo.cli.printing.terminal import bar, heading, say, table, warn
from mac_neo.cli.printing.wording import counted, listed, percent

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer
    from mac_neo.engine.answer.partitions import Partition

MOST_NAMES = 30  # in a paragraph
MOST_USER_ROWS = 25  # more are grouped by their share
BANDS = (1.0, 0.9, 0.75, 0.5, 0.25, 0.1, 0.0)


def report_answer(answer: "Answer", format: str, limit: int) -> None:
    """`limit` caps the partitions. With 0, the table leaves out no user either."""
    warn(*answer.warnings)
    if format == "json":
        print_json(answer.to_dict(limit))
    elif format == "csv":
        warn(answer.reason)
        columns = ["partition", "share", *(f"w_{name}" for name in answer.question.attributes)]
        print_csv([*columns, "rank", "user"], _memberships(answer.partitions[: limit or None]))
    elif answer.reason:
        say(f"There is no such community. {answer.reason}")
    else:
        show_members(answer, everyone=not limit)
        _show_partitions(answer, limit)
        say()
        say(_summary(answer), style="dim")


def _memberships(partitions: Sequence["Partition"]) -> Iterator[list[Any]]:
    for number, partition in enumerate(partitions, 1):
        for rank, community in enumerate(partition.communities, 1):
            yield from ([number, partition.share, *partition.weights, rank, user] for user in community)


def show_members(answer: "Answer", *, everyone: bool = False) -> None:
    """Who is always in the best community, and who depends on the weights."""
    shares, ceiling = answer.shares, answer.coverage
    always_title, depends_title, mark = "Always in, whatever the weights", "Depends on the weights", ""
    if not answer.complete:
        say(_incompleteness(answer), style="yellow")
        say()
        always_title, mark = "In wherever the answer is settled", ">="
        if answer.estimated_shares is not None:
            shares, ceiling, mark = answer.estimated_shares, 1 - 1e-12, "~"
            always_title, depends_title = "In at every sampled weighting", f"{depends_title}, estimated"
    if not shares:
        return
    always = [user for user, share in shares.items() if share >= ceiling]
    depending = {user: share for user, share in shares.items() if share < ceiling}
    say(f"{always_title} ({len(always):,})", style="bold")
    say(listed(always, len(always) if everyone else MOST_NAMES), indent=2)
    heading(f"{depends_title} ({len(depending):,})")
    if not depending:
        say("Nobody.", indent=2)
    elif everyone or len(depending) <= MOST_USER_ROWS:
        _show_users(answer, depending, mark)
    else:
        _show_bands(depending, mark)


def _incompleteness(answer: "Answer") -> str:
    settled = f"Incomplete: {percent(answer.coverage)} of the weights are settled."
    if answer.share_error is None:
        return f"{settled} The shares below count only those, so they are lower bounds."
    error = f"{100 * answer.share_error:.2g} percentage points"
    return f"{settled} Shares marked ~ are estimates over all weights, within {error} at 95% confidence."


def _show_users(answer: "Answer", shares: dict[str, float], mark: str) -> None:
    from mac_neo.engine.graph import position_of

    names, position = answer.question.attributes, position_of(answer.graph)
    columns = [answer.graph.attributes[name] for name in names]
    rows = (
        [
            user,
            f"{mark} {percent(share)}".strip(),
            bar(share),
            *(column[position[user]] for column in columns),
        ]
        for user, share in shares.items()
    )
    table(["user", "in for", "of the weights", *names], rows)


def _show_bands(shares: dict[str, float], mark: str) -> None:
    rows = []
    for high, low in pairwise(BANDS):
        if users := [user for user, share in shares.items() if low < share <= high]:
            rows.append([f"{mark} {low:.0%} to {high:.0%}".strip(), len(users), listed(users, 5)])
    table(["in for", "users", "who"], rows)


def _show_partitions(answer: "Answer", limit: int) -> None:
    shown = answer.partitions[: limit or None]
    if not shown:
        return
    always = {user for user, share in answer.shares.items() if share == 1}
    first, most = set(shown[0].communities[0]), 3 if limit else len(answer.graph)
    members = [_difference("always in", always, first, most) if always else listed(sorted(first), most)]
    members += [_difference("#1", first, set(partition.communities[0]), most) for partition in shown[1:]]
    heading(f"Partitions: the weights that give one answer ({answer.partition_count:,})")
    rows = (
        [number, percent(each.share), *(f"{weight:.3f}" for weight in each.weights), _sizes(each), who]
        for number, (each, who) in enumerate(zip(shown, members), 1)
    )
    sizes = "sizes by rank" if answer.question.top > 1 else "size"
    table(["#", "share", *answer.question.attributes, sizes, "best community"], rows)
    if len(shown) < answer.partition_count:
        rest = percent(max(answer.coverage - sum(partition.share for partition in shown), 0))
        more = counted(answer.partition_count - len(shown), "more partition")
        how = "--limit lists more" if len(shown) < len(answer.partitions) else "They were not stored"
        say(f"and {more}, with {rest} of the weights. {how}.", indent=2)


def _difference(name: str, base: set[str], members: set[str], most: int) -> str:
    """Such as "#1 + a, b - c". Past `most` names it counts."""
    words = [name]
    for sign, users in (("+", members - base), ("-", base - members)):
        if users:
            words += [sign, ", ".join(sorted(users)) if len(users) <= most else counted(len(users), "user")]
    return " ".join(words) if len(words) > 1 else f"same as {name}"


def _sizes(partition: "Partition") -> str:
    sizes = [f"{len(community):,}" for community in partition.communities]
    return " / ".join(sizes if len(sizes) <= 4 else [*sizes[:2], "...", sizes[-1]])


def _summary(answer: "Answer") -> str:
    users, friendships = counted(len(answer.graph), "user"), counted(len(answer.graph.edges), "friendship")
    took = f" in {sum(answer.seconds.values()):.2f} s" if answer.seconds else ""
    return f"Chosen from a core of {users} and {friendships}{took}."
