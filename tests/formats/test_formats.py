"""What every earlier release stored must open whole. The dumps beside this file never change."""

import json

import pytest

import mac_neo
from mac_neo.store.driver.formats import FORMAT
from tests.formats.dumps import FOLDER, TEAM, empty_database, restore
from tests.store.results.saved import DINNER, EXAMPLE, chains_in


@pytest.fixture(scope="module", params=range(1, FORMAT + 1))
def stored(request, tmp_path_factory):
    """The restored database, a way to run Cypher in it, and each result's JSON as it was."""
    with empty_database(tmp_path_factory.mktemp("format")) as driver:
        restore(driver, FOLDER / f"format-{request.param}.jsonl")
        answers = json.loads((FOLDER / f"format-{request.param}.answers.json").read_text())
        yield (
            mac_neo.connect(driver),
            lambda text, **values: [list(row) for row in driver.execute_query(text, values).records],
            answers,
        )


def assert_cypher_finds_the_members(cypher, answers):
    for name, was in answers.items():
        chains = [list(map(sorted, partition["communities"])) for partition in was["partitions"]]
        assert chains_in(cypher, name, "no" if name == "team" else "id") == chains


def test_results_open_whole(stored):
    db, cypher, answers = stored
    assert sorted(result["name"] for result in db.results()) == sorted(answers)
    for name, was in answers.items():
        now = db.result(name).to_dict()
        assert {key: now[key] for key in was} == was
    assert db.result("unfinished").estimated_shares
    assert db.result("partly").at([0.19, 0.3, 0.51])[0] == {"v2", "v3", "v6", "v7"}
    assert_cypher_finds_the_members(cypher, answers)


def test_datasets_and_their_index_answer_as_they_did(stored):
    db, _, answers = stored
    described = {one["name"]: (one["users"], one["placed"], one["indexed"]) for one in db.datasets()}
    assert described == {"crowd": (60, 0, False), "example": (9, 9, True), "team": (6, 6, False)}
    for dataset, asked, result in [("example", DINNER, "dinner"), ("team", TEAM, "team")]:
        answer = db.search(dataset, **asked)
        assert answer.warnings == []  # an index that could not be used would be named here
        assert answer.shares == pytest.approx(answers[result]["shares"])


def test_the_dominance_graph_is_there(stored):
    db, cypher, _ = stored
    graph = db.dominance("example", **DINNER)
    arcs = cypher(
        """
        MATCH (:MacResult {name: 'dominance'})-[:MAC_CLASS]->(a)-[:MAC_DOMINATES]->(b),
              (a)-[:MAC_USER]->(winner), (b)-[:MAC_USER]->(loser)
        RETURN winner.id, loser.id
        """
    )
    assert sorted(arcs) == sorted(graph.groups[a] + graph.groups[b] for a, b in graph.arcs) != []


def test_results_follow_a_new_load_and_go_with_their_datasets(stored):
    db, cypher, answers = stored
    db.load(
        "example", **{part: EXAMPLE / f"{part}.csv" for part in ("friends", "users", "roads")}, replace=True
    )
    assert_cypher_finds_the_members(cypher, answers)
    for dataset in ("crowd", "example", "team"):
        db.drop(dataset)
    assert cypher("MATCH (n) RETURN DISTINCT labels(n) AS labels ORDER BY labels") == [
        [["Corner"]],
        [["Person"]],
    ]
