"""What a text of the language is parsed into."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple, TypeGuard

Kind = Literal["number", "text", "list", "truth value", "value"]  # the last is of any kind
Scalar = bool | int | float | str | date


@dataclass(frozen=True)
class Property:
    name: str
    may_be_text: bool = False  # a bare word after = or !=, whose quotes a shell may have eaten


@dataclass(frozen=True)
class Derived(Property):
    """A call whose values depend on the question. They are a column, named by the call's text."""

    function: str = ""
    argument: "Node | None" = None


@dataclass(frozen=True)
class Constant:
    value: Scalar | tuple[Scalar, ...]


@dataclass(frozen=True)
class Call:
    """An operator or a function, as the language spells it."""

    name: str
    arguments: tuple["Node", ...]


Node = Property | Constant | Call


class Signature(NamedTuple):
    takes: tuple[Kind, ...]  # each argument is of one of these
    gives: Kind


COMPARISONS = ("<", "<=", "=", "!=", ">=", ">")
PLAIN_UNEQUAL = "plain !="  # which, unlike Cypher's, is not true of a value of another type
FUNCTIONS = ("abs", "log", "sqrt", "size", "coalesce")
# The functions that depend on the question, each with what it takes. They all give numbers.
DERIVED: dict[str, Kind | None] = {
    "distance": None,
    "friends": None,
    "knows": None,
    "mutual_friends": None,
    "jaccard": "list",
    "asker": "number",
}
SIGNATURES = {
    **dict.fromkeys(("+", "-", "*", "/", "abs", "log", "sqrt"), Signature(("number",), "number")),
    **dict.fromkeys(("AND", "OR", "NOT"), Signature(("truth value",), "truth value")),
    "size": Signature(("list", "text"), "number"),
    "IS NULL": Signature(("value",), "truth value"),
}


def call(name: str, *arguments: Node) -> Call:
    return Call(name, arguments)


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    yield node
    for argument in node.arguments if isinstance(node, Call) else ():
        yield from walk(argument)


def names_in(*nodes: Node) -> list[str]:
    """The properties that they read, in the order of the text."""
    found = (part.name for node in nodes for part in walk(node) if isinstance(part, Property))
    return list(dict.fromkeys(found))


def derived_in(*nodes: Node) -> dict[str, Derived]:
    """The columns among `names_in` that are not stored."""
    return {part.name: part for node in nodes for part in walk(node) if isinstance(part, Derived)}


def functions_in(*nodes: Node) -> set[str]:
    """Those that depend on the question, also inside one another."""
    calls = derived_in(*nodes).values()
    inner = [each.argument for each in calls if each.argument]
    return {each.function for each in calls} | (functions_in(*inner) if inner else set())


def is_stored(node: Node) -> TypeGuard[Property]:
    return isinstance(node, Property) and not isinstance(node, Derived)
