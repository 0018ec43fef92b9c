import pandas as pd
import pytest

from tests.readers.views import friendships, places, values, warned

TRIANGLE = ["1-2", "1-3", "2-3"]
USERS = "id,a\n1,5\n2,6\n3,7\n"


@pytest.mark.parametrize("users", [None, USERS])
@pytest.mark.parametrize(
    "friends",
    [
        "seit,wer,wen\n2020-01-05,1,2\n2020-01-06,2,3\n2020-01-07,3,1\n",
        "2020-01-05 1 2\n2020-01-06 2 3\n2020-01-07 3 1\n",
        "stärke,wer,wen\n0.5,1,2\n0.7,2,3\n0.9,3,1\n",
        "wer,art,wen\n1,likes,2\n2,likes,3\n3,likes,1\n",
        "1 knows 2\n2 knows 3\n3 knows 1\n",
        "stamp,wer,wen\n1600000001,1,2\n1600000002,2,3\n1600000003,3,1\n",
        "created,member_id_x,member_id_y\n7,1,2\n8,2,3\n9,3,1\n",
        "stamp|Person.id|Person.id\n7|1|2\n8|2|3\n9|3|1\n",
        "user,friends\n1,2;3\n2,3\n",
        "user,friends\n1,2 3\n2,3\n",
        'wer,wen\n1,"[2, 3]"\n2,[3]\n3,[]\n',
        "user,age,following\n1,30,\"['2', '3']\"\n2,40,['3']\n",
        "user,friend1,friend2,friend3\n1,2,3,\n2,3,,\n",
        "1: 2 3\n2: 3\n",
        "# written by NetworkX\n1 2 3\n2 3\n3\n",
        "1,2,3\n2,3\n3\n",
        pd.DataFrame({"id": [1, 2], "friends": [[2, 3], [3]]}),
        "1,2.0\n2,3e+00\n3.00,1\n",
        "3 3 3\n1 2\n2 3\n3 1\n",
    ],
    ids=lambda friends: repr(friends)[:24],
)
def test_the_friendships_are_found(load, friends, users):
    network = load(friends, users=users)
    assert friendships(network) == TRIANGLE and len(network.user_ids) == 3


def test_of_two_named_pairs_that_which_matches_counts(load):
    friends = "user_id,friend_id,user_name,friend_name\n7,8,ann,bob\n"
    assert friendships(load(friends, users="name,a\nann,1\nbob,2\n")) == ["ann-bob"]


def test_flags_overrule_the_guesses(load, refusal):
    friends = "source,target,c,d\n1,2,3,4\n"
    for columns in ("c,d", "3,4", ["C", "d"]):
        assert friendships(load(friends, friend_columns=columns)) == ["3-4"]
    assert "no column 'e'" in refusal(friends, friend_columns="c,e")
    assert "two of 'source'" in refusal(friends, friend_columns="c")
    assert load(roads="u,v,c,d,cost\n1,2,3,4,5\n", road_columns="c,d").roads.junction_ids == ["3", "4"]
    assert friendships(load("1 2 3\n2 3 1\n", adjacency=True)) == TRIANGLE
    network = load(users="id,junction,work\n1,a,b\n", roads="a,b,1\n", junction_column="work")
    assert places(network) == {"1": {"b": 0}}


@pytest.mark.parametrize(
    ("friends", "expected"),
    [
        ('user,friend\nAnn Lee,"Ray, Bob"\n', ["Ann Lee-Ray, Bob"]),
        ("user,follows\nAnn,Bob Ray\n", ["Ann-Bob Ray"]),
        ("wer\twen\tw\n1\t2\t1,2\n2\t3\t2,1\n", ["1-2", "2-3"]),
        ("1.1 1.2 5\n1.2 1.3 6\n", ["1.1-1.2", "1.2-1.3"]),
        ("10.10.10.1 10.10.10.2 5\n", ["10.10.10.1-10.10.10.2"]),
        ("1,101,1\n2,102,2\n", ["1-101", "102-2"]),
    ],
)
def test_plain_pairs_are_taken_for_nothing_else(load, friends, expected):
    assert friendships(load(friends)) == expected


def test_the_report_tells_what_each_column_was_taken_for(load):
    users, roads = "id,lat,lon,a,city\n1,47,9,5,Leeds\n", "u,v,lanes,cost\n1,2,4,7\n"
    network = load("from,to,since\n1,2,2020\n", users=users, roads=roads)
    assert network.report("")["columns"] == {
        "friends": {"ends": ["from", "to"], "unused": ["since"]},
        "users": {"id": ["id"], "longitude, latitude": ["lon", "lat"], "attributes": ["a"], "text": ["city"]},
        "roads": {"ends": ["u", "v"], "cost": ["cost"], "unused": ["lanes"]},
    }
    assert network.checks["friends_matched"] == 0.5


@pytest.mark.parametrize(
    ("friends", "users", "expected"),
    [
        ("user_id,friend_id\n1,2\n", "id,user_id,a\n1,2,20\n2,1,10\n", {"1": 10, "2": 20}),
        ("1 2\n2 5\n", "id,account_id,a\n1,5,50\n2,1,10\n3,2,20\n", {"1": 10, "2": 20, "5": 50}),
        ("1 2\n2 3\n", "id,rank,a\n1,3,10\n2,1,20\n9,2,90\n", {"1": 10, "2": 20, "9": 90, "3": None}),
    ],
)
def test_the_id_column_holds_the_friends_but_a_measure_does_so_by_chance(load, friends, users, expected):
    network = load(friends, users=users)
    assert dict(zip(network.user_ids, values(network, "a"))) == expected


@pytest.mark.parametrize("mark", ["", "NULL", "NA", "nan", "\\N", "None", "<NA>"])
@pytest.mark.parametrize("users", [None, USERS])
def test_an_outer_joins_gaps_are_nobody(load, mark, users):
    network = load(f"from,to\n1,2\n3,{mark}\n4,{mark}\n", users=users)
    assert friendships(network) == ["1-2"] and sorted(network.user_ids) == ["1", "2", "3", "4"]


def test_na_with_friends_of_its_own_is_a_name(load):
    assert friendships(load("from,to\n1,NA\nNA,2\n")) == ["1-NA", "2-NA"]


def test_a_first_line_that_may_be_counts(load):
    assert len(load("4 3\n1 2\n2 3\n3 4\n").friendships) == 3
    assert warned(load("4 3\n1 2\n2 3\n3 4\n"), "give --header")
    chain = "".join(f"{n} {n + 1}\n" for n in range(1, 30))
    assert [len(load("30 28\n" + chain).friendships), len(load("30 29\n" + chain).friendships)] == [30, 29]
    assert load("5 3\n0 1\n1 2\n2 4\n", header=False).counts["friendship rows read"] == 4
    assert load(roads="3 2\n1 2 7\n2 3 9\n").counts["lines of counts skipped"] == 1


@pytest.mark.parametrize("id", ["4.81516E+11", "4,81516E+11", "1.23456789012345e+17", "5E+11"])
def test_rounded_ids_are_refused_in_any_file(refusal, id):
    assert "rounded" in refusal(f"from;to\n{id};7\n") and "rounded" in refusal(users=f"id;a\n{id};7\n")


def test_so_are_floats_too_long_to_be_exact(refusal):
    assert "rounded" in refusal(pd.DataFrame({"a": [1.2345678901234568e17], "b": [2]}))


def test_ids_that_only_look_like_floats_are_kept(load):
    assert load("1.0,1.1\n1,12e34\n").user_ids == ["1.0", "1", "1.1", "12e34"]


@pytest.mark.parametrize(
    ("users", "options"),
    [
        ("id,userLongitude,userLatitude\n1,9,47\n", {}),
        ("id,work_lat,work_lng,home_lat,home_lng\n1,1,1,47,9\n", {}),
        ("id,geo.lat,geo.lon\n1,47,9\n", {}),
        ('id,location\n1,"(47, 9)"\n', {}),
        ('id,coordinates\n1,"[9, 47]"\n', {}),
        ("id,lonlat\n1,9.0 47.0\n", {}),
        ('id,wo\n1,"47.00000, 9.00000"\n', {"coordinates": "degrees"}),
        ('id,wo\n1,"point({srid:4326, x:9, y:47})"\n', {}),
        ('id,wo\n1,"{""crs"":""wgs-84"",""latitude"":47,""longitude"":9,""height"":null}"\n', {}),
        ('[{"id": 1, "address": {"lat": 47, "lng": 9}}]', {}),
        ("id,länge,breite\n1,9,47\n", {"point_columns": "breite,länge"}),
        ("id,lat,lon,lng2,lat2\n1,1,1,9,47\n", {"point_columns": "lng2,lat2"}),
        ("id,a,b\n1,POINT (1 1),POINT (9 47)\n", {"geometry_column": "b"}),
    ],
)
def test_points_are_found(load, users, options):
    network = load(users=users, **options)
    assert network.coordinates[0].tolist() == [9, 47] and network.geographic


def test_other_things_are_no_points(load, refusal):
    assert load(users='id,position,lat_ms,long_ms,range\n1,"38,5",900,4000,"1.5, 2.5"\n').coordinates is None
    for cell in ("lon: 5 lat: 7", "{'x': 1, 'y': 2}", "{'long': 10}", "1.2345, 2.3456"):
        assert load(users=f'id,note\n1,"{cell}"\n').texts["note"][0] == cell
    assert "--point-columns" in refusal(users=USERS, point_columns="p,q")


@pytest.mark.parametrize("slip", ["412.5", "120", "unknown", "1e99"])
def test_one_impossible_coordinate_costs_one_place(load, slip):
    network = load(users=f"id,lat,lon\n1,47,9\n2,{slip},9\n3,47,9\n")
    assert network.placed().tolist() == [True, False, True] and warned(network, "line 3")
