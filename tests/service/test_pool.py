import json
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest

from mac_neo.database.workers.cluster import GLANCE_SECONDS
from mac_neo.engine.answer.settled import NOTHING
from mac_neo.engine.carving.carve import advance
from tests.clock import stopped_clock
from tests.service.serving import serving, until


@pytest.fixture(autouse=True)
def clock(monkeypatch, endless):
    """The endless question gets nowhere, so it runs until it is cancelled or a test moves this clock."""

    def idle(task):
        if task.top != endless["top"]:
            return advance(task)
        time.sleep(0.005)  # leaves the processor to the service
        return NOTHING, [task]

    monkeypatch.setattr("mac_neo.engine.carving.carve.advance", idle)
    clock = stopped_clock(monkeypatch)
    yield clock
    clock.elapsed = 1e6  # ends what a failed test has left running


@contextmanager
def searching(http, question, path="/api/search"):
    """A client that waits for its answer, and hangs up at the end of the block."""
    body = json.dumps(question)
    head = f"Host: localhost\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    with socket.create_connection(("127.0.0.1", http.base_url.port)) as client:
        client.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n\r\n{body}".encode())
        yield


def metric(http, name):
    found = re.search(rf"^mac_neo_{re.escape(name)} (\S+)", http.get("/metrics").text, re.MULTILINE)
    return float(found[1]) if found else 0


@contextmanager
def client_of(db, **limits):
    with serving(db, **limits) as url, httpx.Client(base_url=url, timeout=60) as http:
        yield http


def test_a_long_search_blocks_nobody_and_ends_when_its_client_leaves(db, endless, dinner, unique_name):
    name = unique_name()
    with client_of(db, workers=2) as http:
        with searching(http, endless | {"save": name}):
            until(lambda: metric(http, "pool_running") == 1)
            assert http.post("/api/search", json=dinner).json()["partition_count"] == 3
            assert metric(http, "pool_running") == 1
        until(lambda: metric(http, "pool_running") == 0)
        assert metric(http, 'searches_total{outcome="cancelled"}') == 1
        assert http.get(f"/api/results/{name}").status_code == 404


def test_a_full_queue_says_when_to_retry_and_a_leaver_frees_its_place(db, endless, dinner):
    with client_of(db, workers=1, queue=1) as http, ThreadPoolExecutor() as clients:
        with searching(http, endless):
            until(lambda: metric(http, "pool_running") == 1)
            with searching(http, endless):
                until(lambda: metric(http, "pool_waiting") == 1)
                refused = http.post("/api/search", json=dinner)
                assert (refused.status_code, refused.headers["Retry-After"]) == (429, "2")
                assert http.get("/health").status_code == 200
            until(lambda: metric(http, "pool_waiting") == 0)
            queued = clients.submit(http.post, "/api/search", json=dinner)
            until(lambda: metric(http, "pool_waiting") == 1)
        assert queued.result().json()["partition_count"] == 3
        assert metric(http, 'searches_total{outcome="cancelled"}') == 1  # the other never started


def test_refreshing_and_deleting_need_a_worker(db, endless):
    with client_of(db, workers=1, queue=0) as http, searching(http, endless):
        until(lambda: metric(http, "pool_running") == 1)
        replies = http.post("/api/results/a/refresh"), http.delete("/api/results/a")
        assert [reply.status_code for reply in replies] == [429, 429]


def test_a_refresh_keeps_its_worker_until_its_search_has_ended(db, endless, dinner, unique_name, clock):
    name = unique_name()
    db.save(db.search(**endless, seconds=0), name)
    with client_of(db, workers=1, queue=0) as http:
        with searching(http, {}, f"/api/results/{name}/refresh"):
            until(lambda: metric(http, "pool_running") == 1)
        until(lambda: metric(http, 'http_requests_total{route="/api/results/{name}/refresh",status="499"}'))
        time.sleep(3 * GLANCE_SECONDS)  # by when it would have noticed, and left its search running
        assert http.post("/api/search", json=dinner).status_code == 429
        clock.elapsed = 60
        until(lambda: metric(http, "pool_running") == 0)


def test_nobody_waits_in_the_queue_for_longer_than_the_largest_budget(db, endless, clock):
    with ThreadPoolExecutor() as clients, client_of(db, workers=1, seconds=0.5) as http:
        first = clients.submit(http.post, "/api/search", json=endless)
        until(lambda: metric(http, "pool_running") == 1)
        refused = http.post("/api/search", json=endless)
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
        clock.elapsed = 0.5
        assert first.result().status_code == 200 and not first.result().json()["complete"]


def test_a_service_that_stops_tells_its_clients_to_retry(db, endless):
    with ThreadPoolExecutor() as clients:
        with client_of(db, workers=1) as http:
            url = f"{http.base_url}/api/search"
            replies = [clients.submit(httpx.post, url, json=endless, timeout=60) for _ in range(2)]
            until(lambda: metric(http, "pool_waiting") == 1)
        assert [reply.result().status_code for reply in replies] == [503, 503]
