"""The picker finds people whatever the case, the accents and the order of the words."""

import networkx as nx
import pandas as pd
from playwright.sync_api import expect

from tests.service.page.chromium import visit

TYPED = {"jose": "José Álvarez", "zoe": "Zoë", "nguyen": "Nguyễn", "王": "王", "olsen hugo": "Hugo Olsen"}


def test_names_are_found_as_people_type_them(page, url, db, unique_name):
    name, names = unique_name("names"), ["Ann Lee", *TYPED.values()]
    ids = [f"u{number}" for number in range(len(names))]
    users = pd.DataFrame({"id": ids, "name": names, "wit": range(len(ids))})
    db.load(name, friends=nx.complete_graph(ids), users=users)
    visit(page, url, dataset=name, q="u0", k=1, w="wit")
    for typed, meant in TYPED.items():
        page.get_by_role("combobox", name="Around whom").fill(typed)
        expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(meant)
    db.drop(name)
