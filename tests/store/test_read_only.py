"""A server of this test's own, which is made read-only once it has its datasets."""

import pytest

import mac_neo
from mac_neo.local_db import server
from tests.conftest import EXAMPLE_FILES
from tests.store.results.saved import DINNER

PATTERN = {"user_label": "User", "user_id": "id", "friend_pattern": "(user)-[:FRIEND]-(friend)"}
ROADS = {"junction_label": "Junction", "road_type": "ROAD"}


def connect(home):
    started = server.start(home)
    return mac_neo.connect(started.uri, auth=(started.username, started.password))


def test_a_read_only_database_can_be_searched_and_refuses_a_save_plainly(tmp_path):
    try:
        with connect(tmp_path) as db:
            db.load("loaded", **EXAMPLE_FILES)
            db.attach("attached", **PATTERN, **ROADS)
            db.save(before := db.search("loaded", **DINNER), "dinner")
        server.stop(tmp_path)
        (tmp_path / "neo4j.conf").write_text("server.databases.default_to_read_only=true\n")
        with connect(tmp_path) as db:
            for dataset in db.datasets():
                assert dataset["suggestion"]
                answer = db.search(dataset["name"], **DINNER)
                assert (answer.shares, answer.warnings) == (pytest.approx(before.shares), [])
            assert db.result("dinner").shares == before.shares
            with pytest.raises(mac_neo.DatabaseError, match="does not allow this"):
                db.save(answer, "another")
    finally:
        server.stop(tmp_path)
