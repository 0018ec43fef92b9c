"""Groups through the command line: printed, stored, labelled and exported."""

import csv
import io
import json

import networkx as nx
import pytest

from tests.cli.conftest import ASKED, stored_members
from tests.store.results.saved import unproved_groups

FREE = [*ASKED, "-w", "x1", "-w", "x2", "-w", "x3"]


def test_the_table_has_each_members_friends_and_the_weakest(cli, example):
    text = cli.text("search", example, *ASKED, "-w", "x1", "-w", "x2", "--size", 5)
    first = text.split("Group 1")[1].split("\n\n")[0].splitlines()
    # v4 scores 3.3 + 5.7 x1 and v7 scores 5 - 2.9 x1, so they tie at x1 = 1.7 / 8.6.
    assert "With x1 at 19.8% to 100%" in first[1]
    rows = {row.split()[0]: row.split()[3:] for row in first[3:]}
    inside = nx.read_edgelist("tests/example/friends.csv", delimiter=",").subgraph(rows)
    assert {user: int(row[0]) for user, row in rows.items()} == dict(inside.degree)
    weight = cli.json("search", example, *ASKED, "-w", "x1", "-w", "x2", "--size", 5)["partitions"][0][
        "weights"
    ]
    scores = {"v4": 9.0 * weight[0] + 3.3 * weight[1], "v5": 5.0 * weight[0] + 7.6 * weight[1]}
    assert [user for user, row in rows.items() if row[1:] == ["weakest"]] == [min(scores, key=scores.get)]


def test_a_stored_group_is_read_back_and_found_by_cypher(cli, cypher, example, unique_name):
    result = unique_name()
    found = cli.json("search", example, *FREE, "--size", ":7", "--save", result)
    assert [round(each["share"], 3) for each in found["partitions"]] == [0.597, 0.403]
    assert cli.json("results", "show", result) == found
    assert stored_members(cypher, result, partition=2) == ["v2", "v3", "v6", "v7"]
    at = cli.json("results", "at", result, "-w", "x1=0%", "-w", "x2=0%")
    assert (at["communities"], at["proved"]) == ([["v2", "v3", "v6", "v7"]], True)


def test_a_core_without_a_group_is_no_answer_anywhere(cli, example, unique_name, tmp_path):
    result, asked = unique_name(), [example, *FREE, "--size", 8]
    assert cli.text("search", *asked, "--save", result).startswith("There is no such group.")
    assert cli.json("results", "show", result)["core"]["users"] == 7
    assert cli.json("results", "at", result, "-w", "x1=0.2", "-w", "x2=0.3")["communities"] == []
    assert "nobody to label" in cli.refusal("results", "label", result, "Guest")
    assert cli.text("compare", *asked).startswith("There is nothing to compare.")
    cli.text("results", "export", result, tmp_path / "none.graphml")
    assert not any("rank" in held for _, held in nx.read_graphml(tmp_path / "none.graphml").nodes(data=True))


def test_compare_sets_the_group_beside_the_models(cli, example):
    data = cli.json("compare", example, *FREE, "--size", 5, "--model", "influ")
    assert data["models"][0]["communities"][0]["members"] == ["v2", "v3", "v4", "v5", "v6"]
    assert "know no size" in data["warnings"][-1]


@pytest.mark.parametrize("proved", [0, 1])
def test_unproved_groups_are_marked_wherever_they_show(
    cli, db, cypher, example, unique_name, tmp_path, proved
):
    answer, result, label = unproved_groups(db, example, proved), unique_name(), unique_name()
    assert db.save(answer, result)["format"] == 2
    assert cli.json("results", "show", result) == json.loads(json.dumps(answer.to_dict()))
    assert [each.proved for each in db.result(result).unproved] == [False] * (2 - proved)

    text = cli.text("results", "show", result)
    assert text.startswith("Incomplete") and "Group 2: not proved best" in text
    assert ("Group 1: best for" in text) == bool(proved)
    rows = csv.DictReader(io.StringIO(cli.text("results", "show", result, "--format", "csv")))
    assert {row["partition"]: row["proved"] for row in rows} == {"1": json.dumps(bool(proved)), "2": "false"}
    held = "MATCH (:MacResult {name: $name})-[r]->(p:MacPartition) RETURN type(r), p.proved ORDER BY p.number"
    kinds = [["MAC_PARTITION", None]] * proved + [["MAC_UNPROVED", False]] * (2 - proved)
    assert cypher(held, name=result) == kinds

    labelled = cli("results", "label", result, label, "--partition", 2)
    members = cypher(f"MATCH (u:{label}) REMOVE u:{label} RETURN u.id ORDER BY u.id")
    assert "not proved" in labelled.err and members == [["v1"], ["v2"], ["v3"], ["v6"], ["v7"]]
    cli.text("results", "export", result, tmp_path / "group.graphml")
    assert nx.read_graphml(tmp_path / "group.graphml").nodes["v4"]["proved"] == bool(proved)
