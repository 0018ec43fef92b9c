"""Settles what a text means for some users' properties, and refuses unknown names and wrong types."""

import re
from dataclasses import replace
from difflib import get_close_matches
from typing import Literal, Protocol

from mac_neo.engine.language.parser import parse
from mac_neo.engine.language.plain import WORD, as_name, plain_test
from mac_neo.engine.language.tokens import DATE, date_in
from mac_neo.engine.language.tree import (
    COMPARISONS,
    DERIVED,
    SIGNATURES,
    Call,
    Constant,
    Derived,
    Kind,
    Node,
    Property,
    call,
    is_stored,
    names_in,
)
from mac_neo.errors import InputError, listed
from mac_neo.spelling import storing

# Truth values and dates are numbers too. An "amount" is a number other than 0 and 1.
Held = Kind | Literal["amount"]

_COMPARABLE: tuple[Kind, ...] = ("number", "text", "list")
_REMEDIES: dict[tuple[str, str], str] = {  # by what is wanted, and what the property holds
    ("number", "text"): "It holds text: put the value in quotes.",
    ("text", "number"): "It holds numbers: leave out the quotes.",
    ("number", "list"): "It holds lists: test size({name}), or an item with IN.",
    ("text", "list"): "It holds lists: test an item, as in {item} IN {name}.",
    ("list", "text"): "It holds text, and no lists: compare it with =, or load it with {list_column}.",
    ("list", "number"): "It holds numbers, and no lists: compare it with =.",
    ("truth value", "number"): "It holds numbers: compare it, as in {name} > 0.",
    ("truth value", "text"): 'It holds text: compare it, as in {name} = "yes".',
    ("truth value", "list"): "It holds lists: test an item, as in {item} IN {name}.",
}


class Catalogue(Protocol):
    """What some users' properties hold."""

    owner: str  # whose users they are, for a message

    def holds(self, name: str, kind: Held) -> bool:
        """Whether any user has such a value under that name."""

    def names(self) -> list[str]:
        """The properties, or most of them."""


def check_syntax(text: str) -> None:
    """Refuse what is no test, whatever the properties."""
    if not (plain_test(text) or re.fullmatch(WORD, text) or names_in(parse(text))):
        raise _no_property(text)


def _no_property(text: str) -> InputError:
    return InputError(f"{text!r:.200} tests no property. Write one such as 'age >= 18'.")


def meaning_of(text: str, catalogue: Catalogue) -> Node:
    """The tree of a test. A plain test of a property that exists wins over any other reading."""
    checker, plain = _Checker(text, catalogue), plain_test(text)
    if plain and catalogue.holds(plain.name, kind_of_constant(plain.value)):
        return plain.tree
    if plain and (read := _text_for_a_number(Property(plain.name), Constant(plain.value), catalogue)):
        return Call(plain.tree.name, read)
    try:
        is_a_name = not plain and catalogue.holds(text.strip(), "value")  # such as opted-in
        tree = checker.checked(Property(text.strip()) if is_a_name else parse(text))
        checker.require(tree, "truth value")
        if names_in(tree):
            return tree
    except InputError:
        if not (plain and get_close_matches(plain.name, catalogue.names(), cutoff=0.85)):
            raise
    if not plain:
        raise _no_property(text)
    raise checker.mismatch(Property(plain.name), kind_of_constant(plain.value), Constant(plain.value))


def as_written(name: str) -> str:
    """The property in which `load` keeps the text of a column that it reads as numbers or dates."""
    return f"{name}_as_written"


def _text_for_a_number(stored: Node, other: Node, catalogue: Catalogue) -> tuple[Node, Node] | None:
    """What is meant by comparing a text with numbers: a date in quotes, or the column as it was written."""
    if not is_stored(stored) or not isinstance(other, Constant):
        return None
    texts = other.value if isinstance(other.value, tuple) else (other.value,)
    if not texts or not all(isinstance(text, str) for text in texts):
        return None
    if catalogue.holds(stored.name, "text") or not catalogue.holds(stored.name, "number"):
        return None
    dates = [date for text in map(str, texts) if re.fullmatch(DATE, text) and (date := date_in(text))]
    if len(dates) == len(texts):
        return Property(stored.name), Constant(tuple(dates) if isinstance(other.value, tuple) else dates[0])
    return (
        (Property(as_written(stored.name)), other)
        if catalogue.holds(as_written(stored.name), "text")
        else None
    )


def value_of(text: str, catalogue: Catalogue, kind: Kind) -> Node:
    """The tree of a number, or of any value. A property whose name is the whole text wins."""
    checker = _Checker(text, catalogue)
    tree = checker.checked(Property(text) if catalogue.holds(text, "value") else parse(text))
    checker.require(tree, kind)
    return tree


def attribute_of(text: str, catalogue: Catalogue) -> Node | None:
    """The tree of a number to weigh. None if the text is rather the name of a property that nobody has."""
    try:
        tree = value_of(text, catalogue, "number")
    except InputError:
        is_a_name = not re.search(r"[-+*/()<>=`]", text)
        if is_a_name or (get_close_matches(text[:200], catalogue.names(), cutoff=0.85) and "()" not in text):
            return None
        raise
    return tree if names_in(tree) else None


def column_of(name: str, catalogue: Catalogue) -> Node:
    """A property, or a call such as `friends()`."""
    is_call = name.endswith(")") and name.partition("(")[0] in DERIVED
    if is_call and isinstance(tree := value_of(name, catalogue, "value"), Derived):
        return tree
    require_property(name, catalogue)
    return Property(name)


def require_property(name: str, catalogue: Catalogue, kind: Kind = "value") -> None:
    _Checker(name, catalogue).require(Property(name), kind)


def kind_of_constant(value: object) -> Kind:
    return "text" if isinstance(value, str) else "list" if isinstance(value, tuple) else "number"


class _Checker:
    def __init__(self, text: str, catalogue: Catalogue) -> None:
        self.text, self.catalogue = text, catalogue

    def checked(self, node: Node) -> Node:
        """The tree with its bare words settled, if every part gets what it takes."""
        if isinstance(node, Derived) and not self.catalogue.holds(node.name, "value"):
            argument, takes = node.argument and self.checked(node.argument), DERIVED[node.function]
            if argument and takes:
                self.require(argument, takes)
            return replace(node, argument=argument)
        if isinstance(node, Property):
            self.require(node, "value")
            return Property(node.name)
        if isinstance(node, Constant):
            return node
        if node.name in COMPARISONS:
            return self._comparison(node.name, *node.arguments)
        arguments = tuple(map(self.checked, node.arguments))
        if node.name == "IN":
            arguments = _text_for_a_number(arguments[0], arguments[1], self.catalogue) or arguments
            self._check_membership(*arguments)
        for argument in arguments if node.name in SIGNATURES else ():
            self.require(argument, *SIGNATURES[node.name].takes)
        return Call(node.name, arguments)

    def require(self, node: Node, *kinds: Kind) -> None:
        if not any(self._can_be(node, kind) for kind in kinds):
            raise self.mismatch(node, kinds[0])

    def mismatch(self, node: Node, wanted: Kind, compared_with: Node | None = None) -> InputError:
        what = wanted if wanted == "text" else f"a {wanted}"
        if not is_stored(node):
            part = repr(node.value) if isinstance(node, Constant) else f"what {node.name} gives"
            return InputError(f"In {self.text!r:.200}, {part:.40} is not {what}. Write it like 'age >= 18'.")
        name, owner = node.name, self.catalogue.owner
        if self.catalogue.holds(name, "value"):
            held = next((kind for kind in _COMPARABLE if self._can_be(node, kind)), "value")
            remedy = _REMEDIES.get((wanted, held), "It can only be tested with IS NULL.")
            typed = compared_with.value if isinstance(compared_with, Constant) else None
            item = typed if isinstance(typed, str) and re.fullmatch(r"[\w ]{1,40}", typed) else "a"
            remedy = remedy.format(name=as_name(name), item=f'"{item}"', list_column=storing("list_column"))
            return InputError(f"No user of {owner} has {what} as {name!r}. {remedy}")
        names = self.catalogue.names()
        by_lower = {each.lower(): each for each in names}
        if nearest := get_close_matches(name[:100].lower(), by_lower, n=1):
            remedy = f"Did you mean {by_lower[nearest[0]]!r}?"
        else:
            remedy = f"Choose from {listed(names, 30)}." if names else "They have none to test."
        return InputError(f"No user of {owner} has the property {name!r:.80}. {remedy}")

    def _comparison(self, operator: str, left: Node, right: Node) -> Node:
        left = self.checked(self._or_text(left))
        is_word = isinstance(right, Property) and right.may_be_text
        is_word = is_word and (self._can_be(left, "text") or self._can_be(left, "list"))
        right = self.checked(self._or_text(right) if is_word else right)
        left, right = _text_for_a_number(left, right, self.catalogue) or (left, right)
        right, left = _text_for_a_number(right, left, self.catalogue) or (right, left)
        # Asking what a property does not hold takes a pass over all users, so the other side goes first.
        known, other = (right, left) if is_stored(left) else (left, right)
        if not any(self._can_be(known, kind) and self._can_be(other, kind) for kind in _COMPARABLE):
            wanted = next((kind for kind in _COMPARABLE if self._can_be(known, kind)), None)
            raise self.mismatch(other, wanted, known) if wanted else self.mismatch(known, "number")
        return call(operator, left, right)

    def _or_text(self, node: Node) -> Node:
        if isinstance(node, Property) and node.may_be_text and not self._can_be(node, "value"):
            return Constant(node.name)
        return node

    def _check_membership(self, item: Node, items: Node) -> None:
        self.require(items, "list")
        if isinstance(items, Constant) and isinstance(items.value, tuple) and items.value:
            self.require(item, *dict.fromkeys(map(kind_of_constant, items.value)))

    def _can_be(self, node: Node, kind: Kind) -> bool:
        if isinstance(node, Derived):
            return kind in ("number", "value")
        if isinstance(node, Property):
            holds = self.catalogue.holds
            if kind != "truth value":
                return holds(node.name, kind)
            # Files give truth values as 0 and 1.
            return holds(node.name, kind) or (holds(node.name, "number") and not holds(node.name, "amount"))
        if isinstance(node, Constant):
            gives = "truth value" if isinstance(node.value, bool) else kind_of_constant(node.value)
        elif node.name == "coalesce":
            return any(self._can_be(argument, kind) for argument in node.arguments)
        else:
            gives = SIGNATURES[node.name].gives if node.name in SIGNATURES else "truth value"
        return kind in (gives, "value") or (kind, gives) == ("number", "truth value")
