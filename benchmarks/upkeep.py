"""Refreshing, listing and deleting many results. The peer of a refresh is `batch --save --replace`.

A thousand of Gowalla's users who have friends nearby each have a group of five saved. The ten thousand
results are copies of those. An edit deletes an ordinary member, or the one who is in most groups.
"""

import json
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

import mac_neo
from benchmarks.measure import timed
from mac_neo.database import Database
from mac_neo.store.driver.statements import Statement

NAME = "gowalla"
FLAGS = f"--dataset {NAME} -k 2 -t 10km --size 5 -w checkins -w places --scale rank".split()
ASKERS = """MATCH (u:User)-[:FRIEND]-(friend) WHERE point.distance(u.location, friend.location) < 5000
WITH u, count(*) AS near WHERE near >= 4 RETURN u.id AS id ORDER BY toInteger(u.id) LIMIT $count"""
COPIES = 10
MEMBERS = """MATCH (r:MacResult)-[:MAC_MEMBER]->(u) WHERE $tag IN r.tags
RETURN u.id AS id, count(*) AS groups ORDER BY groups DESC, id"""


def run(data: Path, quick: bool) -> dict[str, Any]:
    with mac_neo.connect() as db, TemporaryDirectory() as folder:
        files = {"friends": "Gowalla_social_relations.txt", "users": "users.csv"}
        db.load(NAME, **{role: data / "gowalla" / file for role, file in files.items()})
        users = [row["id"] for row in db.connection.run(Statement(ASKERS), count=10 if quick else 1000)]
        (file := Path(folder, "people.csv")).write_text("\n".join(["query", *users]))
        batch = ["batch", str(file), *FLAGS, "--save", "--tag", "few"]
        _measured(*batch)
        few: dict[str, Any] = {
            "ordinary edit": _refresh_after_an_edit(db, "few"),
            "worst edit": _refresh_after_an_edit(db, "few", worst=True),
            "batch --replace": _measured(*batch, "--replace"),
        }
        answers = {each["name"]: db.result(each["name"]) for each in db.results(tag="few")}
        few |= _list_and_delete(db, "few")

        def save_all(copy: int) -> None:
            for name, answer in answers.items():
                db.save(answer, f"{name}-{copy}", tag="many")

        with ThreadPoolExecutor(3) as threads:
            list(threads.map(save_all, range(COPIES)))
        return {"few": few, "many": _refresh_after_an_edit(db, "many") | _list_and_delete(db, "many")}


def _refresh_after_an_edit(db: Database, tag: str, *, worst: bool = False) -> dict[str, Any]:
    members = db.connection.run(Statement(MEMBERS), tag=tag)
    member = members[0 if worst else len(members) // 2]
    db.connection.run(Statement("MATCH (u:User {id: $id}) DETACH DELETE u"), id=member["id"])
    return {"groups that lost a member": member["groups"], **_measured("results", "refresh", "--tag", tag)}


def _list_and_delete(db: Database, tag: str) -> dict[str, float]:
    seconds, listed = timed(lambda: db.results(tag=tag))
    return {"results": len(listed), "list": seconds, "delete": timed(lambda: db.delete(tag=tag))[0]}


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
