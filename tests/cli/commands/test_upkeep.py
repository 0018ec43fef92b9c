"""A nightly job: a batch with a tag, then edits, `results refresh` and `results delete`."""

import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pandas as pd
import pytest

import mac_neo
from mac_neo.database import refreshing
from mac_neo.database.batch import job
from mac_neo.store.results.save import save_result

PEOPLE = [f"u{number}" for number in range(12)]
ASKED = {"k": 2, "size": 3, "weights": ["a"]}
FLAGS = ["-k", 2, "--size", 3, "-w", "a"]


@pytest.fixture
def club(db, name):
    """Two rooms of six friends, in which a higher number is better. Everybody's group is saved."""
    rooms = nx.union(nx.complete_graph(PEOPLE[:6]), nx.complete_graph(PEOPLE[6:]))
    db.load(name, friends=rooms, users=pd.DataFrame({"id": PEOPLE, "a": range(12), "b": 1}))
    questions = [{"name": f"{name}-{user}", "query": user} for user in PEOPLE]
    db.batch(questions, dataset=name, save=True, tag=name, **ASKED)
    return name


@pytest.fixture
def edit(cypher, name):
    return lambda user, change: cypher(
        f"MATCH (u:User {{dataset: $name, id: $id}}) {change}", name=name, id=user
    )


def members(cypher, name):
    query = """MATCH (r:MacResult {dataset: $name}) OPTIONAL MATCH (r)-[:MAC_MEMBER]->(u)
               RETURN r.query[0], collect(u.id)"""
    return {user: set(theirs) for user, theirs in cypher(query, name=name)}


def owners(cypher, name):
    return dict(cypher("MATCH (r:MacResult {dataset: $name}) RETURN r.query[0], r.owner", name=name))


def by_user(report):
    return {entry["name"].rpartition("-")[2]: entry for entry in report["results"]}


def test_a_deleted_person_is_replaced_and_all_else_is_untouched(cli, db, cypher, club, edit):
    edit("u5", "DETACH DELETE u")
    before = owners(cypher, club)
    assert "Members were deleted from" in cli("results", "list", "--tag", club).err
    dry = cli("results", "refresh", "--tag", club, "--dry-run", "--workers", 1)
    assert "6 the same, 5 would change, 1 failed" in dry.out and owners(cypher, club) == before
    assert not any(result["refresh_error"] for result in db.results(club))

    found = by_user(db.refresh(tag=club))
    assert [found[user]["status"] for user in PEOPLE] == ["changed"] * 5 + ["failed"] + ["same"] * 6
    assert found["u0"] == {
        "name": f"{club}-u0",
        "status": "changed",
        "joined": ["u3"],
        "left": ["u5"],
        "error": None,
    }
    now = owners(cypher, club)
    assert [user for user in PEOPLE if now[user] == before[user]] == PEOPLE[5:]
    fresh = {user: db.search(club, user, **ASKED).at([1])[0] for user in PEOPLE if user != "u5"}
    assert members(cypher, club) == fresh | {"u5": {"u3", "u4"}}
    assert all(result["tags"] == [club] for result in db.results(club))
    ((error,),) = cypher("MATCH (r:MacResult {name: $name}) RETURN r.refresh_error", name=f"{club}-u5")
    assert "no user 'u5'" in error == found["u5"]["error"]
    assert cli("results", "refresh", f"{club}-u5").status == dry.status == 1
    assert "The last refresh" in cli("results", "show", f"{club}-u5").err


def test_an_edit_that_changes_no_answer_leaves_it_and_one_to_a_member_does_not(db, club, edit):
    edit("u1", "SET u.a = 0.5")
    statuses = {user: entry["status"] for user, entry in by_user(db.refresh(dataset=club)).items()}
    assert [user for user in PEOPLE if statuses[user] != "same"] == ["u1"]
    assert (
        db.result(f"{club}-u1").graph.attributes["a"].min() == 0 and not db.result(f"{club}-u1").graph_changed
    )


def test_somebody_who_is_made_anew_is_linked_again_and_the_failure_is_forgotten(db, cypher, club, edit):
    expected = members(cypher, club)
    ((held,),) = edit("u5", "WITH u, properties(u) AS held DETACH DELETE u RETURN held")
    assert by_user(db.refresh(f"{club}-u5"))["u5"]["status"] == "failed"
    cypher(
        """CREATE (u:User) SET u = $held WITH u MATCH (v:User {dataset: $held.dataset}) WHERE v.a < 5
           CREATE (u)-[:FRIEND]->(v)""",
        held=held,
    )
    assert {entry["status"] for entry in db.refresh(tag=club)["results"]} == {"same"}
    assert members(cypher, club) == expected and not any(
        result["refresh_error"] for result in db.results(club)
    )


def test_a_refresh_keeps_how_a_result_was_saved(db, cypher, name, club, edit):
    asked = {"k": 2, "weights": ["a", "b"]}
    team = db.search(club, "u0", size=3, role=["a < 3 AND a > 0"], **asked)
    db.save(team, f"{name}-team", tag="kept")
    db.save(team, f"{name}-bare", links=False, tag="kept")
    db.save(db.dominance(club, "u4", **asked), f"{name}-ranking", tag="kept")
    db.save(db.compare(club, "u4", models=["influ"], **asked), f"{name}-models", tag="kept")
    db.save(
        mac_neo.search(db.core(club, "u0", k=2), "u0", **asked), f"{name}-memory", dataset=club, tag="kept"
    )
    edit("u2", "DETACH DELETE u")
    found = by_user(db.refresh(dataset=club, tag="kept"))
    assert {user: entry["status"] for user, entry in found.items()} == {
        **dict.fromkeys(["team", "bare", "ranking"], "changed"),
        **dict.fromkeys(["models", "memory"], "failed"),
    }
    roles = "MATCH (:MacResult {name: $name})-[m:MAC_MEMBER]->(u) RETURN u.id, m.role ORDER BY u.id"
    assert cypher(roles, name=f"{name}-team") == [["u0", None], ["u1", "a < 3 AND a > 0"], ["u5", None]]
    assert cypher(roles, name=f"{name}-bare") == []
    ((ids,),) = cypher("MATCH (r:MacResult {name: $name}) RETURN r.members", name=f"{name}-bare")
    assert sorted(ids) == ["u0", "u1", "u5"]
    classes = "MATCH (:MacResult {name: $name})-[:MAC_CLASS]->(c) RETURN sum(c.size)"
    assert cypher(classes, name=f"{name}-ranking") == [[5]]


@pytest.mark.parametrize("meanwhile", ["replaced", "deleted"])
def test_a_refresh_never_undoes_what_somebody_did_meanwhile(db, club, edit, monkeypatch, meanwhile):
    def interrupted(connection, answer, name, **how):
        monkeypatch.setattr(refreshing, "save_result", save_result)
        if meanwhile == "deleted":
            db.delete(name)
        else:
            db.save(db.search(club, "u7", **ASKED), name, replace=True)
        return save_result(connection, answer, name, **how)

    edit("u5", "DETACH DELETE u")
    monkeypatch.setattr(refreshing, "save_result", interrupted)
    statuses = [entry["status"] for entry in db.refresh(f"{club}-u0")["results"]]
    queries = [result["query"] for result in db.results(club) if result["name"] == f"{club}-u0"]
    assert (statuses, queries) == (([], []) if meanwhile == "deleted" else (["same"], [["u7"]]))


def test_two_refreshes_at_once_replace_each_result_once(db, cypher, club, edit):
    edit("u0", "SET u.a = 20")
    edit("u6", "SET u.a = 20")
    with ThreadPoolExecutor() as threads:
        reports = list(threads.map(lambda _: db.refresh(tag=club), range(2)))
    changed = [
        entry["name"] for report in reports for entry in report["results"] if entry["status"] != "same"
    ]
    assert sorted(changed) == sorted(f"{club}-{user}" for user in PEOPLE)
    assert all(len(theirs) == 3 and theirs & {"u0", "u6"} for theirs in members(cypher, club).values())


KILLED = """
import os, signal, sys, mac_neo
from mac_neo.store.driver.connection import Transaction
rows = Transaction.rows
def dying(self, query, /, **parameters):
    found = rows(self, query, **parameters)
    if sys.argv[2] in (query if isinstance(query, str) else query[2]):
        os.kill(os.getpid(), signal.SIGKILL)
    return found
Transaction.rows = dying
mac_neo.connect().refresh(sys.argv[1])
"""


@pytest.mark.parametrize(
    ("after", "expected"), [("links/link", "u5"), ("results/publish", "u5"), ("has_relationships", "u1")]
)
def test_a_killed_refresh_leaves_the_old_result_or_the_new(
    db, cypher, neo4j_server, club, edit, after, expected
):
    edit("u5", "SET u.a = 0")
    edit("u1", "SET u.a = 9")
    words = [sys.executable, "-c", KILLED, f"{club}-u0", after]
    assert subprocess.run(words, env=os.environ | neo4j_server.environment, check=False).returncode == -9
    assert members(cypher, club)["u0"] == {"u0", "u4", expected} == db.result(f"{club}-u0").at([1])[0]
    db.refresh(tag=club)
    assert members(cypher, club)["u0"] == {"u0", "u4", "u1"}
    strays = "MATCH (:User {dataset: $name})<-[:MAC_MEMBER]-(part:!MacResult) RETURN count(part)"
    assert cypher(strays, name=club) == [[0]]


def test_results_are_selected_and_deleted_together(cli, db, cypher, club):
    cli.text("search", club, "-q", "u0", *FLAGS, "--save", f"{club}-x", "--tag", club, "--tag", "it's `odd`")
    cli.text("search", club, "-q", "u1", *FLAGS, "--save", f"{club}-x", "--replace")
    assert [each["query"] for each in cli.json("results", "list", club, "--tag", "it's `odd`")] == [["u1"]]
    pages = [each["name"] for offset in (0, 5, 10) for each in db.results(tag=club, limit=5, offset=offset)]
    assert pages == [each["name"] for each in db.results(club)] and len(pages) == 13
    assert "Add --yes" in cli.refusal("results", "delete", "--tag", club)
    assert club in cli.refusal("results", "refresh", "--tag", club[:-1])
    assert "Say which" in cli.refusal("results", "delete", "--yes")
    assert "Add --save" in cli.refusal("search", club, "-q", "u0", *FLAGS, "--tag", "a")
    assert "cannot be a tag" in cli.refusal("search", club, "-q", "u0", *FLAGS, "--save", "a", "--tag", " ")
    assert cli.json("results", "delete", "--tag", "it's `odd`", "--tag", club, "-y") == {
        "results": [f"{club}-x"]
    }
    assert len(db.delete(tag=club)) == 12 and not db.results(club)
    assert cypher("MATCH (:User {dataset: $name})<--(part:MacResultPart) RETURN count(part)", name=club) == [
        [0]
    ]


def test_a_batch_says_what_it_skips_and_leaves_and_its_advice_works(cli, db, club, edit, tmp_path):
    def advised(warning):
        return cli.text(*shlex.split(warning.partition("mac-neo ")[2]))

    (file := tmp_path / f"{club}.csv").write_text("query\nu0\nu1\n")
    batch = ["batch", file, "--dataset", club, "--save", "--workers", 1, "-k", 2, "-w", "a"]
    assert "Warning" not in cli(*batch, "--size", 3).err
    edit("u5", "DETACH DELETE u")
    again = cli(*batch, "--size", 3, "--tag", "later")
    assert "Not searched again" in again.err and "2 changed" in advised(again.err)
    assert "Deleted 2 results" in advised(cli(*batch, "--size", 4, "--tag", "later", "--replace").err)
    assert "Nothing was pruned" in cli(*batch, "-w", "slip", "--size", 5, "--tag", "later", "--prune").err
    assert len(cli.json(*batch, "--size", 5, "--tag", "later", "--prune")["pruned"]) == 2
    assert [each["size"] for each in db.results(club, tag="later")] == [[5, 5]] * 2 and len(
        db.results(club)
    ) == 14


def test_a_search_that_no_longer_finishes_replaces_nothing(db, name, club, edit):
    db.save(db.search(club, "u0", k=2, size=3, weights=["a", "b"], objective="mean"), f"{name}-team")
    edit("u1", "SET u.a = 30")
    (entry,) = db.refresh(f"{name}-team", seconds=0)["results"]
    assert (
        entry["status"] == "failed"
        and "did not finish" in entry["error"]
        and db.result(f"{name}-team").complete
    )


def test_a_new_name_is_a_change_and_a_small_budget_is_none(db, name, club, edit):
    edit("u5", "SET u.name = 'Eve'")
    db.save(db.search(club, "u4", k=2, weights=["a"]), f"{name}-cut", budget=0)
    edit("u0", "SET u.a = -1")
    assert db.refresh(f"{name}-cut")["results"][0]["status"] == "same"
    edit("u5", "SET u.name = 'Eva'")
    assert db.refresh(f"{name}-cut")["results"][0] | {"name": ""} == {
        "name": "",
        "status": "changed",
        "joined": [],
        "left": [],
        "error": None,
    }


def test_an_empty_list_names_no_result(db, club):
    assert (
        db.delete([], tag=club) == db.refresh([], tag=club)["results"] == [] and len(db.results(club)) == 12
    )


def test_a_frame_of_questions_is_answered_in_order(db, club, monkeypatch):
    frame = pd.DataFrame({"query": ["u7", "nobody", "u0", "u7"], "size": [4, None, None, 4]})
    first, failed, third, repeated = db.batch(frame, dataset=club, **ASKED)
    assert first.at([1]) == [{"u7", "u9", "u10", "u11"}] and third.at([1]) == [{"u0", "u4", "u5"}]
    assert isinstance(failed, mac_neo.NotFoundError) and repeated is first
    with pytest.raises(mac_neo.InputError, match="Did you mean 'size'"):
        db.batch([{"query": "u0", "sise": 3}], dataset=club)
    monkeypatch.setattr(job, "search_dataset", None)
    (saved,) = db.batch([{"name": f"{club}-u0", "query": "u0"}], dataset=club, save=True, **ASKED)
    assert saved.at([1]) == third.at([1]) and "saved before" in saved.warnings[-1]
