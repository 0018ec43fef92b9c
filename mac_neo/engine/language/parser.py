"""Parses a text of the language by recursive descent, with Cypher's precedence."""

from collections.abc import Callable
from itertools import pairwise

from mac_neo.engine.language.tokens import Token, date_in, number_in, tokens_of
from mac_neo.engine.language.tree import (
    COMPARISONS,
    DERIVED,
    FUNCTIONS,
    Call,
    Constant,
    Derived,
    Node,
    Property,
    Scalar,
    call,
    is_stored,
    walk,
)
from mac_neo.errors import InputError

DEEPEST_NESTING = 20  # of brackets
MOST_OPERATORS = 200

_DATE_FUNCTIONS = ("date", "datetime", "localdatetime")


def parse(text: str) -> Node:
    """The tree of a text, or a refusal that points at the place.

    >>> parse("NOT age").arguments
    (Property(name='age', may_be_text=False),)
    """
    parser = Parser(text)
    tree = parser.expression()
    if parser.next.kind != "end":
        raise parser.expected("an operator, AND or OR")
    return tree


class Parser:
    def __init__(self, text: str) -> None:
        self.text, self._tokens = text, tokens_of(text)
        self._place = self._depth = self._operators = 0

    @property
    def next(self) -> Token:
        return self._tokens[self._place]

    def expression(self) -> Node:
        self._depth += 1
        if self._depth > DEEPEST_NESTING + 1:
            raise self.refusal(f"it nests over {DEEPEST_NESTING} deep. Simplify it")
        tree = self._joined("OR", lambda: self._joined("AND", self._negation))
        self._depth -= 1
        return tree

    def take(self, *symbols: str) -> str:
        """Pass the next token if it is one of these, and return it."""
        return self._advance().text if self.next.kind == "symbol" and self.next.text in symbols else ""

    def require(self, symbol: str) -> None:
        if not self.take(symbol):
            raise self.expected(symbol)

    def expected(self, what: str, remedy: str = "") -> InputError:
        rest = self.text[self.next.start :]
        if rest[:1] in ('"', "'", "`") and self.next.kind == "other":
            return self.refusal(f"the quote at {rest[:20]!r} is never closed. Close it")
        fault = f"expected {what} at {repr(rest[:20]) if rest else 'its end'}"
        return self.refusal(f"{fault}. {remedy}" if remedy else fault)

    def refusal(self, fault: str) -> InputError:
        return InputError(f"Cannot read {self.text!r:.200}: {fault}.")

    def _advance(self) -> Token:
        self._place += 1
        return self._tokens[self._place - 1]

    def _operator(self, *symbols: str) -> str:
        """Like `take`. The limit bounds both the work for each user and the depth of the tree."""
        symbol = self.take(*symbols)
        self._operators += bool(symbol)
        if self._operators > MOST_OPERATORS:
            raise self.refusal(f"it has over {MOST_OPERATORS} operators. Use IN with a list, or simplify it")
        return symbol

    def _joined(self, keyword: str, part: Callable[[], Node]) -> Node:
        parts = [part()]
        while self._operator(keyword):
            parts.append(part())
        return call(keyword, *parts) if len(parts) > 1 else parts[0]

    def _negation(self) -> Node:
        return call("NOT", self._negation()) if self._operator("NOT") else self._comparison()

    def _comparison(self) -> Node:
        sides, operators = [self._predicate()], []
        while operator := self._operator(*COMPARISONS):
            is_bare, side = self.next.kind == "word", self._predicate()
            if is_bare and is_stored(side) and operator in ("=", "!="):
                side = Property(side.name, may_be_text=True)
            sides.append(side)
            operators.append(operator)
        if len(operators) > 1 and any(self._holds_test(side) for side in sides[1:-1]):
            raise self.refusal("a chain of comparisons has a test in its middle. Join them with AND")
        links = [call(operator, *pair) for operator, pair in zip(operators, pairwise(sides))]
        return call("AND", *links) if len(links) > 1 else (links or sides)[0]

    @staticmethod
    def _holds_test(node: Node) -> bool:
        """The middle of a chain stands in the tree twice, so chains inside it would double at each level."""
        return any(isinstance(part, Call) and part.name in COMPARISONS for part in walk(node))

    def _predicate(self) -> Node:
        subject = self.sum()
        if self._operator("IS"):
            negated = self.take("NOT")
            self.require("NULL")
            test = call("IS NULL", subject)
        elif (negated := self.take("NOT")) or self.next[:2] == ("symbol", "IN"):
            if not self._operator("IN"):
                raise self.expected("IN")
            test = call("IN", subject, self.sum())
        else:
            return subject
        return call("NOT", test) if negated else test

    def sum(self) -> Node:
        total = self._product()
        while symbol := self._operator("+", "-"):
            total = call(symbol, total, self._product())
        return total

    def _product(self) -> Node:
        total = self._factor()
        while symbol := self._operator("*", "/"):
            total = call(symbol, total, self._factor())
        return total

    def _factor(self) -> Node:
        if (value := self._constant()) is not None:
            return Constant(value)
        if sign := self._operator("+", "-"):
            return call(sign, Constant(0), self._factor())
        if self.take("["):
            return self._list()
        if self.take("("):
            inner = self.expression()
            self.require(")")
            return inner
        if self.next.kind == "name":
            return Property(self._advance().text)
        if self.next[:2] == ("symbol", "NULL"):
            raise self.refusal("nothing compares with null. Write IS NULL or IS NOT NULL")
        if self.next.kind != "word":
            raise self.expected("a property or a value")
        name = self._words()
        return self._function(name) if self.take("(") else Property(name)

    def _words(self) -> str:
        """A name may have spaces in it."""
        first = last = self._advance()
        while self.next.kind == "word":
            last = self._advance()
        return self.text[first.start : last.end]

    def _function(self, given: str) -> Node:
        name = given.lower()
        if name in _DATE_FUNCTIONS:
            return Constant(self._date_argument())
        if name in DERIVED:
            return self._derived(name)
        if name not in FUNCTIONS:
            remedy = f"Choose from {', '.join([*FUNCTIONS, *DERIVED])}, or put a property's name in backticks"
            raise self.refusal(f"there is no function {given!r:.40}. {remedy}")
        arguments = [self.expression()]
        while name == "coalesce" and self._operator(","):
            arguments.append(self.expression())
        self.require(")")
        return call(name, *arguments)

    def _derived(self, function: str) -> Derived:
        start = self.next.start
        argument = self.expression() if DERIVED[function] else None
        inner = self.text[start : self.next.start].strip()
        if not self.take(")"):
            raise self.expected(")", "" if argument else f"{function}() takes nothing")
        return Derived(f"{function}({inner})", function=function, argument=argument)

    def _list(self) -> Constant:
        items: list[Scalar] = []
        while not self.take("]"):
            if items and not self.take(","):
                raise self.expected("a comma or ]")
            item = self._words() if self.next.kind == "word" else self._constant()
            if isinstance(item, str) and item.lower() in _DATE_FUNCTIONS and self.take("("):
                item = self._date_argument()
            if item is None:
                raise self.expected("a number, a text or a date")
            items.append(item)
        return Constant(tuple(items))

    def _constant(self) -> Scalar | None:
        if truth := self.take("TRUE", "FALSE"):
            return truth == "TRUE"
        if self.next.kind == "text":
            return self._advance().text
        if self.next.kind == "date":
            return self._date(self._advance().text)
        is_negative = self.next[:2] == ("symbol", "-") and self._tokens[self._place + 1].kind == "number"
        if not is_negative and self.next.kind != "number":
            return None
        digits = self.take("-") + self._advance().text
        if (number := number_in(digits)) is None:
            raise self.refusal(f"{digits:.40} is too large. Give a smaller number")
        return number

    def _date_argument(self) -> Scalar:
        if self.next.kind not in ("text", "date"):
            raise self.expected('a date such as "2024-05-01"')
        moment = self._date(self._advance().text)
        self.require(")")
        return moment

    def _date(self, text: str) -> Scalar:
        if (moment := date_in(text)) is None:
            raise self.refusal(f"{text!r:.40} is no date. Write it like 2024-05-01 or 2024-05-01T09:30")
        return moment
