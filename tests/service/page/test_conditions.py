"""Roles, rules and filters, built from the dataset's columns or written by hand, in Chromium."""

from playwright.sync_api import expect

from mac_neo.store.reading import columns
from tests.service.page.chromium import in_address, members, search, visit

ODD = 'St "A" \\ <b>'


def build(page, button, *conditions):
    """Each condition has values for the dialog's fields, by their names."""
    page.get_by_role("button", name=button).click()
    for condition in conditions:
        for name, value in condition.items():
            field = page.locator(f"#builder [name={name}]")
            (field.fill if name in ("typed", "limit", "seats", "text") else field.select_option)(value)
        page.get_by_role("button", name="Add, and go on").click()
    page.keyboard.press("Escape")


def test_roles_rules_and_filters_are_built_from_the_columns(page, url, staff_address):
    visit(page, url, **staff_address | {"size": 4})
    build(
        page,
        "Add a role",
        {"column": "skills", "listed": "React", "seats": "2"},
        {"column": "home office", "listed": ODD, "seats": "1"},
    )
    build(
        page,
        "Add a rule",
        {"measure": "sum", "column": "pay", "limit": "210e6"},
        {"measure": "each", "column": "home office", "limit": "2"},
        {"measure": "distinct", "column": "home office", "bound": "at least", "limit": "3"},
        {"measure": "count", "column": "skills", "operator": "does not include", "listed": "SQL"},
    )
    build(page, "Add a filter", {"column": "joined", "operator": "is after", "typed": "2020-05-01"})
    page.get_by_label("Best by").select_option("mean")
    expect(page.locator("#edited")).to_be_visible()
    search(page)
    expect(page.locator("#edited")).to_be_hidden()
    assert in_address(page, "role") == [*['"React" IN skills'] * 2, r'`home office` IN ["St ""A"" \\ <b>"]']
    assert in_address(page, "rule") == [
        "sum(pay) <= 210e6",
        "count(*) <= 2 per `home office`",
        "count(DISTINCT `home office`) >= 3",
        'count("SQL" NOT IN skills) >= 3',
    ]
    assert in_address(page, "only") + in_address(page, "objective") == ["joined > 2020-05-01", "mean"]
    assert members(page) == {"Bo u1", "Cy u2", "Dee u3", "Eli u4"}
    expect(page.locator("#rule-list .words").first).to_have_text("Total pay: at most 210,000,000")
    assert page.locator("b").count() == 0


def test_written_text_survives_while_its_neighbours_are_changed(page, url, staff_address):
    written = {"role": "'SQL'  in skills OR\npay<5e7", "only": "delivery>=1.50"}
    rules = ["1<=COUNT( pay > 1 ) ", "sum(pay) <= 300e6", "avg(reviews) > 1"]
    visit(page, url, **staff_address, **written, rule=rules)
    page.locator("#role-list .words").click()
    expect(page.locator("#builder .outcome")).to_be_empty()
    expect(page.locator("#parts")).to_be_hidden()  # they cannot say OR
    page.get_by_role("button", name="Change", exact=True).click()
    page.get_by_role("button", name="Total pay: at most 300,000,000", exact=True).click()
    expect(page.get_by_label("Limit", exact=True)).to_have_value("300000000")
    page.get_by_label("Limit", exact=True).fill("250e6")
    page.keyboard.press("Enter")
    page.get_by_label("Remove Average reviews").click()
    expect(page.get_by_role("button", name="Add a rule")).to_be_focused()
    search(page)
    assert {name: in_address(page, name)[0] for name in written} == written
    assert in_address(page, "rule") == [rules[0], "sum(pay) <= 250e6"]


def test_a_rule_needs_its_limit_and_a_group_size(page, url, staff_address):
    visit(page, url, **staff_address | {"size": "", "q": "Ana"})
    page.get_by_role("button", name="Add a rule").click()
    page.get_by_label("Column").last.select_option("pay")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("#builder .outcome")).to_have_text("Fill in Limit.")
    page.keyboard.type("9e9\n")
    search(page)
    expect(page.get_by_label("Group size")).to_be_focused()


def test_a_list_that_is_compared_with_a_text_gets_a_hint_at_in(page, url, demo):
    visit(page, url, dataset=demo)
    build(page, "Add a filter", {"column": "interests", "text": "interests = chess"})
    search(page)
    expect(page.get_by_role("alert")).to_contain_text("IN interests")
    expect(page.get_by_role("alert")).not_to_contain_text("generation")


def test_the_terms_say_who_is_exempt_and_what_is_inverted(page, url, staff_address):
    visit(page, url, **staff_address, q=["Bo", "Dee"], only="delivery >= 6.5", invert="reviews")
    expect(page.locator("#terms")).to_contain_text("delivery is at least 6.5. Bo and Dee are exempt")
    expect(page.locator("#terms")).to_contain_text("Lower is better for reviews.")


def test_columns_have_kinds_and_say_when_their_values_are_only_some(db, staff, monkeypatch):
    def read():
        return {each.pop("name"): each for each in columns.read_columns(db.connection, staff)}

    found = read()
    assert found.keys() == {"name", "home office", "skills", "pay", "joined", "delivery", "reviews"}
    assert found["skills"] == {
        "kind": "list",
        "values": ["Figma", "Python", "React", "SQL"],
        "complete": True,
    }
    assert found["joined"] == {"kind": "date", "values": ["2020-05-01", "2025-05-01"], "complete": True}
    monkeypatch.setattr(columns, "MOST_VALUES", 1)
    assert read()["skills"] == {"kind": "list", "values": ["React"], "complete": False}
    monkeypatch.setattr(columns, "SAMPLE", 1)
    assert not read()["name"]["complete"]


def test_the_parts_are_shown_only_for_a_text_that_they_can_say(page, url, staff_address):
    texts = ['name < "M"', 'pay = "x"', "name = 5", "skills = 1", "pay < 5e7"]
    visit(page, url, **staff_address, only=texts, rule='count(name < "M") >= 1')
    shown = []
    for chip in page.locator(":is(#rule-list, #only-list) .words").all():
        chip.click()
        expect(page.locator("#builder .outcome")).to_be_empty()
        shown.append(page.locator("#parts").is_visible())
        page.keyboard.press("Escape")
    assert shown == [False] * 5 + [True]
