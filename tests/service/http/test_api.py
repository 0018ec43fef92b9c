import json
from urllib.parse import quote

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

import mac_neo
from mac_neo.cli.app import run
from mac_neo.service.http import replies
from tests.service.serving import serving


def timeless(answer):
    return {key: value for key, value in answer.items() if key != "seconds"}


def test_a_search_gives_the_json_of_the_command_line(http, dinner, neo4j_server, monkeypatch, capsys):
    for name, value in neo4j_server.environment.items():
        monkeypatch.setenv(name, value)
    flags = "-q v2 -q v3 -q v6 -k 3 -t 9 -w x1=0.1:0.5 -w x2=0.2:0.4 -w x3 --top 2 --format json"
    assert run(["search", dinner["dataset"], *flags.split()]) == 0
    printed = json.loads(capsys.readouterr().out)

    for weights in (dinner["weights"], ["x1=0.1:0.5", "x2=0.2:0.4", "x3"]):
        reply = http.post("/api/search", json=dinner | {"weights": weights}).json()
        assert timeless(reply) == timeless(printed)
        assert reply["seconds"].keys() == printed["seconds"].keys()
    assert reply["core"] == {"users": 7, "friendships": 14}
    assert reply["shares"]["v7"] == pytest.approx(0.248, abs=0.001)


@pytest.mark.parametrize(("limit", "listed"), [(1, 1), (2, 2), (0, 3), (50, 3)])
def test_the_limit_caps_the_partitions(http, dinner, limit, listed):
    reply = http.post("/api/search", json=dinner | {"limit": limit}).json()
    assert (len(reply["partitions"]), reply["partition_count"]) == (listed, 3)


def test_no_community_is_an_answer(http, dinner):
    reply = http.post("/api/search", json=dinner | {"k": 9})
    assert reply.status_code == 200
    assert reply.json()["partitions"] == []
    assert "only 6 friends" in reply.json()["reason"] and reply.json()["remedies"][0]["change"] == {"k": 3}


def test_datasets_and_users(http, example):
    described = {dataset["name"]: dataset for dataset in http.get("/api/datasets").json()}
    assert described[example]["users"] == 9
    assert http.get(f"/api/datasets/{example}/users?prefix=v&limit=2").json() == ["v1", "v2"]
    assert http.get(f"/api/datasets/{example}/users?prefix=w").json() == []
    assert http.get("/api/datasets/none/users").status_code == 404
    assert "limit" in http.get(f"/api/datasets/{example}/users?limit=0").json()["error"]


def test_a_saved_result_is_listed_shown_and_asked_at_weights(http, dinner, unique_name):
    name = unique_name("a/b ?#é`'") + "/at"
    path = f"/api/results/{quote(name, safe='')}"
    searched = http.post("/api/search", json=dinner | {"save": name}).json()

    assert name in [result["name"] for result in http.get("/api/results").json()]
    assert timeless(http.get(path).json()) == timeless(searched)
    assert http.get(f"{path}?limit=1").json()["partitions"] == searched["partitions"][:1]
    assert http.get(f"{path}?limit=-1").status_code == 400
    for partition in searched["partitions"]:
        expected = {"weights": pytest.approx(partition["weights"]), "communities": partition["communities"]}
        assert http.post(f"{path}/at", json={"weights": partition["weights"]}).json() == expected | {
            "names": {}
        }
    for weights in ({"x1": 0.2, "x2": 0.3}, ["x1=0.2", "x2=0.3", "x3"]):
        assert http.post(f"{path}/at", json={"weights": weights}).json()["weights"] == [0.2, 0.3, 0.5]
    assert http.post(f"{path}/at", json={"weights": {"x1": 0.9, "x2": 0.1}}).status_code == 400

    assert "already" in http.post("/api/search", json=dinner | {"save": name, "k": 2}).json()["error"]
    http.post("/api/search", json=dinner | {"save": name, "k": 2, "replace": True})
    assert http.get(path).json()["k"] == 2


@pytest.mark.parametrize(
    ("change", "status", "said"),
    [
        ({"dataset": "none"}, 404, "no dataset 'none'"),
        ({"query": ["nobody"]}, 404, "nobody"),
        ({"query": ["\ud800"]}, 400, "Unicode"),
        ({"query": []}, 400, "no query user"),
        ({"query": [str(n) for n in range(101)]}, 400, "100 query users"),
        ({"k": None}, 400, "There is no k"),
        ({"k": "3"}, 400, "Cannot use '3' for k"),
        ({"k": True}, 400, "Cannot use True for k"),
        ({"k": 10**30}, 400, "k must be"),
        ({"t": float("nan")}, 400, "t must be"),
        ({"t": 10**400}, 400, " t"),
        ({"Top": 2}, 400, "Did you mean 'top'?"),
        ({"top": 101}, 400, "100 top communities"),
        ({"weights": {"x1": 0.9, "x2": 0.9}}, 400, "cannot sum to 1"),
        ({"weights": {"x1": "much"}}, 400, "Cannot read the weight"),
        ({"weights": {"height": None}}, 400, "height"),
        ({"where": "x1 >"}, 400, "Cannot read the constraint"),
        ({"scale": "log"}, 400, "'minmax'"),
        ({"seconds": 61}, 400, "up to 60"),
        ({"seconds": float("inf")}, 400, "finite"),
        ({"memory": 513}, 400, "up to 512"),
        ({"limit": 10_001}, 400, "for limit"),
        ({"save": ""}, 400, "cannot name a result"),
        ({"tag": "nightly"}, 400, 'Add "save"'),
        ({"save": "never", "tag": [7]}, 400, "Cannot use 7 for tag"),
        ({"save": "never", "tags": ["a"]}, 400, "Did you mean 'tag'?"),
        ({"save": "never", "tag": "a\nb", "dataset": "none"}, 400, "cannot be a tag"),  # before the search
    ],
)
def test_a_bad_search_gets_one_line(http, dinner, change, status, said):
    body = json.dumps(dinner | change)
    reply = http.post("/api/search", content=body, headers={"Content-Type": "application/json"})
    assert said in reply.json()["error"]
    assert reply.status_code == status
    assert "\n" not in reply.json()["error"]


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"3", b"\xff\xfe\xfd", b"[" * 30_000, b"1" * 30_000], ids=len
)
def test_a_body_that_is_no_json_object_is_refused(http, body):
    reply = http.post("/api/search", content=body, headers={"Content-Type": "application/json"})
    assert reply.status_code == 400
    assert "body" in reply.json()["error"]


def test_a_reply_past_its_size_names_the_limit_that_fits(http, dinner, monkeypatch):
    two = http.post("/api/search", json=dinner | {"limit": 2}).json()["partitions"]
    monkeypatch.setattr(replies, "MOST_LISTED", sum(map(replies._size, two)))
    assert "limit to 2" in http.post("/api/search", json=dinner).json()["error"]
    assert http.post("/api/search", json=dinner | {"limit": 2}).status_code == 200


def test_the_openapi_page_needs_no_other_host(http):
    from shutil import which

    from playwright.sync_api import sync_playwright

    if not which("chromium"):
        pytest.skip("needs chromium")
    outside = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=which("chromium")).new_page()
        page.route(
            lambda url: not url.startswith(str(http.base_url)),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        page.goto(f"{http.base_url}/docs")
        page.get_by_text("/api/search").click()
        page.get_by_text("Hang up to cancel").wait_for()
    assert outside == []


def test_the_public_routes_are_these(http):
    paths = http.get("/openapi.json").json()["paths"]
    assert {f"{method.upper()} {path}" for path in paths for method in paths[path]} == {
        "GET /api/datasets",
        "GET /api/datasets/{name}/users",
        "POST /api/search",
        "POST /api/why",
        "POST /api/results/{name}/why",
        "GET /api/results",
        "DELETE /api/results",
        "GET /api/results/{name}",
        "DELETE /api/results/{name}",
        "POST /api/results/{name}/refresh",
        "POST /api/results/{name}/at",
        "GET /health",
        "GET /metrics",
    }


def test_metrics_count_by_route_and_hold_no_names(db, dinner):
    with serving(db) as url:
        httpx.post(f"{url}/api/search", json=dinner)
        httpx.get(f"{url}/api/results/secret")
        httpx.get(f"{url}/secret")
        text = httpx.get(f"{url}/metrics").text
    counts = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert counts["mac_neo_http_requests_total", "/api/search", "200"] == 1
    assert counts["mac_neo_http_requests_total", "/api/results/{name}", "404"] == 1
    assert counts["mac_neo_searches_total", "complete"] == 1
    assert "secret" not in text


def test_without_neo4j_health_and_searches_say_try_again(neo4j_server, dinner):
    db = mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth)
    with serving(db) as url:
        assert httpx.get(f"{url}/health").json() == {"status": "ok"}
        db.close()
        for reply in (httpx.get(f"{url}/health"), httpx.post(f"{url}/api/search", json=dinner)):
            assert reply.status_code == 503
            assert int(reply.headers["Retry-After"]) > 0
