import numpy as np
import pytest

from mac_neo.errors import DatabaseError, InputError
from mac_neo.network import Network
from mac_neo.store.datasets.dataset import Names
from mac_neo.store.describing import census
from mac_neo.store.describing.describe import describe
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.streets import roads_around
from mac_neo.store.reading.users import find_by_prefix, user_keywords, user_points
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.load import write_network
from tests.store.cores import fetch_core
from tests.store.networks import random_network, street, true_core

PAIR = np.array([[0, 1]])


def test_the_graph_is_stored_as_documented(cypher, name, load):
    network = street([8], [(0, 0.25), (1, 0)], attributes={"x": np.array([3, np.nan])}, geographic=True)
    network.roads.coordinates = np.array([[10.0, 50], [11, 51]])
    assert load(network)["placed"] == 2
    places = "MATCH (u:User {dataset: $name})-[at:AT]->(j:Junction) RETURN u.id, u.x, at.fraction, j.id"
    assert sorted(cypher(places, name=name)) == [
        ["a", 3, 0.25, "j0"],
        ["a", 3, 0.75, "j1"],
        ["b", None, 0, "j1"],
    ]
    roads = "MATCH (j:Junction {dataset: $name})-[r:ROAD]->() RETURN j.location.latitude, r.cost"
    assert cypher(roads, name=name) == [[50, 8]]
    assert cypher("MATCH (:User {dataset: $name})-[f:FRIEND]->() RETURN properties(f)", name=name) == [[{}]]


def test_text_stays_text(connection, name, load):
    ids = ["007", "7", "nan", "9007199254740993", "a'`\"}) DETACH DELETE n //", "\\u0060 <user_id>", "é😀"]
    ring = np.array([(user, (user + 1) % len(ids)) for user in range(len(ids))])
    load(Network(ids, ring, {"`}) $x <user u>": np.arange(7.0)}))
    for user in ids:
        graph = fetch_core(connection, name, [user], 2).graph
        assert dict(zip(graph.ids, graph.attributes["`}) $x <user u>"])) == dict(zip(ids, range(7)))


def test_columns_named_like_our_own_are_renamed_and_said(connection, name, load):
    columns = {"id": np.array([5.0, 6]), "id_": np.zeros(2), "generation": np.ones(2)}
    report = load(Network(["a", "b"], PAIR, columns, {"dataset": ["x", "y"]}))
    assert report["attributes"] == ["id__", "id_", "generation_"]
    assert len(report["warnings"]) == 3
    assert fetch_core(connection, name, ["a"], 1).graph.attributes["id__"].tolist() == [5, 6]


@pytest.mark.parametrize(
    ("network", "options", "said"),
    [
        (Network(["a" * 1001, "b"], PAIR), {}, "over 1000 characters"),
        (Network(["a", "b"], PAIR, {"x\\u0060": np.ones(2)}), {}, "cannot name"),
        (Network(["a", "b"], PAIR), {"replace": False}, "replace=True"),
        (Network(["a", "b"], PAIR), {"names": Names(junction_label="User")}, "different labels"),
        (Network(["a", "b"], PAIR), {"names": Names(user_id="dataset")}, "must differ"),
        (Network(["a", "b"], PAIR), {"names": Names(user_label="MacRequest")}, "mac-neo's own"),
        (Network(["a", "b"], PAIR), {"names": Names(friend_type="MAC_HAS")}, "mac-neo's own"),
    ],
)
def test_a_refused_load_changes_nothing(connection, name, load, network, options, said):
    load(Network(["x", "y"], PAIR))
    with pytest.raises(InputError, match=said):
        write_network(connection, name, network, **{"replace": True, **options})
    assert fetch_core(connection, name, ["x"], 1).graph.ids == ["x", "y"]


def test_somebody_elses_label_is_shared_only_on_request(connection, name, load, team):
    before, network = team.snapshot(), street([1], [(0, 0), (1, 0)])
    for field in ("user_label", "junction_label"):
        with pytest.raises(InputError, match=f"with {field}, .* share_labels=True"):
            load(network, names=Names(**{field: team.flags[field]}))
    load(network, names=Names(**team.flags), share_labels=True)
    assert fetch_core(connection, name, ["a"], 1, 1).graph.ids == ["a", "b"]
    drop(connection, name)
    assert team.snapshot() == before


def test_attaching_over_a_loaded_dataset_never_deletes_it(connection, name, load):
    load(Network(["a", "b"], PAIR))
    with pytest.raises(InputError, match="would delete"):
        attach(connection, name, user_label="User", user_id="id", friend_type="FRIEND", replace=True)


def test_nor_is_it_deleted_when_attached_by_its_junctions_or_another_label(
    connection, cypher, name, load, team, unique_name
):
    crossing, guest = unique_name("Crossing"), unique_name("Guest")
    load(street([1], [(0, 0), (1, 0)]), names=Names(junction_label=crossing))
    cypher(f"MATCH (u:User {{dataset: $name}}) SET u:{guest}", name=name)
    team.run(f"MATCH (u:Person {{`the id`: 1}}), (j:{crossing}) WITH u, j LIMIT 1 CREATE (u)-[:HOME]->(j)")
    before = team.snapshot()
    for flags in (
        team.flags | {"junction_label": crossing, "road_type": "ROAD", "cost_property": "cost"},
        {"user_label": guest, "user_id": "id", "friend_type": "FRIEND"},
    ):
        with pytest.raises(InputError, match="would delete"):
            attach(connection, name, **flags | {"location_property": None}, replace=True)
    assert team.snapshot() == before
    assert attach(connection, name, **team.flags, replace=True)["users"] == 6


def test_a_newer_format_is_refused_and_left_alone(connection, cypher, name, load):
    network = Network(["a", "b"], PAIR)
    load(network)
    cypher("MATCH (d:MacDataset {name: $name}) SET d.format = 99", name=name)
    for work in (
        lambda: fetch_core(connection, name, ["a"], 1),
        lambda: drop(connection, name),
        lambda: load(network),
    ):
        with pytest.raises(DatabaseError, match=r"has format 99.*Upgrade"):
            work()
    cypher("MATCH (d:MacDataset {name: $name}) SET d.format = 1", name=name)
    assert len(fetch_core(connection, name, ["a"], 1).graph) == 2


def test_without_the_index_only_nearby_roads_are_read(connection, name, load, monkeypatch):
    network = street([1] * 300, [(150, 0), (160, 0)])
    network.roads.coordinates = np.column_stack([np.arange(301.0) * 70, np.zeros(301)])
    load(network, index=False)
    asked, roads_from = [], DatasetReader.roads_from
    monkeypatch.setattr(
        DatasetReader, "roads_from", lambda *given: asked.append(len(given[1])) or roads_from(*given)
    )
    assert fetch_core(connection, name, ["a"], 1, 30).graph.ids == ["a", "b"]
    assert asked == [1, 60], "the query user's junction and one disc, where walking would take many rounds"


@pytest.mark.parametrize("seed", range(2))
def test_a_description_is_true_and_its_suggestion_has_an_answer(connection, name, load, seed):
    network = random_network(seed)
    report = load(network)
    (described,) = describe(connection, name)
    assert all(
        described[size] == report[size] for size in ("users", "friendships", "junctions", "roads", "placed")
    )
    x = network.attributes["x"]
    assert described["attributes"]["x"] == {
        "min": np.nanmin(x),
        "max": np.nanmax(x),
        "missing": np.isnan(x).sum(),
    }
    deepest = described["deepest_core"]
    assert any(true_core(network, [user], deepest)[0] for user in network.user_ids)
    assert not any(true_core(network, [user], deepest + 1)[0] for user in network.user_ids)
    query, k, t, weights, *_ = described["suggestion"].values()
    assert t
    assert true_core(network, query, k, t, weights)[0]


def test_a_suggestion_weighs_merits_only_and_scales_unlike_ones(connection, cypher, name, load):
    network = random_network(0)
    count = np.arange(40.0)
    unsound = {"banned": count % 3, "vip": count % 2, "serial": count + 7, "seen": 1.6e9 + count**2}
    unsound |= {"teamId": count % 7, "created_at": count % 9, "same": count * 0 + 5}
    network.attributes = unsound | {"rating": count % 5, "views": count**2}
    load(network)
    cypher("MATCH (u:User {dataset: $name}) SET u.a = date({year: 2000 + u.rating})", name=name)
    suggestion = describe(connection, name)[0]["suggestion"]
    assert (suggestion["weights"], suggestion["scale"]) == (["rating", "views"], "minmax")


def test_a_suggestion_with_no_merit_to_weigh_is_still_a_search(db, name, load):
    network = random_network(0)
    network.attributes = {"born": 1950 + np.arange(40.0) % 7, "code": np.full(40, np.nan)}
    load(network)
    asked = db.datasets(name)[0]["suggestion"]
    assert asked["weights"] == ["born"] and db.search(name, **asked).partitions


def test_a_suggestion_asks_for_a_group_that_exists(db, name, load):
    load(random_network(1))
    asked = db.datasets(name)[0]["suggestion"]
    answer = db.search(name, **asked | {"weights": dict.fromkeys(asked["weights"])})
    assert {len(partition.communities[0]) for partition in answer.partitions} == {asked["size"]}


def test_a_description_follows_edits_or_says_how_old_it_is(connection, cypher, name, load, monkeypatch):
    network = Network(["a", "b"], PAIR)
    cut = "MATCH (:User {dataset: $name})-[f:FRIEND]->() DELETE f"

    def described(**options):
        (found,) = describe(connection, name, **options)
        return found["friendships"], bool(found["as_of"]), bool(found["suggestion"])

    load(network)
    assert described() == (1, False, True)
    cypher(cut, name=name)
    assert described() == (0, False, False)
    monkeypatch.setattr(census, "LARGE", 1)
    load(network)
    cypher(cut, name=name)
    assert described() == (1, True, False)
    assert described(refresh=True) == (0, False, False)


def test_what_a_map_and_a_search_box_need(connection, name, load):
    network = street([1] * 30, [(0, 0.5), (2, 0), None], texts={"likes": ["tea; jazz ,", ["go"], None]})
    network.roads.coordinates = np.column_stack([np.arange(31.0), np.ones(31)])
    network.user_ids = ["ann", "anna", "bob"]
    load(network)
    assert find_by_prefix(connection, name, "an") == ["ann", "anna"]
    assert user_points(connection, name, ["bob", "anna", "ann"]) == {"ann": (0.5, 1), "anna": (2, 1)}
    assert user_keywords(connection, name, network.user_ids, "likes") == {
        "ann": ["tea", "jazz"],
        "anna": ["go"],
    }
    around = roads_around(connection, name, ["ann", "anna"])
    assert [0, 1, 1, 1] in around["segments"] or [1, 1, 0, 1] in around["segments"]  # either way round
    assert (len(around["segments"]) < 10, around["truncated"]) == (True, False)
    capped = roads_around(connection, name, ["ann", "anna"], limit=2)
    assert (len(capped["segments"]) <= 2, capped["truncated"]) == (True, True)
