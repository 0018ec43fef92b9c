"""Ties in public data, whose attributes are small counts."""

import os
from pathlib import Path

import pytest

import mac_neo

DATA = Path(os.environ.get("MAC_NEO_DATA", ""))
pytestmark = pytest.mark.skipif(not (DATA / "gowalla").is_dir(), reason="MAC_NEO_DATA names no real data")


def test_gowallas_members_by_a_tie_are_not_called_outscored(db, unique_name):
    files = {"friends": "gowalla/Gowalla_social_relations.txt", "users": "gowalla/users.csv"}
    files |= {"roads": "california/cal.cedge", "junctions": "california/cal.cnode"}
    db.load(
        name := unique_name(), cost="metres", snap="junction", **{key: DATA / files[key] for key in files}
    )
    answer = db.search(name, ["5967", "3017"], k=4, t="50km", weights=["checkins", "places", "regions"])
    db.drop(name)
    by_a_tie = set(answer.at([0, 1, 0])[0]) - set(answer.shares)
    assert "2353" in by_a_tie and len(by_a_tie) == 40
    for user in by_a_tie:
        found = mac_neo.why(answer, user)
        assert "only where scores tie" in found["message"] and user in answer.at(found["weights"])[0]
