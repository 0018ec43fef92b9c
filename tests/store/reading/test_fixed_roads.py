"""Searches on a copy of the roads, against NetworkX and against the same searches on live roads."""

import itertools
import os
import subprocess
import sys
import threading

import pytest

import mac_neo
from mac_neo.errors import InputError
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.index import bundles
from mac_neo.store.reading.near import by_roads, newcomers
from mac_neo.store.reading.streets import roads_around
from mac_neo.store.writing import fixed_roads
from tests.engine.derived_values import core_among, simple_graph
from tests.readers.test_cases import CASES
from tests.store.networks import random_network, random_questions, road_graph, street
from tests.store.reading.test_derived import distances_to
from tests.store.reading.test_distances import one_way_graph, one_way_network

PLACES = [(0, 0), (1, 0), (1, 0.5), (3, 0)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MAC_NEO_ROADS", str(tmp_path / "roads"))
    monkeypatch.setattr(bundles, "_open", {})
    return tmp_path / "roads"


@pytest.fixture
def lane(load):
    """a, b and c are within 3 of one another, and d is far away."""
    load(street([1, 2, 50], PLACES), fixed_roads=True)


@pytest.fixture
def edit(cypher, name):
    def edit(text):
        ours = text.replace("{id:", "{dataset: $name, id:")
        return cypher(f"MATCH (dataset:MacDataset {{name: $name}}) {ours}", name=name)

    return edit


def near(db, name, user="a", t=5):
    return "".join(db.core(name, user, k=1, t=t).ids)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("one_way", [False, True])
def test_cores_and_distances_are_those_of_networkx(db, name, load, monkeypatch, one_way, seed):
    if seed:  # as on a very large map
        monkeypatch.setattr(by_roads, "MOST_COSTS", 0)
    network = one_way_network(seed) if one_way else random_network(seed, coordinates=seed != 1)
    load(network, fixed_roads=True)
    ways = one_way_graph(network).reverse() if one_way else road_graph(network)
    friends, answered, rows = simple_graph(network.user_ids, network.friendships), 0, Transaction.rows

    def watched(tx, query, /, **parameters):
        assert "roads/at_junctions" not in (query if isinstance(query, str) else query[2])
        return rows(tx, query, **parameters)

    monkeypatch.setattr(Transaction, "rows", watched)
    for query, k, t in random_questions(random_network(seed), seed, 12):
        away = distances_to(ways, query, network.user_ids, max)
        within = [user for user in away if away[user] <= t * (1 + 1e-9)]
        core = db.core(name, query, k=k, t=t, properties="distance()")
        assert set(core.ids) == core_among(friends, within, query, k)
        assert core.properties["distance()"].tolist() == pytest.approx([away[user] for user in core.ids])
        answered += bool(len(core))
    assert answered >= 2


@pytest.mark.parametrize("most_costs", [0, by_roads.MOST_COSTS])
def test_meeting_places_streets_and_advice_are_those_of_live_roads(db, name, monkeypatch, most_costs):
    monkeypatch.setattr(by_roads, "MOST_COSTS", most_costs)

    def everything():
        places = [
            db.core(name, "cy", k=1, t=2000, near=[at], properties="distance()")
            for at in [(47.004, 9.004), (47.003, 9.011)]
        ]
        segments = roads_around(db.connection, name, ["ada", "bo", "cy"])["segments"]
        empty = db.search(name, "ada", k=2, t=10, weights=["friends()"])
        why = db.why(name, "bo", "ada", k=1, t=700, weights=["friends()"])
        return (
            [each.properties["distance()"].tolist() for each in places],
            sorted(segments),
            empty.remedies,
            why,
        )

    files = {role: CASES / "osmnx-bends" / f"{role}.csv" for role in ("friends", "users")}
    db.load(name, roads=CASES / "osmnx-bends" / "roads.graphml", **files)
    live = everything()
    db.index(name, fixed_roads=True)
    assert everything() == live and all(live[0]) and live[2]


def test_roads_change_only_with_the_index_and_people_at_once(db, neo4j_server, cypher, name, lane, edit):
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as other:
        assert near(db, name) == near(other, name) == "abc"
        assert db.datasets(name)[0]["fixed_roads"]["differ"] is False
        edit("MATCH (:Junction {id: 'j2'})-[road:ROAD]-(:Junction {id: 'j3'}) SET road.cost = 1")
        assert near(db, name) == "abc" and db.datasets(name)[0]["fixed_roads"]["differ"]
        edit("MATCH (u:User {id: 'b'})-[at:AT]->(), (j:Junction {id: 'j3'}) DELETE at CREATE (u)-[:AT]->(j)")
        assert near(db, name) == "ac"
        assert db.index(name)["fixed_roads"] and near(other, name) == "abcd"
    formats = """MATCH (d:MacDataset {name: $name})
                 RETURN d.format, COUNT { (p:MacArea) WHERE p.key STARTS WITH d.index }"""
    assert cypher(formats, name=name) == [[3, 0]]
    db.index(name, live_roads=True)
    edit("MATCH (:Junction {id: 'j2'})-[road:ROAD]-(:Junction {id: 'j3'}) SET road.cost = 9")
    assert near(db, name) == "ac" and cypher(formats, name=name) == [[1, 1]]
    assert db.datasets(name)[0]["fixed_roads"] is None


MOVE_D = "WITH j MATCH (u:User {id: 'd'}) OPTIONAL MATCH (u)-[at:AT]->() DELETE at CREATE (u)-[:AT]->(j)"


NEW_JUNCTION = (
    "MATCH (home:Junction {id: 'j0'}) CREATE (home)-[:ROAD {cost: 1}]->"
    f"(j:Junction {{id: 'new', generation: dataset.generation}}) {MOVE_D}"
)
REPLACED_JUNCTION = f"MATCH (far:Junction {{id: 'j3'}}) DETACH DELETE far WITH dataset {NEW_JUNCTION}"
# To the copy, this is what a new junction with an old node id looks like.
REUSED_NODE = f"MATCH (j:Junction {{id: 'j3'}}) SET j.id = 'new' {MOVE_D}"
NEW_ROAD = (
    "MATCH (u:User {id: 'd'})-[at:AT]->(j), (home:Junction {id: 'j0'}) SET at.fraction = 0.99 "
    "CREATE (home)-[:ROAD {cost: 9}]->(j), (u)-[:AT {fraction: 0.01}]->(home)"
)


@pytest.mark.parametrize(
    ("change", "is_large"),
    [
        *itertools.product([NEW_JUNCTION, REPLACED_JUNCTION, NEW_ROAD], [False, True]),
        (REUSED_NODE, False),
        (
            f"{REUSED_NODE} WITH j MATCH (home:Junction {{id: 'j0'}}) CREATE (home)-[:ROAD {{cost: 1}}]->(j)",
            True,
        ),
    ],
)
def test_a_user_on_a_junction_that_the_copy_lacks_is_told_of(
    db, name, lane, edit, monkeypatch, change, is_large
):
    monkeypatch.setattr(newcomers, "SMALL_MAP", 0 if is_large else 10)
    edit("MATCH (:User {id: 'a'})-[friendship:FRIEND]-(:User {id: 'd'}) DELETE friendship")
    edit(change)
    answer = db.search(name, "a", k=1, t=5, weights=["friends()"])
    assert answer.graph.ids == list("abc") and any(
        f"`mac-neo index {name}`" in each for each in answer.warnings
    )
    assert f"`mac-neo index {name}`" in db.why(name, "d", "a", k=1, t=5, weights=["friends()"])["message"]
    assert "after the roads were fixed" in db.search(name, "d", k=1, t=5, weights=["friends()"]).reason
    db.index(name)
    assert not any("fixed" in each for each in db.search(name, "a", k=1, t=5, weights=["friends()"]).warnings)


def warns(db, name, query="a", t=5, **options):
    answer = db.search(name, query, k=1, t=t, weights=["friends()"], **options)
    return any("were fixed" in each for each in answer.warnings)


def test_a_core_and_a_refresh_tell_of_them_too(db, name, lane, edit, caplog):
    db.save(db.search(name, "a", k=1, t=5, weights=["friends()"]), name)
    assert db.refresh(name)["warnings"] == []
    edit(NEW_JUNCTION)
    assert near(db, name) == "abc" and "were fixed" in caplog.text
    for status in ("same", "changed"):
        report = db.refresh(name)
        assert report["results"][0]["status"] == status and "were fixed" in report["warnings"][0]
        edit("MATCH (u:User {id: 'b'}) DETACH DELETE u")


def test_a_large_map_is_compared_again_and_a_junction_may_be_finished_later(
    db, name, lane, edit, monkeypatch
):
    monkeypatch.setattr(newcomers, "SMALL_MAP", 0)
    edit("CREATE (:Junction {id: 'unused', generation: dataset.generation})")
    assert not warns(db, name)
    edit(f"CREATE (j:Junction {{id: 'new'}}) {MOVE_D}")
    warns(db, name)
    edit("MATCH (j:Junction {id: 'new'}) SET j.generation = dataset.generation")
    assert warns(db, name)
    with pytest.raises(InputError, match="'new' was made after"):
        db.core(name, "a", k=1, t=5, near_junction="new")


def test_a_new_road_whose_ends_are_each_near_one_meeting_place_is_told_of(db, name, load, edit):
    load(street([1, 10, 10, 1], [(2, 0), (2, 0), None, None]), fixed_roads=True)
    asked = {"t": 11, "near_junction": ["j0", "j4"]}
    assert not warns(db, name, **asked)
    edit(
        "MATCH (d:User {id: 'd'}), (a:Junction {id: 'j1'}), (b:Junction {id: 'j3'}) "
        "CREATE (a)-[:ROAD {cost: 2}]->(b), (d)-[:AT {fraction: 0.5}]->(a), (d)-[:AT {fraction: 0.5}]->(b)"
    )
    assert warns(db, name, **asked)


def test_a_negative_cost_is_not_fixed(db, name, lane, edit):
    edit("MATCH (:Junction {id: 'j2'})-[road:ROAD]-(:Junction {id: 'j3'}) SET road.cost = -1")
    with pytest.raises(InputError, match="Costs must be 0 or more"):
        db.index(name)
    assert near(db, name) == "abc" and db.datasets(name)[0]["fixed_roads"]["differ"]


def test_attach_fixes_roads_and_recommends_it_for_a_large_map(db, cypher, name, monkeypatch):
    monkeypatch.setattr(fixed_roads, "LARGE_MAP", 2)
    monkeypatch.setattr(bundles, "PIECE_BYTES", 16)  # so that fetching takes several statements
    labels = {"user_label": f"{name}_user", "junction_label": f"{name}_stop"}
    user, stop = labels.values()
    labels |= {"user_id": "id", "friend_type": "FRIEND", "road_type": "ROAD", "cost_property": "cost"}
    cypher(
        f"CREATE (a:{user} {{id: 'a'}})-[:FRIEND]->(b:{user} {{id: 'b'}}), "
        f"(a)-[:AT]->(:{stop} {{id: 1}})-[:ROAD {{cost: 1}}]->(:{stop} {{id: 2}})<-[:AT]-(b)"
    )
    try:
        with pytest.raises(InputError, match=r"This would work: .*fixed_roads=True"):
            db.attach(name, **labels | {"user_id": "idd"}, fixed_roads=True)
        assert "fixed_roads=True" in " ".join(db.attach(name, **labels)["warnings"])
        report = db.attach(name, **labels, fixed_roads=True, replace=True)
        assert "fixed_roads=True" not in " ".join(report["warnings"])
        cypher(f"MATCH (:{stop})-[road:ROAD]->() SET road.cost = 9")
        assert near(db, name) == "ab"
    finally:
        cypher(f"MATCH (n:{user}|{stop}) DETACH DELETE n")


def test_a_later_command_does_not_compare_a_large_map_again(db, name, lane, edit, monkeypatch):
    compared, compare = [], newcomers._compare
    monkeypatch.setattr(newcomers, "_compare", lambda *given: compared.append(1) or compare(*given))
    monkeypatch.setattr(newcomers, "SMALL_MAP", 0)
    edit(NEW_JUNCTION)
    for _ in range(2):
        monkeypatch.setattr(newcomers, "_compared", {})
        db.connection.kept.clear()
        assert any(
            "were fixed" in each for each in db.search(name, "a", k=1, t=5, weights=["friends()"]).warnings
        )
    assert compared == [1]


@pytest.mark.parametrize(
    ("damage", "is_mapped"),
    [
        (lambda path: path.unlink(), False),
        (lambda path: path.write_bytes(path.read_bytes()[::-1]), False),
        (lambda path: path.write_bytes(bytes(path.stat().st_size)), True),
        (lambda path: path.write_bytes(b""), True),
    ],
)
def test_a_damaged_or_missing_file_is_fetched_again(db, name, lane, folder, damage, is_mapped):
    assert near(db, name) == "abc"
    (path,) = folder.iterdir()
    whole = path.read_bytes()
    if not is_mapped:
        bundles._open.clear()
    damage(path)
    assert near(db, name, t=6) == "abc" and path.read_bytes() == whole


def test_the_cache_keeps_to_its_cap_and_to_its_own_files(db, name, load, lane, folder, monkeypatch):
    near(db, name)
    (old,) = folder.iterdir()
    (folder / "notes").write_text("mine")
    monkeypatch.setattr(bundles, "MOST_CACHED_BYTES", old.stat().st_size + 100)
    load(street([1, 2, 40], PLACES), fixed_roads=True)
    near(db, name)
    assert len(list(folder.iterdir())) == 2 and not old.exists()


@pytest.mark.parametrize("loss", ["DELETE piece", "SET piece.bytes = $other"])
def test_a_copy_that_has_lost_a_part_is_refused_until_it_is_made_anew(db, cypher, name, lane, loss):
    pieces = "MATCH (d:MacDataset {name: $name}), (piece:MacRoads) WHERE piece.key STARTS WITH d.index"
    cypher(f"{pieces} {loss}", name=name, other=b"other")
    with pytest.raises(InputError, match="has lost a part"):
        near(db, name)
    db.index(name)
    assert near(db, name) == "abc"


def test_under_a_writer_who_moves_people_the_core_is_of_one_moment(db, name, load, edit):
    """Each commit swaps the homes of b and d, so exactly one of them is near."""
    load(street([1, 2, 50], [(0, 0), (1, 0), (2, 0), (3, 0)]), fixed_roads=True)
    swap = """MATCH (b:User {id: 'b'})-[one:AT]->(here), (d:User {id: 'd'})-[other:AT]->(there)
              DELETE one, other CREATE (b)-[:AT]->(there), (d)-[:AT]->(here) SET b.n = rand(), d.n = rand()"""
    done, seen = threading.Event(), set()

    def write():
        while not done.wait(0.03):
            edit(swap)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for _ in range(60):
            answer = db.search(name, "a", k=2, t=5, weights=["friends()"], seconds=1)
            if not answer.reason and not any("kept changing" in each for each in answer.warnings):
                seen.add("".join(answer.graph.ids))
    finally:
        done.set()
        writer.join()
    assert seen == {"abc", "acd"}


KILLED = """
import os, signal, sys, mac_neo
from mac_neo.store.driver.connection import Transaction
rows = Transaction.rows
def dying(self, query, /, **parameters):
    found = rows(self, query, **parameters)
    if sys.argv[2] in (query if isinstance(query, str) else query[2]):
        os.kill(os.getpid(), signal.SIGKILL)
    return found
Transaction.rows = dying
mac_neo.connect().index(sys.argv[1])
"""


@pytest.mark.parametrize(("after", "expected"), [("index/publish", "abc"), ("writers/end", "abcd")])
def test_a_killed_index_leaves_the_old_copy_or_the_new(db, neo4j_server, name, lane, edit, after, expected):
    pieces = "RETURN COUNT { (:MacRoads) }"
    before = edit(pieces)
    edit("MATCH (:Junction {id: 'j2'})-[road:ROAD]-(:Junction {id: 'j3'}) SET road.cost = 1")
    words = [sys.executable, "-c", KILLED, name, after]
    assert subprocess.run(words, env=os.environ | neo4j_server.environment, check=False).returncode == -9
    assert near(db, name) == expected
    db.index(name)
    assert edit(pieces) == before
