"""Groups: their cards, and what is shown of a search that stopped early."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.partitions import Partition, Partitions
from mac_neo.errors import MacNeoError
from mac_neo.service.context import Service
from mac_neo.service.page.scene import Scene
from tests.engine.brute import random_instance
from tests.service.page.chromium import map_pixel, members, point, visit
from tests.service.serving import until


def unproved(answer):
    """As if the budget had ended with these groups found and none proved."""
    found = [
        Partition(
            answer.problem,
            each.share,
            np.array(each.weights),
            lambda each=each: each.cells,
            each.communities[0].positions,
            proved=False,
        )
        for each in answer.partitions
    ]
    nothing = {"partitions": Partitions(answer.problem, []), "user_shares": 0 * answer.user_shares}
    return replace(answer, **nothing, unproved=found, complete=False, coverage=0.0)


def out_of_time(*_, **__):
    raise MacNeoError("Time ran out before any group was found.")


def test_a_card_moves_the_weights_by_click_and_by_keyboard(page, url, dinner_address):
    visit(page, url, **dinner_address | {"w": ["x1", "x2", "x3"]}, size=5)
    expect(page.locator("#summary")).to_contain_text("2 groups of 5 around v2, v3 and v6")
    assert page.locator(".card .share").all_text_contents() == ["90.5%", "9.5%"]
    assert members(page) == {"v2", "v3", "v4", "v5", "v6"}
    page.locator(".card .names").last.click()
    expect(page.get_by_role("button", name="Group 2")).to_have_attribute("aria-pressed", "true")
    assert members(page) == {"v1", "v2", "v3", "v6", "v7"}
    page.get_by_role("button", name="Group 2").press("ArrowLeft")
    expect(page.locator("#joined")).to_have_text("v4 and v5")
    expect(page.get_by_role("button", name="Group 1")).to_be_focused()


def test_a_card_whose_patch_is_a_sliver_zooms_the_map(page, url, db, unique_name):
    name = unique_name("sliver")
    users = pd.DataFrame({"id": list("qabc"), "wit": [0, 1, 0, 0.5001], "charm": [0, 0, 1, 0.5001]})
    db.load(name, friends=nx.star_graph("qabc"), users=users)
    visit(page, url, dataset=name, q="q", k=1, size=2, w=["wit", "charm"])
    page.get_by_role("button", name="Group 3").click()
    expect(page.locator("#joined")).to_have_text("c")
    before, (x, y) = point(page), map_pixel(page, 0.5, 0.5)
    page.mouse.click(x + 10, y)  # on the whole map this would be fifty times its width away
    until(lambda: point(page) != before)
    assert members(page) == {"q", "c"}
    db.drop(name)


def test_with_no_group_a_remedy_is_a_button_that_can_be_undone(page, url, dinner_address):
    visit(page, url, **dinner_address | {"q": ["v4", "v7"]}, size=4)
    expect(page.locator("#summary")).to_contain_text("There is no such group.")
    page.get_by_role("button", name="ask for 6 people").click()
    expect(page.locator("#summary")).to_contain_text("of 6 around v4 and v7")
    expect(page.get_by_label("Group size")).to_have_value("6")
    expect(page.locator("#summary")).to_be_focused()
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#summary")).to_contain_text("There is no such group.")


def test_groups_that_are_not_proved_are_marked(page, url, dinner_address, monkeypatch):
    search = Service.search
    monkeypatch.setattr(Service, "search", lambda *given: unproved(search(*given)))
    monkeypatch.setattr(Answer, "at", out_of_time)
    visit(page, url, **dinner_address | {"w": ["x1", "x2", "x3"]}, size=5)
    expect(page.locator("#summary")).to_contain_text("none is proved best")
    expect(page.locator(".card .flag")).to_have_text(["Best found, not proved"] * 2)
    page.get_by_role("button", name="Group 2").click()
    expect(page.locator("#joined")).to_have_text("v1 and v7")
    expect(page.locator("#unproved")).to_be_visible()
    expect(page.locator("#place")).to_contain_text("Group 2 was found here")
    assert page.locator("#always .name").all_text_contents() == ["v2", "v3", "v6"]


@pytest.mark.parametrize("seed", range(12))
def test_each_cards_weights_give_its_group_even_with_no_time_to_search(seed, monkeypatch):
    instance = random_instance(seed, d=1 + seed % 4, users=14, k=1, top=1, tied=False)
    answer = replace(instance, query=instance.query[:1]).search(size=4)
    for scene, proved in [(Scene(answer), True), (Scene(unproved(answer)), False)]:
        cards = scene.to_dict()["groups"]
        assert len(cards) == len(answer.partitions) > 0
        for card in cards:
            shown = scene.community(card["weights"], 1)
            assert (shown["members"], shown["proved"], card["proved"]) == (card["members"], proved, proved)
            assert card["number"] in scene.maps.map_through(np.array(card["weights"]))["partitions"]
        monkeypatch.setattr(Answer, "at", out_of_time)
