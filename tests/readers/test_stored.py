"""What the readers find is stored, drawn and searched."""

import networkx as nx
import pandas as pd

from mac_neo.store.reading.streets import roads_around
from tests.readers.samples import osm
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


def test_a_one_way_street_leads_to_the_query_user_but_not_back(db, unique_name, tmp_path):
    name = unique_name()
    (roads := tmp_path / "roads").write_text(osm(("123", "highway=residential oneway=yes")))
    users = pd.DataFrame({"id": ["up", "mid", "down"], "lat": [47.0012, 47.0018, 47.0025], "lon": 9})
    db.load(name, friends=nx.complete_graph(users.id), users=users, roads=roads, one_way=True)
    try:
        assert sorted(db.core(name, "mid", k=1, t=1000).ids) == ["mid", "up"]
    finally:
        db.drop(name)


def test_dates_and_written_numbers_are_weighed_and_still_tested_as_text(db, cypher, unique_name):
    name = unique_name()
    users = pd.DataFrame(
        {
            "id": list("qabc"),
            "joined": ["2024-05-01", "2024-05-01", "2023-01-09", None],
            "last seen": ["1 May 2024", "2 May 2024", "1 May 2024", "3 May 2024"],
            "paid": ["2024-05-01T23:30+02:00"] * 4,
            "level": ["1 - Novice", "5 - Expert", "3 - Fair", "5 - Expert"],
        }
    )
    report = db.load(name, friends=nx.complete_graph("qabc"), users=users)
    try:
        assert report["attributes"] == ["level", "joined", "last seen", "paid"]
        assert db.datasets(name)[0]["attributes"]["joined"] == {"min": 19366, "max": 19844, "missing": 1}
        for only, others in {
            'joined = "2024-05-01"': "a",
            'joined != "2024-05-01"': "b",
            "joined >= 2024-01-01": "a",
            'joined < "2024-01-01"': "b",
            'last seen = "1 May 2024"': "b",
            "`last seen` > 2024-05-01": "ac",
            'level = "5 - Expert"': "ac",
            'level IN ["3 - Fair"]': "b",
            "level >= 3 AND paid = 2024-05-01T21:30Z": "abc",
        }.items():
            assert set(db.core(name, "q", k=1, only=only).ids) == {"q", *others}, only
        assert db.search(name, "q", k=1, size=2, weights=["last seen"], objective="mean").at([1]) == [
            {"q", "c"}
        ]
        stored = "MATCH (u:User {dataset: $name, id: 'q'}) RETURN u.joined.year, u.paid.hour, u.paid.offset"
        assert cypher(stored, name=name) == [[2024, 21, "Z"]]
    finally:
        db.drop(name)
