"""Real replies of every kind fit /openapi.json, and have no key that it lacks."""

import json

import pytest
from jsonschema import Draft202012Validator, ValidationError

from mac_neo import Graph, search
from mac_neo.readers.synthetic.town import town
from mac_neo.service.http.schemas import reports
from mac_neo.store.results.catalog import summary_of
from mac_neo.store.writing.load import write_network
from tests.formats.dumps import FOLDER
from tests.options import SAMPLES, sample
from tests.store.results.saved import unproved_groups
from tests.test_options import example as with_places  # noqa: F401

TEAM = {"size": 5, "rule": ["sum(x1) <= 60", "count(*) <= 5 per x2"], "role": ["x1 > 3"]}
KINDS = {
    "communities": ({}, "partitions"),
    "groups": ({"size": 5}, "picked"),
    "teams": (TEAM, "picked"),
    "means": (TEAM | {"objective": "mean"}, "picked"),
    "too few friends": ({"k": 9}, "remedies"),
    "too near": ({"t": 1}, "remedies"),
    "too large": ({"size": 9}, "remedies"),
    "too large a range": ({"size": "8:9"}, "remedies"),
    "no team": ({"size": 5, "rule": ["sum(x1) <= 1"], "role": ["x1 > 99"]}, "remedies"),
    "filtered": ({"only": ["x1 > 6", "x2 > 0"], "exclude": ["v7", "v1", "v5"]}, "remedies"),
    "aged": ({"max_age": 60}, "as_of"),
}


def closed(schema):
    """The published schemas allow further keys, so that a client outlives its release."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    closing = {"additionalProperties": False} if "properties" in schema else {}
    return closing | {key: closed(value) for key, value in schema.items()}


@pytest.fixture(scope="module")
def description(http):
    return http.get("/openapi.json").json()


@pytest.fixture(scope="module")
def check(description):
    strict = closed(description)

    def check(data, method, path, status="200"):
        schema = strict["paths"][path][method]["responses"][status]["content"]["application/json"]["schema"]
        Draft202012Validator(schema | {"components": strict["components"]}).validate(data)
        return data

    return check


@pytest.fixture(scope="module")
def call(http, check):
    def call(method, path, body=None, name="", **query):
        reply = http.request(method, path.format(name=name), json=body, params=query)
        assert reply.status_code == 200, reply.text
        return check(reply.json(), method, path)

    return call


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_answer_from_its_search_to_its_deletion(call, dinner, unique_name, kind):
    (change, filled), name = KINDS[kind], unique_name()
    asked = dinner | {"top": 1} | change
    assert call("post", "/api/search", asked | {"save": name, "tag": name})[filled]
    call("get", "/api/results/{name}", name=name)
    call("post", "/api/results/{name}/at", {"weights": [0.2, 0.3, 0.5]}, name)
    for user in ("v2", "v4", "v7", "v8"):
        call("post", "/api/why", asked | {"user": user})
        call("post", "/api/results/{name}/why", {"user": user}, name)
    assert call("get", "/api/results", tag=name)
    assert call("post", "/api/results/{name}/refresh", name=name)["results"]
    call("delete", "/api/results/{name}", name=name)


@pytest.mark.parametrize("option", SAMPLES)
def test_the_echo_of_each_option(call, with_places, option):  # noqa: F811
    call("post", "/api/search", sample(option, with_places))


def test_partial_answers(call, db, example, endless, unique_name):
    assert not call("post", "/api/search", endless | {"seconds": 0})["complete"]
    assert call("post", "/api/search", endless | {"seconds": 0.5, "limit": 1})["estimated_shares"]
    for proved in (0, 1):
        db.save(unproved_groups(db, example, proved), name := unique_name(), tag=name)
        assert call("get", "/api/results/{name}", name=name)["unproved"]
        call("delete", "/api/results", tag=name)


def test_a_result_from_memory_and_its_failed_refresh(call, db, own, unique_name):
    graph, name = Graph(["v1", "v2"], [(0, 1)], {"x1": [1, 2], "x2": [2, 1]}), unique_name()
    db.save(search(graph, "v1", k=1, weights=["x1", "x2"]), name, dataset=own["dataset"], links=False)
    call("get", "/api/results/{name}", name=name)
    assert call("post", "/api/results/{name}/refresh", name=name)["results"][0]["error"]
    assert call("get", "/api/results", dataset=own["dataset"])[0]["refresh_error"]


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.jsonl")), ids=lambda file: file.stem)
def test_the_summaries_of_each_stored_format(check, file):
    nodes = map(json.loads, file.read_text().splitlines())
    held = [node["properties"] for node in nodes if "MacResult" in node.get("labels", ())]
    assert check(
        [summary_of(each) | {"created": each["created"]["$time"]} for each in held], "get", "/api/results"
    )


def test_datasets_with_names_with_no_places_and_with_a_problem(call, db, cypher, own, crowd, unique_name):
    write_network(db.connection, name := unique_name("town"), town(), index=False)
    shift_format = "MATCH (d:MacDataset {name: $name}) SET d.format = d.format + $by"
    cypher(shift_format, name=own["dataset"], by=100)
    try:
        described = {each["name"]: each for each in call("get", "/api/datasets")}
        assert described[own["dataset"]].keys() == {"name", "problem"}
        assert described[crowd].keys() == reports.Dataset.model_fields.keys() - {"problem"}
        assert call("get", "/api/datasets/{name}/users", name=name)
        assert call("post", "/api/search", described[name]["suggestion"] | {"dataset": name})["picked"]
    finally:
        cypher(shift_format, name=own["dataset"], by=-100)
        db.drop(name)


def test_health_and_a_refusal(http, call, check):
    call("get", "/health")
    check(http.post("/api/search").json(), "post", "/api/search", "default")


def test_a_new_key_is_noticed_here_but_breaks_no_client(call, check, description, dinner):
    answer = call("post", "/api/search", dinner)
    answer["partitions"][0]["new"] = 1
    with pytest.raises(ValidationError, match="'new' was unexpected"):
        check(answer, "post", "/api/search")
    Draft202012Validator(description | {"$ref": "#/components/schemas/Answer"}).validate(answer)
