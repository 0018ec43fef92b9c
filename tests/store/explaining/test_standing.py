"""Why users are outside a core, and which t would have one, against NetworkX."""

import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from mac_neo.store.writing.load import write_network
from tests.remedies import alone
from tests.store.networks import near_users, random_network, random_questions, road_graph, street, true_core


def distances(network, query):
    roads = road_graph(network)
    costs = [nx.single_source_dijkstra_path_length(roads, user) for user in query]
    return {user: max(each.get(user, np.inf) for each in costs) for user in network.user_ids if user in roads}


def number(pattern, text):
    found = re.search(pattern, text)
    return found and float(found[1].replace(",", ""))


def test_verdicts_outside_the_core(db, connection, name):
    network, seen = random_network(3), set()
    write_network(connection, name, network)
    lacking = {user for user, x in zip(network.user_ids, network.attributes["x"]) if np.isnan(x)}
    friends = nx.relabel_nodes(nx.Graph(network.friendships.tolist()), str)
    a, b, c = sorted(set(distances(network, ["0"])) - lacking, key=int)[:3]
    for query, k, t in [([a], 3, 1.0), ([b, c], 5, 6.0), ([c], 9, 4.0)]:
        away, core = distances(network, query), true_core(network, query, k, t, ["x"])[0]
        near = near_users(network, query, t) - lacking
        for user in sorted(set(network.user_ids) - core, key=int)[:12]:
            found = db.why(name, user, query, k=k, t=t, weights={"x": None})
            seen.add(found["verdict"])
            if user in lacking or user not in away:
                assert found["verdict"] == ("missing_attribute" if user in lacking else "no_place")
            elif user not in near:
                expected = pytest.approx(away[user]) if away[user] < np.inf else None
                assert (found["verdict"], found["distance"]) == ("too_far", expected)
            else:
                ks = [low for low in range(1, k) if user in true_core(network, query, low, t, ["x"])[0]]
                assert found["verdict"] == "outside_core"
                assert number(r"Has (\d+) friend", found["message"]) == len(near & set(friends[user]))
                if "To have them considered" in found["message"]:
                    asked = {"k": k, "t": t} | found["change"]
                    assert user in true_core(network, query, asked["k"], asked["t"], ["x"])[0]
                else:
                    assert number(r"takes them in is (\d+)", found["message"]) == max(ks, default=None)
    assert seen >= {"missing_attribute", "too_far", "outside_core"}


def test_an_empty_core_names_the_least_t(db, connection, name):
    network, advised = random_network(4), 0
    write_network(connection, name, network)
    for query, k, t in random_questions(network, 0, 25):
        answer = db.search(name, query, k=k + 2, t=t, weights={"y": None})
        if answer.reason and "no place" not in answer.reason:
            steps = sorted(step for step in set(distances(network, query).values()) if step < np.inf)
            least = next((step for step in steps if true_core(network, query, k + 2, step)[0]), None)
            assert alone(answer, "t") == (least and pytest.approx(least))
            advised += least is not None
    assert advised > 3


def test_each_obstacle_has_its_remedy(db, connection, name):
    places = [(0, 0), (0, 0.5), (1, 0), (2, 0), None, (0, 0), (0, 0)]
    ages = {"age": np.array([30, 30, 30, 30, 30, 17, 30.0])}
    write_network(connection, name, replace(street([100, 1234.5], places, attributes=ages), unit="metres"))
    asked = {"k": 1, "t": "0.5km", "weights": {"age": None}, "only": ["age >= 18"], "exclude": ["g"]}
    assert [db.why(name, user, "a", **asked)["message"] for user in "defg"] == [
        "Too far from 'a': raise t to 1335m.",
        "Has no place, so no distance: give them one, or leave out t.",
        "Fails the test 'age >= 18': loosen it, or make them a query user.",
        "Excluded by the question: take them out of exclude.",
    ]
    found = db.why(name, "b", "d", **asked, near_junction="j2")
    assert found["message"].startswith("Too far from the junction 'j2'") and found["distance"] == 1284.5


def test_distances_in_a_straight_line(db, connection, name):
    points = np.array([[0.0, 0], [3, 4], [30, 40]])
    network = replace(street([], [None] * 3), roads=None, places=None, coordinates=points)
    write_network(connection, name, replace(network, attributes={"x": np.ones(3)}))
    assert db.why(name, "c", "a", k=1, t=6, weights={"x": None})["distance"] == 50
    assert alone(db.search(name, "a", k=2, t=0, weights={"x": None}), "t") == 50
