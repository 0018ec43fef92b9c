import json
import zipfile
from urllib.parse import parse_qs, urlsplit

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
