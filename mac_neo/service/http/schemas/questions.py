"""A question as a reply echoes it, and a change to one. Both follow from the options' declarations."""

from functools import reduce
from operator import or_
from types import GenericAlias, UnionType
from typing import TYPE_CHECKING, Any, get_args, get_origin, get_type_hints

from pydantic import BaseModel, create_model

from mac_neo.engine.question import OPTIONS, Option, Question
from mac_neo.service.http.schemas.fields import ParamValues, always, at_times

_HELD = get_type_hints(Question) | {"param": ParamValues}


def _in_json(held: Any) -> Any:
    """The same type with lists for tuples, which generators of clients understand better."""
    origin, parts = get_origin(held), tuple(map(_in_json, get_args(held)))
    if origin is tuple:
        return GenericAlias(list, parts[0])
    if origin is UnionType:
        return reduce(or_, parts)
    return GenericAlias(origin, parts) if origin else held


def _echoed(option: Option) -> tuple[Any, Any]:
    presence = always if option.always_echoed else at_times
    return _in_json(_HELD[option.attribute]), presence(option.help)


def _changed(option: Option) -> tuple[Any, Any]:
    """A change gives a size as it would be asked for, and not always as a pair."""
    kind = option.takes if option.name == "size" else _in_json(_HELD[option.attribute])
    return kind | None, at_times(option.help)


if TYPE_CHECKING:

    class Echo(BaseModel): ...

    class Change(BaseModel): ...

else:
    _RECORDED = [option for option in OPTIONS.values() if option.recorded]
    Echo = create_model("Echo", **{option.attribute: _echoed(option) for option in _RECORDED})
    Change = create_model(
        "Change",
        __doc__="The options of the question that change. Null takes one away.",
        **{option.name: _changed(option) for option in _RECORDED},
    )
