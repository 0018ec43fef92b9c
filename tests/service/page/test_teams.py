"""A team's line-up, and keeping people in or leaving them out, in Chromium."""

from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

from mac_neo.engine.answer.answer import Answer
from mac_neo.service.context import Service
from tests.service.page.chromium import in_address, map_pixel, members, settle, visit
from tests.service.page.test_groups import out_of_time, unproved


def column(page, selector):
    return page.locator(f"#seats tbody {selector}").all_text_contents()


def test_the_pick_leads_with_its_roles_totals_and_reserves(page, url, db, team_address):
    asked = {key: team_address[key] for key in ("k", "size", "role", "rule", "objective")}
    answer = db.search(team_address["dataset"], weights=team_address["w"], **asked)
    pick, names = answer.picked, answer.names
    assert answer.pick > 1  # so that it is not first by chance
    visit(page, url, **team_address)
    expect(page.locator("#line-up-title")).to_have_text(f"The pick: group {answer.pick}")
    expect(page.locator(".card").first).to_contain_text(f"Group {answer.pick} pick")
    assert column(page, ".role") == ["React", "pay is under 60,000,000", "any"]
    assert column(page, "th")[:2] == [names[user] for user in pick.roles]
    reserves = {names[user]: names.get(other, "nobody fits") for user, other in answer.reserves.items()}
    assert dict(zip(column(page, "th"), column(page, ".reserve > :first-child"))) == reserves
    share = page.locator(".card .share").first.inner_text()
    expect(page.locator("#risk")).to_contain_text(f"best for {share} of")
    assert page.locator("#totals .limit").all_inner_texts() == [
        "at most 200,000,000",
        "at least 1 and under 3",
    ]
    expect(page.locator("#totals .total")).to_have_text(f"{pick.measures['sum(pay)']:,}")

    page.get_by_role("button", name="Group 1").click()
    expect(page.locator("#line-up-title")).to_have_text("Group 1")
    assert set(column(page, "th")) == {names[user] for user in answer.partitions[0].communities[0]}
    page.get_by_role("button", name="Back to the pick").click()
    expect(page.locator("#line-up-title")).to_contain_text("The pick")


def test_the_line_up_does_not_move_the_map_during_a_drag(page, url, team_address):
    page.set_viewport_size({"width": 1200, "height": 1000})
    visit(page, url, **team_address)
    before = page.locator("#map").bounding_box()
    page.mouse.move(*map_pixel(page, 0.99, 0.5))
    page.mouse.down()
    expect(page.locator("#line-up-title")).not_to_contain_text("The pick")
    assert page.locator("#map").bounding_box() == before
    page.mouse.up()


def test_a_click_keeps_somebody_in_or_leaves_them_out_and_can_be_undone(page, url, team_address):
    visit(page, url, **team_address)
    page.locator("#never").get_by_role("button", name="Ana").click()
    page.get_by_role("button", name="Keep in", exact=True).click()
    expect(page.locator("#always")).to_contain_text("Ana")
    assert in_address(page, "rule")[-1] == 'count(user IN ["u0"]) = 1'
    expect(page.locator("#rule-list .words").last).to_have_text("Keep Ana in")
    page.get_by_role("button", name="Leave out: Ana").click()
    expect(page.locator("#note")).to_contain_text("Ana is left out.")
    assert (in_address(page, "rule"), in_address(page, "exclude")) == (team_address["rule"], ["u0"])
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("button", name="Release: Ana").click()
    expect(page.locator("#never")).to_contain_text("Ana")
    assert (in_address(page, "rule"), in_address(page, "exclude")) == (team_address["rule"], [])


def test_a_community_keeps_somebody_in_as_a_query_user(page, url, dinner_address):
    visit(page, url, **dinner_address | {"q": "v2"})
    page.locator("#roster").get_by_role("button", name="v7").click()
    page.get_by_role("button", name="Keep in").click()
    expect(page.locator("#summary")).to_contain_text("Around v2 and v7")


def test_an_outsider_can_be_let_back_in_or_made_a_candidate(page, url, trio_address):
    visit(page, url, **trio_address, t="5km", exclude="u1")
    for name, button in ("u1", "Let back in"), ("Flo Orr", "Make them a candidate"):
        page.get_by_role("combobox", name="Ask why").fill(name)
        page.keyboard.press("Enter")
        page.get_by_role("button", name=button).click()
        settle(page)
    expect(page.locator("#terms")).to_contain_text("Chosen from 6 candidates")


def test_a_line_up_that_is_not_proved_says_so(page, url, team_address, monkeypatch):
    search = Service.search
    monkeypatch.setattr(Service, "search", lambda *given: unproved(search(*given)))
    monkeypatch.setattr(Answer, "at", out_of_time)
    visit(page, url, **team_address)
    expect(page.locator("#line-up-title")).to_have_text("The pick: group 1, not proved best")
    page.get_by_role("button", name="Group 2").click()
    expect(page.locator("#line-up-title")).to_have_text("Group 2, not proved best")


def test_a_line_up_fits_a_phone(phone, url, team_address):
    visit(phone, url, **team_address)
    assert len(members(phone)) == 3
    assert phone.evaluate("document.documentElement.scrollWidth") == phone.viewport_size["width"]
    assert phone.locator("#seats-frame").evaluate("(frame) => frame.scrollWidth <= frame.clientWidth")


@pytest.fixture(scope="module")
def infield(db, unique_name):
    """Cy can stand in for Ann only if Bo changes bases. One column is called `user`."""
    name, ids = unique_name("infield"), ["Ann", "Bo", "Cy"]
    users = {"id": ids, "plays": ["2B", "2B|3B", "3B"], "bats": list("LRR"), "hits": [9, 8, 7], "user": "x"}
    db.load(name, friends=nx.complete_graph(ids), users=pd.DataFrame(users), list_column=["plays"])
    yield {"dataset": name, "k": 1, "size": 2, "w": "hits"}
    db.drop(name)


def test_a_reserve_who_cannot_fill_the_role_comes_with_the_moves(page, url, infield):
    visit(page, url, **infield, role=['"2B" IN plays', '"3B" IN plays'])
    assert column(page, ".reserve") == ["Cy at 3B; Bo to 2B", "Cy"]
    visit(page, url, **infield, role='bats = "L"')
    assert column(page, ".role") == ["bats is L", "any"]


def test_keep_in_works_where_a_column_is_called_user(page, url, infield):
    visit(page, url, **infield, rule='count(user IN ["Cy"]) = 1')
    expect(page.locator("#rule-list")).not_to_contain_text("Keep")
    visit(page, url, **infield)
    page.locator("#never").get_by_role("button", name="Cy").click()
    page.get_by_role("button", name="Keep in", exact=True).click()
    expect(page.locator("#always")).to_contain_text("Cy")


def test_a_pick_that_rests_on_few_weights_says_so(page, url, team_address, monkeypatch):
    search = Service.search
    monkeypatch.setattr(
        Service, "search", lambda *given: replace(search(*given), complete=False, coverage=0.025)
    )
    visit(page, url, **team_address)
    expect(page.locator("#risk.notice")).to_contain_text("only the 2.5% of your weights")
    expect(page.locator("#risk")).to_contain_text("may be poor at the rest. For a safer pick, raise Seconds")
    page.get_by_role("button", name="Group 1").click()
    expect(page.locator("#risk")).to_contain_text("at the settled weights, and may be poor at the rest")


def test_a_click_changes_the_question_on_show_and_leaves_the_rest_unsearched(page, url, team_address):
    visit(page, url, **team_address)
    page.get_by_label("Group size").fill("4")
    page.locator("#seats").get_by_role("button", name="Leave out").first.click()
    expect(page.locator("#terms")).to_contain_text("Left out")
    assert in_address(page, "size") == ["3"]
    expect(page.get_by_label("Group size")).to_have_value("4")
    page.get_by_role("button", name="Undo my changes").click()
    expect(page.get_by_label("Group size")).to_have_value("3")


@pytest.mark.parametrize(
    ("asked", "can_go"),
    [({"t": "9km"}, False), ({"w": "knows()"}, False), ({"t": "9km", "near": "50,8"}, True), ({}, True)],
)
def test_the_only_query_user_is_not_released_if_the_question_needs_them(
    page, url, trio_address, asked, can_go
):
    visit(page, url, **trio_address | asked)
    page.locator("#roster").get_by_role("button", name="Ann Lee").click()
    expect(page.locator("#verdict")).to_contain_text("In at all")
    assert page.get_by_role("button", name="Release").is_visible() == can_go


def test_messages_use_the_words_of_the_page(page, url, staff_address):
    kept = [f'count(user IN ["u{number}"]) = 1' for number in range(4)]
    for asked, words in (
        ({"rule": kept[:3]}, "“Keep Ana in”"),
        ({"only": "pay < 8e7"}, "add them to Around whom"),
    ):
        visit(page, url, **staff_address, **asked)
        page.get_by_role("combobox", name="Ask why").fill("Fay")
        page.keyboard.press("Enter")
        expect(page.locator("#verdict")).to_contain_text(words)
    expect(page.locator("#question aside")).to_contain_text("mean")
    visit(page, url, **staff_address, rule=kept)
    expect(page.locator("#summary")).to_contain_text("“Keep Ana in”")
    expect(page.locator("#remedies")).to_contain_text("“Keep ")
    expect(page.locator("main")).not_to_contain_text("count(")
