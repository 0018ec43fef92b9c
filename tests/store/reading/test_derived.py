"""Attributes that depend on the question, and `around`, through the database and against NetworkX."""

import threading
from datetime import datetime, timezone
from itertools import cycle
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pytest

from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.reading.near import by_roads
from tests.engine.derived_values import assert_values, core_among, simple_graph, social_values
from tests.store.club import MET, metres
from tests.store.networks import random_network, random_questions, road_graph, street
from tests.store.reading.test_distances import one_way_graph, one_way_network


def search(db, name, query, weights, **asked):
    """Only its core counts."""
    return db.search(name, query, weights=list(weights), size=None if query else 8, seconds=0, **asked)


def distances_to(roads, sources, users, combined):
    away = [nx.single_source_dijkstra_path_length(roads, each) if each in roads else {} for each in sources]
    return {user: combined(row.get(user, np.inf) for row in away) for user in users}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("roads", ["plain", "indexed", "one-way"])
def test_on_loaded_roads(db, name, load, small_leaves, roads, seed):
    network = one_way_network(seed) if roads == "one-way" else random_network(seed, coordinates=seed != 1)
    load(network, index=roads == "indexed")
    ways = one_way_graph(network).reverse() if roads == "one-way" else road_graph(network)
    ids, answered = network.user_ids, 0
    friends, numbers = simple_graph(ids, network.friendships), dict(zip(ids, network.attributes["y"]))
    for number, (askers, k, t) in enumerate(random_questions(random_network(seed), seed, 12)):
        query, around = [(askers, []), ([], askers), ([ids[number]], askers)][number % 3]
        if set(query) & set(around):
            continue
        away = distances_to(ways, askers, ids, min if around else max)
        expected = social_values(friends, askers, numbers=numbers) | {"distance()": away}
        near = {user for user in ids if away[user] <= t * (1 + 1e-9)} - set(around)
        kept = [user for user in near if user in query or friends.degree[user] > 11]
        answer = search(db, name, query, expected, k=k, t=t, around=around, only="friends() > 11")
        assert set(answer.graph.ids) == core_among(friends, kept, query, k), (query, around, k, t)
        assert_values(answer, expected)
        answered += bool(len(answer.graph))
    assert answered >= 2


@pytest.mark.parametrize("is_filtered", [False, True])
@pytest.mark.parametrize("friends", ["types", "symmetric", "hosted"])
def test_on_an_attached_graph_with_straight_lines(db, name, club, friends, is_filtered):
    hosted = [(host, guest) for host, event in zip(club.hosts, club.events) for guest in event]
    flags, pairs = {
        "types": ({"friend_type": ["KNOWS", "LIKES"]}, club.ties["KNOWS"] + club.ties["LIKES"]),
        "symmetric": ({"friend_pattern": club.own(MET)}, club.met()),
        "hosted": ({"friend_pattern": "(user)-[:HOSTED]->()<-[:WENT]-(friend)"}, hosted),
    }[friends]
    club.run("MATCH (p:Member), (e:Event {year: 2000}) CREATE (p)-[:KNOWS]->(e)")  # which is no user
    club.run("MATCH (p:Guest) CREATE (p)-[:LIKES]->(:Guest)")  # nor is one with no id
    attribute = {"tags": "[(user)-[:WENT]->(e) | e.year % 7]", "y": "user.age", "town": "toUpper(user.city)"}
    flags |= {"location": "point({latitude: user.lat, longitude: user.lon})", "attribute": attribute}
    report = db.attach(name, **club.flags, **flags, user_filter="user.active" if is_filtered else None)
    assert "y" in report["attributes"] and not {"tags", "town"} & set(report["attributes"])
    people = {user: held for user, held in club.people.items() if held["active"] or not is_filtered}
    graph = simple_graph(list(club.people), pairs).subgraph(people)
    tags = {
        user: [(2000 + n) % 7 for n, event in enumerate(club.events) if int(user) in event] for user in people
    }
    places = {user: (held["lat"], held["lon"]) for user, held in people.items()}
    popular, answered = sorted(graph, key=graph.degree)[::-1], 0
    for query, around, t in [(popular[:1], [], 2e4), ([], popular[:4], 7e3), ([], popular[:40], 9e3)]:
        askers = around or query
        expected = social_values(graph, askers, tags, {user: held["age"] for user, held in people.items()})
        away = {user: min(metres(places[user], places[asker]) for asker in askers) for user in people}
        kept = [u for u in people if away[u] <= t and u not in around and (people[u]["city"] or u in query)]
        expected["distance()"] = away
        answer = search(db, name, query, expected, k=1, t=t, around=around, only='town IN ["LEEDS", "YORK"]')
        assert set(answer.graph.ids) == core_among(graph, kept, query, 1)
        assert_values(answer, expected)
        answered += bool(len(answer.graph))
    assert answered >= 2


def test_fragments_get_the_askers_ids_as_they_are_stored(db, name, club):
    shared = "COUNT { MATCH (user)-[:WENT]->(e)<-[:WENT]-(a) WHERE a.no IN $askers RETURN DISTINCT e }"
    adults = "user.age >= $age OR user.no IN $askers"
    flags = {"attribute": {"shared": shared}, "user_filter": adults, "param": {"age": 58}}
    db.attach(name, **club.flags, friend_pattern=club.own(MET), **flags)
    for askers in ([1, 2], [3], [1, 2]):
        around = [f"Name {asker}" for asker in askers]
        answer = search(db, name, [], ["shared"], k=1, around=around, param={"age": 15})
        theirs = [event for event in club.events if set(askers) & set(event)]
        assert_values(answer, {"shared": {u: sum(int(u) in event for event in theirs) for u in club.people}})
        assert min(club.people[user]["age"] for user in answer.graph.ids) in range(15, 20)
        assert answer.names.keys() >= set(answer.graph.ids)


def test_a_moment_with_a_named_zone_arrives_as_it_is(db, name, club):
    moment = datetime(2020, 7, 1, 12, tzinfo=ZoneInfo("Europe/London"))
    given = {"attribute": {"hour": "$since.epochSeconds"}, "param": {"since": moment}}
    db.attach(name, **club.flags, friend_pattern=club.own(MET), **given)
    answer = search(db, name, [], ["hour"], k=1, param={"since": moment.replace(month=1)})
    assert type(answer.question.param["since"].tzinfo) is timezone
    assert set(answer.graph.attributes["hour"]) == {moment.replace(month=1).timestamp()}


def test_the_type_of_an_attribute_that_needs_askers_is_found(db, name, club):
    attribute = {"both": "CASE WHEN size($askers) > 0 THEN [user.no] + $askers END"}
    report = db.attach(name, **club.flags, friend_pattern=club.own(MET), attribute=attribute)
    assert report["counts"]["computed lists"] == 1 and not any(
        "'both'" in each for each in report["warnings"]
    )
    assert "jaccard(both)" in db.datasets(name)[0]["derived_attributes"]


def test_snapping_does_not_fix_a_parameter_at_its_default(db, cypher, name):
    person, corner = f"Person_{name}", f"Corner_{name}"
    cypher(
        f"UNWIND range(0, 3) AS i CREATE (:`{corner}` {{id: i, location: point({{x: 10 * i, y: 0}})}}), "
        f"(:`{person}` {{id: i, age: 20 + 10 * i, home: point({{x: 10 * i, y: 1}})}})"
    )
    cypher(f"MATCH (a:`{corner}`), (b:`{corner}`) WHERE b.id = a.id + 1 CREATE (a)-[:ROAD {{cost: 10}}]->(b)")
    cypher(f"MATCH (a:`{person}`), (b:`{person}`) WHERE a.id < b.id CREATE (a)-[:FRIEND]->(b)")
    flags = {
        "user_label": person,
        "user_id": "id",
        "friend_type": "FRIEND",
        "road_type": "ROAD",
        "junction_label": corner,
        "snap": "junction",
        "param": {"age": 35},
    }
    with pytest.raises(InputError, match=r"cannot use \$age"):
        db.attach(name, **flags, location="CASE WHEN user.age > $age THEN user.home END")
    db.attach(name, **flags, location="user.home", user_filter="user.age >= $age")
    assert len(db.core(name, "3", k=1, t=100)) == 2
    assert len(db.core(name, "3", k=1, t=100, param={"age": 0})) == 4
    assert "another 'age'" in db.why(name, "0", "3", k=1, t=100, weights=["age"])["message"]


def test_saved_values_stay_and_a_change_to_them_is_noticed(db, cypher, name, load):
    load(street([1, 2, 4], [(0, 0), (1, 0), (2, 0), (3, 0)], attributes={"km/h": np.arange(4.0)}))
    formats = []
    for asked in (
        {"weights": ["km/h"]},
        {"weights": ["km/h"], "only": "friends() > 1"},
        {"weights": ["2*`km/h`"]},
    ):
        formats.append(db.save(db.search(name, "a", k=1, **asked), name, replace=True)["format"])
    assert formats == [1, 3, 3]
    asked = {"weights": ["distance()", "friends()"], "size": 2, "rule": "sum(mutual_friends()) > 0", "t": 3}
    db.save(db.search(name, "a", k=1, **asked), name, replace=True)
    assert not db.result(name).graph_changed
    cypher("MATCH (:User {dataset: $name, id: 'd'})-[f:FRIEND]-({id: 'b'}) DELETE f", name=name)
    saved = db.result(name)
    assert saved.graph_changed and saved.at([1, 0]) == [{"a", "c"}]
    assert [saved.graph.attributes[each].tolist() for each in asked["weights"]] == [[0, 1, 3], [3, 3, 3]]
    assert saved.picked.measures == {"sum(mutual_friends())": 5}
    core = db.core(name, "a", k=1, t=3, properties=["friends()", "distance()"])
    assert [each.tolist() for each in core.properties.values()] == [[3, 2, 3], [0, 1, 3]]


def test_why_and_the_causes_know_of_around(db, name, load):
    load(street([1, 2, 4, 8], [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), None]))
    asked = {"k": 1, "size": 2, "weights": ["distance()"], "around": ["a", "e", "f"]}
    assert "Nobody counts as near 'f'" in db.search(name, **asked, t=3).warnings[0]
    assert [each["change"] for each in db.search(name, **asked, t=2).remedies] == [{"t": 3}]
    assert db.why(name, "d", **asked, t=3)["distance"] == 7
    assert db.why(name, "e", **asked, t=3)["verdict"] == "filtered"
    assert "'f' has no place" in db.search(name, **asked | {"around": "f"}, t=3).reason
    assert "from 'd' to any of 'a', 'e' and 'f'" in db.search(name, "d", **asked, t=3).reason


def test_values_are_read_for_the_core_alone_and_no_road_is_walked_twice(db, name, load, monkeypatch):
    load(
        street([1, 1, 9], [(0, 0), (1, 0), (2, 0), (2, 0), (3, 0)], [(0, 1), (1, 2), (0, 2), (2, 3), (2, 4)])
    )
    counted, walks, rows, reach = [], [], Transaction.rows, by_roads.reach

    def noting(tx, query, **given):
        counted.extend(given["nodes"] if "friend_counts" in getattr(query, "path", "") else [])
        return rows(tx, query, **given)

    monkeypatch.setattr(Transaction, "rows", noting)
    monkeypatch.setattr(by_roads, "reach", lambda *given: walks.append(1) or reach(*given))
    db.core(name, "a", k=2, t=2)
    walks.clear()
    answer = db.search(name, "a", k=2, t=2, weights=["friends()", "distance()"])
    assert (answer.graph.attributes["friends()"].tolist(), len(counted), len(walks)) == ([2, 2, 4], 3, 1)


def test_under_a_writer_the_values_are_of_one_moment(db, cypher, name, load):
    """Each commit moves an outsider's friendship, and a kilometre, between b and c.

    The costs also grow a little, since two readings cannot notice a change that is undone between them.
    """
    load(street([1, 3, 50], [(1, 0), (0, 0), (2, 0), (3, 0)], [(0, 1), (0, 2), (1, 3)]))
    swap = """MATCH (d:User {dataset: $name, id: 'd'})-[f:FRIEND]-(old), (new:User {dataset: $name})
        WHERE new.id IN ['b', 'c'] AND new <> old DELETE f CREATE (d)-[:FRIEND]->(new)
        WITH count(*) AS once MATCH (:Junction {dataset: $name, id: 'j1'})-[r:ROAD]-()
        SET r.cost = 4 - floor(r.cost) + r.cost % 1 + 0.00001"""
    done, seen, pauses = threading.Event(), set(), cycle([0.02, 0.02, 0.3])

    def write():
        while not done.wait(next(pauses)):
            cypher(swap, name=name)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for done_so_far in range(600):
            if done_so_far >= 60 and len(seen) > 1:  # on a busy machine, one state may be long in coming
                break
            answer = db.search(name, "a", k=1, t=5, weights=["friends()", "distance()"])
            if not any("kept changing" in warning for warning in answer.warnings):
                seen.add(tuple(np.concatenate(list(answer.graph.attributes.values())).round()))
    finally:
        done.set()
        writer.join()
    assert seen == {(2, 2, 1, 0, 1, 3), (2, 1, 2, 0, 3, 1)}
