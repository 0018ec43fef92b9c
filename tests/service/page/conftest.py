"""The page in real Chromium, on the real service."""

import os
from contextlib import contextmanager

import networkx as nx
import pandas as pd
import pytest

from mac_neo import Graph, search
from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from tests.service.page.chromium import LAPTOP, NAMES, PHONE, chromium, find_chromium
from tests.service.serving import serving


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        reason = f"The page's tests need one of {', '.join(NAMES)} on PATH."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def url(db):
    # Compiling the kernels for groups takes longer than the browser waits.
    search(
        Graph("abc", [(0, 1), (0, 2)], {"x": [0, 1, 2], "y": [0, 2, 1]}), "a", k=1, size=2, weights=["x", "y"]
    )
    with serving(db) as url:
        yield url


@pytest.fixture(scope="package")
def tab(browser):
    """One tab serves all the tests, since opening one takes longer than most of them."""
    return browser.new_page(viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"])


@pytest.fixture
def page(tab):
    with watched(tab):
        yield tab
    tab.set_viewport_size(LAPTOP)


@pytest.fixture
def phone(browser):
    tab = browser.new_page(viewport=PHONE, has_touch=True, is_mobile=True)
    with watched(tab):
        yield tab
    tab.close()


@contextmanager
def watched(tab):
    """Fails a test in which a script throws, the security policy is broken, or a request leaves loopback."""
    faults = []

    def requested(request):
        if not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    def logged(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    listeners = {
        "request": requested,
        "console": logged,
        "pageerror": lambda error: faults.append(error.stack),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not faults


@pytest.fixture(scope="package")
def dinner_address(example):
    """The worked example's question, in the address's terms."""
    return {
        "dataset": example,
        "q": ["v2", "v3", "v6"],
        "k": 3,
        "t": 9,
        "w": ["x1=0.1:0.5", "x2=0.2:0.4", "x3"],
    }


@pytest.fixture(scope="package")
def demo(db, unique_name):
    name = unique_name("town")
    write_network(db.connection, name, town(), index=False)
    yield name
    db.drop(name)


@pytest.fixture(scope="package")
def village(db, unique_name):
    """Six friends with names and points but no roads. Each lives 1.1 km north of the one before."""
    name, ids = unique_name("village"), [f"u{number}" for number in range(6)]
    names = ["Ann Lee", "Bo Ray", "<i>Cy</i>", "Di Fox", "Bo Ray", "Flo Orr"]
    places = {"lat": [50 + number / 100 for number in range(6)], "lon": 8}
    merits = {"wit": [5, 9, 8, 1, 2, 0], "charm": [5, 1, 2, 9, 8, 0]}
    users = pd.DataFrame({"id": ids, "name": names} | places | merits)
    db.load(name, friends=nx.complete_graph(ids), users=users)
    yield name
    db.drop(name)


@pytest.fixture(scope="package")
def trio_address(village):
    return {"dataset": village, "q": "Ann Lee", "k": 2, "size": 3, "w": ["wit", "charm"]}


@pytest.fixture(scope="package")
def staff(db, unique_name):
    """Six colleagues who all know each other, with columns of every kind."""
    name, ids = unique_name("staff"), [f"u{number}" for number in range(6)]
    users = {
        "id": ids,
        "name": ["Ana", "Bo", "Cy", "Dee", "Eli", "Fay"],
        "home office": ["Leeds", "Leeds", "York", "York", 'St "A" \\ <b>', "Leeds"],
        "skills": ["SQL|Python", "SQL", "React|Python", "React", "Figma", "Figma|React"],
        "pay": [70_000_001, 45_000_000, 65_000_000, 40_000_000, 55_000_000, 80_000_000],
        "joined": [f"202{number}-05-01" for number in range(6)],
        "delivery": [8.1, 6.4, 7.9, 5.9, 7.0, 9.0],
        "reviews": [7.0, 8.2, 6.1, 7.4, 8.8, 6.5],
        "lat": [50 + number / 100 for number in range(6)],
        "lon": 8,
    }
    db.load(name, friends=nx.complete_graph(ids), users=pd.DataFrame(users), list_column=["skills"])
    yield name
    db.drop(name)


@pytest.fixture(scope="package")
def staff_address(staff):
    return {"dataset": staff, "k": 2, "size": 3, "w": ["delivery", "reviews"]}


@pytest.fixture(scope="package")
def team_address(staff_address):
    rules = ["sum(pay) <= 200e6", "1 <= count(*) < 3 per `home office`"]
    return staff_address | {"objective": "mean", "role": ['"React" IN skills', "pay < 60e6"], "rule": rules}
