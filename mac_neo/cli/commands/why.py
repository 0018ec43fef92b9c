"""`mac-neo why` and `mac-neo results why`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from mac_neo.cli.commands.results import ResultName, exact_weights
from mac_neo.cli.flags import DatasetName, Seconds, option_flags, question_flags, taking, with_flags
from mac_neo.cli.printing.formats import Format, report_record
from mac_neo.cli.printing.terminal import say
from mac_neo.cli.session import session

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
    with session() as (db, progress):
        verdict = db.why(**asked, at=point, seconds=seconds, progress=progress)
    _report(verdict, asked["user"], format)


def why_stored(
    result: ResultName, user: User, at: At = None, seconds: Seconds = 30, format: Format = "table"
) -> None:
    """Say why somebody is in a stored result, or is not, as far as it knows."""
    from mac_neo.engine.why.verdicts import why

    point = exact_weights(at) if at else None
    with session() as (db, progress):
        verdict = why(db.result(result, check=False), user, at=point, seconds=seconds, progress=progress)
    _report(verdict, user, format)


def _report(verdict: "Verdict", called: str, format: str) -> None:
    report_record(format, dict(verdict), lambda: say(f"{called}: {verdict['message']}"))
