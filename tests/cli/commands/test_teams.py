"""A team through the database: on screen, saved, explained, exported and in a batch."""

import json
import shlex
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from tests.cli.conftest import stored_members
from tests.manual import CHECKOUT, blocks, commands, page, run_sessions, runs

ROLES = ['"SQL" IN skills', '"React" IN skills', '"Figma" IN skills']
TEAM = ["--size", 4, "-k", 2, "-w", "delivery", "-w", "reviews", "--objective", "mean"]
ASKED = [*TEAM, *(word for role in ROLES for word in ("--role", role)), "--rule", "sum(day_rate) <= 2400"]


@pytest.fixture
def staff(cli, name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    text = page("build-a-team.md", staff=name)
    for file, rows in zip(("people.csv", "worked_with.csv"), blocks(text, "csv")):
        Path(file).write_text(rows)
    cli.text(*commands(text)[0])
    return name


@runs("build-a-team.md", "console")
def test_the_page_on_building_a_team(cli, staff):
    assert run_sessions(cli, page("build-a-team.md", staff=staff)) == 2


def test_the_pick_is_kept_whatever_the_limit_and_the_save_budget(cli, db, cypher, staff):
    whole = cli.json("search", staff, *ASKED, "--save", staff)
    assert whole["pick"] > 1
    pick = whole["partitions"][whole["pick"] - 1]
    assert pick["regret"] == min(each["regret"] for each in whole["partitions"])
    members = sorted(pick["communities"][0])
    assert stored_members(cypher, staff, whole["pick"]) == members
    drawn = (CHECKOUT / "cypher/results/browser_links/best_community.cypher").read_text()
    assert sorted(user["id"] for (user,) in cypher(drawn, name=staff)) == members

    cut = cli.json("search", staff, *ASKED, "--limit", 1, "--save", staff, "--replace", "--save-budget", 1)
    db.save(db.result(staff), f"{staff}_again")
    for shown in (cut, cli.json("results", "show", staff), cli.json("results", "show", f"{staff}_again")):
        assert len(shown["partitions"]) <= 1
        assert (shown["pick"], shown["picked"], shown["reserves"]) == (whole["pick"], pick, whole["reserves"])
    cli.text("results", "label", staff, f"{staff}_picked")
    assert sorted(user for (user,) in cypher(f"MATCH (u:{staff}_picked) RETURN u.id")) == members


def test_a_saved_team_answers_at_why_and_exports(cli, db, staff):
    asked = cli.json("search", staff, *ASKED, "--save", staff)
    assert cli.json("results", "show", staff)["partitions"] == asked["partitions"]
    assert [result["format"] for result in db.results(staff)] == [3]
    at = cli.json("results", "at", staff, "-w", "delivery=0", "-w", "reviews=1")
    assert sorted(at["communities"][0]) == ["ana", "bo", "dee", "eli"]
    assert at["measures"] == {"sum(day_rate)": 2100}
    assert db.result(staff).question.role == tuple(ROLES)
    assert cli.json("why", staff, "gus", *ASKED)["verdict"] == "ruled_out"
    cli.text("results", "export", staff, "team.csv")
    cli.text("results", "export", staff, "team.graphml")
    cli.text("results", "export", staff, "team.json")
    assert json.loads(Path("team.json").read_text()) == cli.json("results", "show", staff)
    filled = dict(zip(asked["picked"]["roles"], ROLES))
    assert pd.read_csv("team.csv").dropna().set_index("id")["role"].to_dict() == filled
    assert nx.get_node_attributes(nx.read_graphml("team.graphml"), "role") == filled


def test_a_repeated_role_is_two_seats(cli, staff):
    two = cli.json("search", staff, *TEAM, *["--role", '"Figma" IN skills'] * 2)
    assert [sorted(each["roles"]) for each in two["partitions"]] == [["eli", "fay"]] * two["partition_count"]
    three = cli.json("search", staff, *TEAM, *["--role", '"Figma" IN skills'] * 3)
    assert "3 times" in three["reason"]


def test_the_remedy_for_a_cap_works_as_printed(cli, staff):
    lines = cli.text("search", staff, *TEAM, "--rule", "sum(day_rate) <= 1000").splitlines()
    command = shlex.split(next(line for line in lines if "mac-neo search" in line))
    assert cli.json(*command[1:])["picked"]["measures"] == {"sum(day_rate)": 2050}


def test_a_batch_of_teams_needs_no_query_column(cli, staff):
    Path("caps.csv").write_text("name,rule\nlean,sum(day_rate) <= 2100\nrich,sum(day_rate) <= 9000\n")
    cli.text("batch", "caps.csv", "--dataset", staff, *TEAM)
    answers = map(json.loads, Path("caps.answers.jsonl").read_text().splitlines())
    spent = {answer["name"]: answer["picked"]["measures"]["sum(day_rate)"] for answer in answers}
    assert spent["lean"] <= 2100 < spent["rich"]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["--rule", "sum(day_rate) < = 9"], "at '= 9'"),
        (["--rule", "sum(day_rat) < 9"], "Did you mean 'day_rate'?"),
        (["--rule", "day_rate < 9"], "sum"),
        (["--rule", "sum(department) < 9"], "'department'"),
        (["--role", 'skills = "SQL"'], "IN skills"),
        (["--role", "reviews > 0"] * 5, "cannot fill 5 roles"),
        ([word for bound in range(33) for word in ("--rule", f"count(*) < {bound}")], "over 32 rules"),
        (["-t", 5], "meeting place"),
    ],
)
def test_a_bad_question_gets_one_line(cli, staff, words, told):
    assert told in cli.refusal("search", staff, *TEAM, *words)


def test_an_attached_graphs_text_dates_and_lists_serve_as_they_are(db, cypher, name):
    cypher(
        f"UNWIND $rows AS row CREATE (:{name} {{id: row[0], score: row[1], skills: row[2], desk: row[3], "
        "joined: date(row[4])})",
        rows=[
            ["a", 9, ["SQL"], "north", "2024-05-01"],
            ["b", 8, ["SQL"], "north", "2020-01-01"],
            ["c", 7, ["Go"], "south", "2024-06-01"],
            ["d", 2, ["Figma", "Go"], "west", "2024-07-01"],
            ["e", 1, [], "east", "2019-01-01"],
        ],
    )
    cypher(f"MATCH (a:{name}), (b:{name}) WHERE a.id < b.id CREATE (a)-[:KNOWS]->(b)")

    def team(**asked):
        answer = db.search(name, k=1, size=2, weights=["score"], objective="mean", **asked)
        return "".join(sorted(answer.picked.communities[0]))

    try:
        db.attach(name, user_label=name, user_id="id", friend_type="KNOWS")
        assert team() == "ab"
        assert team(rule="count(*) <= 1 per desk") == "ac"
        assert team(role='"Figma" IN skills') == "ad"
        assert team(rule="count(joined < 2024-05-01) >= 2") == "be"
    finally:
        cypher(f"MATCH (n:{name}) DETACH DELETE n")
