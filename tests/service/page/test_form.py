"""The form's attributes, parameters and pickers, and the address that it keeps, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.service.page.chromium import in_address, members, search, settle, visit


def test_likeness_nearness_and_contacts_stand_beside_the_stored_attributes(page, url, staff_address):
    visit(page, url, **staff_address | {"w": "delivery"}, q="Ana")
    for label in "Likeness in skills", "Nearness", "Direct contacts":
        page.get_by_label(label).check()
    search(page)
    expect(page.get_by_label("Within, t")).to_be_focused()  # nearness needs it
    page.keyboard.type("9km")
    search(page)
    assert in_address(page, "w") == ["delivery", "knows()", "distance()", "jaccard(skills)"]
    assert in_address(page, "invert") + in_address(page, "scale") == ["distance()", "rank"]
    assert len(members(page)) == 3


def test_parameters_have_fields_of_their_types(page, url, db, cypher, unique_name):
    name = unique_name("visits")
    cypher(
        f"UNWIND range(1, 4) AS n CREATE (:{name} {{id: 'p' + n, wit: n, "
        "seen: date({year: 2025, month: 3, day: n})})"
    )
    cypher(f"MATCH (a:{name}), (b:{name}) WHERE a.id < b.id CREATE (a)-[:FRIEND]->(b)")
    passing = "user.seen >= $since AND user.wit <= $most AND $open AND user.id <> $but"
    defaults = ["since=2025-03-01", "most=9", "open=true", "but=nobody"]
    db.attach(name, user_label=name, user_id="id", friend_type="FRIEND", user_filter=passing, param=defaults)
    visit(page, url, dataset=name, q="p3", k=1, w="wit")
    expect(page.locator("#terms")).to_contain_text("4 candidates")
    expect(page.get_by_label("since")).to_have_attribute("type", "date")
    page.get_by_label("since").fill("2025-03-02")
    page.get_by_label("but", exact=True).fill("p4")
    search(page)
    assert in_address(page, "param") == ["but=p4", "since=2025-03-02"]
    page.reload()
    expect(page.locator("#terms")).to_contain_text(
        "2 candidates. Parameters: but = p4 and since = 2025-03-02"
    )
    expect(page.get_by_label("since")).to_have_value("2025-03-02")
    db.drop(name)
    cypher(f"MATCH (user:{name}) DETACH DELETE user")


@pytest.mark.parametrize("waits", [False, True], ids=["at once", "from the list"])
def test_a_name_that_is_chosen_already_adds_nobody(page, url, demo, waits):
    visit(page, url, dataset=demo)
    box = page.get_by_role("combobox", name="Around whom")
    box.fill("Kofi Park")
    if waits:
        expect(page.locator("#query-matches li").first).to_contain_text("chosen already")
    box.press("Enter")
    expect(box).to_have_value("")
    expect(page.locator("#query-chips span")).to_have_text(["Kofi Park", "Sam Marin"])


def test_part_of_a_name_gives_the_one_match_or_a_choice(page, url, trio_address):
    visit(page, url, **trio_address)
    box = page.get_by_role("combobox", name="Around whom")
    box.fill("di fo")
    box.press("Enter")
    expect(page.locator("#query-chips span")).to_have_text(["Ann Lee", "Di Fox u3"])
    box.fill("bo ray")
    page.get_by_role("button", name="Search").click()
    page.get_by_role("option", name="Bo Ray u4").click()
    search(page)
    assert in_address(page, "q") == ["Ann Lee", "u3", "u4"]


def test_the_address_is_taken_as_it_is_given(page, url, demo):
    visit(page, url, dataset=demo, size=5)
    expect(page.get_by_label("Group size")).to_have_value("5")
    expect(page.locator("#query-chips li")).to_have_count(0)
    expect(page.locator("#summary")).to_contain_text("Tick at least one attribute")
    visit(page, url, dataset=demo)
    for name in "Kofi Park", "Sam Marin":
        page.get_by_label(f"Remove {name}").click()
    page.get_by_label("Group size").fill("")
    search(page)
    page.reload()
    settle(page)
    expect(page.locator("#summary")).to_contain_text("Add a user to search around")


def test_an_unchanged_search_adds_nothing_to_the_history(page, url, trio_address):
    visit(page, url, **trio_address, t=9000)
    page.get_by_label("Group size").fill("4")
    search(page)
    search(page)
    page.go_back()
    expect(page.get_by_label("Group size")).to_have_value("3")
