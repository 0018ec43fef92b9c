"""Moving the point, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from mac_neo.engine.syntax import parse_weights
from mac_neo.service.page import routes
from mac_neo.service.page.scene_cache import SceneCache
from tests.service.page.chromium import map_pixel, members, painted, point, set_weight, visit

WITH_V7 = {"v2", "v3", "v6", "v7"}
WITH_V4_AND_V5 = {"v2", "v3", "v4", "v5", "v6"}
NARROW = ["x1=0.2:0.26", "x2=0.2:0.26", "x3=0.2:0.26", "x4"]
JOINED_GREEN, SLIVER_GREY = [0, 128, 95], [204, 209, 215]


def size(page):
    point(page)
    return int(page.locator("#size strong").inner_text())


def test_dragging_changes_the_community_in_the_lists_and_the_graph(page, url, dinner_address):
    visit(page, url, **dinner_address, at="0.19,0.3,0.51")
    assert members(page) == WITH_V7
    assert page.locator("#always .name").all_text_contents() == ["v2", "v3", "v6"]
    assert page.locator("#depends .share").all_text_contents() == ["75.2%", "75.2%", "24.8%"]
    expect(page.locator("#place")).to_have_text(re.compile("Patch 2 of 2.*24.8%"))
    assert not painted(page, "#friendships canvas >> nth=1", JOINED_GREEN)
    page.mouse.move(*map_pixel(page, 0.225, 0.5))
    page.mouse.down()
    page.mouse.move(*map_pixel(page, 0.875, 0.5), steps=5)
    assert point(page) == pytest.approx([0.45, 0.3, 0.25], abs=0.003)
    assert members(page) == WITH_V4_AND_V5
    expect(page.locator("#joined")).to_have_text("v4 and v5")
    expect(page.locator("#left")).to_have_text("v7")
    assert painted(page, "#friendships canvas >> nth=1", JOINED_GREEN)
    page.mouse.move(*map_pixel(page, 1.5, 1.1))
    page.mouse.up()
    assert point(page) == [0.5, 0.4, 0.1]
    expect(page.locator("#spoken")).to_contain_text("Joining: v4 and v5. Leaving: v7.")


def test_the_street_map_follows_a_drag(page, url, demo):
    ranges = ["rating=20%:50%", "activity=0.2:0.5", "reliability"]
    visit(page, url, dataset=demo, q=["Kofi Park", "Sam Marin"], k=3, t=900, w=ranges)
    assert painted(page, "#streets canvas >> nth=0", [255, 255, 255]) > 1000  # the roads
    assert not painted(page, "#streets canvas >> nth=1", JOINED_GREEN)
    page.mouse.click(*map_pixel(page, 0.05, 0.05))
    expect(page.locator("#joined")).not_to_have_text("nobody")
    assert painted(page, "#streets canvas >> nth=1", JOINED_GREEN)


def test_the_map_is_coloured_by_partition(page, url, dinner_address):
    visit(page, url, **dinner_address, top=2)
    first_colours = [[167, 200, 233], [244, 233, 178], [133, 211, 189]]
    pixels = [painted(page, "#map canvas >> nth=0", rgb) for rgb in first_colours]
    assert [count / sum(pixels) for count in pixels] == pytest.approx([0.611, 0.248, 0.141], abs=0.01)


def test_the_keyboard_moves_the_point_and_the_address_brings_it_back(page, url, dinner_address):
    visit(page, url, **dinner_address, top=2, at="0.2,0.3,0.5")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("ArrowLeft")
    assert point(page) == [0.19, 0.3, 0.51]
    assert members(page) == WITH_V7
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert point(page) == [0.5, 0.3, 0.2]
    page.get_by_role("spinbutton", name="Rank").fill("2")
    expect(page.locator("#size")).to_have_text("7 people, 14 friendships")
    page.get_by_role("button", name="Copy link").press("Enter")
    expect(page.locator("#copy")).to_have_text("Copied")
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(page.locator("#size")).to_have_text("7 people, 14 friendships")
    assert point(page) == [0.5, 0.3, 0.2]


def test_a_border_has_a_community_of_its_own(page, url, db, unique_name, tmp_path):
    name = unique_name("tie")
    (tmp_path / "friends.csv").write_text("source,target\na,b\na,c\n")
    (tmp_path / "users.csv").write_text("id,wit,charm\na,9,9\nb,8,1\nc,1,4\n")
    db.load(name, friends=tmp_path / "friends.csv", users=tmp_path / "users.csv")
    visit(page, url, dataset=name, q="a", k=1, w=["wit", "charm"])
    expect(page.locator("#map")).to_have_class(re.compile("bar"))
    expect(page.locator("#streets")).to_be_hidden()
    expect(page.get_by_label("Within, t")).to_be_hidden()
    for weight, community in [(0.29, "ac"), (0.31, "ab"), (0.3, "abc")]:
        set_weight(page, "wit", weight)
        assert members(page) == set(community)
    expect(page.locator("#place")).to_contain_text("On a border")
    db.drop(name)


@pytest.mark.parametrize(
    ("weights", "options", "hint"),
    [
        (NARROW, {}, "This is a slice"),
        (["x1=0.2", *NARROW[1:]], {"top": 3}, "goes to x4"),
        (["x1", "x2", "x3"], {"where": "x1 = 2*x2"}, "goes to x2 and x3"),
        ([*NARROW[:2], "x3"], {"cohesion": "truss"}, "goes to x3"),
        (["x1", NARROW[1]], {"cohesion": "clique"}, "goes to x1"),
        ([f"x{n}" for n in range(1, 9)], {"top": 20, "seconds": 0.1}, "Hatched parts are not settled"),
    ],
)
def test_every_kind_of_region_gives_the_engines_community(page, url, db, endless, weights, options, hint):
    dataset, query = endless["dataset"], endless["query"]
    answer = db.search(dataset, query, k=3, weights=parse_weights(weights), **options | {"seconds": 0})
    visit(page, url, dataset=dataset, q=query, k=3, w=weights, **options)
    expect(page.locator("#map-hint")).to_contain_text(hint)
    visited = [point(page)]
    for move in (lambda: page.mouse.click(*map_pixel(page, 0.1, 0.2)), lambda: set_weight(page, "x2", 0.25)):
        move()
        assert point(page) not in visited
        visited.append(point(page))
        assert size(page) == len(answer.at(visited[-1])[0])
    assert visited[-1][1] == 0.25
    if "seconds" in options:
        expect(page.locator("#depends .hint")).to_contain_text("estimates")
        expect(page.locator("#warnings")).to_contain_text("time budget ended the search")


def test_a_slice_follows_the_held_weight_and_can_be_turned(page, url, endless):
    visit(page, url, dataset=endless["dataset"], q=endless["query"], k=3, w=NARROW)
    with page.expect_request("**/page/api/map"):
        set_weight(page, "x3", 0.26)
    page.locator("#axes select").last.select_option("x3")
    expect(page.locator("#map-hint")).to_contain_text("move it with x2")
    page.mouse.click(*map_pixel(page, -0.02, -0.02))
    assert point(page) == [0.2, 0.23, 0.2, 0.37]
    expect(page.locator("#place")).to_contain_text("Patch")


def test_fixed_weights_have_no_map(page, url, dinner_address):
    visit(page, url, **dinner_address | {"w": ["x1=0.19", "x2=0.3", "x3"]})
    assert members(page) == WITH_V7
    expect(page.locator("#map")).to_be_hidden()


def test_a_forgotten_answer_is_searched_for_again(page, url, dinner_address, monkeypatch):
    visit(page, url, **dinner_address, at="0.45,0.3,0.25")
    monkeypatch.setattr(routes, "scene_cache", SceneCache())
    set_weight(page, "x1", 0.19)
    assert members(page) == WITH_V7
    expect(page.locator("#problem")).to_be_hidden()


def test_slivers_are_merged_until_the_map_is_zoomed(page, url, endless):
    visit(page, url, dataset=endless["dataset"], q=endless["query"], k=3, top=3, w=["x1", "x2", "x3"])
    merged = painted(page, "#map canvas >> nth=0", SLIVER_GREY)
    assert merged > 1000
    expect(page.locator("#place")).to_contain_text("Zoom in")
    before = point(page)
    for _ in range(9):
        page.locator("#map").press("+")
    assert painted(page, "#map canvas >> nth=0", SLIVER_GREY) < merged / 5
    page.mouse.click(*map_pixel(page, 1, 0.5))
    expect(page.locator("#here")).not_to_have_attribute("data-weights", ",".join(map(str, before)))
    assert point(page)[0] - before[0] == pytest.approx(0.5 / 2**9, rel=0.05)
    page.locator("#map").press("0")
    assert painted(page, "#map canvas >> nth=0", SLIVER_GREY) > merged * 0.9
