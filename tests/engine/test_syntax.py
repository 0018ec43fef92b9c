"""The parsers of --weight and --where."""

import contextlib
import random

import numpy as np
import pytest

from mac_neo import InputError
from mac_neo.engine.question import ask
from mac_neo.engine.syntax import parse_weights, parse_where
from mac_neo.engine.weights.region import region_of


def test_weights():
    texts = ["a=0.1:0.5", " b c = .3 ", "d", "e=:0.4", "f=1e-1:", "g=h=", "i="]
    expected = {"a": (0.1, 0.5), "b c": 0.3, "d": None, "e": (0, 0.4), "f": (0.1, 1), "g=h": None, "i": None}
    assert parse_weights(texts) == expected


@pytest.mark.parametrize("texts", [["a=0,5"], ["a=1:2:3"], ["=0.5"], ["a=nan"], ["a", "a=1"], ["a" * 2000]])
def test_bad_weights(texts):
    with pytest.raises(InputError):
        parse_weights(texts)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("a >= 2*b", [[0.5, -1, 0]]),
        ("a>=2b", [[0.5, -1, 0]]),
        ("b * 2 < a", [[0.5, -1, 0]]),
        ("a - (b + a b) / 2 ≥ 0", [[1, -0.5, -0.5]]),
        ("`a b` >= a-b", [[-1, 1, 1]]),
        ("a <= 0.2", [[-1, 0.25, 0.25]]),
        ("a >= b >= a b", [[1, -1, 0], [0, 1, -1]]),
        ("a == b", [[1, -1, 0], [-1, 1, 0]]),
        ("0.1 + 0.2 >= 0.3", [[0, 0, 0]]),
        ("-a >= -1e-1", [[-1, 1 / 9, 1 / 9]]),
    ],
)
def test_constraints(text, rows):
    assert parse_where(text, ["a", "b", "a b"]) == pytest.approx(np.array(rows))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a", "expected >="),
        ("a >= c", r"one of \['a', 'b'\] at 'c'"),
        ("a*b >= 0", "not linear"),
        ("1/a >= 0", "not linear"),
        ("a/0 >= 0", "zero"),
        ("(a >= b", "bracket"),
        ("a != b", "expected >="),
        ("a >= 0,5", "',5'"),
        ("(" * 400 + "a", "nests"),
    ],
)
def test_bad_constraints(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_where(text, ["a", "b"])


def test_fuzzed_text_gives_a_region_or_our_own_error():
    rng, regions = random.Random(0), 0
    noise = [*"abc()*/+-=:<>`., \t\0é²٣", "0", "1", ".5", "1e999", "1e-999", "9" * 60, "nan", ">=", "≤"]

    def damaged(text):
        place = rng.randrange(len(text) + 1)
        return (
            text[:place] + "".join(rng.choices(noise, k=rng.randrange(4))) + text[place + rng.randrange(2) :]
        )

    for _ in range(6000):
        with contextlib.suppress(InputError):
            weights = parse_weights([rng.choice(["a=0.1:0.5", damaged("a=0.1:0.5")]), "b", "c=:0.9"])
            where = damaged(rng.choice(["a >= 2*b", "(a + b) / 3 = c - 0.1", "0.1 <= `a` <= c"]))
            assert 0 < region_of(ask("q", k=1, weights=weights, where=where)).volume < 2
            regions += 1
    assert regions > 300
