"""Flags that several commands take, each declared once."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, Literal

from typer import Argument, Option

Command = Callable[..., None]

DatasetName = Annotated[str, Argument(metavar="NAME", help="The dataset.")]
Query = Annotated[
    list[str], Option("-q", "--query", metavar="ID", help="A user who must be in. Repeat it for more.")
]
K = Annotated[int, Option("-k", metavar="K", help="Each member has at least K friends in the community.")]
T = Annotated[
    float | None,
    Option(
        "-t", metavar="T", help="Each member is within road cost T of every query user. Default: anywhere."
    ),
]
Weights = Annotated[
    list[str],
    Option(
        "-w",
        "--weight",
        metavar="ATTRIBUTE[=LOW:HIGH]",
        help="An attribute to score by, with a range of weights, one weight, or neither for any. Repeat it.",
    ),
]
Seconds = Annotated[float, Option(metavar="S", help="Stop searching after this long, with what is settled.")]
Limit = Annotated[
    int, Option(min=0, metavar="N", help="List at most N partitions, largest first; 0 for all.")
]
Save = Annotated[str | None, Option(metavar="RESULT", help="Store the answer in Neo4j under this name.")]
Replace = Annotated[bool, Option("--replace", help="Replace what has that name already.")]
Yes = Annotated[bool, Option("--yes", "-y", help="Do not ask first.")]


def with_flags(**groups: Callable[..., Any]) -> Callable[[Command], Command]:
    """Give a command the flags of each group function. Its parameter of that name gets the group's result."""

    def decorate(command: Command) -> Command:
        flags = {name: inspect.signature(group).parameters for name, group in groups.items()}

        @wraps(command)
        def expanded(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = group(**{flag: given.pop(flag) for flag in flags[name]})
            command(**given)

        parameters = [
            flag.replace(kind=flag.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for flag in flags.get(name, {name: own}).values()
        ]
        expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        expanded.__annotations__ = {flag.name: flag.annotation for flag in parameters}
        return expanded

    return decorate


def question_flags(
    dataset: DatasetName,
    query: Query,
    k: K,
    weights: Weights,
    t: T = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="CONSTRAINT", help="A linear constraint on the weights, such as 'x1 >= 2*x2'."),
    ] = None,
    top: Annotated[int, Option(metavar="J", help="Find the J best communities, not just the best.")] = 1,
    scale: Annotated[
        Literal["none", "minmax", "rank"], Option(help="Map each attribute to 0..1 before scoring.")
    ] = "none",
    invert: Annotated[
        list[str] | None, Option(metavar="ATTRIBUTE", help="An attribute for which lower is better.")
    ] = None,
    algorithm: Annotated[
        Literal["carve", "global", "local"],
        Option(help="Carving, or the paper's global or local search. All give the same answer."),
    ] = "carve",
    cohesion: Annotated[
        Literal["core", "truss", "clique"], Option(help="How tightly a community is knit.")
    ] = "core",
    priority: Annotated[
        Literal["degree", "minimum"],
        Option(help="Local search expands by degree in the community, or by the gain in minimum degree."),
    ] = "degree",
    lam: Annotated[
        float, Option("--lambda", metavar="X", help="Local search's λ: the weight of degree.")
    ] = 10,
    zeta: Annotated[float, Option(metavar="X", help="Local search's ζ: the weight of minimum degree.")] = 100,
) -> dict[str, Any]:
    """The keywords of `Database.search` and of `ask`, checked before any server is started."""
    from mac_neo.engine.question import ask
    from mac_neo.engine.syntax import parse_weights
    from mac_neo.engine.weights.region import region_of

    question: dict[str, Any] = {
        "dataset": dataset,
        "query": query,
        "k": k,
        "t": t,
        "weights": parse_weights(weights),
        "where": where or (),
        "top": top,
        "scale": scale,
        "invert": invert or (),
        "algorithm": algorithm,
        "cohesion": cohesion,
        "priority": priority,
        "lam": lam,
        "zeta": zeta,
    }
    region_of(ask(**question))
    return question
