"""A dataset: a name for a mapping of labels, relationship types and properties."""

import re
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

from mac_neo.engine.question.params import ASKERS, Params
from mac_neo.errors import InputError, NotFoundError, listed
from mac_neo.spelling import storing
from mac_neo.store.datasets.fragments import PARAMETER, Fragments, Part
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.driver.formats import FORMAT, check_format
from mac_neo.store.driver.statements import Condition, Statement, any_of, quote, statement

LONGEST_NAME = 200
GENERATION_PREFIX = "mac-"  # tells our nodes from a team's, whatever properties those have
UNITS = ("metres", "km", "miles", "seconds", "minutes", "hours")
NO_TYPE = "MAC_PATTERN"  # stands for the type where a pattern takes its place: no relationship has it


@dataclass(frozen=True)
class Names:
    """What a graph calls its parts. The defaults are what `load` writes."""

    user_label: str = "User"
    user_id: str = "id"
    friend_type: str = "FRIEND"
    junction_label: str = "Junction"
    road_type: str = "ROAD"
    cost_property: str = "cost"
    at_type: str = "AT"
    location_property: str = "location"

    def __post_init__(self) -> None:
        for name in asdict(self).values():
            quote(name)

    def beside_cost(self, key: str) -> str:
        """The name of another property of roads, which gives way to that of the cost."""
        return f"{key}_" if key == self.cost_property else key


@dataclass(frozen=True)
class Dataset:
    """A `MacDataset` node."""

    name: str
    names: Names
    generation: str  # new with every load or attach; a loaded dataset's nodes carry it
    attached: bool = False
    has_roads: bool = False
    geographic: bool = False
    measured: bool = False  # roads have no cost, so their length counts
    snapped: bool = False  # we wrote the relationships that place an attached graph's users
    index: str | None = None  # the id of its G-tree, or of the copy of its fixed roads
    summary: str | None = None  # JSON: the figures of a large dataset when it was loaded or attached
    cost_unit: str | None = None
    name_property: str = "name"
    junction_id: str = "id"
    snap: str | None = None  # "road" or "junction", if we placed the users; earlier releases did not note it
    max_snap: float | None = None
    # The rest makes it format 2 or 3. `names` has the first of several labels or types, and these the others.
    other_user_labels: tuple[str, ...] = ()
    other_friend_types: tuple[str, ...] = ()
    other_road_types: tuple[str, ...] = ()
    one_way: bool = False
    fixed_roads: str | None = None  # JSON: a `Fixing`
    fragments: Fragments = field(default_factory=Fragments)
    arguments: Params = field(default_factory=dict, compare=False)  # a question's, which are never stored

    @property
    def user_labels(self) -> tuple[str, ...]:
        """A node with any of these is a user."""
        return self.names.user_label, *self.other_user_labels

    @property
    def unit(self) -> str | None:
        """The unit of t, if it is known."""
        return "metres" if self.geographic and (self.measured or not self.has_roads) else self.cost_unit

    def statement(self, path: str, /, **names: str | Condition) -> Statement:
        """A statement about this dataset. Beside `names` and the fields of `Names`, it may use conditions:

        `<user u>`, `<junction j>`: the node is one of ours. `<indexed u>` adds what lets an index find it.
        `<link at>` names a relationship that may place a user: of `at_type`, or written by `attach --snap`.
        It never holds a team's fragments, so it may run in a write transaction: `<user_filter>` is true.
        """
        text = statement(path, **{**self._places, **names}).text
        return Statement(text, {"mac_dataset": self.name, "mac_generation": self.generation}, path)

    def reading(self, path: str, /, **names: str | Condition) -> Statement:
        """Like `statement`, with the places of `Fragments` too. For read transactions only."""
        places = self.fragments.places(self.names.location_property)
        text, parameters, _ = self.statement(path, **{**places, **names})
        own = {PARAMETER + name: value for name, value in self.values_for(Part.ALL).items()}
        return Statement(
            text, {**parameters, **own, "mac_attributes": list(self.fragments.attribute_names)}, path
        )

    def values_for(self, parts: Part) -> Params:
        """Those of the parameters that the fragments of these parts use."""
        values = {ASKERS: [], **self.fragments.defaults, **self.arguments}
        return {name: values[name] for name in self.fragments.parameters_of(parts) if name in values}

    def find_users(self, tx: Transaction, ids: Iterable[str], *, filtered: bool = False) -> dict[str, int]:
        """The node, as `id(u)`, of each of these users who exists. Use it in this transaction only.

        With `filtered`, which is for read transactions, they must pass the user filter too.
        """
        wanted, query = set(ids), (self.reading if filtered else self.statement)("reading/users/find")
        (found,) = tx.rows(query, values=id_values(wanted))
        nodes: dict[str, int] = {}
        for user, node in zip(found["ids"], found["nodes"]):
            if user in wanted and nodes.setdefault(user, node) != node:
                raise self.shared_id(user)
        return nodes

    def shared_id(self, user: str) -> InputError:
        """The error for an id that two users have."""
        return InputError(
            f"Two users of {self.name!r} have the {self.names.user_id!r} {user!r}. Give each their own, "
            f"or attach the graph with another {storing('user_id')}."
        )

    def properties(self) -> Row:
        """What the node holds."""
        held = asdict(self)
        del held["arguments"]
        several = {key: held.pop(key) for key in list(held) if key.startswith("other_")}
        newer = {
            **several,
            **held.pop("fragments"),
            **{key: held.pop(key) for key in ("one_way", "fixed_roads")},
        }
        used = {
            key: list(value) if isinstance(value, tuple) else value for key, value in newer.items() if value
        }
        is_third = self.values_for(Part.ALL) or used.keys() & {
            "params",
            "text_attributes",
            "list_attributes",
            "fixed_roads",
        }
        return {**held.pop("names"), **held, **used, "format": 3 if is_third else 2 if used else FORMAT}

    @cached_property
    def _places(self) -> dict[str, str | Condition]:
        def member(*labels: str) -> Condition:
            ours = "" if self.attached else " AND {0}.generation = $mac_generation"
            return lambda node: f"({node}:{any_of(*labels)(node)}{ours.format(node)})"

        def number(_: str) -> str:
            return statement("datasets/number").text

        names = self.names
        places: dict[str, str | Condition] = {
            **asdict(names),
            "user_label": any_of(*self.user_labels),
            "friend_type": any_of(names.friend_type, *self.other_friend_types),
            "road_type": any_of(names.road_type, *self.other_road_types),
            "name_property": self.name_property,
            "junction_id": self.junction_id,
            "bends": names.beside_cost("bends"),
            "ferry": names.beside_cost("ferry"),
            "user": member(*self.user_labels),
            "junction": member(names.junction_label),
            "link": lambda link: f"{link}:{quote(names.at_type)}" + ("|MAC_AT" if self.snapped else ""),
            "indexed": lambda node: "true" if self.attached else f"{node}.dataset = $mac_dataset",
            "user_filter": lambda _: "true",
            "number": number,
            "readable": lambda _: statement("datasets/readable", number=number).text,
        }
        return {**places, "identity": lambda _: statement("reading/roads/identity", **places).text}


def new_generation() -> str:
    """A value that no other load, attach or index has."""
    return GENERATION_PREFIX + secrets.token_hex(6)


def id_values(ids: Iterable[str]) -> list[str | int | float]:
    """The property values that may print as these ids: an attached graph can have numbers for ids."""
    values: list[Any] = list(ids)
    numbers = [text for text in values if re.fullmatch(r"-?[0-9]{1,19}(\.[0-9]+(E-?[0-9]+)?)?", text)]
    values += [float(text) for text in numbers if "." in text]
    return values + [int(text) for text in numbers if "." not in text and -(2**63) <= int(text) < 2**63]


def check_name(name: str, of: str = "dataset") -> None:
    """Refuse what cannot name a dataset or a result."""
    if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
        raise InputError(
            f"{str(name)[:60]!r} cannot name a {of}. Use 1 to {LONGEST_NAME} printable characters."
        )


def check_not_ours(name: str) -> None:
    """Refuse to write a label or a relationship type that would pass for a part of a result or a request."""
    if re.match(r"Mac[A-Z]|MAC_", name):
        raise InputError(
            f"Names such as {name!r}, Mac and a capital or MAC_, are mac-neo's own. Choose another."
        )


def dataset_names(tx: Transaction) -> list[str]:
    """The names of all datasets, in order."""
    return tx.value("datasets/names")


def find_dataset(tx: Transaction, name: str, *, lock: bool = False) -> Dataset | None:
    """The dataset of that name, if any. With `lock`, nobody can replace or drop it until `tx` ends."""
    held = tx.value("datasets/lock" if lock else "datasets/get", name=name)
    return from_properties(held) if held else None


def get_dataset(tx: Transaction, name: str, *, lock: bool = False) -> Dataset:
    """Like `find_dataset`, for one that must exist."""
    dataset = find_dataset(tx, name, lock=lock)
    if dataset is None:
        others = listed(dataset_names(tx), 20)
        remedy = f"Choose one of {others}." if others else "Make one with `mac-neo load`, `attach` or `demo`."
        raise NotFoundError(f"There is no dataset {name!r}. {remedy}")
    return dataset


def from_properties(held: Row) -> Dataset:
    """The dataset that a node's properties describe."""
    check_format(f"The dataset {held['name']!r}", held.get("format"))

    def stored(kind: Any) -> Row:
        found = {each.name: held[each.name] for each in fields(kind) if each.name in held}
        return {key: tuple(value) if isinstance(value, list) else value for key, value in found.items()}

    return Dataset(names=Names(**stored(Names)), fragments=Fragments(**stored(Fragments)), **stored(Dataset))
