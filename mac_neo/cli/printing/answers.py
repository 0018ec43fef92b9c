"""Prints an answer: first who is in, then the partitions."""

from itertools import pairwise
from typing import TYPE_CHECKING

from mac_neo.cli.printing.formats import print_csv, print_json
from mac_neo.cli.printing.groups import show_groups
from mac_neo.cli.printing.remedies import note_remedies, show_remedies
from mac_neo.cli.printing.teams import show_teams
from mac_neo.cli.printing.terminal import bar, heading, say, table, warn
from mac_neo.cli.printing.wording import counted, difference, listed, percent
from mac_neo.engine.question import LARGEST_GROUP
from mac_neo.engine.question.wording import called, role_of, within

if TYPE_CHECKING:
    from mac_neo.engine.answer.answer import Answer
    from mac_neo.engine.answer.partitions import Partition

MOST_NAMES = 30  # in a paragraph
MOST_USER_ROWS = 25  # more are grouped by their share
LARGE = 50  # members, past which a community is hard to use
BANDS = (1.0, 0.9, 0.75, 0.5, 0.25, 0.1, 0.0)


def report_answer(answer: "Answer", format: str, limit: int) -> None:
    """`limit` caps the partitions. With 0, the table leaves out no user either."""
    warn(*answer.warnings)
    if format == "json":
        print_json(answer.to_dict(limit))
    elif format == "csv":
        warn(answer.reason)
        note_remedies("search", answer.question, answer.remedies)
        _print_memberships(answer, limit)
    elif answer.reason:
        say(f"There is no such {answer.problem.noun}. {answer.reason}" if answer.complete else answer.reason)
        show_remedies("search", answer.question, answer.remedies)
    else:
        if answer.problem.leads_with_pick:
            show_teams(answer, limit)
        elif answer.problem.lists_members:
            show_groups(answer, limit)
        else:
            show_members(answer, everyone=not limit)
            _show_partitions(answer, limit)
        say()
        say(_summary(answer), style="dim")
        if not answer.problem.lists_members:
            _suggest_size(answer)


def _print_memberships(answer: "Answer", limit: int) -> None:
    """The columns that only some answers have come last."""
    columns = ["partition", "share", *(f"w_{name}" for name in answer.question.attributes), "rank", "user"]
    problem = answer.problem
    columns += [*problem.detail_names, *(["pick", "role"] if problem.leads_with_pick else [])]
    columns += ["name"] if answer.names else []
    rows = (
        [number, each.share, *each.weights, rank, user, *problem.details(each).values()]
        + ([number == answer.pick, role_of(answer.question, each, user)] if problem.leads_with_pick else [])
        + ([answer.names.get(user)] if answer.names else [])
        for number, each in answer.numbered(limit)
        for rank, community in enumerate(each.communities, 1)
        for user in community
    )
    print_csv(columns, rows)


def _suggest_size(answer: "Answer") -> None:
    question, largest = answer.question, answer.foremost
    size = max(10, 2 * (question.k + 1), len(question.query) + question.k)
    if largest and size <= LARGEST_GROUP and len(largest.communities[0]) > LARGE:
        plain = (
            ""
            if (question.top, question.algorithm, question.cohesion) == (1, "carve", "core")
            else (", with no --top, --algorithm or --cohesion")
        )
        say(f"For a group small enough to invite, add --size {size}{plain}.")


def show_members(answer: "Answer", *, everyone: bool = False) -> None:
    """Who is always in the best community, and who depends on the weights."""
    shares, ceiling = answer.shares, answer.coverage
    always_title, depends_title, mark = "Always in, whatever the weights", "Depends on the weights", ""
    if not answer.complete:
        say(_incompleteness(answer), style="yellow")
        always_title, mark = "In wherever the answer is settled", ">="
        if answer.estimated_shares is not None:
            shares, ceiling, mark = answer.estimated_shares, 1 - 1e-12, "~"
            always_title, depends_title = "In at every sampled weighting", f"{depends_title}, estimated"
    if not shares:
        return
    if not answer.complete:
        say()
    always = [user for user, share in shares.items() if share >= ceiling]
    depending = {user: share for user, share in shares.items() if share < ceiling}
    say(f"{always_title} ({len(always):,})", style="bold")
    say(listed(called(always, answer.names), len(always) if everyone else MOST_NAMES), indent=2)
    heading(f"{depends_title} ({len(depending):,})")
    if not depending:
        say("Nobody.", indent=2)
    elif everyone or len(depending) <= MOST_USER_ROWS:
        _show_users(answer, depending, mark)
    else:
        _show_bands(dict(zip(called(depending, answer.names), depending.values())), mark)


def _incompleteness(answer: "Answer") -> str:
    settled = f"Incomplete: {percent(answer.coverage)} of the weights are settled."
    if not (answer.shares or answer.estimated_shares):
        return settled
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
            *called([user], answer.names),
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
    always = set(called((user for user, share in answer.shares.items() if share == 1), answer.names))
    best = (set(called(partition.communities[0], answer.names)) for partition in shown)
    first, most = next(best), 3 if limit else len(answer.graph)
    members = [difference("always in", always, first, most) if always else listed(sorted(first), most)]
    members += [difference("#1", first, other, most) for other in best]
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


def _sizes(partition: "Partition") -> str:
    sizes = [f"{len(community):,}" for community in partition.communities]
    return " / ".join(sizes if len(sizes) <= 4 else [*sizes[:2], "...", sizes[-1]])


def _summary(answer: "Answer") -> str:
    users, friendships = counted(len(answer.graph), "user"), counted(len(answer.graph.edges), "friendship")
    took = f", in {sum(answer.seconds.values()):.2f} s" if answer.seconds else ""
    return f"Chosen from a core of {users} and {friendships}{within(answer.question, answer.names)}{took}."
