"""Everybody who is placed is at distance 0 from a meeting place at their own coordinates."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mac_neo.errors import InputError
from mac_neo.readers.assemble import read_network
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Memo
from mac_neo.store.reading.near import longest_roads
from mac_neo.store.reading.near.meeting_places import MeetingPlaces, as_spots
from tests.store.cores import fetch_core

PAIR = "source,target\nann,bob\n"
BENT = {
    "roads": 'source,target,cost,geometry\nA,B,2400,"LINESTRING (0 0, 0 1000, 400 1000, 400 0)"\n'
    'B,D,5000,"LINESTRING (400 0, 3000 0, 3000 1200)"\nC,D,3000,"LINESTRING (0 1200, 3000 1200)"\n',
    "junctions": "id,x,y\nA,0,0\nB,400,0\nC,0,1200\nD,3000,1200\n",
    "users": "id,x,y,s\nann,200,1000,1\nbob,210,1000,2\n",
    "friends": PAIR,
}
FERRY = {
    "roads": """<osm version="0.6">
        <node id="1" lat="50" lon="0"/><node id="2" lat="50" lon="0.02"/>
        <node id="3" lat="50.002" lon="0"/><node id="4" lat="50.002" lon="0.03"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="4"/><tag k="highway" v="residential"/></way>
        <way id="4"><nd ref="4"/><nd ref="3"/><tag k="route" v="ferry"/><tag k="foot" v="yes"/></way>
        </osm>""",
    "users": "id,lat,lon,s\nann,50.0012,0.005,1\nbob,50.0012,0.0051,2\n",
    "friends": PAIR,
}
PLANE, LEEDS, DATE_LINE = None, (-1.5, 53.8), (179.995, -17)


@pytest.fixture
def files(tmp_path):
    def write(texts):
        for role, text in texts.items():
            (tmp_path / role).write_text(text)
        return {role: tmp_path / role for role in texts}

    return write


@pytest.fixture
def strays(connection, name):
    """Gives the ids of those who are not at their own address, and how many are placed."""

    def read(tx):
        reader = DatasetReader(tx, get_dataset(tx, name), Memo())
        homes = reader.spots(reader.nodes("reading/users/all"))
        points = reader.user_points(homes.users)[:, :2]
        given = points[:, ::-1] if reader.dataset.geographic else points
        places = as_spots(reader, MeetingPlaces(tuple(map(tuple, given.tolist())), ()))
        roads = reader.road_map(np.unique([homes.ends, places.ends]))
        distances = roads.between(places, roads.from_spots(places, np.inf), homes).diagonal()
        return reader.ids(homes.users[distances > 0]), len(homes.users)

    return lambda: connection.read(read)


@pytest.fixture
def as_before(cypher, name):
    """Takes from a dataset what earlier releases did not store."""
    return lambda: cypher("MATCH (d:MacDataset {name: $name}) REMOVE d.snap, d.max_snap", name=name)


@pytest.fixture
def own_graph(db, name, cypher, unique_name):
    """Creates a team's graph of `:P` at `:J`, and attaches it."""
    person, junction = unique_name("P"), unique_name("J")

    def attach(text, **flags):
        cypher(text.replace(":P", f":{person}").replace(":J", f":{junction}"))
        names = {"user_label": person, "junction_label": junction, "friend_type": "KNOWS", "road_type": "WAY"}
        db.attach(name, **names, **{"user_id": "id", "cost_property": "cost", "snap": "road"} | flags)

    yield attach
    cypher(f"MATCH (n:{person}|{junction}) DETACH DELETE n")


def tangle(seed, origin):
    """Roads on a coarse grid, so that ties abound: bent, looped, parallel, one-way, and some ferries."""
    random = np.random.default_rng(seed)
    corners, homes = random.integers(0, 12, (30, 2)) * 100.0, random.integers(-2, 26, (40, 2)) * 50.0
    homes[30:] += random.normal(0, 300, (10, 2))
    ends = random.integers(28, size=(30, 2))  # two junctions have no road
    ends = np.vstack([ends, ends[:6, ::-1], ends[6:9], [[0, 0]]])

    def on_map(points):
        if origin is PLANE:
            return points
        longitudes, latitudes = (origin + points / 1e5).T
        return np.column_stack([np.where(longitudes > 180, longitudes - 360, longitudes), latitudes])

    def line(start, stop):
        points = on_map(np.vstack([start, random.integers(-3, 15, (random.integers(3), 2)) * 100, stop]))
        return "LINESTRING ({})".format(", ".join(f"{x!r} {y!r}" for x, y in points.tolist()))

    axes, users = ["x", "y"] if origin is PLANE else ["lon", "lat"], [f"u{n}" for n in range(len(homes))]
    roads = pd.DataFrame(ends, columns=["source", "target"]).assign(
        cost=random.integers(1, 4, len(ends)),
        geometry=[line(*corners[pair]) for pair in ends],
        oneway=random.choice(["yes", "no"], len(ends)),
        route=random.choice(["ferry", "road"], len(ends), p=[0.2, 0.8]),
    )
    return {
        "roads": roads,
        "junctions": pd.DataFrame(on_map(corners), columns=axes).assign(id=range(len(corners))),
        "users": pd.DataFrame(on_map(homes), columns=axes).assign(id=users),
        "friends": pd.DataFrame({"source": users[:-1], "target": users[1:]}),
    }


@pytest.mark.parametrize("cost_property", ["cost", "bends"])
def test_a_meeting_place_is_on_the_bends_of_a_road(db, name, files, cost_property):
    db.load(name, **files(BENT), cost_property=cost_property)
    assert db.core(name, ["ann"], k=1, t=100, near=[(200, 1000)]).ids == ["ann", "bob"]


@pytest.mark.parametrize("cost_property", ["cost", "ferry"])
def test_a_meeting_place_is_not_on_a_ferry(db, name, files, cost_property):
    db.load(name, **files(FERRY), travel="walk", cost_property=cost_property)
    assert db.core(name, ["ann"], k=1, t=100, near=[(50.0012, 0.005)]).ids == ["ann", "bob"]


@pytest.mark.parametrize("origin", [PLANE, LEEDS, DATE_LINE])
@pytest.mark.parametrize(
    ("seed", "options"),
    list(enumerate([{}, {"one_way": True}, {"snap": "junction"}, {"max_snap": 20, "one_way": True}])),
)
def test_everybody_is_at_their_own_address(db, name, strays, monkeypatch, origin, seed, options):
    monkeypatch.setattr(longest_roads, "LISTED", 8)
    report = db.load(name, **tangle(seed, origin), **options)
    assert strays() == ([], report["placed"])
    assert report["placed"] > 10


@pytest.mark.parametrize("origin", [PLANE, LEEDS])
@pytest.mark.parametrize("onto", ["road", "junction"])
def test_attach_places_users_where_load_does(db, name, cypher, unique_name, strays, origin, onto):
    loaded, names = unique_name(), {"user_label": unique_name("P"), "junction_label": unique_name("J")}
    db.load(loaded, **tangle(5, origin), **names, snap=onto, at_type="WAS_AT")
    db.attach(name, **names, user_id="id", friend_type="FRIEND", road_type="ROAD", snap=onto)
    links = "MATCH (u:{})-[at:{}]->(j) RETURN u.id, j.id, round(at.fraction, 9) ORDER BY u.id, j.id"
    first, second = (cypher(links.format(names["user_label"], kind)) for kind in ("WAS_AT", "MAC_AT"))
    assert first == second
    assert strays() == ([], 40)
    db.drop(loaded)


@pytest.mark.parametrize("origin", [PLANE, LEEDS])
def test_users_placed_at_random_are_at_their_own_address(db, name, strays, origin):
    sources = tangle(6, origin)
    sources["roads"] = sources["roads"].iloc[:12]  # none of these runs along another
    db.load(name, **sources, place=True, one_way=True)
    assert strays() == ([], 40)


@pytest.mark.parametrize("listed", [1, 256])
def test_a_bend_far_from_both_ends_is_found(name, db, own_graph, monkeypatch, listed):
    monkeypatch.setattr(longest_roads, "LISTED", listed)
    own_graph("""
        UNWIND [[0, 0, [0, 9000, 10, 9000]], [0, 8900, null], [5000, 0, [5000.0, 9500.0]]] AS road
        CREATE (:J {location: point({x: road[0], y: road[1]})})-[:WAY {cost: 10, bends: road[2]}]->
               (:J {location: point({x: road[0] + 10, y: road[1]})})
        WITH count(*) AS roads
        CREATE (:P {id: 'ann', location: point({x: 5, y: 9000})})-[:KNOWS]->
               (:P {id: 'bob', location: point({x: 0, y: 4000})})""")
    assert db.core(name, ["ann"], k=1, t=3, near=[(5, 9000)]).ids == ["ann", "bob"]


@pytest.mark.parametrize(
    "bends", ["3", "'many'", "['a', 'b']", "[1.0]", "[]", "[0.0, 95.0]", "[0.0, 0.0 / 0.0]"]
)
def test_bends_that_are_no_points_leave_a_road_straight(name, db, own_graph, bends):
    own_graph(f"""
        CREATE (:J {{at: point({{longitude: 0, latitude: 0}})}})
                 -[:WAY {{cost: 10, bends: {bends}, ferry: 'no'}}]->
               (:J {{at: point({{longitude: 0.01, latitude: 0}})}}),
               (:P {{id: 'ann', at: point({{longitude: 0.002, latitude: 0}})}})-[:KNOWS]->
               (:P {{id: 'bob', at: point({{longitude: 0.006, latitude: 0}})}})""")
    assert [len(db.core(name, ["ann"], k=1, t=t, near=[(0, 0.002)])) for t in (3.99, 4.01)] == [0, 2]


CRESCENT = """
    CREATE (a:J {location: point({x: 0, y: 0})}), (b:J {location: point({x: 100, y: 0})}),
           (b)-[:WAY {cost: 100, bends: [100.0, 50.0, 0.0, 50.0]}]->(a),
           (a)-[:WAY {cost: 900}]->(b), (a)-[:WAY {cost: 1, bends: [20.0, 10.0]}]->(a),
           (:P {id: 'ann', location: point({x: 20, y: 10})})-[:KNOWS]->(:P {id: 'bob'})-[:AT]->(a)"""


@pytest.mark.parametrize(("one_way", "fraction"), [(False, 0.05), (True, 0.2)])
def test_loops_and_dearer_parallel_roads_do_not_count(name, cypher, own_graph, one_way, fraction):
    own_graph(CRESCENT, one_way=one_way)
    (least,) = cypher(
        "MATCH (d:MacDataset {name: $name}), ()-[at:MAC_AT {generation: d.generation}]->() "
        "RETURN min(at.fraction)",
        name=name,
    )
    assert least == pytest.approx([fraction])


def test_a_meeting_place_may_be_as_far_from_the_roads_as_users_may(
    connection, db, name, files, strays, as_before
):
    far = files(FERRY | {"users": "id,lat,lon\nann,49.9,0.005\nbob,50,0.01\n"})
    db.load(name, **far, max_snap=float("inf"))
    assert strays() == ([], 2)
    as_before()
    assert strays() == ([], 2)
    db.load(name, **far, max_snap=100, replace=True)
    assert "too far" not in fetch_core(connection, name, ["bob"], 1, 1, near=[(49.99, 0.01)]).reason
    with pytest.raises(InputError, match=r"No road .* is within 5,000 m"):
        db.core(name, ["bob"], k=1, t=1, near=[(49.9, 0.005)])


@pytest.mark.parametrize("onto", ["road", "junction"])
def test_the_users_of_an_older_dataset_tell_how_they_were_snapped(db, name, strays, as_before, onto):
    db.load(name, **tangle(7, LEEDS), snap=onto)
    as_before()
    assert strays() == ([], 40)


def test_an_older_attach_keeps_its_straight_roads(connection, name, cypher, own_graph, as_before):
    own_graph(CRESCENT.replace("bends", "later").replace("(:P {id: 'bob'})-[:AT]->(a)", "(:P {id: 'bob'})"))
    cypher("MATCH ()-[way:WAY]->() WHERE way.later IS NOT NULL SET way.bends = way.later")
    assert "too far" in fetch_core(connection, name, ["ann"], 1, 0, near=[(20, 10)]).reason
    as_before()
    assert "too far" not in fetch_core(connection, name, ["ann"], 1, 0, near=[(20, 10)]).reason


@pytest.mark.skipif("MAC_NEO_DATA" not in os.environ, reason="MAC_NEO_DATA names no folder")
@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("graphml/lowermanhattan.graphml", {}),
        ("graphml/lowermanhattan.graphml", {"one_way": True}),
        ("graphml/lowermanhattan.graphml", {"snap": "junction"}),
        ("osm/SanFranciscoFiltered.osm", {"travel": "drive", "one_way": True}),
        ("osm/baltimore.osm.pbf", {"travel": "walk"}),
    ],
)
def test_everybody_on_a_real_map_is_at_their_own_address(db, name, strays, file, options):
    users = [f"u{n}" for n in range(150)]
    sources = {
        "roads": Path(os.environ["MAC_NEO_DATA"], file),
        "friends": pd.DataFrame({"source": users[:-1], "target": users[1:]}),
    }
    corners, random = read_network(**sources, **options).roads.coordinates, np.random.default_rng(0)
    homes = random.choice(corners, 150) + random.normal(0, 4e-4, (150, 2)) * (np.arange(150) >= 15)[:, None]
    db.load(name, **sources, **options, users=pd.DataFrame(homes, columns=["lon", "lat"]).assign(id=users))
    assert strays() == ([], 150)
