import networkx as nx
import pytest

from mac_neo.errors import InputError
from mac_neo.store.describing.describe import describe
from mac_neo.store.reading.users import find_by_prefix, user_points
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.index import build_index
from tests.store.cores import fetch_core


def ids(connection, name, query, k, t=None, attributes=None):
    return [int(user) for user in fetch_core(connection, name, query, k, t, attributes).graph.ids]


def test_attach_says_what_it_found(connection, name, team):
    report = attach(connection, name, **team.flags)
    sizes = [report[key] for key in ("users", "friendships", "junctions", "roads", "placed")]
    assert sizes == [6, 9, 4, 2, 4]
    assert report["attributes"] == ["active", "score"]
    said = " ".join(report["warnings"])
    for finding in ["no 'the id', which are left out: 1", "no cost, which are left out: 1", "never near: 2"]:
        assert finding in said


@pytest.mark.parametrize("indexed", [False, True])
def test_a_teams_graph_is_read_by_the_definitions(connection, name, team, indexed):
    attach(connection, name, **team.flags)
    if indexed:
        build_index(connection, name)
    assert ids(connection, name, ["1"], 3) == [1, 2, 3, 120]
    assert ids(connection, name, ["12"], 3) == [], "repeats and loops add to no degree"
    assert ids(connection, name, ["2"], 1, 3) == [1, 2, 3], "the cheapest road counts, in both directions"
    assert ids(connection, name, ["1"], 1, 5.5) == [1, 2, 3]
    assert ids(connection, name, ["1"], 1, 1e9) == [1, 2, 3], "a road with no cost is no road"
    core = fetch_core(connection, name, ["1"], 1, attributes=["score", "active"])
    assert {key: values.tolist() for key, values in core.graph.attributes.items()} == {
        "score": [1, 2.5],
        "active": [1, 0],
    }


def test_an_edit_shows_in_the_very_next_search(connection, name, team):
    attach(connection, name, **team.flags)
    assert ids(connection, name, ["1"], 1, 4) == [1, 2]
    team.run("MATCH (:Stop {n: 1})-[r:WAY]-(:Stop {n: 2}) SET r.`km/h` = 1")
    assert ids(connection, name, ["1"], 1, 4) == [1, 2, 3]
    team.run("MATCH (:Stop {n: 1})-[r:WAY]-(:Stop {n: 2}) SET r.`km/h` = -1")
    with pytest.raises(InputError, match="0 or more"):
        ids(connection, name, ["1"], 1, 4)


def test_roads_without_costs_cost_their_length_on_the_mean_sphere(connection, name, team):
    report = attach(connection, name, **{**team.flags, "cost_property": None})
    assert any("length in metres" in warning for warning in report["warnings"])
    assert ids(connection, name, ["1"], 1, 1111.96) == [1, 2]
    assert ids(connection, name, ["1"], 1, 1111.94) == []


def test_users_with_only_a_point_are_snapped_on_request(connection, name, team):
    assert attach(connection, name, **team.flags, snap="road")["placed"] == 5
    assert 12 not in ids(connection, name, ["1"], 1, 0.74)
    assert 12 in ids(connection, name, ["1"], 1, 0.76)
    attach(connection, name, **team.flags, snap="junction", replace=True)
    assert 12 in ids(connection, name, ["1"], 1, 0)
    team.run("MATCH (u:Person {`the id`: 12}), (j:Stop {n: 2}) CREATE (u)-[:HOME]->(j)")
    assert ids(connection, name, ["12"], 1, 2.5) == [2, 3, 12], "the team's own link overrules ours"


def test_a_user_at_two_junctions_is_no_short_cut(connection, name, team):
    attach(connection, name, **team.flags)
    team.run("MATCH (u:Person {`the id`: 3}), (j:Stop {n: 0}) CREATE (u)-[:HOME]->(j)")
    core = fetch_core(connection, name, ["1"], 1, 6)
    assert core.graph.ids == ["1", "2"]
    assert any("do not make one place" in warning for warning in core.warnings)


def test_indexes_are_offered_and_made_only_on_request(connection, name, team):
    offered = attach(connection, name, **team.flags)["indexes"]
    assert [entry["statement"].split()[1] for entry in offered] == ["INDEX", "POINT"]
    assert team.indexes() == []
    made = attach(connection, name, **team.flags, create_indexes=True, replace=True)["indexes"]
    assert [entry["created"] for entry in made] == [True, True]
    assert len(team.indexes()) == 2
    assert ids(connection, name, ["1"], 1, 5.5) == [1, 2, 3]
    assert attach(connection, name, **team.flags, replace=True)["indexes"] == []


@pytest.mark.parametrize(
    "flag",
    [
        "user_label",
        "user_id",
        "friend_type",
        "junction_label",
        "road_type",
        "cost_property",
        "at_type",
        "location_property",
    ],
)
def test_a_wrong_name_lists_the_right_one(connection, name, team, flag):
    with pytest.raises(InputError) as refusal:
        attach(connection, name, **{**team.flags, flag: team.flags[flag] + "s"})
    assert f"For {flag}, choose from {team.flags[flag]!r}" in str(refusal.value)


def test_users_who_share_an_id_are_named(connection, name, team):
    team.run("MATCH (u:Person {`the id`: 3}) SET u.`the id` = '2'")
    assert any("['2']" in warning for warning in attach(connection, name, **team.flags)["warnings"])
    for query in ("1", "2"):
        with pytest.raises(InputError, match=r"Two users .* '2'"):
            fetch_core(connection, name, [query], 1)


def test_a_dataset_is_described_though_its_suggestion_meets_a_shared_id(connection, name, team):
    team.run("MATCH (u:Person {`the id`: 3}) SET u.`the id` = '2', u.score = 3")
    attach(connection, name, **team.flags)
    (described,) = describe(connection, name)
    assert (described["users"], described["suggestion"]) == (6, None)


def test_numeric_ids_are_looked_up_as_text(connection, name, team):
    attach(connection, name, **team.flags)
    assert find_by_prefix(connection, name, "1") == ["1", "12", "120"]
    assert find_by_prefix(connection, name, "", limit=3) == ["007", "1", "2"]
    assert user_points(connection, name, ["2", "12", "007", "7"]) == {"2": (0.01, 0), "12": (0.0025, 0.001)}


def test_the_deepest_core_is_that_of_networkx(connection, name, team):
    attach(connection, name, **team.flags)
    pairs = team.run(
        "MATCH (a:Person)-[:KNOWS]->(b:Person) WHERE a.`the id` <> b.`the id` RETURN id(a), id(b)"
    )
    assert describe(connection, name)[0]["deepest_core"] == max(nx.core_number(nx.Graph(pairs)).values())


def test_a_teams_graph_is_identical_after_all_that_we_do(connection, name, team):
    before = team.snapshot()
    attach(connection, name, **team.flags)
    build_index(connection, name)
    fetch_core(connection, name, ["1"], 1, 5)
    describe(connection, name)
    assert team.snapshot() == before
    attach(connection, name, **team.flags, snap="road", replace=True)
    assert team.snapshot() != before
    assert drop(connection, name)["attached"]
    assert team.snapshot() == before
