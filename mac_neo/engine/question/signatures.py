"""Shows `help()` and `inspect` the keywords behind `**options: Unpack[Options]`."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from mac_neo.engine.question.question import OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])


def lists_options(function: Function) -> Function:
    """Put each option in the function's signature, and its help at the end of the docstring."""
    signature = inspect.signature(function)
    *parameters, rest = signature.parameters.values()
    types = get_args(rest.annotation)[0].__annotations__
    lines = [inspect.getdoc(function) or "", "", "Options of the question:"]
    for name, option in OPTIONS.items():
        if name in types:
            keyword = inspect.Parameter(
                name, rest.KEYWORD_ONLY, default=option.default, annotation=types[name]
            )
            parameters.append(keyword)
            words = [repr(word) for word in get_args(option.takes) if isinstance(word, str)]
            choices = f" One of {', '.join(words)}." if words else ""
            lines.append(f"    {name}: {option.help}{choices}")
    function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    function.__doc__ = "\n".join(lines)
    return function
