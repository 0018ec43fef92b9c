"""What the texts inside a question's rules and roles mean, and whom `user` stands for."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mac_neo.engine.filters import GraphCatalogue, Tests
from mac_neo.engine.graph import Graph, columns_of
from mac_neo.engine.language.meaning import Catalogue, Held, meaning_of, value_of
from mac_neo.engine.language.rules import Measure, parse_rule
from mac_neo.engine.language.tree import (
    COMPARISONS,
    PLAIN_UNEQUAL,
    Call,
    Constant,
    Node,
    Property,
    names_in,
    walk,
)
from mac_neo.engine.properties import object_array
from mac_neo.engine.question import Question
from mac_neo.errors import InputError

USER = "user"
# Two columns that no property can be called: the ids, and the name by which a rule or role calls a user.
IDS, CALLED = "user\0id", "user\0name"


class Terms(NamedTuple):
    roles: dict[str, Node]
    arguments: dict[Measure, Node]
    classes: dict[str, Node]  # by the text after `per`

    @property
    def trees(self) -> list[Node]:
        return [*self.roles.values(), *self.arguments.values(), *self.classes.values()]

    @property
    def columns(self) -> list[Node]:
        """The properties and calls that they read."""
        parts = (part for tree in self.trees for part in walk(tree))
        return [part for part in parts if isinstance(part, Property) and part.name != IDS]

    @property
    def tests(self) -> Tests:
        """Those that look for texts in a property."""
        trees = {str(number): tree for number, tree in enumerate(self.trees)}
        return {key: tree for key, tree in trees.items() if IDS not in names_in(tree)}

    @property
    def users(self) -> list[str]:
        """The ids and names that `user` is compared with."""
        return list(dict.fromkeys(user for tree in self.trees for user in _users_in(tree)))


def terms_of(question: Question, catalogue: Catalogue, ids: Mapping[str, str] | None = None) -> Terms:
    """`ids` has those of the users who are given by name."""
    if not (question.rule or question.role):
        return Terms({}, {}, {})
    has_own = catalogue.holds(USER, "value")
    known = catalogue if has_own else _WithUser(catalogue)

    def settled(tree: Node) -> Node:
        return tree if has_own else _with_ids(tree, ids or {})

    def argument(measure: Measure) -> Node:
        if measure.function == "count":
            return meaning_of(measure.argument, known)
        return value_of(measure.argument, known, "value" if measure.function == "distinct" else "number")

    measures = [parse_rule(text).measure for text in question.rule]
    return Terms(
        {text: settled(meaning_of(text, known)) for text in question.role},
        {each: settled(argument(each)) for each in measures if each.argument != "*"},
        {each.per: settled(value_of(each.per, known, "value")) for each in measures if each.per is not None},
    )


def terms_in_core(core: Graph, question: Question) -> Terms:
    """They were checked against all the users. A core may lack a type that only others have."""
    called = core.properties.get(CALLED, ())
    ids = {name: user for name, user in zip(called, core.ids) if name is not None}
    try:
        return terms_of(question, GraphCatalogue(core), ids)
    except InputError:
        return terms_of(question, _AnyType(core), ids)


def columns_with_users(graph: Graph) -> dict[str, np.ndarray]:
    return columns_of(graph) | {IDS: object_array(graph.ids)}


class _WithUser:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self.owner = catalogue, catalogue.owner

    def holds(self, name: str, kind: Held) -> bool:
        return kind not in ("list", "truth value") if name == USER else self._catalogue.holds(name, kind)

    def names(self) -> list[str]:
        return [*self._catalogue.names(), USER]


class _AnyType(GraphCatalogue):
    def holds(self, name: str, kind: Held) -> bool:
        return super().holds(name, "value")


def _with_ids(node: Node, ids: Mapping[str, str]) -> Node:
    """Ids are text, also where they are typed as numbers."""

    def as_ids(value: object) -> object:
        return tuple(map(as_ids, value)) if isinstance(value, tuple) else ids.get(str(value), str(value))

    if not isinstance(node, Call):
        return Property(IDS) if node == Property(USER) else node
    parts = [_with_ids(part, ids) for part in node.arguments]
    if node.name in (*COMPARISONS, PLAIN_UNEQUAL, "IN") and Property(IDS) in parts:
        parts = [Constant(as_ids(part.value)) if isinstance(part, Constant) else part for part in parts]  # type: ignore[arg-type]
    return Call(node.name, tuple(parts))


def _users_in(tree: Node) -> Iterator[str]:
    for node in walk(tree):
        if (
            isinstance(node, Call)
            and node.name in ("=", "!=", PLAIN_UNEQUAL, "IN")
            and Property(IDS) in node.arguments
        ):
            for part in node.arguments:
                if isinstance(part, Constant):
                    yield from map(str, part.value if isinstance(part.value, tuple) else [part.value])
