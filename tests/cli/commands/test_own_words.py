"""Names, units, percentages and filters, on a club whose members have all of them."""

import csv
import json

import networkx as nx
import pytest

import mac_neo
from mac_neo.database import resolving

NAMES = ["Ann Lee", "Bo Day", "Cy <&> Fox", "=Di", "Ed Orr", "Ed Orr", "1"]
ASKED = ["-k", 2, "-w", "wit"]


@pytest.fixture(scope="module")
def club(db, unique_name, tmp_path_factory):
    """All are friends. User n has n wit, and lives n × 1,112 m north of the equator."""
    name, users = unique_name(), tmp_path_factory.mktemp("club") / "users.csv"
    rows = [[n, called, n, n / 100, 10] for n, called in enumerate(NAMES)]
    with users.open("w", newline="") as file:
        csv.writer(file).writerows([["id", "name", "wit", "lat", "lon"], *rows])
    db.load(name, friends=nx.complete_graph(len(NAMES)), users=users)
    yield name
    db.drop(name)


def test_a_name_stands_for_its_id_unless_an_id_matches(cli, club):
    data = cli.json(
        "search", club, "-q", "Ann Lee", "-q", 0, "-q", 1, "--exclude", "=Di", *ASKED, "--size", 5
    )
    assert (data["query"], data["exclude"]) == (["0", "1"], ["3"])
    assert data["partitions"][0]["communities"] == [["0", "1", "4", "5", "6"]]
    assert data["names"] == {user: NAMES[int(user)] for user in "0123456"}  # 2 is a reserve
    assert "Ann Lee (0)" in cli.text("search", club, "-q", 0, *ASKED)
    assert cli.json("dominance", club, "-q", "Bo Day", *ASKED)["names"]["2"] == NAMES[2]


def test_a_name_that_is_not_one_users_gets_the_nearest(cli, club):
    assert "'4', '5'" in cli.refusal("search", club, "-q", "Ed Orr", *ASKED)
    assert "Did you mean 'Ann Lee' (id '0')?" in cli.refusal("search", club, "-q", "ann le", *ASKED)
    assert "has no user 'Zuzu'" in cli.refusal("search", club, "-q", "Ann Lee", "-q", "Zuzu", *ASKED)
    assert "cannot be excluded" in cli.refusal("search", club, "-q", 0, "--exclude", "Ann Lee", *ASKED)


def test_one_question_may_have_loose_names_and_a_batch_may_not(cli, club, tmp_path, unique_name):
    result = unique_name()
    for words in (
        ["search", club, *ASKED, "--save", result],
        ["core", club, "-k", 2],
        ["dominance", club, *ASKED],
        ["why", club, "Bo Day", *ASKED, "--exclude", "Bo Day"],
    ):
        outcome = cli(*words, "-q", "lee ann")
        assert outcome.status == 0
        assert outcome.err.count("Warning: Took 'lee ann' to mean 'Ann Lee' (id '0').") == 1
    assert "Did you mean 'Bo Day'?" in cli.json("results", "why", result, "day bo")["message"]
    (tmp_path / "rows.csv").write_text("query\nlee ann\n")
    outcome = cli("batch", tmp_path / "rows.csv", "--dataset", club, *ASKED)
    assert outcome.status and "Did you mean 'Ann Lee'" in outcome.out


def test_an_edited_name_shows_in_the_next_search_and_a_result_keeps_the_old(db, cypher, club, unique_name):
    result, rename = unique_name(), "MATCH (u:User {dataset: $club, id: '0'}) SET u.name = $name"
    db.save(db.search(club, "0", k=2, weights=["wit"]), result)
    cypher(rename, club=club, name="Ann Roe")
    now = db.search(club, "0", k=2, weights=["wit"]).names["0"]
    cypher(rename, club=club, name=NAMES[0])
    assert (now, db.result(result).names["0"]) == ("Ann Roe", NAMES[0])


def test_of_a_large_core_only_the_members_are_named(db, club, monkeypatch):
    monkeypatch.setattr("mac_neo.database.resolving.LARGE_CORE", 5)
    assert db.search(club, "0", k=2, weights=["wit"], size=3).names == {
        user: NAMES[int(user)] for user in "056"
    }
    assert len(db.search(club, "0", k=2, weights=["wit"], top=2).names) == len(NAMES)


def test_why_reads_the_names_of_the_query_users_alone(neo4j_server, club, monkeypatch):
    read, user_names = [], resolving.user_names
    monkeypatch.setattr(resolving, "user_names", lambda *given: read.extend(given[2]) or user_names(*given))
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as fresh:
        far = fresh.why(club, "6", "0", k=2, t=4000, weights=["wit"])
    assert read == ["0"] and far["message"].startswith("Too far from Ann Lee")


def test_a_cores_csv_is_a_list_of_ids_also_where_users_have_names(cli, club):
    assert cli.text("core", club, "-q", 0, "-k", 2, "--format", "csv").split() == ["user", *"0123456"]


def test_exports_have_names_as_text(cli, club, unique_name, tmp_path):
    result = unique_name()
    cli.text("search", club, "-q", 0, *ASKED, "--top", 9, "--save", result)
    for suffix in ("csv", "graphml", "json"):
        cli.text("results", "export", result, tmp_path / f"club.{suffix}")
    with (tmp_path / "club.csv").open() as file:
        assert {row["id"]: row["name"] for row in csv.DictReader(file)}["3"] == "'=Di"
    assert list(dict(nx.read_graphml(tmp_path / "club.graphml").nodes(data="name")).values()) == NAMES
    assert sorted(json.loads((tmp_path / "club.json").read_text())["names"].values()) == sorted(NAMES)


@pytest.mark.parametrize(
    ("t", "metres"), [("3.4km", 3400), ("3400 m", 3400), ("2.5mi", 4023.36), ("3400", 3400)]
)
def test_t_is_echoed_in_the_datasets_unit(cli, club, t, metres):
    data = cli.json("core", club, "-q", 0, "-k", 2, "-t", t)
    assert (data["t"], data["unit"], data["distance"]) == (metres, "metres", "straight line")
    assert data["users"] == ["0", "1", "2", "3"]


def test_a_unit_that_cannot_apply_is_refused_with_the_remedy(cli, club, example):
    assert "Give a length" in cli.refusal("search", club, "-q", 0, *ASKED, "-t", "15min")
    assert "--cost-unit" in cli.refusal("core", example, "-q", "v2", "-k", 2, "-t", "1km")
    assert "m, km, mi" in cli.refusal("search", club, "-q", 0, *ASKED, "-t", "3 leagues")


def test_a_meeting_place_and_filters_decide_the_core_and_its_check(cli, db, cypher, club, unique_name):
    asked = [club, "-q", 3, "-k", 2, "-t", "2.3km", "--near", "0.04,10", "--only", "wit < 6", "--exclude", 4]
    assert cli.json("core", *asked)["users"] == ["2", "3", "5"]
    assert db.core(club, "3", k=2, t="2.3km", near=[(0.04, 10)], exclude="4").ids == ["2", "3", "5", "6"]
    result, edit = unique_name(), "MATCH (u:User {dataset: $club, id: '6'}) SET u.wit = $wit"
    text = " ".join(cli.text("search", *asked, "-w", "wit", "--save", result).split())
    assert "within 2,300 metres in a straight line of the meeting place" in text
    assert db.result(result).warnings == []
    cypher(edit, club=club, wit=1)
    warnings = db.result(result).warnings
    cypher(edit, club=club, wit=6)
    assert "1 user new to its core" in warnings[0]


def test_percentages(cli, example):
    asked = ["search", example, "-q", "v2", "-k", 3]
    data = cli.json(*asked, "-w", "x1=1.1%:50%", "-w", "x2", "--where", "x1 >= 20%")
    assert data["ranges"]["x1"] == [0.011, 0.5]
    corners = [
        corner[0] for each in data["partitions"] for cell in each["cells"] for corner in cell["corners"]
    ]
    assert min(corners) == pytest.approx(0.2)
    assert "Write x1=70% or x1=0.7" in cli.refusal(*asked, "-w", "x1=70", "-w", "x2=30")


def test_filters_in_memory():
    graph = mac_neo.Graph("abcd", [(0, 1), (0, 2), (0, 3)], {"wit": [0, 9, 8, 7]})
    found = mac_neo.search(graph, "a", k=1, weights=["wit"], only="wit > 7", exclude="b")
    assert found.graph.ids == ["a", "c"]


def test_a_batch_knows_its_answers_to_rows_with_names_and_units(cli, club, tmp_path):
    file, flags = tmp_path / f"{club}.csv", ["--dataset", club, *ASKED, "--workers", 1, "--save"]
    file.write_text(f"name,query,t\n{club},Ann Lee,3.4km\n")
    flags += ["--output", tmp_path / "out.jsonl"]
    assert cli.json("batch", file, *flags)["answered"] == 1
    assert cli.json("batch", file, *flags)["skipped"] == 1
    file.write_text(f"name,query,t\n{club},Ann Lee,3.4\n")
    assert "Another question has this name" in cli("batch", file, *flags).out
