import csv
import json

import pytest

from tests.cli.conftest import ASKED, QUESTION, stored_members
from tests.conftest import EXAMPLE_FILES

TAG = """MATCH (u:User {dataset: $dataset}) WHERE u.id IN ['v1', 'v7', 'v8']
SET u.listed = ['chess', 'jazz'], u.written = 'chess; Jazz'"""
STORED = """MATCH (:MacResult {name: $name})-[:MAC_MODEL]->(model)-[found:MAC_FOUND]->()-[:MAC_HAS*]->(u:User)
WITH model.name AS model, found.rank AS rank, collect(u.id) AS members
RETURN model, rank, members"""


@pytest.fixture(scope="module")
def tagged(db, cypher, unique_name):
    name = unique_name("tagged")
    db.load(name, **EXAMPLE_FILES)
    cypher(TAG, dataset=name)
    yield name
    db.drop(name)


def test_the_table_sets_the_models_beside_our_answer(cli, tagged):
    rows = [line.split() for line in cli.text("compare", tagged, *QUESTION, "--model", "sky+").splitlines()]
    assert ["mac", "1", "5", "0.80", "all", "100%"] in [row[:6] for row in rows]
    assert {row[0] for row in rows if row} & {"influ", "sky", "sky+"} == {"sky+"}


@pytest.mark.parametrize("property", ["listed", "written"])
def test_keywords_come_from_a_list_or_a_text(cli, tagged, property):
    flags = ["--model", "atc", "--keyword", f"{property}=jazz", "--format", "csv"]
    outcome = cli("compare", tagged, *QUESTION, *flags)
    ours, _, atc = csv.DictReader(outcome.out.splitlines())
    assert json.loads(ours["members"]) == ["v2", "v3", "v4", "v5", "v6"]
    assert json.loads(atc["members"]) == ["v2", "v3", "v6", "v7"]
    assert "Nobody" not in outcome.err


def test_saved_communities_come_back_by_plain_cypher(cli, tagged, cypher, unique_name):
    name = unique_name("models")
    report = cli.json("compare", tagged, *QUESTION, "--top", 1, "--keyword", "listed=jazz", "--save", name)
    printed = {
        (model["model"], community["rank"]): sorted(community["members"])
        for model in report["models"]
        for community in model["communities"]
    }
    assert {model for model, _ in printed} == {"mac", "influ", "influ+", "sky", "sky+", "atc"}
    assert {(model, rank): sorted(members) for model, rank, members in cypher(STORED, name=name)} == printed


def test_bad_flags_get_one_line(cli, tagged):
    assert "Choose from influ" in cli.refusal("compare", tagged, *QUESTION, "--model", "skye")
    assert "Add --save" in cli.refusal("compare", tagged, *QUESTION, "--replace")


@pytest.mark.parametrize("cohesion", ["truss", "clique"])
def test_other_cohesion_is_saved_shown_and_compared(cli, tagged, cypher, unique_name, cohesion):
    name, asked = unique_name(cohesion), [tagged, *ASKED, "-w", "x1", "--cohesion", cohesion]
    found = cli.json("search", *asked, "-k", 4, "--save", name)
    assert found["partitions"][0]["communities"] == [["v1", "v2", "v3", "v6", "v7"]]
    assert stored_members(cypher, name) == ["v1", "v2", "v3", "v6", "v7"]
    shown = cli.json("results", "show", name)
    assert (shown["cohesion"], shown["partitions"], shown["warnings"]) == (cohesion, found["partitions"], [])
    assert cli.json("compare", *asked, "-k", 4)["models"][1]["communities"][0]["size"] == 5
    assert cli.json("search", *asked, "-k", 7)["remedies"][0]["change"] == {"k": 4}
