"""A link draws the community that it is given, however the result holds it."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from mac_neo.browser import Browser
from mac_neo.network import Network
from mac_neo.store.datasets.dataset import Names
from tests.store.results.saved import example, unproved_groups

BROWSER = Browser("http://127.0.0.1:7474/browser/", "bolt://127.0.0.1:7687", "neo4j", None)


def as_released(cypher, result):
    """Takes from a result what earlier releases did not store."""
    cypher(
        "MATCH (r:MacResult {name: $result})-[m:MAC_MEMBER]->() DELETE m REMOVE r.member_count", result=result
    )


def statement_in(link):
    (text,) = parse_qs(urlsplit(link.address).query)["arg"]
    return text


@pytest.fixture
def draw(connection, cypher, name):
    """Checks that the link to some members of the result draws them, and gives its statement."""

    def draw(members):
        link = BROWSER.link_to(connection, name, members)
        assert sorted(user["id"] for (user,) in cypher(statement_in(link))) == sorted(members)
        assert link.notes == []
        return statement_in(link)

    return draw


def communities(answer):
    return [community for partition in answer.partitions for community in partition.communities]


def test_the_leading_answer_takes_one_hop_and_the_others_their_rank(dinner, draw):
    leading = communities(dinner)[0]
    for community in communities(dinner):
        assert ("MAC_MEMBER" if community == leading else "MAC_HAS") in draw(community)


def test_a_result_of_an_earlier_release_is_drawn(dinner, draw, cypher, name):
    as_released(cypher, name)
    assert all("MAC_HAS" in draw(community) for community in communities(dinner))


@pytest.mark.parametrize("options", [{"budget": 0}, {"links": False}])
def test_what_has_no_links_is_drawn_by_ids_even_after_a_new_load(
    dinner, db, draw, cypher, name, load, options
):
    db.save(dinner, name, replace=True, **options)
    *_, last = map(draw, communities(dinner))
    assert "MacDataset" in last
    load(example(), index=False)
    assert sorted(user["id"] for (user,) in cypher(last)) == sorted(communities(dinner)[-1])


def test_a_group_that_is_not_proved_is_drawn(dinner, db, draw, name):
    answer = unproved_groups(db, name, proved=1)
    db.save(answer, name, replace=True)
    assert "number:2" in draw(answer.unproved[0].communities[0])


def test_ids_and_labels_stay_text(db, draw, cypher, name, load):
    ids = ["a&b#c+d%20;", "' OR true // \\", "\\u0027 \\& é😀", "$name `x`", "two\nlines"]
    ring = np.array([(user, (user + 1) % len(ids)) for user in range(len(ids))])
    names = Names(user_label=f"{name} $ids `&#")
    load(Network(ids, ring, {"x": np.arange(5.0)}), names=names)
    db.save(db.search(name, ids[0], k=2, weights=["x"]), name, links=False)
    assert not set("&#\n") & set(draw(ids))
    cypher(f"DROP INDEX `mac_{names.user_label.replace('`', '``')}_dataset_id`")


def test_too_many_ids_are_cut_with_a_note_and_the_query_user_stays(db, connection, cypher, name, load):
    ids = [f"{user:040}" for user in range(400)]
    ring = np.array([(user, (user + 1) % len(ids)) for user in range(len(ids))])
    load(Network(ids, ring, {"x": np.arange(400.0)}))
    db.save(db.search(name, ids[-1], k=2, weights=["x"]), name, links=False)
    link = BROWSER.link_to(connection, name, ids)
    drawn = [user["id"] for (user,) in cypher(statement_in(link))]
    assert ids[-1] in drawn and len(link.address) < 8000
    assert link.notes == [f"The link has room for only {len(drawn)} of the 400 members."]
