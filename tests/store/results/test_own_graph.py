"""Results on a team's graph of films: saves without links, and what the favourites make of patterns."""

import pytest

from tests.store.results.test_favourites import favourite  # noqa: F401

CASTS = {"A": "abc", "B": "bcd", "C": "ad", "D": "de"}
ASKED = {"query": "a", "k": 2, "weights": ["wit"], "size": 3}


@pytest.fixture
def films(db, cypher, unique_name):
    """The person at place n of the alphabet has 9 - n wit, and lives at (3n, 4n)."""
    name = unique_name("films")
    cypher(
        f"""
        UNWIND range(0, 4) AS n
        CREATE (person:{name} {{id: substring('abcde', n, 1), name: 'No. ' + n, wit: 9 - n,
                                location: point({{x: 3 * n, y: 4 * n}})}})
        WITH collect(person) AS people
        UNWIND keys($casts) AS title
        CREATE (film:{name}_film {{id: title}})
        FOREACH (actor IN [p IN people WHERE $casts[title] CONTAINS p.id] | CREATE (actor)-[:PLAYED]->(film))
        """,
        casts=CASTS,
    )
    db.attach(name, user_label=name, user_id="id", friend_pattern="(user)-[:PLAYED]->()<-[:PLAYED]-(friend)")
    yield name
    db.drop(name)
    cypher(f"MATCH (n:{name}|{name}_film) DETACH DELETE n")


def test_the_first_links_are_announced_and_a_save_can_do_without(db, cypher, films):
    answer, touching = db.search(films, **ASKED), f"RETURN COUNT {{ (:{films})--(:MacResultPart) }}"
    assert "warnings" not in db.save(db.compare(films, **ASKED), films, links=False)
    db.attach(
        films,
        user_label=films,
        user_id="id",
        friend_pattern="(user)-[:PLAYED]->()<-[:PLAYED]-(friend)",
        replace=True,
    )
    assert cypher(touching) == [[0]]
    assert db.result(films).to_dict()["partitions"] == answer.to_dict()["partitions"]
    (notice,) = db.save(answer, f"{films}_1")["warnings"]
    assert "shortestPath" in notice and "links=False" in notice
    assert "warnings" not in db.save(answer, f"{films}_2")
    assert cypher(touching) != [[0]]


@pytest.mark.parametrize("links", [True, False])
def test_the_favourites_show_a_group_and_what_its_members_share(db, films, favourite, links):  # noqa: F811
    db.save(db.search(films, **ASKED), films, links=links)
    ((_, members, ties, note),) = favourite("best_community", name=films)
    assert sorted(member["id"] for member in members) == ["a", "b", "c"]
    assert sorted(tie.start_node["id"] + tie.end_node["id"] for tie in ties) == ["aA", "bA", "bB", "cA", "cB"]
    assert note.startswith("3 of 3 members. Friends are by a pattern")
    assert favourite("who_is_in", name=films)[1] == ["b", "always in", 1, "No. 1" if links else None]
    assert favourite("my_weights", name=films)[0][-1] == ["a", "b", "c"]


def test_why_near_measures_the_straight_line_or_says_what_it_cannot(db, films, favourite):  # noqa: F811
    def why(user, links=True, **asked):
        db.save(db.search(films, **ASKED, t=12, **asked), films, replace=True, links=links)
        ((_, _, cost, _, note, *_),) = favourite("why_near", name=films, user=user)
        return cost, note.partition(".")[0]

    assert why("c") == (10, "Within t, in a straight line")
    assert why("d") == (None, "Farther than t, or with no point")
    assert why("c", near=[(3, 4)]) == (None, "This cannot measure to a meeting place")
    assert why(None, links=False) == (None, "This cannot follow a result that was saved without links")
