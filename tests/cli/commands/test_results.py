import json
import zipfile
from urllib.parse import parse_qs, urlsplit

import networkx as nx
import pandas as pd
import pytest

from tests.cli.conftest import QUESTION


@pytest.fixture
def result(cli, example, unique_name):
    chosen = unique_name("dinner")
    cli.text("search", example, *QUESTION, "--save", chosen)
    return chosen


def test_show_gives_what_search_gave(cli, example, result):
    searched, shown = cli.json("search", example, *QUESTION), cli.json("results", "show", result)
    assert shown | {"seconds": None} == searched | {"seconds": None}


def test_show_links_to_a_statement_that_finds_the_result(cli, cypher, result):
    link = cli.text("results", "show", result).split()[-1]
    (statement,) = parse_qs(urlsplit(link).query)["arg"]
    assert result in statement
    assert cypher(statement)


def drawn(cypher, text):
    """Who each link in the text draws."""
    statements = (parse_qs(urlsplit(word).query)["arg"][0] for word in text.split() if "/browser/" in word)
    return [sorted(user["id"] for (user,) in cypher(statement)) for statement in statements]


@pytest.mark.parametrize("flags", [[], ["--save-budget", 1], ["--no-links"]])
def test_show_and_at_link_to_the_community_that_they_print(cli, cypher, example, result, flags):
    cli.text("search", example, *QUESTION, "--save", result, "--replace", *flags)
    assert drawn(cypher, cli.text("results", "show", result)) == [["v2", "v3", "v4", "v5", "v6"]]
    at = cli.text("results", "at", result, "-w", "x1=0.19", "-w", "x2=0.3")
    assert drawn(cypher, at) == [["v2", "v3", "v6", "v7"]]


def test_show_links_to_the_pick_too_if_that_is_not_group_1(cli, db, cypher, name):
    users = pd.DataFrame({"id": list("qabc"), "wit": [9, 1, 0, 0.55], "charm": [9, 0, 0.9, 0.55]})
    db.load(name, friends=nx.star_graph("qabc"), users=users)
    db.save(db.search(name, "q", k=1, size=2, weights=["wit", "charm"]), name)
    text = cli.text("results", "show", name)
    assert "The pick, group 3, in Neo4j Browser" in text
    assert drawn(cypher, text) == [["a", "q"], ["c", "q"]]


def test_at_peels_at_one_point(cli, result):
    answer = cli.json("results", "at", result, "-w", "x1=0.19", "-w", "x2=0.3")
    assert answer["weights"] == [0.19, 0.3, 0.51]
    assert answer["communities"] == [["v2", "v3", "v6", "v7"], ["v2", "v3", "v4", "v5", "v6", "v7"]]
    assert "is a range" in cli.refusal("results", "at", result, "-w", "x1=0.1:0.2", "-w", "x2=0.3")
    assert "limit" in cli.refusal("results", "at", result, "-w", "x1=0.6", "-w", "x2=0.3")


def test_label_marks_one_community(cli, cypher, result, unique_name):
    label = unique_name("Guest")
    assert cli.json("results", "label", result, label, "--partition", 2)["users"] == 4
    assert sorted(cypher(f"MATCH (u:{label}) RETURN u.id")) == [["v2"], ["v3"], ["v6"], ["v7"]]
    assert "already on 1 other node," in cli.text("results", "label", result, label)


def test_export_writes_the_format_of_the_suffix(cli, result, tmp_path):
    for suffix in ("json", "csv", "graphml"):
        cli.text("results", "export", result, tmp_path / f"answer.{suffix}")
    assert json.loads((tmp_path / "answer.json").read_text())["partition_count"] == 3
    assert len((tmp_path / "answer.csv").read_text().splitlines()) == 1 + 7
    assert (tmp_path / "answer.graphml").read_text().count("<edge ") == 14
    assert ".geojson" in cli.refusal("results", "export", result, tmp_path / "answer.txt")


def test_a_deleted_result_leaves_the_list(cli, example, result):
    assert result in [summary["name"] for summary in cli.json("results", "list")]
    assert result in cli.text("results", "list", example, "--format", "csv")
    assert "no results of the dataset misspelt" in cli.text("results", "list", "misspelt")
    cli.text("results", "delete", result)
    assert result not in cli.text("results", "list")
    assert result in cli.refusal("results", "show", result)


def test_a_save_says_what_did_not_fit(cli, example, unique_name):
    outcome = cli("search", example, *QUESTION, "--save", unique_name(), "--save-budget", 0)
    assert "Only the largest 0 of 3 partitions" in outcome.err


def test_browser_writes_favourites_and_a_style(cli, tmp_path):
    favourites, style = (line.strip() for line in cli.text("results", "browser", tmp_path).splitlines()[1:])
    assert "mac-neo/best_community.cypher" in zipfile.ZipFile(favourites).namelist()
    assert style.endswith(".grass")
