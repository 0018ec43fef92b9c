"""Nothing is cut off, said twice or lost to the keyboard, in Chromium."""

import networkx as nx
import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.service.page.chromium import visit

CUT_OFF = """(nodes) => nodes
    .filter((node) => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1)
    .map((node) => node.textContent)"""


def test_long_names_are_whole_and_each_card_has_its_own_caption(page, url, db, unique_name):
    name, names = unique_name("long"), [f"contributions_to_{each}" for each in ("code", "docs", "reviews")]
    merits = np.random.default_rng(0).dirichlet([1, 1, 1], 20) ** 0.5  # on a sphere, so that each can be best
    users = pd.DataFrame(merits, columns=names).assign(id=range(20))
    db.load(name, friends=nx.star_graph(19), users=users)
    page.set_viewport_size({"width": 1280, "height": 800})
    visit(page, url, dataset=name, q=0, k=1, size=2, w=names)
    assert sorted(page.locator("#simplex span").all_inner_texts()) == names
    labels = page.locator("#simplex span, #sliders label, #ranges span, .card .hint")
    assert labels.evaluate_all(CUT_OFF) == []
    captions = page.locator(".card .hint").all_inner_texts()
    assert len(set(captions)) == len(captions) == 19
    db.drop(name)


def test_the_line_under_the_map_is_whole_on_a_small_laptop(page, url, endless):
    page.set_viewport_size({"width": 1280, "height": 720})
    asked = {"dataset": endless["dataset"], "q": endless["query"], "k": 3, "w": ["x1", "x2", "x3"]}
    visit(page, url, **asked, top=3)
    expect(page.locator("#place")).to_contain_text("Zoom in on grey slivers.")
    assert page.locator("#place").evaluate_all(CUT_OFF) == []


def test_the_last_show_more_leaves_the_focus_on_the_first_new_name(page, url, demo):
    visit(page, url, dataset=demo)
    shown = page.locator("#never .name").count()
    page.locator("#never > button").press("Enter")
    expect(page.locator("#never > button")).to_be_hidden()
    expect(page.locator("#never .name").nth(shown)).to_be_focused()
