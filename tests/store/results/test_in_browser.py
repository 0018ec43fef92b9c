"""The link, the favourites and the style in the real Neo4j Browser, in Chromium."""

import base64
import shutil

import networkx as nx
import pandas as pd
import pytest

from mac_neo.browser import Browser
from mac_neo.readers.synthetic.town import DEMO_QUESTION, DEMO_SIZE, town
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


def log_in(page, link, neo4j_server):
    page.goto(link)
    page.get_by_test_id("password").fill(neo4j_server.password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected as user").wait_for()


@pytest.fixture
def captions(page, db, name, neo4j_server):
    """Saves an answer, and gives what a new Browser writes on the people whom the link draws."""

    def captions(answer, **options):
        db.save(answer, name, **options)
        members = answer.partitions[0].communities[0]
        browser = Browser(neo4j_server.browser, neo4j_server.uri, neo4j_server.username, None)
        log_in(page, browser.link_to(db.connection, name, members).address, neo4j_server)
        page.get_by_test_id("editor-Run").click()
        nodes = page.get_by_test_id("frame").first.locator("g.node")
        sync_api.expect(nodes).to_have_count(len(members), timeout=90_000)
        return {"".join(text.split()) for text in nodes.all_text_contents()}  # each word may have a line

    return captions


def test_browser_asks_no_outside_host(page, neo4j_server):
    outside = []
    page.route(
        lambda url: not url.startswith("http://127.0.0.1:"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    link = browser_link(neo4j_server.browser, neo4j_server.uri, neo4j_server.username, "any")
    log_in(page, link, neo4j_server)
    assert not outside


def test_the_demos_people_show_by_name(captions, db, name, load):
    load(town(), index=False)
    answer = db.search(name, **DEMO_QUESTION, size=DEMO_SIZE)
    assert captions(answer) == {user.replace(" ", "") for user in answer.partitions[0].communities[0]}


@pytest.mark.parametrize(
    ("columns", "options", "shown"),
    [
        ({}, {}, {"u&1", "u#2", "u'3"}),
        ({"who": ["Ann", "Bo", "Cy"], "title": "Dr"}, {"name_column": "who"}, {"Ann", "Bo", "Cy"}),
        ({"full_name": ["Ann", "Bo", "Cy"]}, {}, {"Ann", "Bo", "Cy"}),
        ({"name": [None, "Bo", None]}, {}, {"Bo", ""}),
    ],
    ids=["only ids", "a chosen column", "a column that Browser knows", "some with no name"],
)
def test_loaded_people_show_by_name(captions, db, name, columns, options, shown):
    ids = ["u&1", "u#2", "u'3"]
    users = pd.DataFrame({"id": ids, "wit": [1, 2, 3]} | columns)
    db.load(name, friends=nx.complete_graph(ids), users=users, **options)
    answer = db.search(name, ids[0], k=2, weights=["wit"])
    assert answer.names.keys().isdisjoint(answer.names.values())
    assert captions(answer, links=False) == shown


def test_attached_people_show_by_name_and_gain_no_property(captions, db, cypher, name):
    cypher(
        f"CREATE (a:{name} {{no: 1, wit: 1}})-[:KNOWS]->(b:{name} {{no: 2, wit: 2, name: 'Bo'}}), "
        f"(b)-[:KNOWS]->(:{name} {{no: 3, wit: 3, name: 'Cy'}})-[:KNOWS]->(a)"
    )
    theirs = f"MATCH (u:{name}) RETURN properties(u) ORDER BY u.no"
    try:
        before = cypher(theirs)
        db.attach(name, user_label=name, user_id="no", friend_type="KNOWS")
        assert captions(db.search(name, "1", k=2, weights=["wit"])) == {"", "Bo", "Cy"}
        assert cypher(theirs) == before
    finally:
        cypher(f"MATCH (u:{name}) DETACH DELETE u")


def test_the_link_and_a_dropped_favourite_draw_the_best_community(dinner, page, name, neo4j_server, tmp_path):
    def drawn(users, relationships):
        frame = page.get_by_test_id("frame").first
        sync_api.expect(frame.locator("g.relationship")).to_have_count(relationships, timeout=90_000)
        assert {text.strip() for text in frame.locator("g.node").all_text_contents()} >= set(users)
        return frame

    log_in(
        page, browser_link(neo4j_server.browser, neo4j_server.uri, neo4j_server.username, name), neo4j_server
    )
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
