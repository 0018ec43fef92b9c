"""All the parts of the page tell of the same group, on ties and through failures, in Chromium."""

import os
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

from mac_neo.service.page import routes
from mac_neo.service.page.scene_cache import SceneCache
from tests.service.page.chromium import members, point, set_weight, settle, visit

GOWALLA = Path(os.environ.get("MAC_NEO_DATA", ""), "gowalla")


@pytest.fixture(scope="module")
def tied(db, unique_name):
    """With all the weight on wit, a ties with b, who is better anywhere else."""
    name = unique_name("tied")
    users = pd.DataFrame({"id": list("qabc"), "wit": [9, 5, 5, 1], "charm": [9, 1, 2, 0]})
    db.load(name, friends=nx.star_graph("qabc"), users=users)
    yield {"dataset": name, "q": "q", "k": 1, "w": ["wit", "charm"]}
    db.drop(name)


def test_widening_for_somebody_gives_a_card_with_them_in_it(page, url, demo):
    visit(page, url, dataset=demo)
    page.locator("#never").get_by_role("button", name="Ana Ito").click()
    page.get_by_role("button", name="Widen my ranges").click()
    settle(page)
    expect(page.locator("#summary")).to_be_focused()
    expect(page.locator("#depends")).to_contain_text("Ana Ito")
    page.locator(".card:has([aria-pressed=true])").get_by_role("button", name="Ana Ito").click()
    expect(page.locator("#verdict")).to_contain_text("In at")


def test_nobody_on_screen_is_never_in_and_a_tie_is_explained(page, url, tied):
    visit(page, url, **tied)
    set_weight(page, "wit", 1)
    assert members(page) == {"q", "a", "b"}
    expect(page.locator("#never .name")).to_have_text(["c"])
    expect(page.locator("#exceptions .name")).to_have_text(["a"])
    expect(page.locator("#exceptions")).to_contain_text("Decided by a tie")
    expect(page.locator("#place")).to_contain_text("Scores tie")
    set_weight(page, "wit", 0.9)
    expect(page.locator("#never .name")).to_have_text(["a", "c"])
    expect(page.locator("#exceptions")).to_be_hidden()


def test_a_group_that_wins_only_on_a_tie_gets_a_card(page, url, tied):
    visit(page, url, **tied, size=2, at="1,0")
    assert members(page) == {"q", "a"}
    expect(page.locator(".card.passing .person")).to_have_count(2)
    expect(page.locator(".card [aria-pressed=true]")).to_have_count(0)
    expect(page.locator("#always .name")).to_have_text(["q"])
    expect(page.locator("#exceptions .name")).to_have_text(["a", "b"])
    page.get_by_role("button", name="Group 1").click()
    expect(page.locator(".card.passing")).to_have_count(0)


@pytest.mark.skipif(not GOWALLA.is_dir(), reason="MAC_NEO_DATA names no real data")
def test_gowalla_on_a_tie_and_on_the_map(page, url, db, unique_name):
    name = unique_name("gowalla")
    db.load(name, users=GOWALLA / "users.csv", friends=GOWALLA / "Gowalla_social_relations.txt")
    visit(page, url, dataset=name, q=[5967, 3017], k=4, t="50km", w=["checkins", "places", "regions"])
    page.get_by_role("slider", name="places").press("End")
    expect(page.locator("#exceptions")).to_contain_text("Decided by a tie")
    page.locator("#never > button").click()
    expect(page.locator("#never li:is(.member, .joined)")).to_have_count(0)
    assert "share one mark" in page.locator("#streets .picture").get_attribute("aria-description")
    db.drop(name)


def test_while_the_service_is_away_the_point_stays_with_its_group(page, url, trio_address, monkeypatch):
    visit(page, url, **trio_address)
    before = point(page), members(page), page.locator("#place").inner_text()
    page.context.set_offline(True)
    try:
        page.get_by_role("button", name="Group 2").click()
        expect(page.get_by_role("alert")).to_contain_text("The service does not answer")
        assert (point(page), members(page), page.locator("#place").inner_text()) == before
    finally:
        page.context.set_offline(False)
    monkeypatch.setattr(routes, "scene_cache", SceneCache())  # as after a restart
    page.get_by_role("button", name="Group 2").click()
    expect(page.get_by_role("button", name="Group 2")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#problem")).to_be_hidden()
    expect(page.locator("#place")).to_contain_text("Group 2")


def test_a_verdict_follows_the_point(page, url, trio_address):
    visit(page, url, **trio_address, at="0.9,0.1")
    page.locator("#roster").get_by_role("button", name="Di Fox").click()
    expect(page.locator("#verdict")).to_contain_text("the nearest being")
    page.get_by_role("button", name="Go where they are in").click()
    expect(page.locator("#verdict")).to_contain_text("such as")
    expect(page.locator("#facts")).to_contain_text("In at this point")
    expect(page.get_by_role("button", name="Go where they are in")).to_be_hidden()
    expect(page.locator("#person")).to_be_focused()


def test_a_typed_weight_outside_its_range_is_explained(page, url, dinner_address):
    visit(page, url, **dinner_address)
    set_weight(page, "x1", 0.9)
    assert point(page)[0] == 0.5
    expect(page.locator("#refusal")).to_have_text("Your ranges let x1 go from 0.1 to 0.5, so it is 0.5.")
    set_weight(page, "x1", 0.3)
    expect(page.locator("#refusal")).to_be_hidden()
