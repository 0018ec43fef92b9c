"""`mac-neo demo`: two questions about an invented town, answered in plain words."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from mac_neo.browser import find_browser
from mac_neo.cli.printing.groups import show_groups
from mac_neo.cli.printing.remedies import show_changed
from mac_neo.cli.printing.teams import show_teams
from mac_neo.cli.printing.terminal import command, copyable, heading, say
from mac_neo.cli.printing.wording import listed
from mac_neo.cli.session import session
from mac_neo.errors import InputError
from mac_neo.progress import Progress

if TYPE_CHECKING:
    from mac_neo.database import Database
    from mac_neo.engine.answer.answer import Answer

NAME = "demo"  # of the dataset and of the result
DOMINANCE = "demo-dominance"


def demo() -> None:
    """Load an invented town, find a group and a team in it, and explain both."""
    with session() as (db, progress):
        from mac_neo.readers.synthetic.town import DEMO_QUESTION, DEMO_SIZE, DEMO_TEAM

        _load_town(db, progress)
        population = db.datasets(NAME)[0]["users"]
        answer = _search(db, DEMO_QUESTION | {"size": DEMO_SIZE}, progress)
        team = _search(db, DEMO_TEAM, progress)
        _save(db, answer, NAME)
        _save(db, db.dominance(NAME, **DEMO_QUESTION, progress=progress), DOMINANCE)
        link = find_browser().link_to(db.connection, NAME, answer.partitions[0].communities[0])
    _tell_question(population, answer)
    say()
    show_groups(answer, limit=20, in_full=1)
    _tell_team(team)
    _tell_next_steps(answer, team, link.address)


def _load_town(db: "Database", progress: Progress) -> None:
    """A dataset of this name is never replaced: it may have been edited, or be somebody's own."""
    from mac_neo.readers.synthetic.town import town
    from mac_neo.store.datasets.dataset import find_dataset
    from mac_neo.store.writing.load import write_network

    def is_loaded() -> bool:
        return db.connection.read(lambda tx: find_dataset(tx, NAME)) is not None

    try:
        if not is_loaded():
            write_network(db.connection, NAME, town(), progress=progress)
    except InputError:
        if not is_loaded():  # or else another demo got there first
            raise InputError(
                "This database has User or Junction nodes of its own, and the demo's town would mix with "
                "them. Unset NEO4J_URI to use the embedded server, or set MAC_NEO_HOME to get a new one."
            ) from None


def _search(db: "Database", question: dict[str, Any], progress: Progress) -> "Answer":
    with suppress(InputError):
        answer = db.search(NAME, **question, progress=progress)
        if not answer.reason:
            return answer
    raise InputError(
        f"The dataset {NAME!r} was edited or is not the demo's town, so the demo's question has no answer. "
        f"If you do not need it, run `mac-neo drop {NAME}` first."
    )


def _save(db: "Database", found: Any, name: str) -> None:
    if any(result["name"] == name and result["dataset"] != NAME for result in db.results()):
        raise InputError(
            f"The demo needs the result name {name!r}. Free it with `mac-neo results delete {name}`."
        )
    db.save(found, name, replace=True)


def _tell_question(population: int, answer: "Answer") -> None:
    size = len(answer.partitions[0].communities[0])
    question = answer.question
    hosts, names = listed(question.query), question.attributes
    say("A table for dinner", style="bold")
    say(
        f"{hosts} live in an invented town of {population:,} people, and want a table for {size}. "
        f"Everybody must live within {question.t:g} m of both by road, and have at least {question.k} "
        f"friends at the table. That leaves {len(answer.graph):,} people to choose from.",
        indent=2,
    )
    say()
    ranges = [f"{name} {low:.0%} to {high:.0%}" for name, (low, high) in question.ranges.items() if high < 1]
    say(
        f"A group is as good as its weakest member, scored on {listed(names)}. How much should each count? "
        f"All we know is roughly: {', '.join(ranges)}, and {names[-1]} the rest. So mac-neo found the best "
        f"group for every such weighting at once.",
        indent=2,
    )


def _tell_team(team: "Answer") -> None:
    heading("A quiz team")
    say(
        f"{listed(team.question.query)} also wants a quiz team of {len(team.partitions[0].communities[0])} "
        f"that covers film, jazz and football. It must be reliable, and not all from one neighbourhood. Here "
        f"everybody's score counts, with rating at 30% to 70% and activity the rest.",
        indent=2,
    )
    say()
    show_teams(team, limit=20)


def _tell_next_steps(answer: "Answer", team: "Answer", link: str) -> None:
    browser, question = find_browser(), answer.question
    heading("See the dinner's group 1 in Neo4j Browser")
    password = f"password {browser.password}" if browser.password else "your password"
    say(f"Log in with username {browser.username} and {password}, then press the play button.", indent=2)
    copyable(link)
    heading("Drag the weights, and watch the group change on the town's map")
    command("serve")
    copyable("http://127.0.0.1:8000/")
    heading("Ask your own questions")
    weights = [word for name in question.attributes[:2] for word in ("-w", name)]
    command("results", "at", NAME, "-w", "rating=0.3", "-w", "activity=0.4")
    command("search", NAME, "-q", question.query[0], "-k", question.k, "-t", "1.5km", *weights, "--size", 6)
    show_changed("search", team.question, {})
    if browser.password:
        say()
        say("Neo4j keeps running in the background until you run `mac-neo db stop`.", style="dim")
