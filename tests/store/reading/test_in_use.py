"""Searches while others write: no answer is torn or stale, and little is read twice."""

import threading
from concurrent.futures import CancelledError
from datetime import UTC, datetime
from itertools import count

import numpy as np
import pytest

import mac_neo
from mac_neo.errors import InputError, NotFoundError
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading import dataset_reader, settling
from mac_neo.store.reading.near import by_index, ranges
from mac_neo.store.requests import claim_request
from mac_neo.store.results.lifecycle import delete_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop
from tests.store.club import MET
from tests.store.cores import fetch_core
from tests.store.networks import as_sets, random_network, random_questions, street, true_core

pytestmark = pytest.mark.usefixtures("small_leaves")

NODES = """
    MATCH (a:User {dataset: $name, id: 'a'}), (b:User {dataset: $name, id: 'b'}),
          (c:User {dataset: $name, id: 'c'})
    OPTIONAL MATCH (j2:Junction {dataset: $name, id: 'j2'}), (j3:Junction {dataset: $name, id: 'j3'}),
                   (j4:Junction {dataset: $name, id: 'j4'}), (j9:Junction {dataset: $name, id: 'j9'})
"""
BEFRIEND, UNFRIEND = " CREATE (a)-[:FRIEND]->(c)", " WITH a, c MATCH (a)-[f:FRIEND]-(c) DELETE f"
MOVE = "MATCH (c)-[at:AT]->() DELETE at CREATE (c)-[:AT]->({})"
# Each puts c out of the question, and is undone by the other.
BANS = {
    "dearer": ("MATCH (j3)-[r:ROAD]-(j2) SET r.cost = 9", "MATCH (j3)-[r:ROAD]-(j2) SET r.cost = 1"),
    "closed": ("MATCH (j3)-[r:ROAD]-(j4) DELETE r", "CREATE (j4)-[:ROAD {cost: 1}]->(j3)"),
    "moved": (MOVE.format("j9"), MOVE.format("j4")),
    "point moved": ("SET c.location = point({x: 9, y: 0})", "SET c.location = point({x: 4, y: 0})"),
    "filtered": ("SET c.x = 0", "SET c.x = 1"),
    "no user": ("SET c.generation = 'other'", "SET c.generation = a.generation"),
}


def village(way="points", friendships=((0, 1),), places=((0, 0), (1, 0.5), (4, 0))):
    """a and b are friends, and c lives 4 from a."""
    network = street([1] * 12, places, friendships, attributes={"x": np.ones(len(places))})
    if way in ("points", "one-way"):
        network.roads.coordinates = np.column_stack([np.arange(13.0), np.zeros(13)])
    if way == "one-way":
        network.roads.ends, network.roads.directed = network.roads.ends[:, ::-1], True
    if way == "straight":
        network.roads = network.places = None
        network.coordinates = np.array([(0, 0), (1.5, 0), (4, 0)])
    return network


@pytest.fixture
def own(neo4j_server):
    """A connection that has read nothing yet."""
    with Connection(neo4j_server.uri, auth=neo4j_server.auth) as opened:
        yield opened


@pytest.fixture
def sent(monkeypatch):
    """The path and the number of nodes of each statement."""
    log, rows = [], Transaction.rows

    def logged(tx, query, /, **parameters):
        log.append((getattr(query, "path", query), len(parameters.get("nodes", ()))))
        return rows(tx, query, **parameters)

    monkeypatch.setattr(Transaction, "rows", logged)
    return log


def nodes_read(sent, name):
    return sum(nodes for path, nodes in sent if path.endswith(name))


def at_each_statement(search, edit, undo):
    """The cores of searches during which `edit` is committed: before the first statement, the second, …"""
    for moment in count():
        passed = count()
        core = search(lambda *_, now=moment, passed=passed: next(passed) == now and edit())
        if next(passed) <= moment:
            assert moment > 4
            return
        undo()
        yield core


@pytest.mark.parametrize(
    ("way", "ban"),
    [
        ("index", "dearer"),
        ("index", "moved"),
        ("points", "closed"),
        ("points", "filtered"),
        ("one-way", "dearer"),
        ("straight", "point moved"),
        ("straight", "no user"),
    ],
)
def test_one_who_is_near_and_then_a_friend_but_never_both_is_no_member(own, cypher, name, load, way, ban):
    load(village(way), index=way != "one-way")
    for core in at_each_statement(
        lambda progress: fetch_core(own, name, ["a"], 1, 5, only=["x > 0"], progress=progress),
        lambda: cypher(NODES + BANS[ban][0] + BEFRIEND, name=name),
        lambda: cypher(NODES + BANS[ban][1] + UNFRIEND, name=name),
    ):
        assert core.graph.ids == ["a", "b"]
        assert not any("kept changing" in warning for warning in core.warnings)


def test_friendships_and_attributes_are_of_one_moment(own, cypher, name, load):
    load(village(friendships=[(0, 1), (0, 2)]))
    seen = {
        (*core.graph.ids, core.graph.attributes["x"][0])
        for core in at_each_statement(
            lambda progress: fetch_core(own, name, ["a"], 1, attributes=["x"], progress=progress),
            lambda: cypher(NODES + "SET a.x = 2" + UNFRIEND, name=name),
            lambda: cypher(NODES + "SET a.x = 1" + BEFRIEND, name=name),
        )
    }
    assert seen - {("a", "b", "c", 1)} == {("a", "b", 2)}


def test_a_pattern_and_its_user_filter_are_of_one_moment(own, name, club):
    attach(own, name, **club.flags, friend_pattern=club.own(MET), user_filter="user.active")
    club.run("CREATE (:Guest {no: 100, active: true})")
    before = fetch_core(own, name, ["1"], 1).graph.ids
    both = "MATCH (new:Guest {no: 100}), (:Member {no: 1})-[:WENT]->(e) WITH new, e LIMIT 1 "
    for core in at_each_statement(
        lambda progress: fetch_core(own, name, ["1"], 1, progress=progress),
        lambda: club.run(both + "SET new.active = false CREATE (new)-[:WENT]->(e)"),
        lambda: club.run("MATCH (new:Guest {no: 100})-[went]->() SET new.active = true DELETE went"),
    ):
        assert core.graph.ids == before != []


@pytest.mark.parametrize("way", ["index", "points"])
def test_no_torn_or_stale_answer_gets_past_a_writer_that_never_pauses(
    own, cypher, name, load, way, monkeypatch
):
    """Each commit makes one neighbour a's friend and takes them out of range, by road or by place."""
    monkeypatch.setattr(dataset_reader, "_SMALLEST_BLOCK", 30)  # so that two transactions read
    load(village(way))
    cypher(
        NODES + "UNWIND range(1, 150) AS step CREATE (j2)-[:ROAD {cost: 1}]->"
        "(:Junction {dataset: $name, generation: a.generation})<-[:AT]-"
        "(:User {dataset: $name, generation: a.generation, id: toString(step), x: 1})",
        name=name,
    )
    committed = [0]

    def write():
        for step in range(1, 151):
            ban = "SET road.cost = 9" if step % 2 else "DELETE at CREATE (u)-[:AT]->(j9)"
            neighbour = "MATCH (u:User {dataset: $name, id: toString($step)})-[at:AT]->()-[road:ROAD]-() "
            edit = f"{neighbour}{ban} CREATE (a)-[:FRIEND]->(u) SET a.x = $step - $step % 10"
            cypher(NODES + edit, name=name, step=step)
            committed[0] = step - step % 10

    writer = threading.Thread(target=write)
    writer.start()
    try:
        while writer.is_alive():
            oldest, core = committed[0], fetch_core(own, name, ["a"], 1, 5)
            assert core.graph.attributes["x"][core.graph.ids.index("a")] >= oldest
            assert core.graph.ids == ["a", "b"] or any("kept changing" in each for each in core.warnings)
    finally:
        writer.join()
    assert committed == [150]


def test_a_commit_elsewhere_has_only_the_core_read_again(own, cypher, name, load, sent):
    load(village(places=[(0, 0), (1, 0.5), *[(4, 0)] * 20]))
    sent.clear()
    core = fetch_core(
        own, name, ["a"], 1, 12, progress=lambda *_: cypher(NODES + "SET c.x = c.x + 1", name=name)
    )
    assert (core.graph.ids, core.warnings) == (["a", "b"], [])
    assert (nodes_read(sent, "degrees"), nodes_read(sent, "of_users")) == (22 + 2, 2 + 2)
    assert 13 < nodes_read(sent, "at_junctions") <= 13 + 2


@pytest.mark.parametrize("seed", range(2))
def test_true_cores_stand_while_others_commit(own, cypher, name, load, sent, seed):
    network = random_network(seed, coordinates=seed == 0)
    load(network)

    def commit(*_):
        if sent[-1][0] == "reading/users/find":
            cypher("MATCH (d:MacDataset {name: $name}) SET d.tick = coalesce(d.tick, 0) + 1", name=name)

    for query, k, t in random_questions(network, seed, 10):
        sent.clear()
        core = fetch_core(own, name, query, k, t, progress=commit)
        assert as_sets(core) == true_core(network, query, k, t)
        assert not core.warnings
        assert not len(core.graph) or [path for path, _ in sent].count("reading/users/find") == 2
        assert not len(core.graph) or sent[-1][0] == "datasets/get", "the second reading was not a whole one"


def test_the_index_is_checked_only_where_searches_return_with_no_commit(own, cypher, name, load, monkeypatch):
    load(village(friendships=[(0, 1), (2, 3)], places=[(0, 0), (1, 0), (11, 0), (12, 0)]))
    monkeypatch.setattr(ranges, "_VISITS", 4)
    walks, walk = [], by_index.reach
    monkeypatch.setattr(by_index, "reach", lambda *given: walks.append(1) or walk(*given))

    def used_the_index(*query):
        walks.clear()
        assert len(fetch_core(own, name, query, 1, 2).graph) == 2
        return bool(walks)

    assert [used_the_index("a", "b") for _ in range(4)] == [False, False, True, True]
    assert not used_the_index("c")
    cypher(NODES + "SET c.x = 2", name=name)
    assert not used_the_index("a", "b")


def test_only_those_who_survive_the_peel_are_placed(own, name, load, sent):
    loners = [(user, user + 1) for user in range(3, 19)]  # a chain, whose inner users have two friends each
    load(village(friendships=[(0, 1), (1, 2), (0, 2), *loners], places=[(1, 0.5)] * 20))
    sent.clear()
    assert fetch_core(own, name, ["a"], 2, 5).graph.ids == ["a", "b", "c"]
    assert nodes_read(sent, "of_users") == 3


def test_one_disc_between_the_query_users_holds_their_roads(own, name, load, sent):
    network = street([1] * 100, [(48, 0), (52, 0)])
    network.roads.coordinates = np.column_stack([np.arange(101.0), np.zeros(101)])
    load(network)
    sent.clear()
    assert fetch_core(own, name, ["a", "b"], 1, 20).graph.ids == ["a", "b"]
    assert nodes_read(sent, "at_junctions") == len(range(28, 73))


def save(connection, name):
    graph = mac_neo.Graph("ab", [(0, 1)], {"x": [1, 2]})
    answer = mac_neo.search(graph, "a", k=1, weights={"x": None})
    save_result(connection, answer, name, dataset=name, replace=True)


def test_our_saves_and_leases_cost_no_reading_and_hide_no_edit(own, cypher, name, load, sent):
    load(village(), index=False)
    save(own, name)  # the first makes labels and indexes
    save(own, name)
    ((request,),) = cypher("CREATE (r:MacRequest {dataset: $name}) RETURN elementId(r)", name=name)
    try:
        claim = claim_request(own, request, "test", 60)
        fetch_core(own, name, ["a"], 1, 5)
        save(own, name)
        own.write(lambda tx: claim.hold(tx, 60))
        sent.clear()
        core = fetch_core(
            own, name, ["a"], 1, 5, progress=lambda *_: own.write(lambda tx: claim.hold(tx, 60))
        )
        assert core.graph.ids == ["a", "b"]
        assert nodes_read(sent, "at_junctions") == nodes_read(sent, "degrees") == 0

        assert claim_request(own, request, "late", 60) is None  # it locks, and commits nothing
        cypher(NODES + BEFRIEND, name=name)
        save(own, name)
        assert fetch_core(own, name, ["a"], 1, 5).graph.ids == ["a", "b", "c"]
    finally:
        cypher("MATCH (r:MacRequest {dataset: $name}) DELETE r", name=name)


def test_a_save_shows_in_a_fragment_that_can_see_it(own, name, load):
    load(village())
    save(own, name)  # the first makes labels and indexes
    delete_result(own, name)
    unsaved = f"user.dataset = '{name}' AND (user.id = 'a' OR COUNT {{ (user)--() }} < 4)"
    attach(own, f"{name} links", user_label="User", user_id="id", friend_type="FRIEND", user_filter=unsaved)
    try:
        assert fetch_core(own, f"{name} links", ["a"], 1).graph.ids == ["a", "b"]
        save(own, name)
        assert fetch_core(own, f"{name} links", ["a"], 1).graph.ids == []
    finally:
        drop(own, f"{name} links")


def test_progress_cancels_a_reading(own, name, load, sent):
    def cancel(step, done):
        if "reading/roads/at_junctions" in dict(sent):
            raise CancelledError

    load(village())
    sent.clear()
    with pytest.raises(CancelledError):
        fetch_core(own, name, ["a"], 1, 5, progress=cancel)
    assert nodes_read(sent, "degrees") == 0
    assert fetch_core(own, name, ["a"], 1, 5).graph.ids == ["a", "b"]


def aged(connection, name, query="a", t=5, max_age=3600, **more):
    return fetch_core(connection, name, [query], 1, t, max_age=max_age, **more)


def test_max_age_answers_from_memory_and_says_how_old_that_is(own, cypher, name, load, sent):
    load(village())
    start = datetime.now(UTC).replace(microsecond=0)
    for _ in range(2):
        first = aged(own, name)
    assert start <= datetime.fromisoformat(first.as_of) <= datetime.now(UTC)
    cypher(NODES + BEFRIEND, name=name)
    exact = fetch_core(own, name, ["a"], 1, 5)
    assert (exact.graph.ids, exact.as_of) == (["a", "b", "c"], None)
    sent.clear()
    old = aged(own, name)
    assert (old.graph.ids, old.as_of) == (["a", "b"], first.as_of)
    assert not [
        path for path, _ in sent if path.startswith(("reading/roads", "reading/places", "reading/core"))
    ]
    assert aged(own, name, max_age=1e-9).graph.ids == ["a", "b", "c"]
    with pytest.raises(InputError, match="max_age must be"):
        aged(own, name, max_age=-1)


@pytest.mark.parametrize("seed", range(2))
def test_cores_from_memory_equal_those_of_networkx(own, name, load, seed, monkeypatch):
    monkeypatch.setattr(ranges, "_VISITS", 6)  # so that the later ones go by the index
    network = random_network(seed, coordinates=seed == 0)
    load(network)
    for query, k, t in random_questions(network, seed, 15):
        assert as_sets(fetch_core(own, name, query, k, t, max_age=3600)) == true_core(network, query, k, t)


def test_loads_and_drops_of_any_process_show_at_once(own, connection, name, load):
    load(village())
    assert aged(own, name).graph.ids == ["a", "b"]
    load(village(friendships=[(0, 2)]))
    assert aged(own, name).graph.ids == ["a", "c"]
    drop(connection, name)
    with pytest.raises(NotFoundError, match="no dataset"):
        aged(own, name)


@pytest.mark.parametrize("t", [5, None])
@pytest.mark.parametrize(
    "edit",
    [
        pytest.param("DETACH DELETE c", id="deleted"),
        pytest.param("REMOVE c.x", id="without the attribute"),
        pytest.param("SET c.id = 'z'" + UNFRIEND, id="the node is somebody else's"),
    ],
)
def test_old_rows_name_nobody_who_has_gone(own, cypher, name, load, edit, t):
    load(village(friendships=[(0, 1), (0, 2)]))
    for _ in range(2):
        assert aged(own, name, t=t, attributes=["x"]).graph.ids == ["a", "b", "c"]
    cypher(NODES + edit, name=name)
    assert aged(own, name, t=t, attributes=["x"]).graph.ids == ["a", "b"]


def test_a_query_user_who_has_just_joined_is_found(own, cypher, name, load):
    load(village())
    for _ in range(2):
        aged(own, name)
    new = "(j3)<-[:AT]-(:User {dataset: $name, generation: a.generation, id: 'd'})-[:FRIEND]->(c)"
    cypher(NODES + "CREATE " + new, name=name)
    assert aged(own, name, "d").graph.ids == ["c", "d"]


def test_old_roads_are_not_joined_to_new_ones_that_contradict_them(own, cypher, name, load):
    load(village(friendships=[(0, 1), (0, 2)], places=[(0, 0), (1, 0), (9, 0)]), index=False)
    assert aged(own, name, t=2).graph.ids == ["a", "b"]
    cypher(NODES + "CREATE (j9)-[:ROAD {cost: 20}]->(j2)", name=name)
    before = own.kept[settling.AGING]
    assert aged(own, name, t=10).graph.ids == ["a", "b", "c"]
    assert own.kept.get(settling.AGING) is not before


def test_what_is_kept_stays_within_its_cap(own, cypher, name, load, monkeypatch):
    load(village())
    monkeypatch.setattr(settling, "_MOST_BYTES", 1000)
    for _ in range(2):
        aged(own, name)
    cypher(NODES + BEFRIEND, name=name)
    assert aged(own, name).graph.ids == ["a", "b", "c"]
    assert settling.AGING not in own.kept
