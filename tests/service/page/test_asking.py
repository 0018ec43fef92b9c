"""Asking, failing and saving, in Chromium."""

from urllib.parse import parse_qs, urlsplit

import httpx
from playwright.sync_api import expect

from mac_neo.readers.synthetic.town import DEMO_QUESTION
from mac_neo.service.page import routes
from mac_neo.service.page.scene_cache import SceneCache
from tests.service.page.chromium import members, search, set_weight, settle, visit
from tests.service.serving import serving, until


def test_the_demo_opens_on_groups_and_fits_a_phone(page, url, demo):
    visit(page, url, dataset=demo)
    expect(page.locator("#summary")).to_contain_text(f"around {' and '.join(DEMO_QUESTION['query'])}")
    expect(page.locator(".card").first).to_contain_text(DEMO_QUESTION["query"][0])
    page.get_by_role("combobox", name="Around whom").fill("ada la")
    expect(page.locator("#query-matches")).to_contain_text("Ada Larsen")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_any_dataset_opens_on_a_question_that_has_an_answer(page, url, example, crowd):
    visit(page, url, dataset=crowd, q="nobody")
    page.get_by_label("Dataset").select_option(example)
    settle(page)
    assert members(page)
    expect(page.locator(".card").first).to_be_visible()
    assert parse_qs(urlsplit(page.url).query)["dataset"] == [example]


def test_users_are_completed_by_keyboard_and_back_undoes_a_search(page, url, dinner_address):
    visit(page, url, **dinner_address | {"q": "v2"})
    box = page.get_by_role("combobox", name="Around whom")
    box.fill("v")
    expect(page.locator("#query-matches li").nth(1)).to_have_text("v3")  # v2 is chosen already
    for key in ("ArrowDown", "Enter", "Enter"):
        box.press(key)
    expect(page.locator("#summary")).to_contain_text("Around v2 and v3,")
    page.go_back()
    expect(page.locator("#summary")).to_contain_text("Around v2,")
    expect(page.locator("#query-chips span")).to_have_text(["v2"])


def test_faults_are_told_in_plain_words(page, url, dinner_address):
    visit(page, url, **dinner_address | {"k": 9})
    expect(page.locator("#summary")).to_contain_text("There is no such community.")
    expect(page.locator("#remedies")).to_contain_text("3 friends each")
    page.get_by_label("Friends each").fill("3")
    page.get_by_role("combobox", name="Around whom").fill("nobody")
    search(page)
    expect(page.get_by_role("alert")).to_contain_text("'nobody'")
    page.get_by_label("Remove nobody").click()
    page.get_by_label("Lowest weight of x3").fill("0.9")
    search(page)
    expect(page.get_by_role("alert")).to_contain_text("cannot sum to 1")
    expect(page.locator("#answer")).to_be_hidden()
    visit(page, url, **dinner_address | {"t": "near"})
    expect(page.get_by_role("alert")).to_contain_text("t must be a number")
    visit(page, url, **dinner_address | {"k": "many"})
    expect(page.get_by_role("alert")).to_contain_text("Cannot read “many”")
    visit(page, url, dataset="nowhere")
    expect(page.get_by_role("alert")).to_contain_text("no dataset 'nowhere'")


def test_a_new_search_cancels_the_one_before(page, url, endless):
    def cancelled():
        lines = httpx.get(f"{url}/metrics").text.splitlines()
        return [line for line in lines if 'searches_total{outcome="cancelled"}' in line]

    before = cancelled()
    visit(
        page,
        url,
        dataset=endless["dataset"],
        q=endless["query"],
        k=99,
        top=50,
        w=endless["weights"],
        seconds=60,
    )
    page.get_by_label("Friends each").fill("3")
    with page.expect_request("**/page/api/search"):
        page.get_by_role("button", name="Search").click()
    page.get_by_label("Friends each").fill("99")
    search(page)
    until(lambda: cancelled() != before)
    expect(page.locator("#summary")).to_contain_text("no such community")


def test_markup_stays_text_and_an_edit_is_noticed(page, url, db, cypher, unique_name, tmp_path, monkeypatch):
    name, ids = unique_name("odd"), ["<script>alert(1)</script>", "<img src=x> & #?", "Zoë=1+1"]
    (tmp_path / "friends.csv").write_text(f"source,target\n{ids[0]},{ids[1]}\n{ids[0]},{ids[2]}\n", "utf-8")
    (tmp_path / "users.csv").write_text(f"id,<b>,a=b\n{ids[0]},9,9\n{ids[1]},8,1\n{ids[2]},1,4\n", "utf-8")
    db.load(name, friends=tmp_path / "friends.csv", users=tmp_path / "users.csv")
    visit(page, url, dataset=name, q=ids[0], k=1, w=["<b>", "a=b=:"])
    page.reload()  # from the address that the page wrote
    settle(page)
    assert members(page) == set(ids[:2])
    assert page.locator("body script, main img, b").count() == 0
    cypher("MATCH (u:User {dataset: $name, id: $id}) SET u.`<b>` = 5", name=name, id=ids[2])
    monkeypatch.setattr(routes, "scene_cache", SceneCache())
    set_weight(page, "<b>", 0.1)
    expect(page.get_by_role("alert")).to_contain_text("The data has changed")
    db.drop(name)


def test_saving_stores_the_answer_and_links_to_browser(page, url, db, dinner_address, unique_name):
    name = unique_name("dinner")
    visit(page, url, **dinner_address, top=2)
    page.get_by_role("button", name="Save to Neo4j").press("Enter")
    page.keyboard.type(f"{name}\n")
    link = page.get_by_role("link", name="Open in Neo4j Browser")
    expect(link).to_be_focused()
    assert f"'{name}'" in parse_qs(urlsplit(link.get_attribute("href")).query)["arg"][0]
    assert len(db.result(name).partitions) == 3


def test_the_token_is_asked_for_and_stays_out_of_the_address(page, db, dinner_address):
    token = "correct+horse/battery=staple"
    with serving(db, token=token) as url:
        page.goto(f"{url}/?dataset={dinner_address['dataset']}#token=wrong")
        expect(page.get_by_text("That token was not accepted.")).to_be_visible()
        page.keyboard.type(f"{token}\n")
        settle(page)
        assert members(page)
        assert "token" not in page.url and "horse" not in page.url
    set_weight(page, "x1", 0.2)
    expect(page.get_by_role("alert")).to_contain_text("The service does not answer")
