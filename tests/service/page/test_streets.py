"""The map of where people are: its counts, its zoom, and its use by touch, in Chromium."""

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.service.page.chromium import in_address, painted, settle, visit


@pytest.fixture(scope="module")
def two_coasts(db, unique_name):
    """Five live within a street of each other, one lives a continent away, and nobody in between."""
    name = unique_name("coasts")
    places = {"lat": [37.8 + number / 2000 for number in range(5)] + [40.7], "lon": [-122.4] * 5 + [-74]}
    db.load(name, friends=nx.complete_graph(6), users=pd.DataFrame({"id": range(6), "wit": 1} | places))
    yield {"dataset": name, "q": 5, "k": 2, "w": "wit"}
    db.drop(name)


def expect_in_view(page, words):
    expect(page.locator("#streets .picture")).to_have_attribute("aria-description", words)


def test_people_on_one_spot_are_counted_and_the_zoom_goes_to_them(page, url, two_coasts):
    visit(page, url, **two_coasts)
    expect_in_view(page, "6 members in view. 5 of them share one mark.")
    picture = page.locator("#streets .picture")
    for _ in range(6):
        picture.press("+")
    expect_in_view(page, "5 members in view. 5 of them share one mark.")
    box = picture.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2 + 12, box["y"] + box["height"] / 2 - 13)  # on the count
    expect_in_view(page, "5 members in view.")
    assert not in_address(page, "near")


def test_a_stray_tap_on_the_streets_can_be_undone(phone, url, trio_address):
    visit(phone, url, **trio_address, t="2.5km")
    phone.locator("#streets .picture").tap(position={"x": 10, "y": 10})
    expect(phone.locator("#summary")).to_contain_text("There is no such group")
    undo = phone.get_by_role("button", name="Undo", exact=True)
    expect(undo).to_be_in_viewport()
    undo.tap()
    expect(phone.locator("#streets")).to_be_visible()
    assert not in_address(phone, "near")

    visit(phone, url, **trio_address)  # with no distance, a meeting place means nothing
    phone.locator("#streets .picture").tap(position={"x": 10, "y": 10})
    settle(phone)
    expect(phone.locator("#streets-hint")).not_to_contain_text("meeting place")
    expect(phone.get_by_label("Meeting place", exact=True)).to_have_value("")


def test_a_finger_pans_a_zoomed_picture_up_and_down(phone, url, two_coasts):
    visit(phone, url, **two_coasts)
    picture = phone.locator("#streets .picture")
    picture.get_by_label("Zoom in").tap()
    settle(phone)
    box, tools = picture.bounding_box(), phone.context.new_cdp_session(phone)
    for step in range(11):
        finger = {"x": box["x"] + 40, "y": box["y"] + 20 + 20 * step}
        kind = "touchMove" if step else "touchStart"
        tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect_in_view(phone, "0 members in view.")
    assert picture.bounding_box() == box


def test_those_whom_the_question_is_measured_from_are_drawn_and_named(page, url, trio_address):
    square, outside_the_circles = [0xA3, 0x21, 0x7C], [0xE9, 0xE8, 0xE1]
    asked = trio_address | {"q": [], "around": "Flo Orr"}
    visit(page, url, **asked)
    expect(page.locator("#summary")).to_contain_text("of 3 near Flo Orr")
    expect(page.locator("#terms")).to_contain_text("contacts are measured from Flo Orr, who is not a member.")
    assert painted(page, "#streets canvas >> nth=0", square) > 50
    bare = painted(page, "#streets canvas >> nth=0", outside_the_circles)
    visit(page, url, **asked, t="5km")
    assert painted(page, "#streets canvas >> nth=0", outside_the_circles) < 0.8 * bare
    page.get_by_role("combobox", name="Ask why").fill("Flo Orr")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("take them out of “Near, but without”.")
