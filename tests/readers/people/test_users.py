import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tests.readers.views import costs, friendships, places, values, warned


def test_ids_are_kept_as_typed(load):
    ids = ["007", "7", "nan", "NA", "null", "9007199254740993", "9007199254740992", "<script>`'", "=[red]"]
    network = load("from,to\n" + "".join(f"7,{id}\n" for id in ids), users="id\n" + "\n".join(ids))
    assert network.user_ids == ids and len(network.friendships) == len(ids) - 1


@pytest.mark.parametrize(("friends", "users"), [("1.0,2.0", "id,a\n1,5\n2,6"), ("1,2", "id,a\n1.0,5\n2.0,6")])
def test_a_whole_number_written_as_a_float_is_the_same_user(load, friends, users):
    network = load(friends, users=users)
    assert network.user_ids == ["1", "2"] and values(network, "a") == [5, 6] and warned(network, "'1.0'")


def test_a_float_id_that_matches_as_typed_stays_apart(load):
    assert friendships(load("2.0,2\n", users="id\n2\n2.0\n")) == ["2-2.0"]


@pytest.mark.parametrize("twin", ["Zoë", "zoe\u0308"])
def test_ids_that_look_alike_are_pointed_out(load, twin):
    network = load(f"from,to\nzoë,{twin}\n")
    assert len(network.user_ids) == 2 and warned(network, "looks like")


def test_repeats_and_loops_are_merged_and_counted(load):
    network = load("a,b\nb,a\na,b\na,a\n")
    assert friendships(network) == ["a-b"]
    assert (network.counts["repeated friendships merged"], network.counts["self-friendships skipped"]) == (
        2,
        1,
    )


def test_strangers_and_loners_are_kept(load):
    network = load("1,2\n", users="id,a\n1,5\n3,6\n")
    assert dict(zip(network.user_ids, values(network, "a"))) == {"1": 5, "3": 6, "2": None}
    assert network.counts["friends with no row of their own"] == network.counts["users with no friends"] == 1


def test_friends_who_match_another_column(load, refusal):
    users = "id,days,new_id\n900,10,1\n901,20,2\n"
    assert "--id-column 'new_id'" in refusal(users=users)
    for network in (load(users=users.replace("new_id", "uid")), load(users=users, id_column="new_id")):
        assert list(network.attributes) == ["days"] and network.texts == {"user_id": ["900", "901"]}
    assert "'id', 'days', 'new_id'" in refusal(users=users, id_column="key")


def test_a_repeated_user(load, refusal):
    assert "lines 2 and 5" in refusal(users="id,a\n1,5\n\n2,6\n1,7\n")
    assert load(users="id,a\n1,5\n2,6\n1,5\n").counts["repeated user rows merged"] == 1


def test_full_width_digits_are_digits_but_powers_are_not(load):
    network = load(users="id,a,b\n1,８．８,10²\n2,－１２,3\n")
    assert values(network, "a") == [8.8, -12] and list(network.attributes) == ["a"]


def test_kinds_of_attribute(load, refusal):
    network = load(users="id,gap,flag,city,typo\n1,,True,Leeds,4\n2,2.5,False,,4x\n")
    assert {name: values(network, name) for name in network.attributes} == {
        "gap": [None, 2.5],
        "flag": [1, 0],
    }
    assert network.texts == {"city": ["Leeds", None], "typo": ["4", "4x"]}
    assert warned(network, "line 3: '4x' is not a number") and not warned(network, "Leeds")
    assert "line 3: 'a' is infinite" in refusal(users="id,a\n1,1\n2,inf\n")


def test_awkward_column_names_are_usable(load, refusal):
    network = load(users="id,dataset,location,generation,user_generation,my `score`\n1,1,Leeds,3,4,5\n")
    assert list(network.attributes) == [
        "user_dataset",
        "user_user_generation",
        "user_generation",
        "my `score`",
    ]
    assert list(network.texts) == ["user_location"] and warned(network, "'dataset' is stored as")
    assert "two columns are called 'a'" in refusal(users="id,a,a\n1,2,3\n")


@pytest.mark.parametrize(
    "users", ["kunde,a\nann,5\n", "a,name\n5,ann\n", ",a\nann,5\n", "a,User Id\n5,ann\n"]
)
def test_the_id_column_is_found(load, users):
    network = load("from,to\nann,bob\n", users=users)
    assert network.user_ids == ["ann", "bob"] and values(network, "a") == [5, None]


def test_users_with_no_header(load):
    assert load(users="1\t39.758\t-104.987\n").coordinates[0].tolist() == [-104.987, 39.758]
    assert list(load(users="1,4.5,3\n2,1.5,2\n").attributes) == ["x1", "x2"]
    assert values(load(users="1,1e308,2\n"), "x1")[0] == 1e308
    network = load(users="1,r1,4\n2,r2,5\n", roads="r1,r2,9\n")
    assert places(network) == {"1": {"r1": 0}, "2": {"r2": 0}} and values(network, "x1") == [4, 5]


CHECKINS = """1\t2010-10-19T23:55:27Z\t30.25\t-97.75\t11
1\t2010-10-18T22:17:43Z\t30.26\t-97.76\t12
1\t2010-10-17T23:42:03Z\t30.26\t-97.76\t12
1\t2010-10-16T23:42:03Z\t40.75\t-73.95\t13
2\t2010-10-17T19:26:05Z\t0.0\t0.0\t14
2\t2010-10-16T19:26:05Z\t0.0\t0.0\t14
2\t2010-10-16T18:50:42Z\t51.55\t-0.15\t15
"""


@pytest.mark.parametrize("header", ["", "user\ttime\tlatitude\tlongitude\tlocation id\n"])
def test_checkins_give_a_home_and_counts(load, header):
    network = load("1 2\n2 3\n", checkins=header + CHECKINS)
    assert network.coordinates[:2].tolist() == [[-97.76, 30.26], [-0.15, 51.55]]
    counts = {name: values(network, name) for name in network.attributes}
    assert counts == {"checkins": [4, 3, None], "places": [3, 1, None], "regions": [2, 1, None]}


def test_checkins_fill_in_only_missing_homes(load):
    network = load(users="id,lat,lon\n2,,\n1,10,20\n", checkins=CHECKINS)
    assert network.coordinates.tolist() == [[-0.15, 51.55], [20, 10]] and values(network, "checkins") == [
        3,
        4,
    ]


@pytest.mark.parametrize(
    "users",
    [
        pd.DataFrame({"id": [1, 2], "a": [1.234, np.nan]}),
        pd.DataFrame({"id": [1.0, 2.0], "a": pd.array([1.234, None])}),
        pd.DataFrame({"id": [1, "2"], "a": [1.234, None]}).set_index("id"),
        pd.DataFrame({"a": [1.234, None]}, index=[1, 2]),
    ],
)
def test_frames(load, users):
    before = users.copy()
    network = load(pd.DataFrame([(1, 2)]), users=users)
    assert friendships(network) == ["1-2"] and values(network, "a") == [1.234, None] and users.equals(before)


def test_networkx_graphs(load):
    friends = nx.MultiDiGraph([("ann", "bob"), ("bob", "ann")])
    friends.add_node("cat", junction=(0, 1), member=True, tags=["jazz", "chess"])
    roads = nx.grid_2d_graph(1, 2)
    nx.set_node_attributes(roads, {(0, 0): (0, 0), (0, 1): (3, 4)}, "pos")
    network = load(friends, roads=roads)
    assert friendships(network) == ["ann-bob"] and costs(network) == {"(0, 0)-(0, 1)": 5}
    assert places(network) == {"cat": {"(0, 1)": 0}}
    assert values(network, "member") == [None, None, 1] and network.texts["tags"][2] == ["jazz", "chess"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cost": "miles"}, "--cost must be one of"),
        ({"max_snap": float("nan")}, "--max-snap"),
        ({"users": 5}, "must be a path"),
        ({"place": True}, "--roads"),
        ({"junctions": "1 2 3"}, "--roads"),
        ({"id_column": "id"}, "--users"),
    ],
)
def test_bad_options(refusal, options, words):
    assert words in refusal(**options)


def test_names(load, refusal):
    users = "id,Name,badge\n1,Ann,7\n2,Bob,8\n"
    assert load(users=users).name_column == "Name" and load(users="id,a\n1,2\n").name_column is None
    network = load(users=users, name_column="badge")
    assert network.texts[network.name_column] == ["7", "8"]
    assert "--name-column one of" in refusal(users=users, name_column="nick")
    assert "--users" in refusal(name_column="nick")


def test_points_place_users_where_there_are_no_roads(load):
    network = load(users="id,lat,lon\n1,47,9\n")
    assert network.geographic and network.report("")["placed"] == 1
    planar = load(users="id,x,y\n1,3,4\n", coordinates="planar")
    assert planar.coordinates[0].tolist() == [3, 4] and not planar.geographic and not planar.attributes
