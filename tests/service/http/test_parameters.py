"""A route of an earlier release goes on past a query parameter that it does not know, and says so."""

import pytest

HEADER = "Mac-Neo-Warning"


def test_every_route_refuses_or_reports_one(http, unique_name):
    paths, refusing = http.get("/openapi.json").json()["paths"], set()
    for path in paths:
        for method in paths[path]:
            reply = http.request(method, path.format(name=unique_name()), params={"colour": "red"})
            if HEADER not in reply.headers:
                refusing.add((method, path, reply.status_code))
            assert "Unknown query parameter 'colour'." in reply.headers.get(HEADER, reply.text)
    assert refusing == {
        ("delete", "/api/results", 400),
        ("delete", "/api/results/{name}", 400),
        ("post", "/api/results/{name}/refresh", 400),
    }


def test_an_answer_has_the_warning_but_its_stored_result_does_not(http, db, own, unique_name):
    name = unique_name()
    searched = http.post("/api/search?limit=1", json=own | {"save": name})
    shown = http.get(f"/api/results/{name}?limt=1")
    for reply, remedy in [(searched, "Put options in the JSON body."), (shown, "Did you mean 'limit'?")]:
        assert len(reply.json()["partitions"]) == 3
        assert reply.json()["warnings"] == [reply.headers[HEADER]]
        assert reply.headers[HEADER].endswith(remedy)
    plain = http.get(f"/api/results/{name}?limit=1")
    assert HEADER not in plain.headers and plain.json()["warnings"] == db.result(name).warnings == []


def test_a_repeated_one_is_reported_and_the_last_counts(http, example):
    reply = http.get(f"/api/datasets/{example}/users?limit=5&limit=1")
    assert reply.json() == ["v1"] and "'limit' is repeated" in reply.headers[HEADER]
    assert HEADER not in http.get("/api/results?tag=a&tag=b").headers


def test_the_log_has_it_once(http, caplog, unique_name):
    name = unique_name()
    for value in range(3):
        assert http.get("/health", params={name: value}).json() == {"status": "ok"}
    assert caplog.messages == [
        f"GET /health: Part of the address was ignored. Unknown query parameter {name!r}. "
        "This route takes none."
    ]


@pytest.mark.parametrize("odd", ["a\r\nX-Other: 1", "\x1b[31m\x00\x7f", "é漢%s", "🙂" * 100], ids=len)
def test_names_stay_short_text(http, caplog, odd):
    reply = http.get("/health", params={f"{number}{odd}": "" for number in range(20)})
    (logged,), header = caplog.messages, reply.headers[HEADER]
    assert reply.status_code == 200 and "X-Other" not in reply.headers
    assert logged.isprintable() and header.isprintable() and header.isascii() and len(header) < 2500
