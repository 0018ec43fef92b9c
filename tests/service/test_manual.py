"""The examples on the service's page work against a running service."""

import json

from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from tests.manual import blocks, commands, page, runs
from tests.service.serving import until
from tests.service.test_requests import worker


def curl(http, url, flag=None, value=None):
    method = {None: "GET", "--json": "POST", "-X": value}[flag]
    body = json.loads(value) if flag == "--json" else None
    return (
        http.request(method, url.removeprefix("http://127.0.0.1:8000"), json=body).raise_for_status().json()
    )


@runs("ask-the-service.md", "cypher")
def test_the_service_page(db, cypher, http, unique_name):
    name = unique_name("town")
    write_network(db.connection, name, town())
    text = page("ask-the-service.md", demo=name, supper=f"{name}_supper", lunch=f"{name}_lunch")
    text = text.replace("/lunch/", f"/{name}_lunch/").replace("meals", f"{name}_meals")

    ask, watch = blocks(text, "cypher")
    cypher(ask)
    with worker(db):
        status, _, warnings, result = until(lambda: next((row for row in cypher(watch) if row[3]), None))
    assert (status, warnings, result["name"]) == ("done", [], f"{name}_supper")

    search, at, listed, foreseen, refreshed, one, tagged = (
        curl(http, *words) for words in commands(text, "curl")
    )
    assert search["shares"]["Ada Moreno"] == 1
    assert "Ada Moreno" in at["communities"][0]
    assert [each["name"] for each in listed] == [f"{name}_lunch", f"{name}_supper"]
    assert foreseen == refreshed and refreshed["results"][0]["status"] == "same"
    assert (one, tagged) == ({"result": f"{name}_lunch"}, {"results": [f"{name}_supper"]})
    cypher("MATCH (r:MacRequest {dataset: $name}) DETACH DELETE r", name=name)
    db.drop(name)
