"""Who a question leaves out: the tests of `only`, and the users of `exclude` and `around`."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches

import numpy as np

from mac_neo.engine.graph import Graph, columns_of, position_of, positions
from mac_neo.engine.language.evaluate import Column, passes
from mac_neo.engine.language.meaning import Catalogue, Held, meaning_of
from mac_neo.engine.language.tree import PLAIN_UNEQUAL, Call, Constant, Node, Property, walk
from mac_neo.engine.question import Question
from mac_neo.errors import NotFoundError

Tests = dict[str, Node]  # by their text
MOST_WARNINGS = 5


class GraphCatalogue:
    """What a Graph holds. A column of nothing but gaps may be of any kind, as in a small core."""

    owner = "the graph"

    def __init__(self, graph: Graph) -> None:
        self._columns = columns_of(graph)

    def names(self) -> list[str]:
        return sorted(self._columns)

    def holds(self, name: str, kind: Held) -> bool:
        if name not in self._columns or kind == "value":
            return name in self._columns
        values = self._columns[name]
        if kind in ("number", "amount"):
            numbers = Column.of(values).numbers
            found = not np.isnan(numbers if kind == "number" else numbers[~np.isin(numbers, (0, 1))]).all()
        else:
            wanted = {"text": str, "list": list, "truth value": bool}[kind]
            found = values.dtype == object and any(isinstance(value, wanted) for value in values)
        return found or not Column(values, values).present.any()


def read_tests(question: Question, catalogue: Catalogue) -> Tests:
    return {text: meaning_of(text, catalogue) for text in question.only}


def passing(graph: Graph, question: Question, tests: Tests) -> np.ndarray:
    """Mark the users who stay: the query users, and those who pass every test and are not excluded."""
    kept, position = np.ones(len(graph), bool), position_of(graph)
    for test in tests.values():
        kept &= passes(test, columns_of(graph), len(graph))
    for user in question.exclude:
        if user not in position:
            raise NotFoundError(f"There is no user {user!r} to exclude. Check the id.")
        kept[position[user]] = False
    kept[positions(graph, question.around)] = False
    kept[[position[user] for user in question.query if user in position]] = True
    return kept


def wanted_texts(tests: Tests) -> dict[str, list[str]]:
    """By property, the texts that the tests look for in it."""
    wanted: dict[str, dict[str, None]] = {}
    for test in tests.values():
        for name, text in _texts_compared(test):
            wanted.setdefault(name, {})[text] = None
    return {name: list(texts) for name, texts in wanted.items()}


def _texts_compared(test: Node) -> Iterator[tuple[str, str]]:
    for node in walk(test):
        if isinstance(node, Call) and node.name in ("=", "!=", PLAIN_UNEQUAL, "IN"):
            for one, other in (node.arguments, node.arguments[::-1]):
                if isinstance(one, Property) and isinstance(other, Constant):
                    items = other.value if isinstance(other.value, tuple) else [other.value]
                    yield from ((one.name, item) for item in items if isinstance(item, str))


def texts_in(column: np.ndarray) -> set[str]:
    """Those of a column, also inside its lists."""
    items = (item for value in column.tolist() for item in (value if isinstance(value, list) else [value]))
    return {item for item in items if isinstance(item, str)}


def text_warnings(absent: Mapping[str, Iterable[str]], seen: Mapping[str, set[str]]) -> list[str]:
    """For texts that nobody has under a name, which are mostly slips. `seen` has some that users do have."""
    pairs = [(name, text) for name, texts in absent.items() for text in texts]
    warnings = []
    for name, text in pairs[:MOST_WARNINGS]:
        by_lower = {each.lower(): each for each in sorted(seen[name])[:5000] if len(each) < 200}
        nearest = get_close_matches(text[:200].lower(), by_lower, n=1)
        remedy = f"Did you mean {by_lower[nearest[0]]!r}?" if nearest else "Check its spelling and case."
        warnings.append(f"Nobody has {text!r:.80} as {name!r}. {remedy}")
    return warnings
