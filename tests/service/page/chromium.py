"""Real Chromium, kept to loopback, and the steps of a person who uses the page."""

import shutil
from contextlib import contextmanager
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.service.serving import until

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
LAPTOP = {"width": 1440, "height": 860}
PHONE = {"width": 390, "height": 780}
PATIENCE = 60_000  # ms
PAINTED = """(canvas, rgb) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const wanted = new Uint32Array(Uint8Array.of(...rgb, 255).buffer)[0];
    return new Uint32Array(data.buffer).filter((pixel) => pixel === wanted).length;
}"""

expect.set_options(timeout=PATIENCE)


def find_chromium():
    return next(filter(None, map(shutil.which, NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def visit(page, url, **question):
    """Opens the page on a question in the address's terms, and waits for whatever comes of it."""
    page.goto(f"{url}/?{urlencode(question, doseq=True)}")
    settle(page)


def settle(page):
    expect(page.locator("#summary")).not_to_contain_text("…")
    # Two frames: the canvases learn their size in one, and are drawn in the next.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def search(page):
    page.get_by_role("button", name="Search").press("Enter")
    settle(page)


def in_address(page, name):
    return parse_qs(urlsplit(page.url).query).get(name, [])


def painted(page, canvas, rgb):
    """How many pixels of a canvas have this colour."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.locator(canvas).evaluate(PAINTED, rgb)


def map_pixel(page, across, up):
    """The place on the screen of a part of the way across and up the map of weights."""
    box = page.locator("#map").bounding_box()
    left = 14 if "bar" in page.locator("#map").get_attribute("class") else 52
    width, height = box["width"] - left - 14, box["height"] - 50
    return box["x"] + left + across * width, box["y"] + 10 + (1 - up) * height


def point(page):
    """The weights that the page shows, once the community has caught up with them."""
    caught_up = """() => {
        const boxes = document.querySelectorAll("#sliders [type=number]");
        const weights = document.getElementById("here").dataset.weights.split(",").map(Number);
        return weights.every((weight, index) => Math.abs(weight - boxes[index].value) < 6e-4) && weights;
    }"""
    return until(lambda: page.evaluate(caught_up))


def members(page):
    """Who the lists mark as in at the point. They must be few enough to be listed."""
    point(page)
    return set(page.locator("#roster li:is(.asked, .member, .joined) .name").all_text_contents())


def set_weight(page, name, weight):
    box = page.get_by_label(f"Exact weight of {name}")
    box.fill(str(weight))
    box.press("Enter")
