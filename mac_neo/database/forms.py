"""A search as it arrives from outside: in a JSON body, on a request node, or in a row of a batch."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    create_model,
    model_validator,
)

from mac_neo.engine.question import OPTIONS, Option, Question, ask
from mac_neo.engine.question.option import as_json
from mac_neo.errors import InputError


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


Ranges = Annotated[dict[str, float | str | list[float | None] | None] | list[str], BeforeValidator(_as_list)]
TagList = Annotated[list[str], BeforeValidator(_as_list)]
Values = Annotated[dict[str, Any] | list[str], BeforeValidator(_as_list)]


class Form(BaseModel):
    """Refuses unknown names, since a misspelt one would silently change the answer."""

    model_config = ConfigDict(strict=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        cls.check_names(list(given))
        return {name: value for name, value in given.items() if value is not None}

    @classmethod
    def check_names(cls, names: Sequence[str]) -> None:
        known = list(cls.model_fields)
        for name in names:
            if name not in known:
                near = get_close_matches(name[:60].lower(), known, n=1)
                advice = f"Did you mean {near[0]!r}?" if near else f"Choose from {', '.join(known)}."
                raise InputError(f"Unknown name {name[:60]!r}. {advice}")

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(dict(given))
        except ValidationError as error:
            raise InputError(first_fault(error.errors())) from None


def _field(option: Option) -> tuple[Any, Any]:
    takes, default = option.takes, ... if option.required else as_json(option.default)
    if option.name == "weights":
        forms = 'Give [low, high], one weight or null by attribute, or texts such as "rating=0.2:0.5".'
        return Ranges, Field(description=f"{option.help} {forms}")
    if option.name == "param":
        forms = 'Give the values by name, or texts such as "days=14".'
        return Values, Field(default, description=f"{option.help} {forms}")
    if option.pairs:  # a request node cannot nest lists, and may hold Neo4j's points
        plain = BeforeValidator(lambda given: as_json(option.check(given)))
        takes = Annotated[list[takes], plain]  # type: ignore[valid-type]
    elif option.many:
        takes = Annotated[list[takes], BeforeValidator(_as_list)]  # type: ignore[valid-type]
    return takes | None if default is None else takes, Field(default, description=option.help)


if TYPE_CHECKING:

    class QuestionForm(Form):
        dataset: str

else:
    QuestionForm = create_model(
        "QuestionForm",
        __base__=Form,
        dataset=(str, ...),
        **{name: _field(each) for name, each in OPTIONS.items()},
    )


class SearchForm(QuestionForm):
    """A question and its budget. The names are those of `mac-neo search`."""

    seconds: float | None = Field(None, description="The time budget.")
    memory: float | None = Field(None, description="The memory budget, in MB.")

    def keywords(self) -> dict[str, Any]:
        """The question as `Database.search` takes it."""
        return self.model_dump(include={"dataset", *OPTIONS}, exclude_unset=True)

    def question(self) -> Question:
        return ask(**self.keywords())


class RowForm(SearchForm):
    """A row of a batch."""

    name: str | None = None
    tag: TagList = Field([])
    note: str | None = None  # for the team's own use


def first_fault(errors: Sequence[Mapping[str, Any]]) -> str:
    """One line for pydantic's list of faults."""
    error = errors[0]
    name = next(iter(error["loc"]), None)
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        return str(cause)
    if not isinstance(name, str):
        return "The body is not a JSON object. Send one, with Content-Type: application/json."
    if error["type"] == "missing":
        return f"There is no {name}. Add it."
    if name == "weights":
        return "Cannot read the weights. Give texts such as ['x1=0.1:0.5', 'x2'], or numbers by attribute."
    return f"Cannot use {error['input']!r:.60} for {name}: {error['msg'].replace('Input', 'it', 1)}."
