"""The examples in the README and the manual run, and print what the pages say."""

import doctest
import json
import os
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import typer.main

import mac_neo
from benchmarks.experiments import case_study
from mac_neo.cli.app import app
from mac_neo.cli.commands import demo
from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from tests.cli.conftest import EXAMPLE_FLAGS
from tests.manual import (
    CHECKOUT,
    OWN_GRAPH,
    PAGES,
    blocks,
    commands,
    page,
    run_sessions,
    runs,
)
from tests.readers.samples import OSM, as_pbf

DATA = Path(os.environ.get("MAC_NEO_DATA", "")).absolute()
real_data = pytest.mark.skipif(not (DATA / "gowalla").is_dir(), reason="MAC_NEO_DATA names no real data")


@pytest.fixture
def read(monkeypatch, name):
    """Reads a page about the worked example."""
    monkeypatch.chdir(CHECKOUT)
    return lambda file: page(file, example=name, dinner=f"{name}_dinner")


@pytest.fixture
def read_town(monkeypatch, name):
    """Reads a page about the demo's town, which `demo` then loads under the test's name."""
    monkeypatch.setattr(demo, "NAME", name)
    monkeypatch.setattr(demo, "DOMINANCE", f"{name}-dominance")
    return lambda file: page(file, demo=name, party=f"{name}_party").replace(f"make {name}", "make demo")


def run_python(text):
    """Runs a page's Python prompts, and returns how many there were."""
    examples, failures = doctest.DocTestParser().get_doctest(text, {}, "page", None, 0), []
    attempted = doctest.DocTestRunner(verbose=False).run(examples, out=failures.append).attempted
    assert "".join(failures) == ""
    return attempted


def test_every_command_on_every_page_is_understood():
    """Also those that cannot run here, for want of a download, a cluster or minutes."""
    examples = [words for each in PAGES for words in commands(each.read_text(encoding="utf-8"))]
    assert len(examples) > 20
    for words in examples:
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("mac-neo", words).close()


@runs("README.md", "console")
def test_the_readmes_first_screen_shows_a_team(cli, read_town):
    text = read_town("README.md")
    assert run_sessions(cli, text) == 1
    assert "at most 3" in "".join(text.splitlines()[10:35])
    assert "demo: .venv/product\n\t$(BIN)/mac-neo demo\n" in (CHECKOUT / "Makefile").read_text()


@runs("tutorial.md", "console")
def test_the_tutorial_in_the_town(cli, read_town, name):
    """tests/store/test_movies.py takes it from there."""
    text = read_town("tutorial.md").split(OWN_GRAPH)[0]
    cli.text("demo")
    assert run_sessions(cli, text) == 3
    assert f"{name}_party" in cli.text(*commands(text)[-1]).partition("/browser/")[2]


@runs("python.md", "pycon")
def test_the_python_page(cli, read):
    assert run_python(read("python.md")) > 15


@runs("model.md", "console")
@runs("algorithms.md", "console", "python")
def test_the_pages_on_the_model_and_the_algorithms(cli, read):
    assert run_sessions(cli, read("model.md")) == 2
    assert run_sessions(cli, read("algorithms.md")) >= 1
    assert run_python(read("algorithms.md")) > 3


def test_the_commands_for_saved_results(cli, read, cypher, name, monkeypatch, tmp_path):
    run_sessions(cli, read("model.md"))
    monkeypatch.chdir(tmp_path)
    for words in commands(read("use-saved-results.md") + read("draw-in-browser.md")):
        cli.text(*words)
    assert sorted(pd.read_csv("guests.csv").query("rank == 1")["id"]) == ["v2", "v3", "v6", "v7"]
    assert cypher("MATCH (u:Guest {dataset: $name}) RETURN count(u)", name=name) == [[5]]
    assert {path.suffix for path in tmp_path.rglob("*.*")} == {".csv", ".zip", ".grass"}


@runs("load-files.md", "cypher")
def test_editing_what_was_loaded(cli, read, cypher, name):
    cli.text("load", name, *EXAMPLE_FLAGS)
    dearer, newcomer = blocks(read("load-files.md"), "cypher")
    assert cypher(dearer + " RETURN road.cost") == [[5]]
    cypher(newcomer)
    assert "v10" in cli.json("core", name, "-q", "v2", "-k", 1, "-t", 100)["users"]


def test_attaching_a_graph(cli, cypher, name):
    text = page("attach-a-graph.md", club=name, Person=f"{name}_person", Stop=f"{name}_stop")
    cypher(
        f"CREATE (:{name}_stop)-[:WAY {{minutes: 3}}]->(stop:{name}_stop), (stop)<-[:LIVES_AT]-"
        f"(:{name}_person {{memberNo: 1}})-[:KNOWS]->(:{name}_person {{memberNo: 2}})"
    )
    report = cli.json(*commands(text)[0])
    cypher(f"MATCH (n:{name}_person|{name}_stop) DETACH DELETE n")
    assert [report[size] for size in ("users", "friendships", "roads", "placed")] == [2, 1, 1, 1]


@runs("load-files.md", "python")
def test_loading_files(cli, db, name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    text, users = page("load-files.md", shop=name, club=name), pd.DataFrame({"id": ["a", "b"], "wit": [1, 2]})
    Path("friends.csv").write_text("source,target\na,b\n")
    Path("city.osm.pbf").write_bytes(as_pbf(OSM))
    users.assign(lat=52.505, lon=13.4).to_excel("users.xlsx", index=False)
    assert cli.json(*commands(text)[0])["placed"] == 2
    db.drop(name)
    exec(*blocks(text, "python"), {"db": db, "networkx_graph": nx.Graph(["ab"]), "pandas_frame": users})
    assert db.core(name, "a", k=1).attributes["wit"].tolist() == [1, 2]


@runs("run-batches.md", "console")
def test_a_batch(cli, db, read_town, name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write_network(db.connection, name, town())
    text = read_town("run-batches.md")
    Path("queries.csv").write_text(*blocks(text, "csv"))
    assert run_sessions(cli, text, status=2) == 1
    answers = map(json.loads, Path("queries.answers.jsonl").read_text().splitlines())
    assert {answer["name"]: answer["k"] for answer in answers} == {"ada": 3, "ada-close": 4}


@real_data
def test_the_generators_page_puts_slashdot_on_new_york(cli):
    words = [next(DATA.glob(f"*/{word}"), word) for word in commands(page("generators.md"))[0]]
    report = cli.json(*words, "--dry-run")
    assert (report["placed"], report["attributes"]) == (82_168, ["x1", "x2", "x3"])


@real_data
@runs("case-study.md", "console", "cypher")
@runs("comparison.md", "cypher", "python")
def test_the_case_study_and_the_page_on_other_models(cli, cypher, name, capsys, tmp_path):
    names = {"gowalla": name, "trip": f"{name}_trip", "seven": f"{name}_seven"}
    text, other = page("case-study.md", **names), page("comparison.md", **names, models=f"{name}_models")
    files = {
        "loc-gowalla_edges.txt.gz": DATA / "gowalla/Gowalla_social_relations.txt",
        "--checkins": "--users",
        "loc-gowalla_totalCheckins.txt.gz": DATA / "gowalla/users.csv",
    } | {road: DATA / "california" / road for road in ("cal.cedge", "cal.cnode")}
    for words in commands(text)[:2]:
        cli.text(*(files.get(word, word) for word in words))
    pick, tag = blocks(text, "cypher")
    assert len(cypher(pick)) == 10
    cypher(tag)
    assert run_sessions(cli, text) == 3
    case_study.main([*commands(text, "python")[0][2:], "--out", str(tmp_path)])
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["groups", "models", "streets", "weights"]

    cli.text(*commands(other)[0], "--seconds", 2)  # or plain Sky would use all of its 30
    assert {row[0] for row in cypher(*blocks(other, "cypher"))} >= {"influ", "sky+", "atc"}
    exec(*blocks(other, "python"), {})
    assert len(capsys.readouterr().out.splitlines()) > 1


@runs("run-a-nightly-job.md", "console", "cypher", "python")
def test_the_nightly_job(cli, db, cypher, name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write_network(db.connection, name, town())
    text = page("run-a-nightly-job.md", demo=name, tables=name)
    Path("people.csv").write_text(*blocks(text, "csv"))
    saving, rest = text.split("## Refresh them")
    refreshing, deleting = rest.split("## Every night")
    read, leave = blocks(text, "cypher")
    run_sessions(cli, saving)
    assert ["Nico Costa"] in cypher(read)
    cypher(leave)
    run_sessions(cli, refreshing)
    assert len(cypher(read)) == 5
    batch, refresh = commands(deleting)[:2]
    assert "3 done before" in cli.text(*batch)
    assert "changed" not in cli.text(*refresh[:-2])
    cypher("MATCH (u:User {dataset: $name, id: 'Ada Moreno'}) DETACH DELETE u", name=name)
    assert "3 done before" in cli.text(*batch) and cli(*refresh[:-2]).status == 1
    run_sessions(cli, deleting)
    made = {"db": db, "pd": pd, "mac_neo": mac_neo}
    exec(*blocks(text, "python"), made)
    assert len(made["members"]) == 10 and len(made["changes"]["results"]) == 2
