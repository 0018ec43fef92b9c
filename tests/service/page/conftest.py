"""The page in real Chromium, on the real service."""

import os

import pytest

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
