"""What was a test stays the same test, and nothing makes the parser fail but with a refusal."""

from datetime import date

import pytest

from mac_neo.engine.filters import GraphCatalogue
from mac_neo.engine.graph import Graph, columns_of
from mac_neo.engine.language.evaluate import passes
from mac_neo.engine.language.meaning import check_syntax, meaning_of
from mac_neo.errors import InputError
from tests.engine.language import released
from tests.engine.language.texts import NAMES, plain_texts, rubbish

HELD = [None, 1, 0, -2.5, 3, 1000, 2**53, 2**53 + 1, True, False, date(1970, 1, 3), date(1970, 1, 4), ["x"]]
HELD += ["x", "Leeds", "b", "a-b", "AND", "it's", "C:\\new", "C:\\", "", "a AND b"]


def passed_then(test, held):
    """The sign of the released Cypher: none for a value that is missing or of the other kind."""
    held = (held - date(1970, 1, 1)).days if isinstance(held, date) else held
    if not isinstance(held, str if isinstance(test.value, str) else int | float):
        return False
    sign = (held != test.value) if isinstance(held, str) else (held > test.value) - (held < test.value)
    return sign in released.SIGNS[test.operator]


@pytest.mark.parametrize("seed", range(3))
def test_whatever_the_release_took_means_what_it_did(seed):
    taken = 0
    for text in [*plain_texts(seed, 1500), *rubbish(seed, 3000)]:
        try:
            test = released.parse(text)
        except InputError:
            continue
        names = dict.fromkeys([*NAMES, "l", "x", "y", "Leeds"], HELD[::-1]) | {test.name: HELD}
        graph = Graph(range(len(HELD)), [], properties=names)
        check_syntax(text)
        now = passes(meaning_of(text, GraphCatalogue(graph)), columns_of(graph), len(graph))
        assert now.tolist() == [passed_then(test, held) for held in HELD], text
        taken += 1
    assert taken > 700


@pytest.mark.parametrize("seed", range(3))
def test_rubbish_is_evaluated_or_refused_in_one_line(seed):
    properties = {"b": HELD, "l": [[held] for held in HELD[:-11]] + [None] * 11, "t": list(map(str, HELD))}
    graph, evaluated = Graph(range(len(HELD)), [], {"a": range(len(HELD))}, properties), 0
    for text in rubbish(seed, 20_000):
        try:
            check_syntax(text)
            tree = meaning_of(text, GraphCatalogue(graph))
        except InputError as refusal:
            assert "\n" not in str(refusal)
        else:
            assert passes(tree, columns_of(graph), len(graph)).shape == (len(graph),)
            evaluated += 1
    assert evaluated > 20


@pytest.mark.parametrize(
    "text",
    [
        "NOT " * 199 + "a > 0",
        "a" + " - 1" * 199 + " > 0",
        "-" * 199 + "a > 0",
        "abs(" * 20 + "a" + ")" * 20 + " > 0",
        "0 < " + "coalesce(1, " * 20 + "a" + ")" * 20 + " < 9",
    ],
    ids=len,
)
def test_what_is_just_within_the_limits_is_evaluated(text):
    graph = Graph("x", [], {"a": [0]})
    assert passes(meaning_of(text, GraphCatalogue(graph)), columns_of(graph), 1).shape == (1,)


def test_chains_cannot_double_the_tree_at_each_level():
    with pytest.raises(InputError, match="a test in its middle"):
        check_syntax("0 < (" * 19 + "a" + ") < 1" * 19)
