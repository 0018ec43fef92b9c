import pytest

from mac_neo.store.datasets.fragments import Fragments, Part, is_symmetric


@pytest.mark.parametrize(
    ("pattern", "symmetric"),
    [
        ("(user)-[:A]->(:M)<-[:A]-(friend)", True),
        ("(friend:P) -[:A|B*1..2]- (user:P)", True),
        ("(user)-->(m:M {t: ') WHERE ('})<--(friend) WHERE m.year > 1999", True),
        ("(user)-[:A]->(friend)", False),
        ("(user)-[:A]->(:M)<-[:B]-(friend)", False),
        ("(user)-[:A]->(:M)-[:A]->(friend)", False),
        ("(user:P)--(friend:Q)", False),
        ("(user)-->(m)<--(friend) WHERE user.age > 3", False),
        ("(user)-->(m WHERE m.x = friend.x)<--(friend)", False),
        ("(user)-[r]->(m)<-[s]-(friend) WHERE r.x > s.x", False),
        ("(user)-->(a), (b)<--(friend)", False),
        ("p = (user)--(friend) WHERE nodes(p)[0].x > 1", False),
    ],
)
def test_only_a_mirror_image_is_symmetric(pattern, symmetric):
    assert is_symmetric(pattern) == symmetric


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        ("user.seen > datetime() - duration('P14D')", True),
        ("user.seen > date({timezone: 'UTC'})", True),
        ("user.seen > date.truncate('year')", True),
        ("user.seen > date('2020-01-01')", False),
    ],
)
def test_a_fragment_that_reads_the_clock_is_known(text, reads):
    assert Fragments(user_filter=text).reads_clock(Part.USERS) == reads
    assert not Fragments(user_filter=text).reads_clock(Part.ROADS)
