"""`mac-neo why` and `mac-neo results why`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from mac_neo.cli.commands.results import ResultName, exact_weights
from mac_neo.cli.flags import DatasetName, Seconds, option_flags, question_flags, taking, with_flags
from mac_neo.cli.printing.formats import Format, report_record
from mac_neo.cli.printing.remedies import show_changed
from mac_neo.cli.printing.terminal import say
from mac_neo.cli.session import asking_session, session
from mac_neo.engine.question import Question, ask

if TYPE_CHECKING:
    from mac_neo.engine.why.verdicts import Verdict

User = Annotated[str, Argument(metavar="USER", help="Whom to explain: an id or a name.")]
At = Annotated[
    list[str] | None,
    Option(
        metavar="ATTRIBUTE=WEIGHT", help="Offer the weights nearest to these. Default: the middle of yours."
    ),
]


@taking(option_flags())
def _asking_flags(dataset: DatasetName, user: User, **flags: Any) -> dict[str, Any]:
    return question_flags(dataset, **flags) | {"user": user}


@with_flags(asked=_asking_flags)
def why(asked: dict[str, Any], at: At = None, seconds: Seconds = 30, format: Format = "table") -> None:
    """Say why somebody is in a search's answer, or is not, and what would take them in.

    \b
    Example:
      mac-neo why demo 'Ada Moreno' -q 'Kofi Park' -k 3 -t 900m -w rating=20%:50% -w activity --size 6
    """
    point = exact_weights(at) if at else None
    question = ask(**{name: value for name, value in asked.items() if name != "user"})
    with asking_session() as (db, progress):
        from mac_neo.database.resolving import in_own_terms

        verdict = db.why(**asked, at=point, seconds=seconds, progress=progress)
        if verdict["change"]:  # it has ids, and t in the dataset's unit
            question = in_own_terms(db.connection, question)
    _report(verdict, asked["user"], question, format)


def why_stored(
    result: ResultName, user: User, at: At = None, seconds: Seconds = 30, format: Format = "table"
) -> None:
    """Say why somebody is in a stored result, or is not, as far as it knows."""
    from mac_neo.engine.why.verdicts import why

    point = exact_weights(at) if at else None
    with session() as (db, progress):
        answer = db.result(result, check=False)
        verdict = why(answer, user, at=point, seconds=seconds, progress=progress)
    _report(verdict, user, answer.question, format)


def _report(verdict: "Verdict", called: str, question: Question, format: str) -> None:
    def show() -> None:
        say(f"{called}: {verdict['message']}")
        if verdict["change"]:
            show_changed("search", question, verdict["change"])

    report_record(format, dict(verdict), show)
