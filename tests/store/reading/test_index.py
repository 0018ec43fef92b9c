import pytest

import mac_neo
from mac_neo.errors import DatabaseError, InputError
from mac_neo.network import Network
from mac_neo.store.driver.connection import Connection
from mac_neo.store.index import parts
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near import by_roads
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.index import build_index
from tests.store.cores import fetch_core
from tests.store.networks import as_sets, random_network, random_questions, street, true_core

pytestmark = pytest.mark.usefixtures("small_leaves")

LONG_STREET = street([1] * 40, [(0, 0), (1, 0.5), (3, 0), (6, 0), (40, 0)])
NODES = """
    MATCH (j:Junction {dataset: $name}) WITH j ORDER BY toInteger(substring(j.id, 1)) WITH collect(j) AS js
    MATCH (b:User {dataset: $name, id: 'b'}), (d:User {dataset: $name, id: 'd'})
    WITH js, b, d, js[0] AS j0, js[1] AS j1, js[2] AS j2, js[3] AS j3, js[6] AS j6, js[30] AS j30,
         js[40] AS j40
"""
NEW_JUNCTION = "(:Junction {dataset: $name, generation: b.generation})"
EDITS = {
    "a road a trifle dearer": ("MATCH (j2)-[r:ROAD]-(j3) SET r.cost = 2.0000001", "ab"),
    "a road cheaper": ("MATCH (j3)-[r:ROAD*3]-(j6) FOREACH (each IN r | SET each.cost = 0)", "abcd"),
    "two costs swapped about": ("MATCH (j1)-[r]-(j2)-[s]-(j3) SET r.cost = 1.5, s.cost = 0.5", "abc"),
    "a road deleted": ("MATCH (j2)-[r:ROAD]-(j3) DELETE r", "ab"),
    "a ferry": ("CREATE (j40)-[:ROAD {cost: 1}]->(j0)", "abce"),
    "a new junction": (f"CREATE (j0)-[:ROAD {{cost: 1}}]->{NEW_JUNCTION}-[:ROAD {{cost: 1}}]->(j6)", "abcd"),
    "a junction that is none": ("REMOVE j3.generation SET j3.was = b.generation", "ab"),
    "a user moved in": ("MATCH (d)-[at:AT]->() DELETE at CREATE (d)-[:AT]->(j2)", "abcd"),
    "a user moved away": (
        "MATCH (b)-[at:AT]->() DELETE at WITH DISTINCT b, j30 CREATE (b)-[:AT]->(j30)",
        "ac",
    ),
    "a user moved along": (
        "MATCH (b)-[at:AT]->(j) SET at.fraction = CASE j WHEN j1 THEN 0.1 ELSE 0.9 END",
        "abc",
    ),
}


def near_a(connection, name):
    """Who is within 4 of a, and whether the index was said to be out of date."""
    core = fetch_core(connection, name, ["a"], 1, 4)
    return "".join(core.graph.ids), any("out of date" in warning for warning in core.warnings)


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_is_noticed_and_the_answer_is_right(connection, cypher, name, load, edit):
    load(LONG_STREET)
    assert near_a(connection, name) == ("abc", False)
    cypher(NODES + EDITS[edit][0], name=name)
    assert near_a(connection, name) == (EDITS[edit][1], True)
    build_index(connection, name)
    assert near_a(connection, name) == (EDITS[edit][1], False)
    cypher("MATCH (j:Junction {dataset: $name}) WHERE j.generation IS NULL DETACH DELETE j", name=name)


def test_a_far_edit_a_new_friendship_or_a_save_leave_it_in_use(connection, cypher, name, load, monkeypatch):
    load(LONG_STREET)
    monkeypatch.delattr(by_roads, "users_in_range")
    cypher(NODES + "MATCH (j30)-[r:ROAD]-() SET r.cost = 0 SET b.x = 1 CREATE (b)-[:FRIEND]->(d)", name=name)
    graph = mac_neo.Graph("abc", [(0, 1), (1, 2)], {"x": [1, 2, 3]})
    save_result(connection, mac_neo.search(graph, "a", k=1, weights={"x": None}), name, dataset=name)
    assert near_a(connection, name) == ("abc", False)


@pytest.mark.parametrize("indexed", [False, True])
def test_a_link_to_another_datasets_junction_is_no_link(connection, cypher, name, load, indexed):
    load(LONG_STREET, index=indexed)
    cypher(NODES + "CREATE (b)-[:AT]->(:Junction {dataset: $name, generation: 'mac-other'})", name=name)
    try:
        assert near_a(connection, name) == ("abc", False)
    finally:
        cypher("MATCH (j:Junction {dataset: $name, generation: 'mac-other'}) DETACH DELETE j", name=name)


def test_roads_are_read_only_after_a_commit_and_only_nearby(connection, cypher, name, load, monkeypatch):
    load(LONG_STREET)
    read, roads_from = [], DatasetReader.roads_from
    monkeypatch.setattr(
        DatasetReader, "roads_from", lambda *given: read.extend(given[1]) or roads_from(*given)
    )
    near_a(connection, name)
    once = len(read)
    assert 5 <= once <= 12
    near_a(connection, name)
    assert len(read) == once
    cypher(NODES + "SET b.x = 1", name=name)
    near_a(connection, name)
    assert len(read) == 2 * once


def test_parts_split_into_many_pages_give_the_same_cores(connection, name, load, monkeypatch):
    monkeypatch.setattr(parts, "COSTS_A_PART", 5)
    network = random_network(7, users=90, junctions=30)
    load(network)
    for query, k, t in random_questions(network, 7, 10):
        assert as_sets(fetch_core(connection, name, query, k, t)) == true_core(network, query, k, t)


def test_a_damaged_index_is_passed_over_and_a_newer_one_refused(connection, cypher, name, load, neo4j_server):
    load(LONG_STREET)
    own = "MATCH (d:MacDataset {name: $name}), (p:MacIndexPart) WHERE p.key STARTS WITH d.index AND "
    cypher(own + "p:MacAreaUsers DELETE p", name=name)
    assert near_a(connection, name) == ("abc", True)
    cypher(own + "p:MacIndex SET p.format = 99", name=name)
    with Connection(neo4j_server.uri, auth=neo4j_server.auth) as cold:
        for work in (near_a, build_index):
            with pytest.raises(DatabaseError, match=r"index of .* has format 99.*Upgrade"):
                work(cold, name)


def test_a_dataset_without_roads_needs_no_index(connection, name, load):
    load(Network(["a", "b"], LONG_STREET.friendships[:1]))
    with pytest.raises(InputError, match="no roads"):
        build_index(connection, name)
