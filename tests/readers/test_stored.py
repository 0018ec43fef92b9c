"""What the readers find is stored, drawn and searched."""

from mac_neo.store.reading.streets import roads_around
from tests.readers.test_cases import CASES


def test_bends_are_searched_and_drawn(db, unique_name):
    name = unique_name()
    files = {role: CASES / "osmnx-bends" / f"{role}.csv" for role in ("friends", "users")}
    db.load(name, roads=CASES / "osmnx-bends" / "roads.graphml", **files)
    try:
        assert sorted(db.core(name, "ada", k=1, t=700).ids) == ["ada", "cy"]
        segments = roads_around(db.connection, name, ["ada", "bo", "cy"])["segments"]
    finally:
        db.drop(name)
    drawn = [{tuple(segment[:2]), tuple(segment[2:])} for segment in segments]
    assert {(9, 47), (9.005, 47.005)} in drawn and {(9.005, 47.005), (9.01, 47)} in drawn
    assert {(9, 47), (9.01, 47)} not in drawn and {(9.01, 47), (9.01, 47.007)} in drawn
