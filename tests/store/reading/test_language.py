"""Tests and properties through the database: against Neo4j's own evaluation, in memory, and saved."""

import random
import re
from datetime import UTC, date, datetime

import pytest

import mac_neo
from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.reading import filtering
from tests.engine.language.texts import cypher_test

NUMBERS, TEXTS, LISTS = [-1.5, 0.0, 2.0, 3.0, 7.25], ["a", "b", "B", "é'", "", "ab"], [[], ["a"], ["b", "B"]]
CHOICES = {"n": NUMBERS, "m": NUMBERS, "s": TEXTS, "l": LISTS, "b": [True, False]}
CHOICES["x"] = [*NUMBERS, 2, 3, *TEXTS, *LISTS]


@pytest.fixture
def star(db, cypher, name, unique_name):
    """Attaches a hub, whose id is 0, and the given people as its friends. Returns their label."""
    label = unique_name("Star")

    def attach(people, **flags):
        rows = [{"id": 0, "w": 0}, *({"id": no, "w": no} | each for no, each in enumerate(people, 1))]
        cypher(f"UNWIND $rows AS row CREATE (u:{label}) SET u = row", rows=rows)
        cypher(f"MATCH (hub:{label} {{id: 0}}), (u:{label}) WHERE u <> hub CREATE (hub)-[:KNOWS]->(u)")
        db.attach(name, user_label=label, user_id="id", friend_type="KNOWS", **flags)
        return label

    yield attach
    cypher(f"MATCH (u:{label}) DETACH DELETE u")


@pytest.mark.parametrize("seed", range(2))
def test_neo4j_the_dataset_and_a_fetched_core_agree(db, cypher, name, star, seed):
    draw = random.Random(seed)
    label = star(
        [{key: draw.choice([*held, None, None]) for key, held in CHOICES.items()} for _ in range(80)]
    )
    whole, telling = db.core(name, "0", k=1, properties=list(CHOICES)), 0
    columns = ", ".join(f"u.{key} AS {key}" for key in ["id", *CHOICES])
    for _ in range(120):
        text = f"({cypher_test(draw)})"
        # Neo4j 5.26's planner merges the literal lists of several INs, and under a NOT it can get that wrong.
        same = re.sub(r"IN (\[[^]]*\])", r"IN tail([0] + \1)", text)
        rows = cypher(f"MATCH (u:{label}) WHERE u.id > 0 WITH {columns} WHERE {same} RETURN toString(id)")
        expected = {user for (user,) in rows}
        assert set(db.core(name, "0", k=1, only=text).ids) - {"0"} == expected, text
        assert set(mac_neo.search(whole, "0", k=1, weights=["w"], only=text).graph.ids) - {"0"} == expected, (
            text
        )
        telling += 0 < len(expected) < 80
    assert telling > 80


def test_cypher_cuts_the_candidates_down_and_never_sees_the_text(db, name, star, monkeypatch):
    star([{"age": age, "city": "Ely" if age % 2 else "York", "tags": [f"t{age % 5}"]} for age in range(100)])
    sent, rows, evaluated, passes = [], Transaction.rows, [], filtering.passes
    monkeypatch.setattr(
        Transaction, "rows", lambda *given, **more: sent.append(given[1]) or rows(*given, **more)
    )
    monkeypatch.setattr(filtering, "passes", lambda *given: evaluated.append(given[2]) or passes(*given))
    only = "NOT age < 7777 - 7727 AND age <= 89 AND (city IN ['Ely'] OR 't0' IN tags)"
    assert len(db.core(name, "0", k=1, only=only)) == 1 + 24
    assert evaluated == [54]  # all that a comparison with a constant cannot tell
    assert not [each for each in sent if any(word in getattr(each, "text", "") for word in ("7777", "Ely"))]


@pytest.mark.parametrize("seen", ["datetime('2024-05-01T09:00Z')", "localdatetime('2024-05-01T23:59:59')"])
def test_a_date_names_its_whole_day(db, cypher, name, star, seen):
    label = star([{}, {"seen": datetime(2024, 5, 2, tzinfo=UTC)}, {"seen": date(2024, 4, 30)}])
    cypher(f"MATCH (u:{label} {{id: 1}}) SET u.seen = {seen}")
    for test, kept in {"=": "1", "<=": "13", "<": "3", ">": "2", ">=": "12", "!=": "23"}.items():
        assert db.core(name, "0", k=1, only=f"seen {test} 2024-05-01").ids == ["0", *kept], test
    assert db.core(name, "0", k=1, only="seen > 2024-05-01T08:59").ids == ["0", "1", "2"]


def test_slips_are_refused_even_where_everybody_would_pass(db, name, star):
    star([{"age": 30, "city": "Leeds"}, {"age": 1, "city": "York"}], attribute={"twice": "2 * user.age"})
    for only, said in [
        ("agee IS NULL", "Did you mean 'age'"),
        ("NOT twic > 3", "Did you mean 'twice'"),
        ("age > 1 OR city > 1", "put the value in quotes"),
        ("age", "as in age > 0"),
    ]:
        with pytest.raises(InputError, match=said):
            db.core(name, "0", k=1, only=only)
    with pytest.raises(InputError, match="Did you mean 'city'"):
        db.core(name, "0", k=1, properties="cty")
    answer = db.search(name, "0", k=1, weights=["w"], only="city NOT IN ['York', 'leeds']")
    assert answer.warnings == ["Nobody has 'leeds' as 'city'. Did you mean 'Leeds'?"]


@pytest.mark.parametrize("how", ["only", "user_filter"])
def test_filters_are_read_each_time_whatever_max_age_allows(db, cypher, name, star, how):
    label = star(
        [{"consent": True}] * 3, **{"user_filter": "coalesce(user.consent, true)"} if how != "only" else {}
    )
    asked = {"k": 1, "max_age": 600} | ({"only": "consent = true"} if how == "only" else {})
    for consent, members in [(True, "0123"), (True, "0123"), (False, "013"), (True, "0123")]:
        cypher(f"MATCH (u:{label} {{id: 2}}) SET u.consent = $consent", consent=consent)
        assert db.core(name, "0", **asked).ids == list(members)


def test_properties_of_every_type_are_saved_and_compared(db, cypher, name, star):
    label = star(
        [{"v": "x"}, {"v": ["a", "b"]}, {"v": True}, {"v": date(2024, 5, 1)}, {"v": 2**60 + 1}, {}, {}, {}]
    )
    for no, value in enumerate(
        ["datetime('2024-05-01T09:00[Europe/Oslo]')", "point({x: 1, y: 2})", "duration('P1D')"], 6
    ):
        cypher(f"MATCH (u:{label} {{id: {no}}}) SET u.v = {value}")
    answer = db.search(name, "0", k=1, weights=["w"], only="v IS NOT NULL")
    assert db.save(answer, name, links=False)["format"] == 3
    saved = db.result(name)
    assert saved.graph.properties["v"].tolist() == answer.graph.properties["v"].tolist()
    assert saved.graph.properties["v"][:3].tolist() == [None, "x", ["a", "b"]] and not saved.graph_changed
    cypher(f"MATCH (u:{label} {{id: 2}}) SET u.v = ['a', 'c']")
    assert "1 user with other values" in " ".join(db.result(name).warnings)


def test_a_result_keeps_an_older_format_while_older_releases_can_read_its_tests(db, name, star):
    star([{"age": 30, "least": 1, "city": "Ely"}])
    for only, format in {
        "age >= 18": 2,
        "city = Ely": 2,
        "NOT age < 18": 3,
        "age != least": 3,
        "age - 1 > 2": 3,
    }.items():
        answer = db.search(name, "0", k=1, weights=["w"], only=only)
        assert (len(answer.graph), db.save(answer, name, replace=True)["format"]) == (2, format), only


def test_any_number_of_users_can_be_given_by_name(db, name, star):
    star([{"name": f"Person {no}"} for no in range(100)])
    assert len(db.core(name, "0", k=1, exclude=[f"Person {no}" for no in range(90)])) == 11
    with pytest.raises(InputError, match="is a query user"):
        db.core(name, "1", k=1, exclude="Person 0")


def test_a_saved_result_names_no_distance_where_nobody_has_a_place(db, cypher, name, star):
    label = star([{}])
    assert db.save(db.search(name, "0", k=1, weights=["w"]), name)["distance"] is None
    cypher(f"MATCH (u:{label}) SET u.location = point({{x: 0, y: 0}})")
    assert (
        db.save(db.search(name, "0", k=1, weights=["w"]), name, replace=True)["distance"] == "straight line"
    )


def test_dates_that_python_cannot_hold_are_tested_and_saved(db, cypher, name, star):
    label = star([{}, {}, {}])
    dates = ["date('+999999999-12-31')", "date('0000-01-01')", "datetime('0001-01-01T00:00+05:00')"]
    for no, value in enumerate(dates, 1):
        cypher(f"MATCH (u:{label} {{id: {no}}}) SET u.ends = {value}")
    assert db.core(name, "0", k=1, only="ends > 2026-01-01").ids == ["0", "1"]
    db.save(db.search(name, "0", k=1, weights=["w"], only="ends < 2026-01-01"), name)
    assert (db.result(name).graph.ids, db.result(name).warnings) == (["0", "2", "3"], [])
