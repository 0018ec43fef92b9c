"""The API and its description behind a proxy that shows them under a path."""

import json
import os
from urllib.parse import urljoin

import httpx
import pytest

from tests.service.http.proxy import proxying
from tests.service.page.chromium import chromium, find_chromium
from tests.service.serving import MAC_NEO, flag_in, started, url_printed_by


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium")
    with chromium() as browser:
        yield browser


def try_search(page, url, question):
    """What /docs shows after "Try it out" and "Execute"."""
    page.goto(url)
    page.get_by_text("/api/search").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("textarea.body-param__text").fill(json.dumps(question))
    page.get_by_role("button", name="Execute").click()
    return json.loads(page.locator(".live-responses-table .highlight-code code").inner_text())


@pytest.mark.parametrize(("prefix", "docs"), [("", "/docs"), ("/mac", "/docs"), ("/tools/mac", "/docs/")])
def test_the_description_can_be_tried_out(browser, http, dinner, prefix, docs):
    page, replies = browser.new_page(), {}
    page.on("response", lambda reply: replies.update({reply.url: reply.status}))
    with proxying(http.base_url, prefix) as proxy:
        assert try_search(page, proxy.url + docs, dinner)["partition_count"] == 3
        icon = page.locator("link[rel*=icon]").evaluate("link => link.href")
        assert icon.startswith(proxy.url) and httpx.get(icon).status_code == 200
    fetched = {url.removeprefix(proxy.url) for url, status in replies.items() if status == 200}
    assert fetched >= {"/docs", "/docs/static/swagger-ui.css", "/openapi.json", "/api/search"}
    assert max(replies.values()) < 400


def test_redirects_and_next_pages_stay_under_the_path(http, own, unique_name):
    with proxying(http.base_url) as proxy, httpx.Client(base_url=proxy.url, follow_redirects=True) as client:
        names = [unique_name(), unique_name()]
        for name in names:
            client.post("/api/search/", json=own | {"save": name}, timeout=60).raise_for_status()
        assert client.get(f"/api/datasets/{own['dataset']}/users/?limit=1").json() == ["v1"]
        first = client.get("/api/results", params={"dataset": own["dataset"], "limit": 1})
        second = client.get(urljoin(str(first.url), first.links["next"]["url"]))
    assert [page.json()[0]["name"] for page in (second, first)] == names


def test_following_a_refusal_admits_a_proxy_that_changes_the_host(browser, http, dinner, neo4j_server):
    page = browser.new_page()
    with proxying(http.base_url, keeps_host=False) as proxy:
        refusal = try_search(page, f"{proxy.url}/docs", dinner)["error"]
        command = [*MAC_NEO, "serve", "--port", "0", "--no-requests", *flag_in(refusal)]
        with started(command, neo4j_server.environment) as service:
            proxy.target = url_printed_by(service)
            assert try_search(page, f"{proxy.url}/docs", dinner)["partition_count"] == 3
