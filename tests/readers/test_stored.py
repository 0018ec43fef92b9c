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
