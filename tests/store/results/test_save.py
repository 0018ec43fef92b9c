import numpy as np
import pytest

import mac_neo
from mac_neo.errors import InputError, NotFoundError
from mac_neo.network import Network
from mac_neo.store.results import selection
from mac_neo.store.results.catalog import find_result, list_results
from mac_neo.store.results.lifecycle import delete_result
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.drop import drop
from tests.engine.brute import random_instance
from tests.store.results.saved import (
    DINNER,
    chains_in,
    chains_of,
    crowd,
    leftovers,
    search,
    shares_in,
    unfinished,
)


def assert_saved_whole(connection, cypher, answer, name):
    summary = save_result(connection, answer, name, replace=True)
    opened = open_result(connection, name)
    assert opened.to_dict() == answer.to_dict()
    assert (opened.question, opened.graph_changed) == (answer.question, False)
    assert chains_in(cypher, name) == chains_of(answer.partitions)
    assert shares_in(cypher, name) == answer.shares
    assert summary == opened.summary == find_result(connection, name)
    assert summary["stored_share"] == answer.coverage


def test_the_worked_example_comes_back_by_plain_cypher(dinner, cypher, name):
    rows = cypher(
        """
        MATCH (:MacResult {name: $name})-[:MAC_PARTITION]->(p:MacPartition)-[:MAC_RANK {rank: 1}]->(c)
        MATCH (c:MacCommunity)-[:MAC_HAS*]->(u:User)
        WITH p, c, u ORDER BY u.id
        RETURN p.number AS number, round(p.share, 2), c.size, collect(u.id) ORDER BY number
        """,
        name=name,
    )
    five = ["v2", "v3", "v4", "v5", "v6"]
    assert rows == [[1, 0.61, 5, five], [2, 0.25, 4, ["v2", "v3", "v6", "v7"]], [3, 0.14, 5, five]]
    asked = cypher("MATCH (:MacResult {name: $name})-[:MAC_QUERY]->(u) RETURN u.id ORDER BY u.id", name=name)
    assert asked == [["v2"], ["v3"], ["v6"]]


@pytest.mark.parametrize("seed", range(8))
def test_random_answers_are_saved_whole(connection, cypher, name, load, seed):
    instance = random_instance(seed)
    graph = instance.engine_graph()
    load(Network(graph.ids, graph.edges, graph.attributes))
    asked = {key: getattr(instance, key) for key in ("query", "k", "top", "weights", "where")}
    asked |= {"scale": ("none", "minmax", "rank")[seed % 3], "invert": ["x0"] * (seed % 4 == 0)}
    assert_saved_whole(connection, cypher, search(connection, name, **asked), name)


@pytest.mark.parametrize(
    "options",
    [{"algorithm": name} for name in ("global", "local", "local-published")]
    + [{"cohesion": "truss"}, {"cohesion": "clique"}],
)
def test_every_algorithm_and_cohesion_is_saved_whole(dinner, connection, cypher, name, options):
    answer = search(connection, name, **DINNER | options)
    assert answer.partitions
    assert_saved_whole(connection, cypher, answer, name)


def test_an_empty_answer_keeps_its_reason(dinner, connection, cypher, name):
    assert_saved_whole(connection, cypher, search(connection, name, **DINNER | {"k": 6}), name)
    opened = open_result(connection, name)
    assert "No connected 6-core" in opened.reason
    assert opened.at([0.2, 0.3, 0.5]) == []
    assert cypher("RETURN COUNT { (:MacResult {name: $name})-[:MAC_QUERY]->() }", name=name) == [[3]]


def test_an_unfinished_answer_keeps_its_estimates(connection, cypher, name, load):
    load(crowd())
    answer = unfinished(connection, name)
    assert answer.estimated_shares
    assert not answer.complete
    assert_saved_whole(connection, cypher, answer, name)


@pytest.mark.parametrize("budget", [0, 150, 400])
def test_a_budget_keeps_the_largest_partitions(wide, connection, cypher, name, budget, monkeypatch):
    monkeypatch.setattr(selection, "FIRST_ROUND", 2)
    summary = save_result(connection, wide, name, budget=budget)
    stored = wide.partitions[: summary["stored_partitions"]]
    assert bool(budget) <= len(stored) < wide.partition_count
    assert summary["stored_share"] == pytest.approx(sum(partition.share for partition in stored))
    assert chains_in(cypher, name) == chains_of(stored)
    assert shares_in(cypher, name) == wide.shares
    ((used,),) = cypher(
        """
        MATCH (r:MacResult {name: $name}), (part:MacResultPart&!MacResult&!MacData {owner: r.owner})
        RETURN sum(1 + COUNT { (part)-->() } + COUNT { (r)-->(part) })
        """,
        name=name,
    )
    assert 0.7 * budget <= used <= budget

    opened, smallest = open_result(connection, name), wide.partitions[-1]
    assert opened.to_dict() == wide.to_dict() | {"partitions": [partition.to_dict() for partition in stored]}
    assert opened.at(smallest.weights) == smallest.communities


def test_cells_hold_the_weights_of_their_partition_alone(wide, connection, cypher, name):
    save_result(connection, wide, name)
    cells = cypher(
        "MATCH (:MacResult {name: $name})-->(p)-[:MAC_CELL]->(c) RETURN p.number, c.halfspaces",
        name=name,
    )
    for number, partition in enumerate(wide.partitions, 1):
        holders = [n for n, rows in cells if (np.reshape(rows, (-1, 3)) @ partition.weights >= 0).all()]
        assert holders == [number]


def test_a_taken_name_is_replaced_only_on_request(dinner, connection, cypher, name):
    other = search(connection, name, **DINNER | {"k": 2})
    with pytest.raises(InputError, match="add replace=True"):
        save_result(connection, other, name)
    assert open_result(connection, name).to_dict() == dinner.to_dict()
    assert_saved_whole(connection, cypher, other, name)
    assert leftovers(cypher) == 0


def test_a_failure_while_publishing_undoes_the_save(dinner, connection, cypher, name):
    def refuse(tx):
        raise InputError(f"k is {tx.value('results/get', name=name)['k']}")

    with pytest.raises(InputError, match="k is 2"):
        save_result(
            connection, search(connection, name, **DINNER | {"k": 2}), name, replace=True, publishing=refuse
        )
    assert (find_result(connection, name)["k"], leftovers(cypher)) == (3, 0)


def test_list_delete_and_drop(dinner, connection, cypher, name):
    save_result(connection, dinner, f"{name} 2")
    assert [result["name"] for result in list_results(connection, name)] == [f"{name} 2", name]
    delete_result(connection, name)
    for use in (delete_result, open_result):
        with pytest.raises(NotFoundError, match=f"no result '{name}'. Choose one of '{name} 2'"):
            use(connection, name)
    assert chains_in(cypher, f"{name} 2") == chains_of(dinner.partitions)
    assert drop(connection, name)["results"] == [f"{name} 2"]
    assert (list_results(connection, name), leftovers(cypher)) == ([], 0)
    with pytest.raises(NotFoundError, match="no dataset"):
        save_result(connection, dinner, name)


def test_an_answer_from_memory_is_saved_with_the_dataset_of_its_users(dinner, connection, cypher, name):
    answer = mac_neo.search(dinner.graph, ["v2"], k=2, weights=DINNER["weights"])
    with pytest.raises(InputError, match="dataset=NAME"):
        save_result(connection, answer, name, replace=True)
    save_result(connection, answer, name, replace=True, dataset=name)
    assert chains_in(cypher, name) == chains_of(answer.partitions)
    assert open_result(connection, name).graph_changed is False
    cypher("MATCH (u:User {dataset: $name, id: 'v1'}) DETACH DELETE u", name=name)
    assert "1 user deleted" in open_result(connection, name).warnings[-1]


def test_bad_arguments_are_refused(dinner, connection):
    for result in ("", " ", "a\nb", "x" * 201, None):
        with pytest.raises(InputError, match="cannot name a result"):
            save_result(connection, dinner, result)
    with pytest.raises(InputError, match="budget"):
        save_result(connection, dinner, "unused", budget=-1)
    with pytest.raises(InputError, match="Cannot save a Graph"):
        save_result(connection, dinner.graph, "unused")
