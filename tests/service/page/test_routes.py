from types import SimpleNamespace

import httpx
import pytest

from mac_neo import Graph, search
from mac_neo.errors import NotFoundError
from mac_neo.service.page import routes
from mac_neo.service.page.scene import Scene
from mac_neo.service.page.scene_cache import SceneCache
from tests.service.serving import serving


def test_the_page_has_a_strict_policy_and_stays_out_of_the_public_schema(http):
    policy = http.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    assert http.get("/page/static/routes.py").status_code == 404
    assert not [path for path in http.get("/openapi.json").json()["paths"] if "page" in path or path == "/"]


@pytest.mark.parametrize("topic", ["at", "map"])
def test_bad_points_are_refused_in_words(http, dinner, topic):
    key = http.post("/page/api/search", json=dinner).json()["key"]
    for body, status, words in [
        ({"key": key, "weights": [0.9, 0.05, 0.05]}, 400, "x1 <= 0.5"),
        ({"key": key, "weights": [1]}, 400, "one number for each"),
        ({"key": "gone", "weights": [0.3, 0.3, 0.4]}, 404, "Search again"),
    ]:
        reply = http.post(f"/page/api/{topic}", json=body)
        assert reply.status_code == status and words in reply.json()["error"]


@pytest.mark.parametrize("limits", [{"most_scenes": 2}, {"most_bytes": 25}])
def test_the_cache_forgets_what_was_used_least_recently(limits):
    cache, scenes = SceneCache(**limits), [SimpleNamespace(nbytes=10, number=number) for number in range(3)]
    first, second = map(cache.put, scenes[:2])
    cache.get(first)
    third = cache.put(scenes[2])
    assert [cache.get(first), cache.get(third)] == [scenes[0], scenes[2]]
    with pytest.raises(NotFoundError):
        cache.get(second)


def test_the_cache_keeps_the_newest_however_large():
    cache = SceneCache(most_bytes=1)
    assert cache.get(cache.put(SimpleNamespace(nbytes=10))).nbytes == 10


def test_an_unknown_user_is_not_taken_for_a_forgotten_answer(http, dinner):
    key = http.post("/page/api/search", json=dinner).json()["key"]
    reply = http.post("/page/api/why", json={"key": key, "weights": [0.3, 0.3, 0.4], "user": "nobody"})
    assert reply.status_code == 400 and "'nobody'" in reply.json()["error"]


def test_why_keeps_to_the_services_budget(db, dinner, monkeypatch):
    given, why_in = {}, routes.why_in
    monkeypatch.setattr(routes, "why_in", lambda *asked, **more: given.update(more) or why_in(*asked, **more))
    with serving(db, seconds=20, memory=64) as url, httpx.Client(base_url=url, timeout=300) as http:
        key = http.post("/page/api/search", json=dinner).json()["key"]
        asked = {"key": key, "weights": [0.3, 0.3, 0.4], "user": "v7", "seconds": 99}
        assert http.post("/page/api/why", json=asked).json()["verdict"] == "sometimes"
    assert (given["seconds"], given["memory"]) == (20, 64)


def test_the_fingerprint_covers_what_rules_and_roles_read():
    def fingerprint(pay=1, club="x", wit=3):
        properties = {"pay": [pay, 1, 1], "club": [club, "x", "x"]}
        graph = Graph("abc", [(0, 1), (0, 2), (1, 2)], {"wit": [wit, 2, 1]}, properties=properties)
        team = {"rule": "sum(pay) < 9", "role": 'club = "x"', "scale": "rank"}
        return Scene(search(graph, k=1, size=2, weights=["wit"], **team)).to_dict()["fingerprint"]

    assert fingerprint() == fingerprint()
    assert fingerprint() not in (fingerprint(pay=2), fingerprint(club="y"), fingerprint(wit=4))
