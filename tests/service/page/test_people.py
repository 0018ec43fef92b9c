"""Names, reasons, leaving people out and meeting places, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.service.page.chromium import in_address, members, search, settle, visit


def test_names_stand_beside_ids_and_stay_text(page, url, trio_address):
    visit(page, url, **trio_address, at="0.9,0.1")
    expect(page.locator("#summary")).to_contain_text("around Ann Lee")
    assert members(page) == {"Ann Lee u0", "Bo Ray u1", "<i>Cy</i> u2"}
    assert page.locator(".card .person").all_text_contents() == ["Bo Ray (u1)", "<i>Cy</i>", "Ann Lee"]
    assert page.locator("main i").count() == 0
    box = page.get_by_role("combobox", name="Around whom")
    box.fill("fox")
    expect(page.locator("#query-matches li")).to_have_text(["Di Fox u3"])
    box.press("Enter")
    search(page)
    expect(page.locator("#summary")).to_contain_text("around Ann Lee and Di Fox")


def test_a_click_on_the_map_sets_the_meeting_place_and_a_drag_does_not(page, url, trio_address):
    visit(page, url, **trio_address, t="9km")
    expect(page.locator("#streets-title")).to_have_text("Places")
    box = page.locator("#streets .picture").bounding_box()
    x, y = box["x"] + box["width"] / 2 + 90, box["y"] + box["height"] - 20  # east of Ann, who is southmost
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y)
    page.mouse.move(x, y)
    page.mouse.up()
    expect(page.get_by_label("Meeting place", exact=True)).to_have_value("")
    page.mouse.click(x, y)
    within = page.get_by_label("Within, t")
    expect(page.locator("#terms")).to_contain_text("of the meeting place")
    within.fill("3000")
    search(page)
    expect(within).to_have_value("3 km")
    expect(page.locator("#terms")).to_contain_text("within 3 km of the meeting place in a straight line")
    assert members(page) == {"Ann Lee u0", "Bo Ray u1", "<i>Cy</i> u2"}
    degrees_a_pixel = 0.04 / (box["height"] - 40) / 0.6428  # of longitude, at 50° north
    place = [float(number) for number in in_address(page, "near")[0].split(",")]
    assert place == pytest.approx([50, 8 + 90 * degrees_a_pixel], abs=1e-3)


def test_a_click_on_a_person_says_why_and_can_leave_them_out(page, url, trio_address):
    visit(page, url, **trio_address, at="0.9,0.1")
    page.locator("#roster").get_by_role("button", name="Di Fox").press("Enter")
    expect(page.locator("#person-title")).to_have_text("Di Fox u3")
    expect(page.locator("#verdict")).to_contain_text("%")
    page.get_by_role("button", name="Go where they are in").click()
    expect(page.locator("#joined")).to_contain_text("Di Fox")
    page.keyboard.press("Escape")
    expect(page.locator("#person")).to_be_hidden()
    page.locator(".card").get_by_role("button", name="Di Fox").click()
    page.get_by_role("button", name="Leave out").click()
    settle(page)
    expect(page.locator("#terms")).to_contain_text("Left out: Di Fox.")
    expect(page.locator("#cards")).not_to_contain_text("Di Fox")
    assert in_address(page, "exclude") == ["u3"]


def test_anybody_can_be_asked_about_and_the_ranges_widened_for_them(page, url, db, village, trio_address):
    visit(page, url, **trio_address | {"w": ["wit=0.8:1", "charm"], "t": "5km"})
    anybody = page.get_by_role("combobox", name="Ask why")
    anybody.fill("Flo Orr")
    anybody.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("raise Within to 55")  # metres from Ann
    expect(page.get_by_role("button", name="Leave out")).to_be_hidden()
    page.locator("#never").get_by_role("button", name="Di Fox").click()
    page.get_by_role("button", name="Widen my ranges").click()
    settle(page)
    assert "Di Fox u3" in members(page)
    expect(page.locator("#depends")).to_contain_text("Di Fox")  # with a share, and not on a tie alone


def test_widening_drops_the_constraints_that_are_in_the_way(page, url, trio_address):
    visit(page, url, **trio_address, where="wit >= 4*charm")
    page.locator("#never").get_by_role("button", name="Di Fox").click()
    page.get_by_role("button", name="drop my constraints").click()
    settle(page)
    assert "Di Fox u3" in members(page) and not in_address(page, "where")


def test_users_text_is_not_taken_for_advice(page, url, trio_address):
    visit(page, url, **trio_address | {"q": "raise top, or raise memory"})
    expect(page.locator("#problem")).to_contain_text("'raise top, or raise memory'")


def test_a_click_on_a_mark_chooses_that_person(page, url, trio_address):
    visit(page, url, **trio_address, at="0.9,0.1")
    box = page.locator("#streets .picture").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 20)  # the northmost, who is out here
    expect(page.locator("#person-title")).to_have_text("Bo Ray u4")
    assert not in_address(page, "near")
