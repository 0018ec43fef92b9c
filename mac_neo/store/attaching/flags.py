"""The flags of `attach`, checked as far as that needs no graph."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from mac_neo.engine.question import check_amount
from mac_neo.engine.question.params import ASKERS, as_texts, check_defaults
from mac_neo.errors import InputError
from mac_neo.spelling import storing
from mac_neo.store.datasets.dataset import UNITS
from mac_neo.store.datasets.fragments import on_one_line, parameters_in
from mac_neo.store.driver.statements import quote

ROAD_FLAGS = (
    "junction_label",
    "road_type",
    "junction_id",
    "cost_property",
    "at_type",
    "at_pattern",
    "snap",
    "one_way",
)

_FRAGMENTS = ("friend_pattern", "user_filter", "location", "at_pattern")
_REPEATED = ("user_label", "friend_type", "road_type")
_NOT_TEXT = (
    *_REPEATED,
    "attribute",
    "param",
    "one_way",
    "fixed_roads",
    "max_snap",
    "create_indexes",
    "replace",
)
_RIVALS = {
    ("friend_type", "friend_pattern"): "say who are friends",
    ("at_type", "at_pattern"): "place users",
    ("snap", "at_pattern"): "place users",
}


@dataclass
class AttachFlags:
    """As `Database.attach` describes them. Those that may be repeated end up as tuples."""

    user_label: tuple[str, ...] = ()
    user_id: str | None = None
    friend_type: tuple[str, ...] = ()
    friend_pattern: str | None = None
    attribute: Mapping[str, str] = field(default_factory=dict)
    param: Mapping[str, Any] = field(default_factory=dict)
    user_filter: str | None = None
    name_property: str | None = None
    location: str | None = None
    location_property: str | None = None
    junction_label: str | None = None
    junction_id: str | None = None
    road_type: tuple[str, ...] = ()
    cost_property: str | None = None
    cost_unit: str | None = None
    one_way: bool = False
    fixed_roads: bool = False
    at_type: str | None = None
    at_pattern: str | None = None
    snap: str | None = None
    max_snap: float = 5000
    create_indexes: bool = False
    replace: bool = False

    def __post_init__(self) -> None:
        for name in _REPEATED:
            setattr(self, name, _texts(name, getattr(self, name)))
        for name, value in vars(self).items():
            if name not in _NOT_TEXT and value is not None:
                _check_text(name, value)
        self.attribute = {} if self.attribute is None else self.attribute
        if not isinstance(self.attribute, Mapping):
            raise InputError("attribute takes a dictionary, such as {'films': 'COUNT { (user)-->() }'}.")
        for name, expression in self.attribute.items():
            quote(_check_text("attribute", name))
            _check_text("attribute", expression)
        self.param = check_defaults(self.param)
        self._check_parameters()
        check_amount(str(storing("max_snap")), self.max_snap)
        if self.snap not in (None, "road", "junction"):
            raise InputError(f"Cannot snap to {self.snap!r}. Choose road or junction.")
        if self.cost_unit not in (None, *UNITS):
            unknown = storing("cost_unit").set_to_literal(repr(self.cost_unit))
            raise InputError(f"Unknown {unknown}. Choose from {', '.join(UNITS)}.")
        for (one, other), job in _RIVALS.items():
            if getattr(self, one) and getattr(self, other):
                raise InputError(f"{storing(one)} and {storing(other)} both {job}. Give one of them.")

    @property
    def fragments(self) -> dict[str, str]:
        """By what a message calls them."""
        given = {str(storing(name)): getattr(self, name) for name in _FRAGMENTS}
        given |= {f"{storing('attribute')} {name!r}": text for name, text in self.attribute.items()}
        return {called: text for called, text in given.items() if text}

    def _check_parameters(self) -> None:
        if self.snap and (used := sorted(parameters_in(self.location or ""))):
            raise InputError(
                f"{storing('snap')} places each user once, so {storing('location')} cannot use ${used[0]}. "
                "Attach a dataset for each kind of place."
            )
        for name in (name for name in self.param if name.startswith("mac_")):
            raise InputError(
                f"Names such as {name!r}, which start with mac_, are mac-neo's own. Choose another."
            )
        for called, text in self.fragments.items():
            for name in sorted(parameters_in(text) - {ASKERS, *self.param}):
                raise InputError(
                    f"{called} uses ${name}. Declare it, with its default, in {storing('param')}."
                )

    def command(self, name: str) -> str:
        """The command line with these flags, quoted for the shell."""
        words = ["mac-neo", "attach", name]
        for each in fields(self):
            value = getattr(self, each.name)
            if each.name == "attribute":
                value = tuple(f"{key}={expression}" for key, expression in value.items())
            if each.name == "param":
                value = tuple(as_texts(value))
            if value is True:
                words.append(storing(each.name).flag)
            elif value is not None and value != each.default:
                for item in value if isinstance(value, tuple) else [value]:
                    words += [storing(each.name).flag, on_one_line(item) if "\n" in str(item) else str(item)]
        return shlex.join(words)

    def call(self, name: str) -> str:
        """The same in Python."""
        arguments, unset = [repr(name)], vars(AttachFlags())
        for keyword, value in vars(self).items():
            if value != unset[keyword]:
                value = as_texts(value) if keyword == "param" else value
                if isinstance(value, tuple):
                    value = value[0] if len(value) == 1 else list(value)
                arguments.append(f"{keyword}={dict(value) if isinstance(value, Mapping) else value!r}")
        return f"db.attach({', '.join(arguments)})"


def _texts(name: str, given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(dict.fromkeys(_check_text(name, item) for item in items))


def _check_text(name: str, value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{storing(name)} takes a text that is not empty, not {value!r}.")
    return value
