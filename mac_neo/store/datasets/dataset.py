"""A dataset: a name for a mapping of labels, relationship types and properties."""

import re
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

from mac_neo.errors import InputError, NotFoundError
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.driver.formats import FORMAT, check_format
from mac_neo.store.driver.statements import Condition, Statement, quote, statement

LONGEST_NAME = 200
GENERATION_PREFIX = "mac-"  # tells our nodes from a team's, whatever properties those have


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
    index: str | None = None  # the id of its G-tree
    summary: str | None = None  # JSON: the figures of a large dataset when it was loaded or attached

    def statement(self, path: str, /, **names: str | Condition) -> Statement:
        """A statement about this dataset. Beside `names` and the fields of `Names`, it may use conditions:

        `<user u>`, `<junction j>`: the node is one of ours. `<indexed u>` adds what lets an index find it.
        `<link at>` names a relationship that may place a user: of `at_type`, or written by `attach --snap`.
        """
        text = statement(path, **{**self._places, **names}).text
        return Statement(text, {"mac_dataset": self.name, "mac_generation": self.generation})

    def find_users(self, tx: Transaction, ids: Iterable[str]) -> dict[str, int]:
        """The node, as `id(u)`, of each of these users who exists. Use it in this transaction only."""
        wanted = set(ids)
        (found,) = tx.rows(self.statement("reading/users/find"), values=id_values(wanted))
        nodes: dict[str, int] = {}
        for user, node in zip(found["ids"], found["nodes"]):
            if user in wanted and nodes.setdefault(user, node) != node:
                raise self.shared_id(user)
        return nodes

    def shared_id(self, user: str) -> InputError:
        """The error for an id that two users have."""
        return InputError(
            f"Two users of {self.name!r} have the {self.names.user_id!r} {user!r}. Give each their own, "
            "or attach the graph with another --user-id."
        )

    def properties(self) -> Row:
        """What the node holds."""
        held = asdict(self)
        return {**held.pop("names"), **held, "format": FORMAT}

    @cached_property
    def _places(self) -> dict[str, str | Condition]:
        def member(label: str) -> Condition:
            ours = "" if self.attached else " AND {0}.generation = $mac_generation"
            return lambda node: f"({node}:{quote(label)}{ours.format(node)})"

        return {
            **asdict(self.names),
            "user": member(self.names.user_label),
            "junction": member(self.names.junction_label),
            "link": lambda link: f"{link}:{quote(self.names.at_type)}" + "|MAC_AT" * self.snapped,
            "indexed": lambda node: "true" if self.attached else f"{node}.dataset = $mac_dataset",
        }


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
        others = ", ".join(map(repr, dataset_names(tx)[:20]))
        remedy = f"Choose one of {others}." if others else "Make one with `mac-neo load`, `attach` or `demo`."
        raise NotFoundError(f"There is no dataset {name!r}. {remedy}")
    return dataset


def from_properties(held: Row) -> Dataset:
    """The dataset that a node's properties describe."""
    check_format(f"The dataset {held['name']!r}", held.get("format"))
    names = Names(**{field.name: held[field.name] for field in fields(Names)})
    return Dataset(
        names=names, **{field.name: held[field.name] for field in fields(Dataset) if field.name in held}
    )
