"""The page's address and form carry every option of a question."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from mac_neo.database.forms import SearchForm
from mac_neo.engine.question import OPTIONS
from tests.options import question, sample
from tests.service.page.chromium import members, settle, visit

SHORT = {"query": "q", "weights": "w"}


@pytest.mark.parametrize("name", [name for name, option in OPTIONS.items() if option.recorded])
def test_an_option_goes_from_the_address_through_the_form_to_the_service(page, url, example, name):
    asked = sample(name, example)
    visit(page, url, **{SHORT.get(key, key): value for key, value in asked.items()})
    with page.expect_request("**/page/api/search") as sent:
        page.get_by_role("button", name="Search").press("Enter")
    settle(page)
    assert SearchForm.read(sent.value.post_data_json).question() == question(asked)
    assert SHORT.get(name, name) in parse_qs(urlsplit(page.url).query)


@pytest.mark.parametrize("user", ["v2", "v5"], ids=["some", "none"])
def test_local_search_as_published_shows_its_settings_and_its_gaps(page, url, example, user):
    visit(page, url, dataset=example, q=user, k=2, t=9, w=["x1", "x2", "x3"], algorithm="local-published")
    expect(page.locator("#summary")).to_contain_text("there may be more")
    expect(page.locator("body")).to_contain_text("missed it for the rest")
    assert page.locator("#local").get_attribute("hidden") is None
    assert user in members(page)
