"""Results outlive edits to their graph."""

from dataclasses import replace

import pytest

from mac_neo.errors import DatabaseError
from mac_neo.store.results import lifecycle
from mac_neo.store.results.catalog import list_results
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.load import write_network
from tests.store.results.saved import chains_in, chains_of, crowd, shares_in

EDITS = {
    "SET v4.x1 = 0.5": "1 user with other values",
    "DETACH DELETE v1": "1 user gone from its core",
    "CREATE (v1)-[:FRIEND]->(v4)": "1 friendship made or ended",
    "MATCH (:Junction {dataset: $name, id: 'r8'})-[road:ROAD]-() SET road.cost = 0": "1 user new to its core",
    "DETACH DELETE v2": "has no user 'v2'",
}
USERS = "MATCH " + ", ".join(f"({v}:User {{dataset: $name, id: '{v}'}})" for v in ("v1", "v2", "v4", "v9"))


@pytest.mark.parametrize("edit", EDITS)
def test_a_result_reopens_unchanged_and_says_that_the_graph_has_changed(
    dinner, connection, cypher, name, edit
):
    cypher(f"{USERS} {edit}", name=name)
    opened = open_result(connection, name)
    (warning,) = opened.warnings
    assert "graph has changed" in warning
    assert EDITS[edit] in warning
    assert opened.graph_changed
    assert opened.to_dict() | {"warnings": []} == dinner.to_dict()
    assert opened.at({"x1": 0.19, "x2": 0.3})[0] == {"v2", "v3", "v6", "v7"}


def test_edits_that_cannot_change_the_answer_are_not_reported(dinner, connection, cypher, name):
    cypher(f"{USERS} SET v4.nickname = 'Vi', v9.x1 = 0 CREATE (v2)-[:FRIEND]->(v1)", name=name)
    assert open_result(connection, name).warnings == []


def test_links_follow_users_through_new_loads_by_id(wide, connection, cypher, name, load):
    save_result(connection, wide, name)
    network, member = crowd(), list(wide.shares)[3]
    load(replace(network, user_ids=["other" if user == member else user for user in network.user_ids]))
    chains = chains_of(wide.partitions)
    assert chains_in(cypher, name) == [[sorted(set(ids) - {member}) for ids in chain] for chain in chains]
    assert open_result(connection, name).graph_changed

    load(network)
    lifecycle.relink(connection, name)
    assert chains_in(cypher, name) == chains
    assert shares_in(cypher, name) == wide.shares
    assert not open_result(connection, name).graph_changed


def test_a_save_links_to_the_users_of_a_load_that_overtook_it(wide, connection, cypher, name):
    ends = []

    def load_after_the_last_batch(step, done):
        if (step, done) == ("Saving", 1):
            ends.append(write_network(connection, name, crowd(), replace=True))

    save_result(connection, wide, name, progress=load_after_the_last_batch)
    assert ends
    assert chains_in(cypher, name) == chains_of(wide.partitions)


def test_a_newer_format_is_listed_but_never_read_or_changed(dinner, connection, cypher, name):
    set_format = "MATCH (r:MacResult {name: $name}) SET r.format = $format"
    cypher(set_format, name=name, format=99)
    try:
        assert list_results(connection, name)[0]["format"] == 99
        for use in (
            lambda: open_result(connection, name),
            lambda: lifecycle.delete_result(connection, name),
            lambda: save_result(connection, dinner, name, replace=True),
            lambda: connection.write(lambda tx: lifecycle.hide_results(tx, name)),
        ):
            with pytest.raises(DatabaseError, match=r"has format 99.*Upgrade mac-neo"):
                use()
    finally:
        cypher(set_format, name=name, format=1)


def test_a_result_damaged_by_hand_says_so_and_can_be_replaced(dinner, connection, cypher, name):
    cypher("MATCH (:MacResult {name: $name})-[:MAC_DATA]->(data) DETACH DELETE data", name=name)
    with pytest.raises(DatabaseError, match="lost some of its MacData"):
        open_result(connection, name)
    save_result(connection, dinner, name, replace=True)
    assert open_result(connection, name).to_dict() == dinner.to_dict()
