"""Tags, and listing, refreshing and deleting results."""

from urllib.parse import quote, urljoin

import httpx
import pytest

from tests.service.serving import serving

ODD = 'a&b=é, <c>; "d"'


def save(http, question, name, **more):
    http.post("/api/search", json=question | {"save": name} | more).raise_for_status()
    return name


def names(reply):
    return [result["name"] for result in reply.json()]


def delete_user(cypher, result, id):
    cypher("MATCH (:MacResult {name: $result})-->(user {id: $id}) DETACH DELETE user", result=result, id=id)


def test_a_search_tags_what_it_saves(http, db, own, unique_name):
    name = unique_name()
    for tag, stored in [("a", ["a"]), (["b", ODD], ["b", ODD]), (None, ["b", ODD])]:
        save(http, own, name, tag=tag, replace=True)
        assert [result["tags"] for result in db.results(own["dataset"])] == [stored]


def test_the_list_is_filtered_and_its_pages_lead_to_each_other(http, db, own, dinner, unique_name):
    tag = unique_name()
    both = [save(http, own, unique_name(), tag=[tag, ODD]) for _ in range(4)][::-1]
    one = save(http, own, unique_name(), tag=tag)
    other = save(http, dinner, unique_name(), tag=[tag, ODD])

    everything = http.get("/api/results")
    assert {*both, one, other} <= set(names(everything)) and not everything.links
    assert names(http.get("/api/results", params={"dataset": own["dataset"]})) == [one, *both]
    assert names(http.get("/api/results", params={"tag": [tag, ODD]})) == [other, *both]
    assert names(http.get("/api/results", params={"tag": tag, "offset": 4})) == both[2:]
    assert http.get("/api/results", params={"tag": unique_name()}).json() == []

    for limit, expected in [
        (2, [both[:2], both[2:]]),
        (3, [both[:3], both[3:]]),
        (4, [both]),
        (10**9, [both]),
    ]:
        selection = {"dataset": own["dataset"], "tag": [tag, ODD], "limit": limit}
        pages = [http.get("/api/results", params=selection)]
        while link := pages[-1].links.get("next"):
            pages.append(http.get(urljoin(str(pages[-1].url), link["url"])))
        assert list(map(names, pages)) == expected
    db.delete(other)


@pytest.mark.parametrize("query", ["limit=-1", "limit=many", "offset=-1", "tag=", "tag=a%0Ab"])
def test_a_bad_page_is_refused(http, query):
    reply = http.get(f"/api/results?{query}")
    assert reply.status_code == 400 and query.partition("=")[0] in reply.json()["error"]


def test_one_result_is_deleted_by_its_name(http, db, own, unique_name):
    name, kept = save(http, own, unique_name("a/b ?#é") + "/refresh"), save(http, own, unique_name())
    path = f"/api/results/{quote(name, safe='')}"
    assert http.post(f"{path}/refresh").json()["results"][0]["name"] == name
    assert http.delete(path).json() == {"result": name}
    assert [http.delete(path).status_code, http.post(f"{path}/refresh").status_code] == [404, 404]
    assert [result["name"] for result in db.results(own["dataset"])] == [kept]


def test_results_are_deleted_by_their_tags_and_dataset(http, own, dinner, unique_name):
    tag = unique_name()
    both, one, bare = (save(http, own, unique_name(), tag=tags) for tags in ([tag, "b"], [tag], []))
    other = save(http, dinner, unique_name(), tag=tag)
    for selection, deleted in [
        ({"tag": [tag, "b"]}, both),
        ({"tag": tag, "dataset": own["dataset"]}, one),
        ({"dataset": own["dataset"]}, bare),
        ({"tag": tag}, other),
    ]:
        assert http.delete("/api/results", params=selection).json() == {"results": [deleted]}
    assert http.delete("/api/results", params={"tag": tag}).status_code == 404


def test_no_slip_deletes_anything(http, db, own, unique_name):
    tag, dataset = unique_name(), own["dataset"]
    name = save(http, own, unique_name(), tag=tag)
    for address, status, said in [
        ("", 400, "Say which"),
        ("?dataset=", 400, "Say which"),
        ("/", 404, "no result ''"),
        (f"/?tag={tag}", 400, "takes none"),
        (f"?dataset={dataset}&tag=", 400, "cannot be a tag"),
        (f"?dataset=&tag={tag}", 404, "No such result"),
        (f"?dataset={dataset}&tags=other", 400, "Did you mean 'tag'?"),
        (f"?dataset={dataset}&limit=0", 400, "Choose from tag, dataset."),
        (f"?dataset=other&dataset={dataset}", 400, "Give it once"),
        (f"/{name}?dry_run=true", 400, "'dry_run'"),
    ]:
        reply = http.delete(f"/api/results{address}")
        assert (reply.status_code, said in reply.json()["error"]) == (status, True), reply.text
    for address in (f"?tag={tag}", f"/{name}"):
        assert "no body" in http.request("DELETE", f"/api/results{address}", json={"dry_run": True}).text
    assert len(db.results(dataset)) == 1


def test_a_refresh_says_what_changed(http, db, cypher, own, unique_name):
    name = save(http, own | {"query": ["v2"], "k": 2, "top": 1}, unique_name(), tag="nightly")
    path, before = f"/api/results/{name}/refresh", db.results(own["dataset"])
    same = {"name": name, "status": "same", "joined": [], "left": [], "error": None}
    assert http.post(path).json() == {"results": [same], "warnings": []}

    gone = max(db.result(name).partitions[0].communities[0])
    delete_user(cypher, name, gone)
    assert "JSON body" in http.post(f"{path}?dry_run=true").json()["error"]
    assert http.post(path, data={"dry_run": "true"}).status_code == 400
    assert "Did you mean 'dry_run'?" in http.post(path, json={"dryrun": True}).json()["error"]
    foreseen = http.post(path, json={"dry_run": True}).json()
    assert db.results(own["dataset"])[0]["created"] == before[0]["created"]
    assert http.post(path, json={}).json() == foreseen
    assert foreseen["results"][0]["status"] == "changed" and gone in foreseen["results"][0]["left"]
    assert gone not in db.result(name).shares and db.results(own["dataset"])[0]["tags"] == ["nightly"]

    delete_user(cypher, name, "v2")
    (failed,) = http.post(path).raise_for_status().json()["results"]
    assert failed["status"] == "failed" and "'v2'" in failed["error"]


def test_a_refresh_keeps_to_the_limits_of_the_service(db, own, endless, unique_name):
    deep, long = unique_name(), unique_name()
    db.save(db.search(**own | {"top": 101}), deep)
    db.save(db.search(**endless, seconds=0), long)
    with serving(db, seconds=0.2, memory=64) as url, httpx.Client(base_url=url, timeout=20) as http:
        assert "`mac-neo results refresh`" in http.post(f"/api/results/{deep}/refresh").json()["error"]
        path = f"/api/results/{long}/refresh"
        assert "up to 0.2" in http.post(path, json={"seconds": 1}).json()["error"]
        assert "up to 64" in http.post(path, json={"memory": 65}).json()["error"]
        assert "not complete" in http.post(path).json()["warnings"][0]
