"""Every favourite, run against saved results as Browser would run it."""

import zipfile
from urllib.parse import parse_qs, urlsplit

import networkx as nx
import numpy as np
import pytest

from mac_neo.store.results.browser import FAVOURITES, browser_link, write_browser_files
from mac_neo.store.results.extras import dominance_graph, other_models
from mac_neo.store.results.save import save_result
from tests.store.networks import random_network, road_graph
from tests.store.results.saved import DINNER, WIDE, crowd, search, unfinished, unproved_groups
from tests.store.results.test_browser_links import as_released


@pytest.fixture
def favourite(cypher):
    """Runs a favourite, with values typed in place of its nulls."""

    def run(file, /, **values):
        text = (FAVOURITES / f"{file}.cypher").read_text()
        for key in values:
            assert f"null AS {key}" in text
            text = text.replace(f"null AS {key}", f"${key} AS {key}")
        return cypher(f"CYPHER replan=skip {text}", **values)  # planning takes longer than running

    return run


def ids(nodes):
    return sorted(node["id"] for node in nodes)


def test_every_favourite_runs_as_shipped_on_the_newest_result(dinner, connection, cypher, name, tmp_path):
    extras = [dominance_graph(["v1", "v2"], [0, 1], [1, 0], [(1, 0)]), other_models({})]
    save_result(connection, dinner, name, replace=True, extras=extras)
    favourites, style = write_browser_files(tmp_path / "new")
    assert "node.MacResult" in style.read_text()
    with zipfile.ZipFile(favourites) as archive:
        texts = [archive.read(member).decode() for member in archive.namelist()]
    assert len(texts) == len(list(FAVOURITES.glob("*.cypher")))
    for text in texts:
        assert text.startswith("// ")
        assert "MacRequest" in text or cypher(text), text  # the service's tests run those about requests


def test_the_list_the_picture_and_who_is_in(dinner, favourite, name):
    assert favourite("results")[0][:4] == [name, name, ["v2", "v3", "v6"], 3]

    ((_, members, friendships, note),) = favourite("best_community", name=name)
    assert (ids(members), note) == (["v2", "v3", "v4", "v5", "v6"], "5 of 5 members")
    names = np.array(dinner.graph.ids)[dinner.graph.edges].tolist()
    assert sorted(ids(f.nodes) for f in friendships) == [p for p in names if not {"v1", "v7"} & set(p)]

    verdicts = {user: verdict for user, verdict, *_ in favourite("who_is_in", name=name)}
    assert verdicts == dict.fromkeys(["v2", "v3", "v6"], "always in") | dict.fromkeys(
        ["v4", "v5", "v7"], "depends on the weights"
    )


def test_the_list_has_tags_and_refresh_errors(dinner, db, cypher, favourite, name):
    db.save(dinner, name, replace=True, tag=["nightly", "north"])
    cypher("MATCH (u:User {dataset: $name, id: 'v2'}) DETACH DELETE u", name=name)
    (failed,) = db.refresh(name)["results"]
    (row,) = (row for row in favourite("results") if row[0] == name)
    assert row[-2:] == [["nightly", "north"], failed["error"]] and "'v2'" in failed["error"]


def test_the_picture_needs_no_stored_partition_nor_a_result_of_this_release(
    dinner, db, cypher, favourite, name
):
    def drawn():
        ((_, members, _, note),) = favourite("best_community", name=name)
        return ids(members), note

    as_released(cypher, name)
    assert drawn() == (["v2", "v3", "v4", "v5", "v6"], "5 of 5 members")
    for links in (True, False):
        db.save(dinner, name, replace=True, budget=0, links=links)
        assert drawn() == (["v2", "v3", "v4", "v5", "v6"], "5 of 5 members")


def test_an_empty_result_gives_its_reason(dinner, connection, favourite, name):
    answer = search(connection, name, **DINNER | {"k": 6})
    save_result(connection, answer, name, replace=True)
    assert favourite("best_community", name=name)[0][-1] == answer.reason
    assert favourite("my_weights", name=name)[0][0] == answer.reason


@pytest.mark.parametrize("ranges", [{}, {"c": 0.35}, {"a": 0.3, "b": 0.35}])
def test_my_weights_give_the_community_that_a_peel_gives(connection, favourite, name, load, ranges):
    load(crowd())
    answer = search(connection, name, **WIDE | {"weights": WIDE["weights"] | ranges})
    save_result(connection, answer, name)
    corners = answer.problem.region.weights(answer.problem.region.cell.corners)
    for a, b, c in (np.random.default_rng(0).dirichlet(np.ones(len(corners)), 6) @ corners).tolist():
        rows = favourite("my_weights", name=name, weights={"a": a, "c": c})
        assert {row[0] for row in rows} == {"Inside a partition."}
        assert [row[-1] for row in rows] == [sorted(community) for community in answer.at([a, b, c])]


def test_my_weights_say_when_cypher_cannot_know(dinner, connection, favourite, name):
    def notes(weights):
        (note,) = {row[0] for row in favourite("my_weights", name=name, weights=weights)}
        return note

    def as_map(weights):
        return dict(zip(DINNER["weights"], map(float, weights)))

    largest, *_, smallest = dinner.partitions
    corners = [corner for cell in largest.cells for corner in cell.corners]
    shared = [c for c in corners if any(np.allclose(c, o) for cell in smallest.cells for o in cell.corners)]
    border = as_map(np.mean(shared, axis=0))
    assert notes(border).startswith("On a border")
    assert {row[2] for row in favourite("my_weights", name=name, weights=border)} == {1, 3}
    assert "outside the ranges" in notes({"x1": 0.6, "x2": 0.3})
    for wrong in ({"x1": 0.2}, {"x1": 0.2, "x2": 0.3, "x3": 0.4}, {"x1": 0.2, "x2": 0.3, "x9": 0.5}):
        assert notes(wrong) == "Give weights that sum to 1, for all of these or all but one: x1 x2 x3"

    save_result(connection, dinner, name, replace=True, budget=30)
    assert notes(as_map(largest.weights)) == "Inside a partition."
    assert notes(as_map(smallest.weights)).startswith("In a part that is not stored.")


def test_an_unfinished_search_claims_no_more_than_it_settled(connection, favourite, name, load):
    load(crowd())
    answer = unfinished(connection, name)
    save_result(connection, answer, name)
    assert 0 < answer.coverage < 0.9
    assert favourite("who_is_in", name=name)[0][1] == "in wherever the search is settled"
    points = np.random.default_rng(0).dirichlet(np.ones(3), 8).tolist()
    notes = [favourite("my_weights", name=name, weights=dict(zip("abc", w)))[0][0] for w in points]
    assert any("did not settle" in note for note in notes)


@pytest.mark.parametrize("links", [True, False])
def test_a_group_that_is_not_proved_is_shown_as_such(dinner, db, favourite, name, links):
    db.save(unproved_groups(db, name, proved=0), name, replace=True, links=links)
    ((_, members, _, note),) = favourite("best_community", name=name)
    assert (ids(members), note) == (["v2", "v3", "v4", "v5", "v6"], "5 of 5 members, not proved best")
    assert [row[1] for row in favourite("who_is_in", name=name)] == [
        "only in groups that are not proved best"
    ] * 7


def test_why_near_finds_the_cheapest_routes(connection, favourite, name, load):
    network = random_network(3)
    load(network, index=False)
    roads, query = road_graph(network), ["20", "5"]
    save_result(connection, search(connection, name, query=query, k=2, t=5, weights={"y": 1}), name)
    notes = set()
    for user in network.user_ids:
        costs = nx.single_source_dijkstra_path_length(roads, user, 5 + 1e-9) if user in roads else {}
        rows = favourite("why_near", name=name, user=user)
        assert {row[1]: row[2] for row in rows} == pytest.approx({q: costs.get(q) for q in query})
        notes |= {row[4] for row in rows}
    assert notes == {"Within t.", "Farther than t, or not on the roads."}


def test_why_near_draws_the_route(dinner, favourite, name):
    user, asked, cost, _, _, route, *_ = favourite("why_near", name=name, user="v1")[1]
    assert (user, asked, cost) == ("v1", "v3", 7)
    assert [ids(step.nodes) for step in route] == [["r1", "v1"], ["r1", "r2"], ["r2", "r3"], ["r3", "v3"]]


def test_the_dominance_graph_lives_on_nodes_of_the_result(dinner, connection, cypher, favourite, name):
    extra = dominance_graph(["v1", "v2", "v3", "v4"], np.array([1, 0, 1, 2]), [0, 1, 2], [(0, 1), (1, 2)])
    assert save_result(connection, dinner, name, replace=True, extras=[extra])["extras"] == ["dominance"]
    drawn = [
        (layer, node["name"], [arc.end_node["name"] for arc in arcs])
        for layer, node, arcs in favourite("dominance", name=name)
    ]
    assert drawn == [(1, "v2", ["v1 +1"]), (2, "v1 +1", ["v4"]), (3, "v4", [])]
    beaten = cypher(
        """
        MATCH (:MacResult {name: $name})-[:MAC_CLASS]->(c)-[:MAC_USER]->({id: 'v2'}),
              (c)-[:MAC_DOMINATES*]->()-[:MAC_USER]->(u)
        RETURN u.id ORDER BY u.id
        """,
        name=name,
    )
    assert beaten == [["v1"], ["v3"], ["v4"]]


def test_other_models_are_drawn_side_by_side(dinner, connection, cypher, favourite, name):
    found = [({"v1", "v8"}, {"lowest": np.array([1.5, 2])}), (["v1", "v2", "v8"], {})]
    save_result(connection, dinner, name, replace=True, extras=[other_models({"sky": found, "atc": []})])
    drawn = [(model, size, ids(members)) for model, size, _, members, _ in favourite("models", name=name)]
    assert drawn == [("mac", 5, ["v2", "v3", "v4", "v5", "v6"]), ("sky", 2, ["v1", "v8"]), ("atc", 0, [])]
    stored = cypher(
        """
        MATCH (:MacResult {name: $name})-[:MAC_MODEL]->({name: 'sky'})-[f:MAC_FOUND]->(c)
        RETURN f.lowest, COLLECT { MATCH (c)-[:MAC_HAS*]->(u:User) RETURN u.id ORDER BY u.id } ORDER BY f.rank
        """,
        name=name,
    )
    assert stored == [[[1.5, 2], ["v1", "v8"]], [None, ["v1", "v2", "v8"]]]


@pytest.mark.parametrize("odd", ["a&b#c+d%20;", "' OR true // \\", "\\u0027 \\\\u0027  é😀"])
def test_a_link_keeps_the_name_as_text(dinner, connection, cypher, name, odd):
    save_result(connection, search(connection, name, **DINNER | {"weights": {"x3": 1}}), name + odd)
    link = urlsplit(
        browser_link("http://127.0.0.1:7474/browser/", "bolt://127.0.0.1:7687", "neo4j", name + odd)
    )
    (text,) = parse_qs(link.query)["arg"]
    assert (link.path, parse_qs(link.query)["dbms"]) == ("/browser/", ["bolt://neo4j@127.0.0.1:7687"])
    assert not set("&#") & set(text)
    assert ids(user for (user,) in cypher(text)) == ["v2", "v3", "v6", "v7"]
