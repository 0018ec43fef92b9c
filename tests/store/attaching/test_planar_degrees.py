"""Degrees that are stored as Cartesian points get a warning, whose remedy gives metres."""

import ast
import re
import shlex

import pytest

from mac_neo.spelling import read_in

# Each pair is 0.01° of latitude, or 1,112 m, apart.
ANTWERP = [(4.4025, 51.2194), (4.4025, 51.2294)]
LATITUDE_FIRST = [(37.7749, -122.4194), (37.7849, -122.4194)]


@pytest.fixture
def pair(cypher, unique_name):
    """Makes two friends, each at a junction of one road, and gives the keywords for them and for it."""
    user, junction = unique_name("Person"), unique_name("Corner")

    def make(points):
        cypher(
            f"CREATE (a:{user} {{id: 'a', at: point($a), x: $a.x, y: $a.y}})-[:KNOWS]->"
            f"(b:{user} {{id: 'b', at: point($b), x: $b.x, y: $b.y}}), (:{user} {{id: 'c', at: 'unknown'}}), "
            f"(a)-[:AT]->(:{junction} {{at: point($a)}})-[:WAY]->(:{junction} {{at: point($b)}})<-[:AT]-(b)",
            **{name: {"x": x, "y": y} for name, (x, y) in zip("ab", points)},
        )
        people = {"user_label": user, "user_id": "id", "friend_type": "KNOWS"}
        return people, {"junction_label": junction, "road_type": "WAY"}

    yield make
    cypher(f"MATCH (n:{user}|{junction}) DETACH DELETE n")


def doubts(report):
    return [warning for warning in report["warnings"] if "look like degrees" in warning]


def assert_in_metres(db, name):
    assert [len(db.core(name, "a", k=1, t=t).ids) for t in ("1100m", "1120m")] == [0, 2]


@pytest.mark.parametrize(
    ("points", "has_roads", "more"),
    [
        (ANTWERP, False, {}),
        (LATITUDE_FIRST, False, {"cost_unit": "km"}),
        (ANTWERP, False, {"location": "point({x: user.x, y: user.y}) // as stored"}),
        (ANTWERP, True, {}),
        (LATITUDE_FIRST, True, {"snap": "junction", "cost_unit": "km"}),
    ],
)
def test_following_the_warning_gives_metres(db, cypher, name, pair, points, has_roads, more):
    people, roads = pair(points)
    given = people | more | (roads if has_roads else {})
    (warning,) = doubts(db.attach(name, **given))
    assert ("Swap p.x and p.y" in warning) == (points is ANTWERP)
    if has_roads:
        cypher(re.search("in Neo4j: (.*); then", warning)[1])
    if "without cost_unit" in warning:
        del given["cost_unit"]
    for keyword, value in re.findall(r'(\w+)=("[^"]*"|True)', warning):
        given[keyword] = ast.literal_eval(value)
    report = db.attach(name, **given)
    assert not doubts(report) and report["placed"] == 2
    assert_in_metres(db, name)


def test_the_flag_can_be_pasted_and_its_axes_swapped(db, name, pair):
    people, _ = pair([point[::-1] for point in ANTWERP])
    with read_in("command line"):
        (warning,) = doubts(db.attach(name, **people))
    words = shlex.split(warning.partition("attach again with ")[2])
    assert (words[0], words[2:4]) == ("--location", ["and", "--replace."])
    swapped = words[1].replace("p.x, latitude: p.y", "p.y, latitude: p.x")
    db.attach(name, **people, location=swapped, replace=True)
    assert_in_metres(db, name)


def test_a_small_plane_gets_no_warning(db, name, pair):
    people, roads = pair([(10, 20), (11.5, 22.25)])
    assert not doubts(db.attach(name, **people)) + doubts(db.attach(name, **people, **roads, replace=True))
