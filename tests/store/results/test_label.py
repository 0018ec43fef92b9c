import pytest

from mac_neo.errors import InputError
from mac_neo.store.results.label import label_members


def carriers(cypher, label):
    return [
        user
        for (user,) in cypher("MATCH (u) WHERE $label IN labels(u) RETURN u.id ORDER BY u.id", label=label)
    ]


def test_the_chosen_community_gets_the_label(dinner, connection, cypher, name):
    for choice, members in [
        ({}, "v2 v3 v4 v5 v6"),
        ({"partition": 2}, "v2 v3 v6 v7"),
        ({"weights": {"x1": 0.19, "x2": 0.3}, "rank": 2}, "v2 v3 v4 v5 v6 v7"),
    ]:
        label = f"{name}` {len(choice)} DELETE u //"
        assert label_members(connection, name, label, **choice)["users"] == len(members.split())
        assert carriers(cypher, label) == members.split()


def test_the_report_counts_deleted_members_and_other_carriers(dinner, connection, cypher, name):
    label_members(connection, name, name, partition=2)
    cypher("MATCH (u:User {dataset: $name, id: 'v4'}) DETACH DELETE u", name=name)
    report = label_members(connection, name, name)
    assert (report["users"], report["missing"], report["others"]) == (4, 1, 1)
    assert "graph has changed" in report["warnings"][0]


def test_our_labels_and_communities_that_do_not_exist_are_refused(dinner, connection, cypher, name):
    for label, choice, message in [
        ("MacResult", {}, "mac-neo's own"),
        ("User", {}, "marks the users or junctions"),
        ("Junction", {}, "marks the users or junctions"),
        ("", {}, "cannot name a label"),
        (name, {"rank": 3}, "rank up to 2"),
        (name, {"partition": 4}, "stores 3"),
        (name, {"weights": [0.9, 0.1, 0]}, "break the search's limit"),
    ]:
        with pytest.raises(InputError, match=message):
            label_members(connection, name, label, **choice)
    assert carriers(cypher, name) == []
