from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest

import mac_neo
from mac_neo.engine.filters import GraphCatalogue, passing, read_tests
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import ask
from mac_neo.errors import InputError, NotFoundError

GRAPH = Graph(
    "abcde",
    [(0, other) for other in range(1, 5)],
    {"age": [30, 17, 18, 40, None], "active": [1, 0, 1, 1, None], "height (cm)": [1, 150, 180, 190, 170]},
    {
        "city": ["Ely", "Leeds", "York", None, "Stoke-on-Trent"],
        "home city": ["Ely", "Leeds", "Leeds", "York", None],
        "skills": [[], ["SQL", "R"], ("R",), None, []],
        "seen": [None, date(2024, 5, 1), datetime(2024, 5, 1, 9, 30), datetime(2024, 5, 2, tzinfo=UTC), None],
        "no": [0, 2**53, 2**53 + 1, 1.5, "7"],
        "opted-in": [True, True, False, None, True],
    },
)


def kept(only=(), exclude=(), graph=GRAPH):
    question = ask("a", k=1, only=only, exclude=exclude)
    return "".join(np.array(graph.ids)[passing(graph, question, read_tests(question, GraphCatalogue(graph)))])


@pytest.mark.parametrize(
    ("only", "others"),
    [
        ("age >= 18", "cd"),
        ("age != 18", "bd"),
        (["age > 17", "active = true"], "cd"),
        ("NOT age >= 18", "b"),
        ("age < 18 or age is null", "be"),
        ("17 < age < 40", "c"),
        ("active", "cd"),
        ("not active", "b"),
        ("opted-in", "be"),
        ("height (cm) > 170", "cd"),
        ("`height (cm)` / 10 > age / 2", "bc"),
        ("age / (age - 17) > 0 OR log(age - 18) > 0 OR sqrt(-age) > 0", "cd"),
        ("age / 36 = 0.5", "c"),
        ("abs(age - 20) <= 2 AND -age < 0", "c"),
        ("coalesce(age, 99) > 50", "e"),
        ('coalesce(city, home city) = "York"', "cd"),
        ("city = Stoke-on-Trent", "e"),
        ("home city = Leeds AND age > 17", "c"),
        ("city = (home city)", "b"),
        ("city IN [Leeds, 'York']", "bc"),
        ("city NOT IN ['Leeds']", "ce"),
        ("NOT city IN []", "bcde"),
        ('city < "M"', "b"),
        ('"SQL" IN skills', "b"),
        ('NOT "SQL" IN skills', "ce"),
        ("size(skills) = 0 OR size(city) = 4", "ce"),
        ("seen = 2024-05-01", "bc"),
        ("seen <= 2024-05-01", "bc"),
        ("seen > 2024-05-01", "d"),
        ("seen != 2024-05-01", "d"),
        ("seen < 2024-05-02", "bc"),
        ("seen <= 2024-04-30 + 1", "bc"),
        ("seen IN [date('2024-05-02')]", "d"),
        ("seen IN [2024-05-01]", "bc"),
        ('date("2024-05-01") >= seen', "bc"),
        ("seen > 2024-05-01T09:00", "cd"),
        ("seen = 2024-05-01 10:30+01:00", "c"),
        ("no = 9007199254740993", "c"),
        ("no != 1.5", "bc"),
        ("NOT no = 1.5", "bce"),
    ],
)
def test_who_passes_beside_the_query_user(only, others):
    assert kept(only) == "a" + others


@pytest.mark.parametrize(
    ("only", "said"),
    [
        ("agee > 1", "property 'agee'. Did you mean 'age'"),
        ("agee IS NULL", "Did you mean 'age'"),
        ("heigth (cm) > 1", r"Did you mean 'height \(cm\)'"),
        ("city = Leeds AND Age > 1", "Did you mean 'age'"),
        ('"town" = "Leeds"', "property 'town'"),
        ("age = 'x'", "leave out the quotes"),
        ("city > 3", "put the value in quotes"),
        ("city + 1 > 3", "a number as 'city'"),
        ("age < city", "as 'age'"),
        ("skills = SQL", '"SQL" IN skills'),
        ("skills = SQL AND age > 1", '"SQL" IN skills'),
        ("'L' IN city", "no lists"),
        ("age", "compare it, as in age > 0"),
        ("age + 1", "is not a truth value"),
        ("age > 1 AND", "expected a property or a value at its end"),
        ("age => 3", "at '> 3'"),
        ("age = 1,5", "at ',5'"),
        ("city = 'Leeds", "never closed"),
        ("age = null", "IS NULL"),
        ("age = 1e999", "too large"),
        ("seen = 2021-02-30", "is no date"),
        ("floor(age) > 3 AND active", "no function 'floor'"),
        ("1 < 2 < 3", "tests no property"),
        ("(" * 21 + "active" + ")" * 21, "nests over 20"),
        (" OR ".join(["active"] * 202), "over 200 operators"),
        ("active AND " + " " * 10_000 + "active", "over 10,000 characters"),
        (5, "tests no property"),
    ],
)
def test_a_slip_is_refused_with_its_place_or_the_nearest_name(only, said):
    with pytest.raises(InputError, match=f"(?i){said}"):
        kept([only])


def test_exclusions():
    assert kept(exclude="c") == "abde"
    with pytest.raises(InputError, match="'a' is a query user"):
        kept(exclude="a")
    with pytest.raises(NotFoundError, match="no user 'z'"):
        kept(exclude="z")


@pytest.mark.parametrize("only", ["city != leeds", "NOT city IN ['York', 'leeds']"])
def test_a_text_that_nobody_has_warns(only):
    answer = mac_neo.search(GRAPH, "a", k=1, weights=["height (cm)"], only=only, ignore_query_scores=True)
    assert answer.warnings == ["Nobody has 'leeds' as 'city'. Did you mean 'Leeds'?"]


def test_properties_come_as_pandas_and_numpy_have_them():
    frame = pd.DataFrame({"city": pd.array(["Ely", None, "York"], "string"), "no": pd.array([1, 2, None])})
    frame["seen"] = pd.to_datetime(["2024-05-01 09:00", None, "2024-05-02 09:00"])
    more = {"day": frame["seen"].to_numpy(), "tags": [{"x"}, np.array(["y"]), float("nan")]}
    graph = Graph("abc", [], properties=dict(frame.items()) | more)
    for only, others in [("city IS NULL", "b"), ("no > 1", "b"), ("'y' IN tags", "b"), ("tags IS NULL", "c")]:
        assert kept(only, graph=graph) == "a" + others
    assert kept("seen = 2024-05-02 AND day = seen", graph=graph) == "ac"
    for bad in (["x"], "abc", [{}, 1, 2]):
        with pytest.raises(InputError, match="The property 'p'"):
            Graph("abc", [], properties={"p": bad})
