"""The page in real Chromium, on the real service."""

import os

import networkx as nx
import pandas as pd
import pytest

from mac_neo import Graph, search
from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from tests.service.page.chromium import LAPTOP, NAMES, chromium, find_chromium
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
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    tab.set_viewport_size(LAPTOP)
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
