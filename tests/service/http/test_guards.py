import socket

import httpx
import pytest

from mac_neo.cli.app import run
from mac_neo.service.http import guards
from mac_neo.service.http.access import Access
from tests.service.serving import flag_in, serving, until

TOKEN = "0123456789abcdef"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9999"}, 200),
        ({"Host": "LOCALHOST."}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "localhost.other.example"}, 403),
        ({"Host": "localhost:80@other.example"}, 403),
        ({"Host": "192.0.2.1"}, 403),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "localhost:8000", "Origin": "http://localhost:3000"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(http, headers, status):
    assert http.get("/health", headers=headers).status_code == status


def test_an_allowed_name_serves_as_host_and_as_origin_behind_a_proxy(db):
    with serving(db, allowed_hosts=("mac.example",)) as url:
        for headers in ({"Host": "mac.example:443"}, {"Origin": "https://mac.example"}):
            assert httpx.get(f"{url}/health", headers=headers).status_code == 200
        assert httpx.get(f"{url}/health", headers={"Host": "x.mac.example"}).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://Mac.example"},
        {"Origin": "https://mac.example:8443"},
        {"Origin": "http://[::1]:8080"},
        {"Host": "mac.example:8443", "Origin": "https://mac.example:8443"},
    ],
)
def test_a_refusal_names_the_flag_that_admits_it(http, db, headers):
    flag, name = flag_in(http.get("/health", headers=headers).json()["error"])
    assert flag == "--allow-host"
    with serving(db, allowed_hosts=(name,)) as url:
        assert httpx.get(f"{url}/health", headers=headers).status_code == 200


@pytest.mark.parametrize(
    "origin", ["null", "ftp://mac.example", "https://a b", "https://" + "a" * 300], ids=len
)
def test_no_flag_is_named_where_none_would_help(http, origin):
    assert http.get("/health", headers={"Origin": origin}).json()["error"].endswith("own address.")


def test_all_data_needs_the_token(db, dinner):
    with serving(db, token=TOKEN) as url, httpx.Client(base_url=url) as http:
        for path in ("/health", "/docs", "/openapi.json", "/docs/static/swagger-ui.css"):
            assert http.get(path).status_code == 200
        for given in (b"", b"Bearer", b"Bearer wrong", b"Bearer \xe9", f"Basic {TOKEN}"):
            for path in ("/api/results", "/metrics", "/page/api/search", "/api/results/health"):
                assert http.get(path, headers={"Authorization": given}).status_code == 401
        assert http.post("/api/search", json=dinner).headers["WWW-Authenticate"] == "Bearer"
        reply = http.post("/api/search", json=dinner, headers={"Authorization": f"Bearer {TOKEN}"})
        assert reply.json()["partition_count"] == 3


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "mac.example"])
def test_any_address_but_loopback_needs_a_token(host):
    with pytest.raises(ValueError, match="needs a token"):
        Access(host)
    assert TOKEN not in repr(Access(host, token=TOKEN))


def test_serve_refuses_a_weak_token_and_a_taken_port_in_one_line(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = ["serve", "--port", str(taken.getsockname()[1])]
        monkeypatch.setenv("MAC_NEO_TOKEN", "hunter2")
        assert run(command) == 2
        monkeypatch.delenv("MAC_NEO_TOKEN")
        assert run(command) == 1
    weak, busy = capsys.readouterr().err.splitlines()
    assert "too short" in weak
    assert "hunter2" not in weak
    assert "another --port" in busy


def test_a_large_body_is_refused_whether_or_not_it_says_its_length(http):
    assert http.post("/api/search", content=b" " * 70_000).status_code == 413
    assert http.post("/api/search", content=iter([b" " * 10_000] * 7)).status_code == 413


def test_stalled_bodies_fill_the_service_only_until_they_time_out(db, monkeypatch):
    monkeypatch.setattr(guards, "BODY_SECONDS", 1.5)
    monkeypatch.setattr(guards, "QUICK_REQUESTS", 0)
    with serving(db, workers=1, queue=0) as url, httpx.Client(base_url=url) as http:
        with socket.create_connection(("127.0.0.1", http.base_url.port)) as stalled:
            stalled.sendall(b"POST /api/search HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{")
            until(lambda: "Retry-After" in http.get("/health").headers)
            assert stalled.recv(100).startswith(b"HTTP/1.1 408")
        assert http.get("/health").status_code == 200
