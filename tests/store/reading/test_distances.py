"""Straight lines, one-way roads and meeting places, against NetworkX."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from mac_neo.errors import InputError, NotFoundError
from mac_neo.network import Network, Places, Roads
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.reading.names import user_names
from tests.store.club import core_of, metres
from tests.store.cores import advised_core, fetch_core
from tests.store.networks import as_sets, random_network, random_questions, road_graph, street, true_core


def crowd(points, geographic):
    """Everybody is everybody's friend, so a 1-core is whoever is near."""
    pairs = np.array(list(combinations(range(len(points)), 2)))
    return Network(list(map(str, range(len(points)))), pairs, coordinates=points, geographic=geographic)


@pytest.mark.parametrize("centre", [(53.8, -1.5), (-17, 179.99), (89.9, 0)], ids=["Leeds", "Fiji", "pole"])
def test_straight_lines_on_the_earth(db, connection, name, load, centre):
    random = np.random.default_rng(0)
    places = centre + random.uniform(-1, 1, (40, 2)) * (0.1, 180 if centre[0] > 80 else 0.1)
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    places[39] = np.nan
    network = crowd(places[:, ::-1], geographic=True)
    load(network)
    for query, meeting, t in [
        ([0], [], 9e3),
        ([1, 2], [], 21e3),
        ([3], [], 3e7),
        ([4], [centre, places[4]], 13e3),
    ]:
        centres = meeting or places[query]
        near = [str(u) for u in range(39) if all(metres(places[u], point) <= t for point in centres)]
        core = fetch_core(connection, name, list(map(str, query)), 1, t, near=meeting)
        assert len(near) > 3
        assert as_sets(core) == core_of(network.friendships, list(map(str, query)), 1, near)
    assert "from '1' to '0', and the limit is 1 m." in advised_core(connection, name, ["0", "1"], 1, 1).reason
    assert "'39' has no place" in fetch_core(connection, name, ["0", "39"], 1, 1).reason
    (described,) = db.datasets(name)
    assert [described[key] for key in ("distance", "unit", "placed")] == ["straight line", "metres", 39]
    assert described["suggestion"]["t"]


def test_planar_lines_are_inclusive_and_use_the_point_index(db, connection, name, load, neo4j_server):
    load(crowd(np.array([(0, 0), (3, 4), (0.3, 0.4), (5, 0.1)]), geographic=False))
    assert db.core(name, "0", k=1, t=5).ids == ["0", "1", "2"]
    assert fetch_core(connection, name, ["1"], 1, 3, near=[(5, 2)]).graph.ids == ["1", "3"]
    query = connection.read(lambda tx: get_dataset(tx, name)).statement(
        "reading/places/in_boxes", label="User"
    )
    plan = connection._driver.execute_query(f"EXPLAIN {query.text}", boxes=[]).summary.plan
    assert "POINT INDEX" in str(plan)


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize(
    ("keys", "step"), [(("x", "y", "z"), 1), (("longitude", "latitude", "height"), 111_195.08)]
)
def test_height_counts_where_both_have_one(db, name, club, cypher, keys, step, indexed):
    points = [(0, 0, 0), (30 / step, 0, 40), (30 / step, 0, 41), (0, 49 / step), (0, 51 / step)]
    points = [dict(zip(keys, point)) for point in points]
    club.run("MATCH (p:Member) WHERE p.no < 5 SET p.at = point($points[p.no])", points=points)
    everybody = club.own("(user), (friend:Member)")
    report = db.attach(name, **club.flags, friend_pattern=everybody, create_indexes=indexed)
    try:
        assert (report["distance"], report["placed"]) == ("straight line", 5)
        assert db.core(name, "0", k=1, t=50.01).ids == ["0", "1", "3"]
        assert db.core(name, "3", k=1, t=57.5).ids == ["0", "1", "2", "3", "4"]
    finally:
        for (index,) in cypher(
            "SHOW INDEXES YIELD name WHERE name CONTAINS $own RETURN name", own=club.own("Member")
        ):
            cypher(f"DROP INDEX `{index}`")


def one_way_network(seed):
    """Half of the roads get a way back, at a cost of its own."""
    network, random = random_network(seed, coordinates=seed % 2 == 0), np.random.default_rng(seed)
    roads = network.roads
    back = roads.ends[random.random(len(roads.ends)) < 0.5][:, ::-1]
    roads.ends, roads.directed = np.concatenate([roads.ends, back]), True
    roads.costs = np.append(roads.costs, random.integers(0, 4, len(back)))
    return network


def one_way_graph(network):
    """Each arc is cut at the users who stand between its junctions."""
    graph = nx.DiGraph()
    stands = list(zip(network.user_ids, network.places.ends.tolist(), network.places.fractions))
    for user, (a, b), _ in stands:
        if a >= 0 > b:
            graph.add_weighted_edges_from([(user, a, 0), (a, user, 0)])
    for (a, b), cost in zip(network.roads.ends.tolist(), network.roads.costs):
        on_it = [
            (round(f if e == [a, b] else 1 - f, 9), u) for u, e, f in stands if sorted(e) == sorted([a, b])
        ]
        for (start, one), (end, other) in pairwise([(0, a), *sorted(on_it), (1, b)]):
            graph.add_edge(one, other, weight=(end - start) * cost)
            if start == end:
                graph.add_edge(other, one, weight=0)
    return graph


def can_get_to(network, targets, t):
    graph = one_way_graph(network)
    graph.add_nodes_from(targets)
    reached = (nx.single_source_dijkstra_path_length(graph.reverse(), to, t * (1 + 1e-9)) for to in targets)
    return set(network.user_ids).intersection(*reached)


@pytest.mark.parametrize("seed", range(3))
def test_on_one_way_roads_near_is_who_can_get_there(db, connection, cypher, name, load, seed):
    network, two_way = one_way_network(seed), random_network(seed)
    load(network)
    assert cypher("MATCH (d:MacDataset {name: $name}) RETURN d.format", name=name) == [[2]]
    (described,) = db.datasets(name)
    assert [described[key] for key in ("one_way", "indexed", "roads")] == [
        True,
        False,
        len(network.roads.ends),
    ]
    answered = differ = 0
    for query, k, t in random_questions(two_way, seed, 16):
        core = as_sets(fetch_core(connection, name, query, k, t))
        assert core == core_of(network.friendships, query, k, can_get_to(network, query, t)), (query, k, t)
        answered, differ = answered + bool(core[0]), differ + (core != true_core(two_way, query, k, t))
        meeting = fetch_core(connection, name, query, 1, t + 5, near_junction=["j7"])
        assert as_sets(meeting) == core_of(network.friendships, query, 1, can_get_to(network, [7], t + 5))
    assert min(answered, differ) >= 2
    with pytest.raises(InputError, match="one-way"):
        db.index(name)


def test_two_users_on_a_one_way_road_meet_only_downstream(connection, name, load):
    network = street([100], [(0, 0.2), (0, 0.5), (0, 0.5), (1, 0), (0, 0)])
    network.roads.directed = True
    load(network)
    assert fetch_core(connection, name, ["b"], 1, 30).graph.ids == ["a", "b", "c"]
    assert fetch_core(connection, name, ["b"], 1, 1e9).graph.ids == ["a", "b", "c", "e"]
    assert "from 'b' to 'a'" in advised_core(connection, name, ["a", "b"], 1, 1e9).reason


def test_an_attached_graph_keeps_its_directions_on_request(db, name, team):
    report = db.attach(name, **team.flags)
    assert report["counts"] == {"one-way roads": 2}
    assert any("without one_way=True: 2" in warning for warning in report["warnings"])
    assert db.attach(name, **team.flags, one_way=True, replace=True)["roads"] == 3
    assert db.core(name, "2", k=1, t=3).ids == ["1", "2", "3"]
    assert db.core(name, "1", k=1, t=3.9).ids == db.core(name, "3", k=1, t=99).ids == []
    assert db.core(name, "1", k=1, t=4).ids == ["1", "2"]


@pytest.mark.parametrize("index", [False, True])
def test_a_meeting_place_is_put_on_the_nearest_road(connection, name, load, small_leaves, index):
    network, random = random_network(0), np.random.default_rng(1)
    load(network, index=index)
    starts, ends = network.roads.coordinates[network.roads.ends].transpose(1, 0, 2)
    answered = 0
    for point in random.uniform(-3, 13, (8, 2)):
        parts = (((point - starts) * (ends - starts)).sum(axis=1) / ((ends - starts) ** 2).sum(axis=1)).clip(
            0, 1
        )
        road = np.nanargmin(np.linalg.norm(starts + parts[:, None] * (ends - starts) - point, axis=1))
        places = Places(
            np.vstack([network.places.ends, network.roads.ends[road]]),
            np.append(network.places.fractions, parts[road]),
        )
        roads = road_graph(Network([*network.user_ids, "here"], [], roads=network.roads, places=places))
        near = set(network.user_ids).intersection(
            nx.single_source_dijkstra_path_length(roads, "here", 5.01),
            nx.single_source_dijkstra_path_length(roads, 3, 5.01),
        )
        query = sorted(near)[:1] or ["0"]
        core = fetch_core(connection, name, query, 1, 5.01, near=[point], near_junction="j3")
        assert as_sets(core) == core_of(network.friendships, query, 1, near)
        answered += len(core.graph) > 0
    assert answered >= 3


def test_a_meeting_place_beside_a_long_road_and_bad_ones(connection, name, load):
    network = street([100, 1, 1], [(0, 0.5), (0, 0.52), (3, 0)], geographic=True)
    network.roads = Roads(
        network.roads.junction_ids,
        network.roads.ends,
        network.roads.costs,
        np.array([(179.5, 0), (-179.5, 0), (-179.5, 0.02), (-179.99, 0.02)]),
    )
    load(network)
    assert fetch_core(connection, name, ["a"], 1, 2.5, near=[(0.005, 180)]).graph.ids == ["a", "b"]
    reason = advised_core(connection, name, ["c"], 1, 3, near=[(0, 180)]).reason
    assert "from 'c' to the meeting place 0,180" in reason
    for t, options, said in [
        (None, {"near": [(0, 180)]}, "needs t"),
        (1, {"near": [(180, 0)]}, "latitude first"),
        (1, {"near": [(1, 180)]}, "within 5,000 m"),
        (1, {"near": [(0,)]}, "two numbers"),
        (1, {"near_junction": "j9"}, "no junction whose 'id' is 'j9'"),
    ]:
        with pytest.raises(InputError, match=said):
            fetch_core(connection, name, ["a"], 1, t, **options)


def test_a_unit_and_names_alone_keep_format_1(db, connection, cypher, name, load):
    load(
        street([1], [(0, 0), (1, 0)], unit="minutes", texts={"dataset": ["Ann", None]}, name_column="dataset")
    )
    assert cypher("MATCH (d:MacDataset {name: $name}) RETURN d.format", name=name) == [[1]]
    assert (db.datasets(name)[0]["unit"], user_names(connection, name, "ab")) == ("minutes", {"a": "Ann"})


def test_a_node_added_in_cypher_is_told_what_it_lacks(db, connection, cypher, name, load):
    load(street([1], [(0, 0), (1, 0), None]))
    cypher(
        "MATCH (c:User {dataset: $name, id: 'c'}) CREATE (:User {dataset: $name, id: 'x'}), "
        "(:User {generation: c.generation, id: 'y'}), (c)-[:AT]->(:Junction {dataset: $name, id: 'new'})",
        name=name,
    )
    try:
        for user, lacks in [
            ("x", "lacks generation = 'mac-"),
            ("y", f"lacks dataset = '{name}'"),
            ("z", "Check the id"),
        ]:
            with pytest.raises(NotFoundError, match=lacks):
                db.core(name, user, k=1)
        assert "'new', but lacks generation" in fetch_core(connection, name, ["c"], 1, 1).reason
    finally:
        cypher(
            "MATCH (n:User|Junction {dataset: $name}) WHERE n.generation IS NULL DETACH DELETE n", name=name
        )


@pytest.mark.parametrize("step", [1, -1], ids=["up the street", "down the street"])
def test_a_user_in_mid_road_is_found_where_the_roads_that_were_read_end(db, name, load, step):
    """With no coordinates roads are read a few at a time, so some range here ends where the reading does."""
    middles = [(junction, 0.5) for junction in range(12)][::step]
    load(street([1] * 12, [(0 if step > 0 else 12, 0), *middles]), index=False)
    for roads in range(1, 13):
        assert len(db.core(name, "a", k=1, t=roads - 0.4)) == 1 + roads
