"""The dialog that saves, and its link to Neo4j Browser, in Chromium."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from mac_neo.engine.answer.answer import Answer
from tests.service.page.chromium import members, set_weight, settle, visit
from tests.service.page.proxy import proxied
from tests.service.page.test_groups import out_of_time
from tests.service.serving import serving, until


@pytest.fixture
def drawn(page, cypher):
    """Who the dialog's link draws."""

    def drawn():
        address = page.get_by_role("link", name="Open in Neo4j Browser").get_attribute("href")
        (statement,) = parse_qs(urlsplit(address).query)["arg"]
        return {user["id"] for (user,) in cypher(statement)}

    return drawn


def open_dialog(page):
    page.get_by_role("button", name="Save to Neo4j").click()


def press_save(page):
    """Gives what the dialog then says."""
    expect(page.locator("#saving form")).not_to_have_attribute("aria-busy", "true")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#saving form")).to_have_attribute("aria-busy", "false")
    return page.locator("#saving .outcome").text_content()


def save_as(page, name):
    open_dialog(page)
    page.get_by_label("Name", exact=True).fill(name)
    return press_save(page)


def test_the_link_follows_the_point_and_the_rank(page, url, dinner_address, unique_name, drawn):
    visit(page, url, **dinner_address, top=2, at="0.19,0.3,0.51")
    save_as(page, unique_name("dinner"))
    assert drawn() == members(page) == {"v2", "v3", "v6", "v7"}
    page.keyboard.press("Escape")
    page.locator("#rank").fill("2")
    until(lambda: len(members(page)) == 6)
    open_dialog(page)
    assert drawn() == members(page)


def test_the_link_draws_the_group_on_show_even_if_it_is_not_proved(
    page, url, dinner_address, unique_name, drawn, monkeypatch
):
    monkeypatch.setattr(Answer, "at", out_of_time)
    visit(page, url, **dinner_address | {"w": ["x1", "x2", "x3"]}, size=5)
    page.get_by_role("button", name="Group 2").click()
    assert members(page) == {"v1", "v2", "v3", "v6", "v7"}
    save_as(page, unique_name("five"))
    assert drawn() == members(page)


def test_a_second_press_keeps_the_link_and_other_changes_need_replace(
    page, url, db, dinner_address, unique_name, drawn
):
    name, tag = unique_name("dinner"), unique_name("<b>")
    visit(page, url, **dinner_address)
    assert save_as(page, name) == press_save(page) == f"Saved as “{name}”."
    assert drawn() == members(page)
    db.delete(name)
    assert "Saved as" in press_save(page) and db.result(name).summary["tags"] == []

    page.get_by_label("Tags").fill(f" {tag}, next week,")
    assert "tick Replace" in press_save(page)
    assert drawn() == members(page)
    page.get_by_label("Replace a result").check()
    page.get_by_label("Link it to").uncheck()
    assert "Saved as" in press_save(page)
    (saved,) = db.results(tag=tag)
    assert (saved["name"], saved["tags"], saved["links"]) == (name, [tag, "next week"], False)
    assert drawn() == members(page)


def test_the_page_works_under_a_path_of_a_proxy(page, db, dinner_address, unique_name, drawn):
    token = "correct-horse-battery-staple"
    with serving(db, token=token) as direct, proxied(direct, "/mac") as (url, strays):
        page.goto(f"{url}/?dataset={dinner_address['dataset']}#token={token}")
        settle(page)
        visit(page, url, **dinner_address)
        set_weight(page, "x1", 0.19)
        expect(page).to_have_url(re.compile(r"at=0\.19,"))
        page.reload()
        settle(page)
        page.locator("#roster .name").first.click()
        expect(page.locator("#verdict")).to_contain_text("query user")
        page.keyboard.press("Escape")
        assert "Saved as" in save_as(page, unique_name("proxied"))
        assert drawn() == members(page)
        assert page.url.startswith(f"{url}/?") and strays == []
