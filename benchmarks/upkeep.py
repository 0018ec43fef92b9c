"""Refreshing, listing and deleting many results. The peer of a refresh is `batch --save --replace`.

Each of Gowalla's users who is asked about has a group of five saved. The edit deletes one of the members.
"""

import json
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

import mac_neo
from benchmarks.measure import timed
from mac_neo.store.driver.statements import Statement

NAME = "gowalla"
FLAGS = [
    "--dataset",
    NAME,
    "-k",
    "2",
    "-t",
    "10km",
    "--size",
    "5",
    "-w",
    "checkins",
    "-w",
    "places",
    "--scale",
    "rank",
]
ASKERS = "MATCH (u:User) WHERE u.location IS NOT NULL RETURN u.id AS id ORDER BY toInteger(u.id)"
MOST_WANTED = """MATCH (:MacResult)-[:MAC_MEMBER]->(u)
WITH u, count(*) AS groups ORDER BY groups DESC, u.id LIMIT 1 DETACH DELETE u RETURN groups"""


def run(data: Path, quick: bool) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    with mac_neo.connect() as db, TemporaryDirectory() as folder:
        files = {"friends": "Gowalla_social_relations.txt", "users": "users.csv"}
        db.load(NAME, **{role: data / "gowalla" / file for role, file in files.items()})
        users = [row["id"] for row in db.connection.run(Statement(ASKERS))]
        for count in (10, 30) if quick else (1000, 10_000):
            (file := Path(folder, "people.csv")).write_text("\n".join(["query", *users[:count]]))
            batch = ["batch", str(file), *FLAGS, "--save", "--tag", "nightly"]
            _measured(*batch)
            (row,) = db.connection.run(Statement(MOST_WANTED))
            own = figures[str(count)] = {"groups that lost a member": row["groups"]}
            own["refresh"] = _measured("results", "refresh", "--tag", "nightly")
            if count <= 1000:
                own["batch --replace"] = _measured(*batch, "--replace")
                own["ratio"] = own["refresh"]["seconds"] / own["batch --replace"]["seconds"]
            own["list"], listed = timed(lambda: db.results(tag="nightly"))
            own["results"], own["delete"] = len(listed), timed(lambda: db.delete(tag="nightly"))[0]
    return figures


def _measured(*words: str) -> dict[str, Any]:
    """A whole command: its time, and the most memory that it and its workers held together."""
    start, peak = time.perf_counter(), 0
    with TemporaryDirectory() as folder, Path(folder, "report").open("w+") as report:
        process = psutil.Popen(
            [sys.executable, "-m", "mac_neo", *words, "--format", "json"],
            stdout=report,
            stderr=subprocess.DEVNULL,
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.05)
        report.seek(0)
        statuses = Counter(entry["status"] for entry in json.load(report).get("results", ()))
    return {"seconds": time.perf_counter() - start, "peak_mb": peak / 2**20, **statuses}
