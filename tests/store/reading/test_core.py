import numpy as np
import pytest

from mac_neo.errors import InputError, NotFoundError
from mac_neo.network import Network
from mac_neo.store.reading import candidates, dataset_reader
from tests.remedies import alone
from tests.store.cores import advised_core, fetch_core
from tests.store.networks import as_sets, random_network, random_questions, street, true_core

WAYS = {"index": {"index": True}, "no index": {"index": False}}


@pytest.fixture(params=WAYS)
def load_either(request, load, small_leaves):
    return lambda network: load(network, **WAYS[request.param])


@pytest.mark.parametrize("seed", range(4))
def test_cores_equal_those_of_networkx(connection, name, load_either, seed):
    network = random_network(seed, coordinates=seed % 2 == 0)
    load_either(network)
    answered = 0
    for query, k, t in random_questions(network, seed, 12):
        core = fetch_core(connection, name, query, k, t)
        assert as_sets(core) == true_core(network, query, k, t), (query, k, t)
        assert (core.reason is None) == bool(len(core.graph))
        assert not core.warnings
        answered += core.reason is None
    assert answered >= 4


def test_blocks_and_rounds_of_peeling_change_nothing(connection, name, load, monkeypatch):
    network = random_network(5, users=80)
    load(network, index=False)
    monkeypatch.setattr(dataset_reader, "AT_ONCE", 7)
    monkeypatch.setattr(candidates, "_BLOCK", 5)
    monkeypatch.setattr(candidates, "_SMALL", 1)
    monkeypatch.setattr(candidates, "_GOOD_PART", 0.01)
    for k, t in [(11, None), (10, None), (9, 1000), (2, 8)]:
        assert as_sets(fetch_core(connection, name, ["3"], k, t)) == true_core(network, ["3"], k, t)


def test_users_who_lack_an_attribute_are_left_out_first_and_counted(connection, name, load):
    network = random_network(1)
    load(network, index=False)
    x = dict(zip(network.user_ids, network.attributes["x"]))
    query = [next(user for user in x if not np.isnan(x[user]))]
    core = fetch_core(connection, name, query, 4, attributes=["x"])
    assert as_sets(core) == true_core(network, query, 4, attributes=["x"]) != true_core(network, query, 4)
    assert core.graph.attributes["x"].tolist() == [x[user] for user in core.graph.ids]
    assert list(core.graph.attributes) == ["x"]
    assert f"Left out {np.isnan(network.attributes['x']).sum()} " in core.warnings[0]


def test_with_no_attributes_named_all_numeric_ones_come(connection, name, load):
    attributes = {"x": np.array([1, np.nan]), "odd ` name": np.array([0.5, 2])}
    load(street([1], [(0, 0), (1, 0)], attributes=attributes, texts={"city": ["Ely", None]}))
    core = fetch_core(connection, name, ["b"], 1)
    assert core.graph.ids == ["a", "b"]
    np.testing.assert_equal(core.graph.attributes, attributes)
    assert set(core.seconds) == {"distance", "core"}


@pytest.mark.parametrize(
    ("costs", "places", "query", "t", "members"),
    [
        pytest.param([0.1, 0.2], [(0, 0), (2, 0)], "a", 0.3, "ab", id="0.1 and 0.2 make 0.3"),
        pytest.param([0, 0, 1], [(0, 0), (2, 0), (3, 0)], "a", 0, "ab", id="a cost of 0 is a road"),
        pytest.param([100], [(0, 0.5), (0, 0.51), (0, 0.52)], "a", 1, "ab", id="along one road"),
        pytest.param([1] * 4, [(1, 0), (3, 0), (2, 0), (0, 0), (4, 0)], "ab", 2, "abc", id="near both"),
        pytest.param([1], [(0, 0), (1, 0), None], "a", 1e300, "ab", id="no place is never near"),
    ],
)
def test_distances(connection, name, load_either, costs, places, query, t, members):
    load_either(street(costs, places))
    assert fetch_core(connection, name, list(query), 1, t).graph.ids == list(members)


def test_an_empty_answer_says_who_and_why(connection, name, load_either, cypher):
    load_either(street([1, 1, 5, 1], [(0, 0), (1, 0), (2, 0), (3, 0), None, (3, 0.5)]))

    def empty(query, k, t):
        core = advised_core(connection, name, list(query), k, t)
        assert core.graph.ids == []
        return core

    assert "'e' has no place" in empty("ae", 1, 2).reason
    assert empty("ad", 1, 2).reason == "It is 7 from 'd' to 'a', and the limit is t = 2."
    assert alone(empty("a", 9, 2), "k") == 2
    assert alone(empty("a", 100, None), "k") == 5
    assert alone(empty("a", 3, 0.5), "k") is None
    cypher("MATCH (:Junction {dataset: $name, id: 'j3'})-[r:ROAD]->() DELETE r", name=name)
    assert "'f' has no place" in empty("df", 1, 2).reason


def test_the_largest_k_is_that_of_networkx(connection, name, load):
    network = random_network(2)
    load(network)
    for query, _, t in random_questions(network, 0, 8):
        largest = max((k for k in range(1, 30) if true_core(network, query, k, t)[0]), default=None)
        if largest:
            assert alone(advised_core(connection, name, query, 30, t), "k") == largest


def test_bad_questions_get_a_line_that_says_who(connection, name, load):
    load(Network(["a", "b"], np.array([[0, 1]]), {"x": np.array([1, np.nan]), "y": np.ones(2)}))
    with pytest.raises(NotFoundError, match="no user 'zed'"):
        fetch_core(connection, name, ["a", "zed"], 1)
    with pytest.raises(InputError, match=r"'b' has no numeric attribute 'x'\. Choose from 'y'"):
        fetch_core(connection, name, ["a", "b"], 1, attributes=["x"])
    with pytest.raises(InputError, match="has no roads"):
        fetch_core(connection, name, ["a"], 1, 5)
    with pytest.raises(NotFoundError, match="no dataset 'nowhere'"):
        fetch_core(connection, "nowhere", ["a"], 1)


def test_an_edit_shows_in_the_next_search_of_a_warm_process(connection, name, load, cypher):
    load(street([1], [(0, 0)] * 3))
    assert fetch_core(connection, name, ["a"], 2).graph.ids == ["a", "b", "c"]
    cypher("MATCH (:User {dataset: $name, id: 'b'})-[f:FRIEND]-({id: 'c'}) DELETE f", name=name)
    assert fetch_core(connection, name, ["a"], 2).graph.ids == []
