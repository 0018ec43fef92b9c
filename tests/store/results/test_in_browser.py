"""The link, the favourites and the style in the real Neo4j Browser, in Chromium."""

import base64
import shutil

import pytest

from mac_neo.store.results.browser import browser_link, write_browser_files

sync_api = pytest.importorskip("playwright.sync_api")

DROP = """([name, encoded]) => {
  const files = new DataTransfer();
  files.items.add(new File([Uint8Array.from(atob(encoded), c => c.charCodeAt(0))], name));
  const target = document.querySelector('[data-testid=stream]');
  for (const type of ['dragenter', 'drop'])
    target.dispatchEvent(new DragEvent(type, {dataTransfer: files, bubbles: true}));
}"""


@pytest.fixture
def page(neo4j_server):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium and neo4j_server.browser):
        pytest.skip("needs Chromium, and the embedded server's Browser")
    with sync_api.sync_playwright() as playwright:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=chromium, args=[only_loopback])
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.set_default_timeout(40_000)
        page.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
        yield page
        browser.close()


def test_the_link_and_a_dropped_favourite_draw_the_best_community(dinner, page, name, neo4j_server, tmp_path):
    def drawn(users, relationships):
        frame = page.get_by_test_id("frame").first
        sync_api.expect(frame.locator("g.relationship")).to_have_count(relationships, timeout=90_000)
        assert {text.strip() for text in frame.locator("g.node").all_text_contents()} >= set(users)
        return frame

    page.goto(browser_link(neo4j_server.browser, neo4j_server.uri, neo4j_server.username, name))
    page.get_by_test_id("password").fill(neo4j_server.password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected as user").wait_for()
    for path in write_browser_files(tmp_path):
        page.evaluate(DROP, [path.name, base64.b64encode(path.read_bytes()).decode()])
    page.get_by_test_id("editor-Run").click()
    members = dinner.partitions[0].communities[0]
    user = drawn(members, 8).locator("g.node circle.b-outline").first
    assert user.get_attribute("fill") == "#9CD3F0"

    page.get_by_test_id("navigationFavorites").click()
    page.get_by_text("mac-neo", exact=True).click()
    page.get_by_text("Draw the best community").click()
    page.get_by_test_id("editor-Run").click()
    sync_api.expect(page.get_by_test_id("frameCommand").first).to_contain_text("Draw the best")
    drawn(members, 8)
