import csv
import json
from pathlib import Path

import pytest
from neo4j import GraphDatabase

import mac_neo
from mac_neo.cli.app import run

EXAMPLE = Path(__file__).parents[1] / "example"
QUESTION = ["-q", "v2", "-q", "v3", "-q", "v6", "-k", "3", "-t", "9"]
WEIGHTS = ["-w", "x1=0.1:0.5", "-w", "x2=0.2:0.4", "-w", "x3"]
TAG = """MATCH (u:User {dataset: $dataset}) WHERE u.id IN ['v1', 'v7', 'v8']
SET u.listed = ['chess', 'jazz'], u.written = 'chess; Jazz'"""
STORED = """MATCH (:MacResult {name: $name})-[:MAC_MODEL]->(model)-[found:MAC_FOUND]->()-[:MAC_HAS*]->(u:User)
RETURN model.name AS model, found.rank AS rank, collect(u.id) AS members"""


@pytest.fixture(scope="module")
def driver(neo4j_server):
    with GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth) as driver:
        yield driver


@pytest.fixture(scope="module")
def dataset(driver, unique_name):
    name, db = unique_name("compare"), mac_neo.connect(driver)
    db.load(name, **{role: EXAMPLE / f"{role}.csv" for role in ("friends", "users", "roads")})
    driver.execute_query(TAG, dataset=name)
    yield name
    db.drop(name)


@pytest.fixture
def compared(dataset, neo4j_server, monkeypatch, capsys):
    for name, value in neo4j_server.environment.items():
        monkeypatch.setenv(name, value)

    def compare(*flags):
        assert run(["compare", dataset, *QUESTION, *WEIGHTS, *flags]) == 0
        return capsys.readouterr().out

    return compare


def test_the_table_sets_the_models_beside_our_answer(compared):
    rows = [line.split() for line in compared("--model", "sky+").splitlines()]
    assert ["mac", "1", "5", "0.80", "all", "100%"] in [row[:6] for row in rows]
    assert {row[0] for row in rows if row} & {"influ", "sky", "sky+"} == {"sky+"}


@pytest.mark.parametrize("property", ["listed", "written"])
def test_keywords_come_from_a_list_or_a_text(compared, property):
    ours, atc = csv.DictReader(
        compared("--model", "atc", "--keyword", f"{property}=jazz", "--format", "csv").splitlines()
    )
    assert json.loads(ours["members"]) == ["v2", "v3", "v4", "v5", "v6"]
    assert json.loads(atc["members"]) == ["v2", "v3", "v6", "v7"]


def test_saved_communities_come_back_by_plain_cypher(compared, driver, unique_name):
    name = unique_name("models")
    report = json.loads(compared("--keyword", "listed=jazz", "--save", name, "--format", "json"))
    printed = {
        (model["model"], community["rank"]): sorted(community["members"])
        for model in report["models"]
        for community in model["communities"]
    }
    assert {model for model, _ in printed} == {"mac", "influ", "influ+", "sky", "sky+", "atc"}
    stored = driver.execute_query(STORED, name=name).records
    assert {(row["model"], row["rank"]): sorted(row["members"]) for row in stored} == printed
