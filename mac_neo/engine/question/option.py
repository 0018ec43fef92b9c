"""What the ways of asking need to know about one option of a question."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from datetime import date
from functools import partial
from typing import Any, Literal

from mac_neo.engine.question.checks import check_choice
from mac_neo.spelling import Spelling


@dataclass(frozen=True, kw_only=True)
class Option:
    help: str  # for `--help`, `help()` and the OpenAPI page
    takes: Any  # its type in JSON, or that of one item if `many`. A flag gives text, unless it is one type
    check: Callable[[Any], Any]  # from whatever is given to what the question holds, or an InputError
    many: bool = False  # a list: its flag is repeated, and one item may stand for the list
    flags: tuple[str, ...] = ()  # by default `--name`
    metavar: str | None = None
    field: str = ""  # what a message on the page calls it
    needs_dataset: bool = False  # a Graph in memory refuses it
    format: int = 2  # the first stored format that has it. A result holds a later one's only if it is used
    pairs: bool = False  # it holds pairs, which are stored end to end: a property cannot nest lists
    always_echoed: bool = True  # or else the JSON has it only if it is used
    recorded: bool = True  # or else it is not echoed or stored, and does not tell a batch's rows apart
    name: str = ""  # as a keyword, in JSON and as a column; by default that of its attribute
    # These two are taken from the field that it annotates. With no default, it is required.
    attribute: str = ""
    default: Any = None

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def spelling(self) -> Spelling:
        return Spelling(self.name, self.flags[0] if self.flags else "", field=self.field)

    def value_in(self, question: object) -> Any:
        return getattr(question, self.attribute)

    def used_in(self, question: object) -> bool:
        return self.value_in(question) != self.default


def choice(name: str, choices: tuple[str, ...], **rest: Any) -> Option:
    """An option that is one of a few words."""
    return Option(takes=Literal[choices], check=partial(check_choice, name, choices=choices), **rest)


def options_of(holder: type) -> dict[str, Option]:
    """Those that annotate the fields of a dataclass, by name."""
    options = {}
    for field in fields(holder):
        for option in getattr(field.type, "__metadata__", ()):
            name = option.name or field.name
            default = field.default if field.default_factory is MISSING else field.default_factory()
            options[name] = replace(option, name=name, attribute=field.name, default=default)
    return options


def as_json(value: Any) -> Any:
    """With lists for tuples, and texts for dates."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    return list(map(as_json, value)) if isinstance(value, tuple | list) else value
