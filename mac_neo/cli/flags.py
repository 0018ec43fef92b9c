"""Flags that several commands take, each declared once."""

import inspect
from collections.abc import Callable
from functools import wraps
from types import UnionType
from typing import Annotated, Any, Union, get_origin

from typer import Argument, Option

from mac_neo.engine.question import OPTIONS, ask
from mac_neo.engine.question import Option as QuestionOption
from mac_neo.engine.syntax import parse_weights

Command = Callable[..., None]
Group = Callable[..., Any]  # turns some flags into one argument of a command

DatasetName = Annotated[str, Argument(metavar="NAME", help="The dataset.")]
Seconds = Annotated[float, Option(metavar="S", help="Stop searching after this long, with what is settled.")]
Limit = Annotated[
    int, Option(min=0, metavar="N", help="List at most N partitions, largest first; 0 for all.")
]
Save = Annotated[str | None, Option(metavar="RESULT", help="Store the answer in Neo4j under this name.")]
Replace = Annotated[bool, Option("--replace", help="Replace what has that name already.")]
NoLinks = Annotated[
    bool, Option("--no-links", help="Save the members' ids, and no relationship that ends at a user.")
]
Tag = Annotated[
    list[str] | None,
    Option(metavar="TEXT", help="Tag what is saved, to list, refresh or delete it by. Repeat it."),
]
WithTag = Annotated[
    list[str] | None,
    Option("--tag", metavar="TEXT", help="Only those with this tag. Repeat it to need several."),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
Processes = Annotated[
    int | None, Option(min=1, max=256, metavar="N", help="Local processes. Default: one for each core.")
]
FixedRoads = Annotated[
    bool, Option("--fixed-roads", help="The roads change only when `index` is run. Searches are then faster.")
]
Yes = Annotated[bool, Option("--yes", "-y", help="Do not ask first.")]


def with_flags(**groups: Group) -> Callable[[Command], Command]:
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


def option_flags(*names: str, optional: bool = False) -> list[inspect.Parameter]:
    """The flags of these options of a question, or of all. An `optional` one that is left out gives None."""
    return [_flag(OPTIONS[name], optional) for name in names or OPTIONS]


def _flag(option: QuestionOption, optional: bool) -> inspect.Parameter:
    takes = str if get_origin(option.takes) in (Union, UnionType, list) else option.takes
    takes, help = (list[takes], f"{option.help} Repeat it.") if option.many else (takes, option.help)  # type: ignore[valid-type]
    default = inspect.Parameter.empty if option.required else None if option.many else option.default
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if optional else default,
        annotation=Annotated[takes, Option(*option.flags, metavar=option.metavar, help=help)],
    )


def taking(flags: list[inspect.Parameter]) -> Callable[[Group], Group]:
    """Put these flags in the place of a group function's `**keywords`."""

    def decorate(group: Group) -> Group:
        *own, _ = inspect.signature(group).parameters.values()
        group.__signature__ = inspect.Signature(own + flags)  # type: ignore[attr-defined]
        return group

    return decorate


@taking(option_flags())
def question_flags(dataset: DatasetName, **flags: Any) -> dict[str, Any]:
    """The keywords of `Database.search` and of `ask`, checked before any server is started."""
    from mac_neo.engine.weights.region import region_of

    question = {name: value for name, value in flags.items() if value is not None}
    question |= {"dataset": dataset, "weights": parse_weights(flags["weights"])}
    region_of(ask(**question))
    return question
