"""Frame times in real Chromium while the page's point is dragged over a map of 10,000 partitions or more.

python -m benchmarks DATA --only page_frames [--quick]

The network is generated, so DATA is not read. The peer is the same drag, in the same core, over a region so
narrow that it has only a few partitions. The quick run makes fewer moves.
"""

import math
import secrets
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

import mac_neo
from tests.service.page.chromium import LAPTOP, chromium, map_pixel, visit
from tests.service.serving import MAC_NEO, started, url_printed_by

PARTITIONS = 10_000
K = 3
NARROW = 0.0004

# Notes each frame, and for each move how long it takes until a community for that move or a later one shows.
WATCH = """() => {
    window.seen = { frames: [], lags: [] };
    const frame = (time) => seen.frames.push(time) && requestAnimationFrame(frame);
    requestAnimationFrame(frame);
    let waiting = [], sent = [];
    addEventListener("pointermove", () => waiting.push(performance.now()), true);
    const send = fetch;
    window.fetch = (path, options) => {
        if (path.endsWith("/at")) [sent, waiting] = [waiting, []];
        return send(path, options);
    };
    const shown = () => seen.lags.push(...sent.splice(0).map((time) => performance.now() - time));
    const size = document.getElementById("size"), replace = size.replaceChildren;
    size.replaceChildren = (...nodes) => (shown(), replace.apply(size, nodes));
}"""


def run(data: Path, quick: bool) -> dict:
    name = f"frames_{secrets.token_hex(4)}"
    with mac_neo.connect() as db:
        db.generate(name, users=10_000, friendships=60_000, index=False)
        try:
            query = db.datasets(name)[0]["suggestion"]["query"]
            widths = {"peer": NARROW, "crowded": crowded_width(db, name, query)}
            report = {}
            with started([*MAC_NEO, "serve", "--port", "0"], {}) as service, chromium() as browser:
                url, page = url_printed_by(service), browser.new_page(viewport=LAPTOP)
                for case, width in widths.items():
                    ranges = [f"x1=0.3:{0.3 + width}", f"x2=0.3:{0.3 + width}", "x3"]
                    with page.expect_response("**/page/api/search", timeout=0) as searched:
                        visit(page, url, dataset=name, q=query, k=K, w=ranges, seconds=60)
                    scene = searched.value.json()
                    sizes = {"partitions": scene["partition_count"], "core_users": len(scene["ids"])}
                    report[case] = sizes | drag(page, 60 if quick else 600)
        finally:
            db.drop(name)
    ratios = {key: report["crowded"][key] / report["peer"][key] for key in report["peer"] if "_ms" in key}
    return report | {"ratio_to_peer": {key: round(ratio, 2) for key, ratio in ratios.items()}}


def crowded_width(db: mac_neo.Database, name: str, query: list[str]) -> float:
    """The width of two weights' ranges at which the answer first has enough partitions."""
    width = 0.01
    while True:
        weights = {"x1": (0.3, 0.3 + width), "x2": (0.3, 0.3 + width), "x3": None}
        if db.search(name, query, k=K, weights=weights).partition_count >= PARTITIONS:
            return width
        width *= 1.15


def drag(page: Page, moves: int) -> dict:
    """Drags in circles, one move a frame."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_seconds() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    (left, bottom), (right, top) = map_pixel(page, 0.1, 0.1), map_pixel(page, 0.9, 0.9)
    page.mouse.move(right, (bottom + top) / 2)
    page.mouse.down()
    page.evaluate(WATCH)
    before = busy_seconds()
    for move in range(moves):
        across, up = (1 + math.cos(move / 20)) / 2, (1 + math.sin(move / 20)) / 2
        page.mouse.move(left + across * (right - left), bottom + up * (top - bottom))
    busy, seen = busy_seconds() - before, page.evaluate("seen")
    page.mouse.up()
    tools.detach()
    frames = np.diff(seen["frames"])
    times = {
        "frame_ms_median": np.median(frames),
        "frame_ms_p95": np.percentile(frames, 95),
        "move_to_community_ms_median": np.median(seen["lags"]),
        "move_to_community_ms_p95": np.percentile(seen["lags"], 95),
        "main_thread_cpu_ms_a_move": 1000 * busy / moves,
    }
    return {key: round(float(value), 1) for key, value in times.items()}
