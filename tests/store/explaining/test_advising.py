"""Advice takes a second reading: bounded, cancellable, and right even if the graph has changed in between."""

from concurrent.futures import CancelledError
from itertools import count

import numpy as np
import pytest

import mac_neo
from mac_neo.network import Network
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.explaining import advising
from tests.clock import stopped_clock
from tests.remedies import alone
from tests.store.networks import random_network, street, true_core

ASKED = {"k": 2, "t": 2, "weights": ["x"]}
MOVE = """
    MATCH (c:User {dataset: $name, id: 'c'})-[at:AT]->(), (j:Junction {dataset: $name, id: $to})
    DELETE at CREATE (c)-[:AT]->(j)
"""


def trio(place):
    return street([9], [(0, 0), (0, 0), (place, 0)], attributes={"x": np.ones(3)})


def tree(users):
    pairs = np.array([((user - 1) // 3, user) for user in range(1, users)])
    points = np.column_stack(np.divmod(np.arange(users), 50)) * 1.0
    return Network(list(map(str, range(users))), pairs, {"x": np.ones(users)}, coordinates=points)


@pytest.mark.parametrize("ask", ["why", "search"])
def test_somebody_who_moves_in_at_any_moment_gets_no_false_verdict(db, cypher, name, load, ask):
    load(trio(1), index=False)
    seen = set()
    for moment in count():
        passed = count()

        def move(*_, now=moment, passed=passed):
            if next(passed) == now:
                cypher(MOVE, name=name, to="j0")

        if ask == "why":
            seen.add(db.why(name, "c", "a", **ASKED, progress=move)["verdict"])
        else:
            answer = db.search(name, "a", **ASKED, progress=move)
            seen.add((answer.reason, alone(answer, "t")))
        if next(passed) <= moment:
            break
        cypher(MOVE, name=name, to="j1")
    far = "Only 1 of the 2 friends of 'a' is within t = 2, and each member needs 2."
    assert seen == ({"always", "too_far"} if ask == "why" else {(None, None), (far, 9)})


def test_old_rows_that_have_no_answer_give_way_to_new_ones_that_do(db, cypher, name, load):
    load(trio(1), index=False)
    for _ in range(2):
        assert db.search(name, "a", **ASKED, max_age=600).reason
    cypher(MOVE, name=name, to="j0")
    answer = db.search(name, "a", **ASKED, max_age=600)
    assert answer.reason is None and answer.as_of


def test_a_stream_with_no_group_needs_no_database_afterwards(neo4j_server, name, load):
    load(trio(0), index=False)
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as own:
        stream = own.stream(name, "a", **ASKED, size=4)
    assert alone(stream.answer(), "size") == 3


def test_only_a_part_of_a_large_dataset_is_read(db, name, load, monkeypatch):
    load(tree(4000))
    monkeypatch.setattr(advising, "AT_ALL_LIMITS", 1200)
    visited, rows = [], Transaction.rows

    def counted(tx, query, /, **parameters):
        if getattr(query, "path", "").endswith("neighbours"):
            visited.extend(parameters["nodes"])
        return rows(tx, query, **parameters)

    monkeypatch.setattr(Transaction, "rows", counted)
    assert alone(db.search(name, "1", k=2, weights=["x"]), "k") == 1
    assert 50 < len(visited) < 400


@pytest.mark.parametrize("statements", [1, 25])
def test_advice_stops_with_the_budget_and_can_be_cancelled(db, name, load, monkeypatch, statements):
    load(tree(4000))
    clock, calls = stopped_clock(monkeypatch), []

    def late(step, done):
        calls.extend([step] if step == "Looking for remedies" else [])
        clock.elapsed = 99 if len(calls) > statements else 0

    answer = db.search(name, "1", k=2, t=1, weights=["x"], progress=late)
    assert "no time to look for remedies: raise seconds" in answer.reason and len(calls) <= statements + 3

    def cancel(step, done):
        if step == "Looking for remedies":
            raise CancelledError

    clock.elapsed = 0
    with pytest.raises(CancelledError):
        db.search(name, "1", k=2, t=1, weights=["x"], progress=cancel)


def test_the_change_of_why_takes_a_user_into_the_core(db, name, load):
    network, changed = random_network(3), set()
    load(network)
    first = next(user for user, x in zip(network.user_ids, network.attributes["x"]) if x >= 0)
    asked = {"query": [first], "k": 13, "t": 9, "weights": ["y", "x"], "exclude": []}
    for user in set(network.user_ids) - true_core(network, [first], 13, 9, ["x"])[0]:
        question = asked | (change := db.why(name, user, **asked)["change"])
        assert user in true_core(network, [first], question["k"], question["t"], list(question["weights"]))[0]
        changed |= change.keys()
    assert changed >= {"k", "t", "weights"}


def ring(users, **attributes):
    pairs = np.array([(user, (user + 1) % users) for user in range(users)])
    return Network(list(map(str, range(users))), pairs, {"x": np.ones(users)} | attributes)


def test_nothing_is_said_of_everybody_that_only_a_part_shows(db, name, load, monkeypatch):
    load(ring(200, ok=1.0 * (np.arange(200) != 100)))
    asked = {"k": 2, "weights": ["x"], "only": "ok"}
    assert db.search(name, "0", **asked).remedies[0]["change"] == {"only": None}
    assert "the largest k that takes them in is 2" in db.why(name, "98", "0", k=3, weights=["x"])["message"]
    monkeypatch.setattr(advising, "AT_ALL_LIMITS", 1000)
    assert db.search(name, "0", **asked).reason.startswith("With the filter 'ok', too few people")
    assert db.why(name, "98", "0", **asked)["message"].endswith("try a lower k.")


def test_no_remedy_lets_in_somebody_whose_value_is_refused(db, cypher, name, load):
    load(ring(3, age=np.array([50, 10, 15.0])))
    cypher("MATCH (u:User {dataset: $name, id: '2'}) SET u.x = 1.0 / 0", name=name)
    asked = {"k": 1, "weights": ["x"], "only": "age > 20"}
    assert db.search(name, "0", **asked).remedies == []
