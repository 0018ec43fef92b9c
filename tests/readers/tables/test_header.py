import pytest

from tests.readers.views import costs, friendships, warned

USERS = "id,score\nann,1\nbob,2\ncat,3\ndan,4\n"


@pytest.mark.parametrize(
    ("friends", "users", "expected"),
    [
        ("1 2\n3 4\n", None, ["1-2", "3-4"]),
        ("0,1\n2,3\n", None, ["0-1", "2-3"]),
        ("left,right\n1,2\n", None, ["1-2"]),
        ("from,to\nann,bob\n", None, ["ann-bob"]),
        ("User A,User B\nann,bob\n", None, ["ann-bob"]),
        ("ann,bob\nbob,cat\n", None, ["ann-bob", "bob-cat"]),
        ("ann,bob\n", None, ["ann-bob"]),
        ("v1,v2\nv3,v4\n", None, ["v1-v2", "v3-v4"]),
        ("ann,bob,5\ncat,dan,7\n", None, ["ann-bob", "cat-dan"]),
        ("wer,wen,seit\nann,bob,5\n", None, ["ann-bob"]),
        ("ann,bob\ncat,dan\n", USERS, ["ann-bob", "cat-dan"]),
        ("ann,eve\n1,2\n", USERS, ["1-2", "ann-eve"]),
        ("wer,wen\ncat,dan\n", USERS, ["cat-dan"]),
        ("u,v\nw,x\n", "id\nu\nv\nw\nx\n", ["u-v", "w-x"]),
        ("nan,NA\n1,2\n", None, ["1-2", "NA-nan"]),
    ],
)
def test_no_row_is_lost_and_no_header_is_taken_for_one(load, friends, users, expected):
    assert friendships(load(friends, users=users)) == expected


@pytest.mark.parametrize("friends", ["ann,bob\ncat,dan\n", "u,v\nv,w\n", "0,1\nann,bob\n", "x7,1\n2,3\n"])
def test_doubt_asks_and_the_flag_settles_it(load, refusal, friends):
    assert "line 1" in refusal(friends) and "--header or --no-header" in refusal(friends)
    assert len(load(friends, header=True).friendships) == 1
    assert len(load(friends, header=False).friendships) == 2


@pytest.mark.parametrize("header", [True, False])
def test_the_flag_leaves_plain_files_alone(load, header):
    network = load("eve,fay\ngus,hal\n", users=USERS, roads="1 2 5\n2 3 6\n", header=header)
    assert len(network.friendships) == (1 if header else 2)
    assert list(network.attributes) == ["score"] and costs(network) == {"1-2": 5, "2-3": 6}


def test_a_flag_needed_for_another_file_spares_the_friends(load):
    network = load("from,to\nann,bob\n", users="ann,Leeds\nbob,York\n", header=False)
    assert network.user_ids == ["ann", "bob"]


def test_the_flag_overrules_the_friends_file(load):
    network = load("5,7\n1,2\n", header=True)
    assert friendships(network) == ["1-2"] and warned(network, "as told")


def test_years_may_name_attributes(load):
    assert list(load(users="id,2019,2020\nann,5,6\n").attributes) == ["2019", "2020"]
