import numpy as np
import pytest

from mac_neo.engine.filters import Filter, parse_only, passing
from mac_neo.engine.graph import Graph
from mac_neo.errors import InputError, NotFoundError

GRAPH = Graph("abcd", [], {"age": [17, 18, 40, None], "active": [1, 0, 1, 1]})


@pytest.mark.parametrize(
    ("text", "test"),
    [
        ("age>=18", ("age", ">=", 18)),
        (" km/h  <  -1.5e1 ", ("km/h", "<", -15)),
        ("no == 9007199254740993", ("no", "=", 9007199254740993)),
        ('home town != "a = b"', ("home town", "!=", "a = b")),
        ("`likes=jazz` <> 'O''Neill'", ("likes=jazz", "!=", "O'Neill")),
        ("city = Leeds", ("city", "=", "Leeds")),
        ('zip = "007"', ("zip", "=", "007")),
        ('note = ""', ("note", "=", "")),
        ("active = TRUE", ("active", "=", 1)),
        ("joined > 1970-02-01", ("joined", ">", 31)),
    ],
)
def test_a_test_is_parsed(text, test):
    assert parse_only(text) == parse_only([text, text]) == (Filter(*test),)


@pytest.mark.parametrize(
    "text",
    [
        *["age", "age >", "= 3", "age => 3", "1 < age < 3", "age > 1 AND age < 3", 'a = "x" OR b = "y"'],
        *['city < "M"', "active > true", "age = 1e999", "age = null", "day = 2021-02-30", "age = 1,5", 5],
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        parse_only([text])


@pytest.mark.parametrize(
    ("only", "exclude", "kept"),
    [
        (["age >= 18"], [], "abc"),
        (["age != 18"], [], "ac"),
        (["age > 17", "active = true"], [], "ac"),
        (["age < 40"], [], "ab"),
        ([], ["c"], "abd"),
    ],
)
def test_query_users_stay_and_a_missing_value_fails(only, exclude, kept):
    assert "".join(np.array(GRAPH.ids)[passing(GRAPH, ["a"], only, exclude)]) == kept


def test_slips_are_named():
    with pytest.raises(InputError, match="'a' is a query user"):
        passing(GRAPH, ["a"], exclude=["a"])
    with pytest.raises(NotFoundError, match="no user 'z'"):
        passing(GRAPH, ["a"], exclude=["z"])
    with pytest.raises(InputError, match="no numeric attribute 'agee'"):
        passing(GRAPH, ["a"], "agee > 1")
    with pytest.raises(InputError, match="numbers only"):
        passing(GRAPH, ["a"], "age = 'x'")
