import pickle
from itertools import combinations

import pytest

import mac_neo


def search(count=4, properties=None, **asked):
    """Among people who are all friends."""
    values = {"x": range(1, count + 1), "y": range(count, 0, -1)}
    graph = mac_neo.Graph(range(count), list(combinations(range(count), 2)), values, properties=properties)
    return mac_neo.search(graph, **{"query": "0", "k": 2, "size": 3, "weights": ["x", "y"]} | asked)


@pytest.mark.parametrize("asked", [{}, {"rule": "sum(x) < 99"}, {"objective": "mean"}])
def test_an_answer_can_be_pickled_after_it_is_read(asked):
    written = (answer := search(**asked)).to_dict()
    assert pickle.loads(pickle.dumps(answer)).to_dict() == written


def test_the_reason_names_a_number_that_people_lack():
    answer = search(properties={"cost": [1, None, None, 4]}, rule="sum(cost) <= 99")
    assert "lack 'cost'" in answer.reason


def test_each_class_has_a_label_of_its_own():
    properties = {"lists": [["a", "b"], ["a", "b"], ["a, b"], ["c"]]}
    answer = search(properties=properties, size=4, rule=["count(*) < 4 per lists", "count(*) < 4 per x > 1"])
    assert answer.picked.measures == {
        "count(*) per lists": {"[a, b]": 2, "[a, b]'": 1, "[c]": 1},
        "count(*) per x > 1": {"false": 1, "true": 3},
    }


@pytest.mark.parametrize(
    ("size", "rule"),
    [(15, ["count(*) = 2 per club"]), (15, ["count(*) >= 2 per club", "count(DISTINCT club) >= 8"])],
)
def test_a_size_that_no_classes_add_up_to_is_seen_without_a_search(size, rule):
    answer = search(200, {"club": [user % 40 for user in range(200)]}, size=size, rule=rule, seconds=20)
    assert answer.complete and all(text in answer.reason for text in rule)


@pytest.mark.parametrize(("size", "possible"), [(3, False), (4, True), (5, True), (6, True), (7, False)])
def test_sizes_that_classes_add_up_to_are_searched(size, possible):
    rule = ["2 <= count(*) < 4 per club", "count(DISTINCT club) = 2"]
    answer = search(12, {"club": [user % 3 for user in range(12)]}, size=size, rule=rule)
    assert bool(answer.partitions) == possible


@pytest.mark.parametrize(
    ("rule", "nearest"),
    [("sum(x) >= 1e6", "sum(x) >= 8"), ("sum(x) <= 1e-12", "sum(x) <= 6"), ("avg(x) < -50", "avg(x) <= 2")],
)
def test_the_nearest_bound_is_found_from_afar(rule, nearest):
    assert search(rule=rule).remedies[0]["change"] == {"rule": [nearest]}
