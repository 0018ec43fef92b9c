"""The page's routes name its fields, while the API beside them names keys."""

import re

import pytest

from mac_neo.engine.budget import SECONDS
from mac_neo.engine.question import OPTIONS, named
from mac_neo.service.page.routes import FILES
from mac_neo.spelling import LINKS, REPLACE, read_in


@pytest.mark.parametrize(
    "option",
    [*(each.spelling for each in OPTIONS.values() if each.recorded), SECONDS, REPLACE, LINKS],
    ids=str,
)
def test_each_field_that_a_message_names_is_on_the_page(option):
    html = FILES["index.html"].read_text(encoding="utf-8").lower()
    with read_in("page"):
        label = re.sub(r"^the | (under|in) More options$", "", str(option)).strip("“”")
    assert re.search(rf">\s*{label.lower()}\b", html)


def test_fields_are_ticked_and_chosen_under():
    def words():
        return REPLACE.switch_on(), LINKS.set_to(False), named("scale").by_means("minmax", "rank")

    with read_in("page"):
        assert words() == ("tick Replace", "Link unticked", "under Compare attributes")
    with read_in("command line"):
        assert words() == ("add --replace", "--no-links", "with --scale minmax or --scale rank")


@pytest.mark.parametrize(
    ("budget", "on_the_page", "in_json"),
    [
        (
            "seconds",
            "lower Top under More options, or raise Seconds under More options.",
            "or raise seconds.",
        ),
        ("memory", "Narrow the ranges, or lower Top under More options.", "lower top, or raise memory."),
    ],
)
def test_a_spent_budget_is_worded_for_its_route(http, demo, budget, on_the_page, in_json):
    weights = ["rating", "activity", "reliability"]
    asked = {"dataset": demo, "query": ["Kofi Park"], "k": 3, "top": 9, "weights": weights, budget: 0}
    for route, ending in ("/page/api/search", on_the_page), ("/api/search", in_json):
        assert http.post(route, json=asked).json()["warnings"][-1].endswith(ending)
