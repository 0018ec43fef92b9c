"""Slashdot on New York's roads as a whole `mac-neo load`, beside the plainest way to write as many items."""

from pathlib import Path
from typing import Any

import mac_neo
from benchmarks.measure import command, timed
from benchmarks.slashdot import FILE
from mac_neo.store.driver.statements import Statement

NEW_YORK = {
    "friends": FILE,
    "roads": "new-york/USA-road-d.NY.gr.gz",
    "junctions": "new-york/USA-road-d.NY.co.gz",
}
CALIFORNIA = {"friends": "gowalla/Gowalla_social_relations.txt", "roads": "california/cal.cedge"}
BARE_PAIRS = "UNWIND range(1, $count) AS i CREATE (:Bare {id: i})-[:BARE]->(:Bare {id: -i})"
BATCH = 5_000


def run(data: Path, quick: bool) -> dict[str, Any]:
    """The first load meets a server that has just been installed, and whose Java has compiled nothing yet."""
    flags = [f"--{flag}={data / file}" for flag, file in (CALIFORNIA if quick else NEW_YORK).items()]
    flags += ["--place", "--attributes=independent", "--no-index"]
    with mac_neo.connect() as db:
        seconds = {name: command("load", name, *flags) for name in ("first", "second")}
        counts = "RETURN COUNT { () } + COUNT { ()-->() } AS items"
        items = db.connection.run(Statement(counts))[0]["items"] // 2
        batches = range(0, items, 3 * BATCH)
        bare, _ = timed(lambda: [db.connection.run(Statement(BARE_PAIRS), count=BATCH) for _ in batches])
    return {"items": items, "bare_seconds": bare, "seconds": seconds}
