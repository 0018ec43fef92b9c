"""What every earlier release stored must open whole. The dumps beside this file never change."""

import json

import pytest

import mac_neo
from tests.formats.dumps import FOLDER, LOOP, SQUAD, TEAM, TRACED, TROUPE, empty_database, restore
from tests.store.results.saved import DINNER, EXAMPLE, chains_in

FORMATS = (1, 2, 3)


@pytest.fixture(scope="module", params=FORMATS)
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
        stored = [was["picked"]] if name == "squad-cut" else was["partitions"]
        chains = [list(map(sorted, partition["communities"])) for partition in stored]
        key = "id" if was["dataset"] in ("example", "crowd") else "no"
        assert chains_in(cypher, name, key) == ([[[]]] * len(chains) if name == "unlinked" else chains)


def only_what_there_was(now, was):
    """A later release may add keys, to an answer and to its partitions."""
    kept = {key: now[key] for key in was}
    for name in {"partitions", "unproved"} & kept.keys():
        kept[name] = [only_what_there_was(*pair) for pair in zip(now[name], was[name], strict=True)]
    return kept


def test_results_open_whole(stored):
    db, cypher, answers = stored
    assert sorted(result["name"] for result in db.results()) == sorted(answers)
    for name, was in answers.items():
        assert only_what_there_was(db.result(name).to_dict(), was) == was
    assert db.result("unfinished").estimated_shares
    assert db.result("partly").at([0.19, 0.3, 0.51])[0] == {"v2", "v3", "v6", "v7"}
    assert_cypher_finds_the_members(cypher, answers)


def test_datasets_and_their_index_answer_as_they_did(stored):
    db, _, answers = stored
    described = {one["name"]: (one["users"], one["placed"], one["indexed"]) for one in db.datasets()}
    known = {"crowd": (60, 0, False), "example": (9, 9, True), "team": (6, 6, False)}
    questions = [("example", DINNER, "dinner"), ("team", TEAM, "team")]
    if "groups" in answers:
        known |= {"troupe": (6, 6, False), "loop": (6, 6, False)}
        questions += [("troupe", TROUPE, "troupe"), ("loop", LOOP, "loop")]
    if "squad" in answers:
        known |= {"traced": (4, 4, False), "loop": (6, 6, True)}  # its roads are fixed
        assert db.datasets("loop")[0]["fixed_roads"]["differ"] is False
        questions += [("team", SQUAD, "squad"), ("traced", TRACED, "traced")]
    assert described == known
    for dataset, asked, result in questions:
        answer = db.search(dataset, **asked)
        assert answer.warnings == []  # an index that could not be used would be named here
        assert answer.shares == pytest.approx(answers[result]["shares"])


def test_format_2_keeps_its_groups_filters_and_directions(stored):
    db, cypher, answers = stored
    newer = {result["name"] for result in db.results() if result["format"] == 2}
    assert newer == answers.keys() & {"groups", "unlinked", "unproved", "troupe", "loop"}
    if newer:
        for name in ("groups", "unlinked"):
            assert db.result(name).at([0, 0, 1]) == [{"v2", "v3", "v6", "v7"}]
        (unproved,) = db.result("unproved").unproved
        assert (unproved.proved, unproved.communities) == (False, [{"v1", "v2", "v3", "v6", "v7"}])
        assert cypher("MATCH (r {format: 2})-[:MAC_UNPROVED]->(p) RETURN r.name, p.number") == [
            ["unproved", 2]
        ]
        assert db.result("troupe").names == {"1": "Ann", "3": "Cy", "4": "Di", "5": "Ed", "6": "Flo"}
        assert db.result("loop").graph.ids == ["1", "2", "3", "4"]  # 5 and 6 are near, but down the lane


def test_format_3_keeps_its_teams(stored):
    db, _, answers = stored
    newer = {result["name"] for result in db.results() if result["format"] == 3}
    assert newer == answers.keys() & {"squad", "squad-cut", "squad-unproved", "tested", "traced"}
    assert [result["name"] for result in db.results(tag="nightly")] == sorted(newer & {"traced"})
    for name in newer - {"tested", "traced"}:
        (team,) = db.result(name).at([1, 0])
        assert team == {"1", "4", "6"}  # wit 9, 5 and 8: only 4 can take the first role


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


def test_a_refresh_keeps_whole_answers_and_links_their_members(stored):
    db, cypher, answers = stored
    whole = [name for name, was in answers.items() if was["complete"]]
    created = {result["name"]: result["created"] for result in db.results()}
    assert {entry["status"] for entry in db.refresh(whole)["results"]} == {"same"}
    assert {result["name"]: result["created"] for result in db.results()} == created
    members = cypher("MATCH (:MacResult {name: 'dinner'})-[:MAC_MEMBER]->(u) RETURN u.id ORDER BY u.id")
    assert [user for (user,) in members] == sorted(answers["dinner"]["partitions"][0]["communities"][0])
    cypher("MATCH (u:User {dataset: 'example', id: 'v1'}) SET u.x1 = -u.x1")
    assert db.refresh("dinner", dry_run=True)["results"][0]["status"] == "changed"
    cypher("MATCH (u:User {dataset: 'example', id: 'v1'}) SET u.x1 = -u.x1")


def test_results_follow_a_new_load_and_go_with_their_datasets(stored):
    db, cypher, answers = stored
    db.load(
        "example", **{part: EXAMPLE / f"{part}.csv" for part in ("friends", "users", "roads")}, replace=True
    )
    assert_cypher_finds_the_members(cypher, answers)
    for dataset in db.datasets():
        db.drop(dataset["name"])
    assert cypher("MATCH (n:!Play) RETURN DISTINCT labels(n) AS labels ORDER BY labels") == [
        [["Corner"]],
        [["Person"]],
    ]
