"""The list of saved results, and opening one, in Chromium."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from mac_neo.service.page import saved
from tests.service.page.chromium import in_address, members, search, settle, visit


def drawn_by(link, cypher):
    (statement,) = parse_qs(urlsplit(link.get_attribute("href")).query)["arg"]
    return {f"{user['name']} {user['id']}" for (user,) in cypher(statement)}


def save_team(db, team_address, name, **options):
    asked = {key: team_address[key] for key in ("k", "size", "role", "rule", "objective")}
    answer = db.search(team_address["dataset"], weights={"delivery": (0.1, 1), "reviews": None}, **asked)
    db.save(answer, name, **options)
    return {f"{answer.names[user]} {user}" for user in answer.picked.communities[0]}


def test_a_listed_result_opens_as_it_was_saved_and_can_be_asked_again(
    page, url, db, cypher, team_address, unique_name, monkeypatch
):
    name, newer = unique_name("<i>team/&"), unique_name("newer")
    pick = save_team(db, team_address, name, tag="<b>")
    save_team(db, team_address, newer)
    monkeypatch.setattr(saved, "AT_ONCE", 1)
    visit(page, url, **team_address | {"size": 4, "rule": []})
    page.get_by_role("button", name="Saved results").click()
    page.locator("#results").get_by_role("button", name="Show more").click()
    row = page.locator("#results li", has_text=name)
    expect(row).to_contain_text("tagged <b>")
    assert drawn_by(row.get_by_role("link", name="Neo4j Browser"), cypher) == pick

    edit = "MATCH (u:User {dataset: $dataset, id: 'u3'}) SET u.delivery = $delivery"
    cypher(edit, dataset=team_address["dataset"], delivery=99)
    try:
        row.get_by_role("link", name=name).click()
        expect(page.locator("#note")).to_contain_text("as it was saved")
        expect(page.locator("#warnings")).to_contain_text("The graph has changed")
        assert members(page) == pick and in_address(page, "result") == [name]
        search(page)
        assert "Dee u3" in members(page) - pick
        assert in_address(page, "rule") == team_address["rule"]
        assert in_address(page, "w") == ["delivery=0.1:", "reviews"]
    finally:
        cypher(edit, dataset=team_address["dataset"], delivery=5.9)
        db.delete([name, newer])


def test_a_result_with_no_links_and_no_room_for_partitions_opens_on_its_pick(
    page, url, db, cypher, team_address, unique_name
):
    name = unique_name("bare")
    pick = save_team(db, team_address, name, links=False, budget=0)
    visit(page, url, result=name)
    expect(page.locator("#line-up-title")).to_contain_text("The pick")
    assert members(page) == drawn_by(page.get_by_role("link", name="Draw it"), cypher) == pick
    db.delete(name)
    page.reload()
    settle(page)
    expect(page.get_by_role("alert")).to_contain_text("There is no result")


def test_the_list_names_whom_a_result_is_about(page, url, db, staff, unique_name):
    name = unique_name("about")
    db.save(db.search(staff, query="u0", around="u1", k=2, size=3, weights=["delivery"]), name)
    visit(page, url, dataset=staff)
    page.get_by_role("button", name="Saved results").click()
    expect(page.locator("#results li", has_text=name)).to_contain_text("1 group of 3 around Ana, near Bo")
    db.delete(name)
