import csv
import json

import pytest

from tests.cli.conftest import QUESTION

LAYERS = [["v2", "v4", "v6"], ["v1", "v3", "v5"], ["v7"]]


def named_arcs(data):
    user = {node["node"]: node["users"][0] for node in data["nodes"]}
    return sorted([user[winner], user[loser]] for winner, loser in data["arcs"])


def test_the_table_lists_the_layers(cli, example):
    rows = [line.replace(",", "").split() for line in cli.text("dominance", example, *QUESTION).splitlines()]
    assert [sorted(row[2:]) for row in rows if row and row[0] in "123"] == LAYERS
    assert "and 2 more layers" in cli.text("dominance", example, *QUESTION, "--limit", 1)


def test_csv_and_json_hold_the_same_graph(cli, example):
    data = cli.json("dominance", example, *QUESTION)
    assert sorted((node["layer"], *node["users"]) for node in data["nodes"]) == [
        (layer, user) for layer, users in enumerate(LAYERS, 1) for user in users
    ]
    rows = list(csv.DictReader(cli.text("dominance", example, *QUESTION, "--format", "csv").splitlines()))
    assert (
        sorted([int(row["node"]), loser] for row in rows for loser in json.loads(row["beats"]))
        == data["arcs"]
    )


def test_saving_stores_the_arcs(cli, cypher, example, unique_name):
    result = unique_name()
    data = cli.json("dominance", example, *QUESTION, "--save", result)
    stored = cypher(
        """MATCH (:MacResult {name: $result})-[:MAC_CLASS]->(a)-[:MAC_DOMINATES]->(b),
                 (a)-[:MAC_USER]->(winner), (b)-[:MAC_USER]->(loser)
           RETURN winner.id, loser.id""",
        result=result,
    )
    assert sorted(stored) == named_arcs(data) != []
    assert "--replace" in cli.refusal("dominance", example, *QUESTION, "--save", result)
    assert "/browser/" in cli("dominance", example, *QUESTION, "--save", result, "--replace").err


@pytest.mark.parametrize("format", ["table", "json", "csv"])
def test_no_core_is_an_answer(cli, example, format):
    outcome = cli("dominance", example, "-q", "v2", "-k", 6, "-w", "x1", "--format", format)
    assert outcome.status == 0 and "3 friends each" in outcome.out + outcome.err


def test_a_spent_budget_is_a_failure(cli, example):
    assert "Raise --seconds" in cli.refusal("dominance", example, *QUESTION, "--seconds", 0, status=1)
