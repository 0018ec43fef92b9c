"""Whether a reply has a key always, or only at times. Its type says whether it may be null."""

from typing import Any

from pydantic import Field

Plain = bool | int | float | str
ParamValues = dict[str, Plain | list[Plain]]


def always(description: str) -> Any:
    return Field(description=description)


def at_times(description: str) -> Any:
    return Field(None, description=description)
