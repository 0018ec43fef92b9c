"""Results on a team's own graph, which must be the same afterwards."""

import pytest

from mac_neo.errors import InputError
from mac_neo.store.results.browser import FAVOURITES, drawing_of
from mac_neo.store.results.extras import dominance_graph, other_models
from mac_neo.store.results.label import label_members
from mac_neo.store.results.lifecycle import delete_result
from mac_neo.store.results.reading import open_result
from mac_neo.store.results.save import save_result
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop
from tests.store.results.saved import chains_in, chains_of, dump, search

ASKED = {"query": ["1"], "k": 2, "t": 9, "top": 2, "weights": {"wit": None, "charm": None}}


@pytest.fixture
def team(connection, cypher, name):
    """Six people with whole numbers for ids, who all know each other twice over and live along a lane."""
    person, corner = f"{name} person", f"{name} corner"
    cypher(
        f"""
        UNWIND range(1, 6) AS i
        CREATE (:`{person}` {{`staff no`: i, badge: 7 - i, wit: [9, 1, 2, 5, 7, 8][i - 1], charm: 9.5 - i}})
               -[:LIVES]->(:`{corner}` {{number: i}})
        """
    )
    cypher(f"MATCH (a:`{person}`), (b:`{person}`) WHERE a <> b CREATE (a)-[:KNOWS {{since: 2020}}]->(b)")
    cypher(
        f"MATCH (a:`{corner}`), (b:`{corner}` {{number: a.number + 1}}) "
        "CREATE (a)-[:LANE {minutes: 1}]->(b)"
    )
    names = {"user_label": person, "user_id": "staff no", "friend_type": "KNOWS", "junction_label": corner}
    names |= {"road_type": "LANE", "cost_property": "minutes", "at_type": "LIVES"}
    attach(connection, name, **names)
    yield names
    cypher(f"MATCH (n:`{person}`|`{corner}`) DETACH DELETE n")


def test_the_teams_graph_is_identical_afterwards(team, connection, cypher, name):
    theirs = f"n:`{team['user_label']}`|`{team['junction_label']}`"
    before, answer = dump(cypher, theirs), search(connection, name, **ASKED)
    extras = [
        dominance_graph(["1", "2"], [0, 1], [0, 1], [(0, 1)]),
        other_models({"sky": [(["1", "3"], {})]}),
    ]
    for result in (name, name, f"{name} 2"):
        save_result(connection, answer, result, replace=True, extras=extras)
    assert chains_in(cypher, name, "staff no") == chains_of(answer.partitions)
    assert open_result(connection, name).to_dict() == answer.to_dict()
    assert dump(cypher, theirs) == before

    with pytest.raises(InputError, match="marks the users"):
        label_members(connection, name, team["user_label"])
    assert label_members(connection, name, name)["users"] == 3
    delete_result(connection, name)
    drop(connection, name)
    assert cypher(f"MATCH (u:{name}) REMOVE u:{name} RETURN count(u)") == [[3]]
    assert dump(cypher, theirs) == before
    assert cypher(f"MATCH (m)-->(n) WHERE {theirs} RETURN count(*)") == [[len(before["relationships"])]]


def test_links_follow_the_ids_of_a_new_mapping(team, connection, cypher, name):
    answer = search(connection, name, **ASKED)
    save_result(connection, answer, name)
    attach(connection, name, **team | {"user_id": "badge"}, replace=True)
    assert chains_in(cypher, name, "badge") == chains_of(answer.partitions)


def test_a_link_finds_whole_numbers_as_ids_and_says_how_to_see_names(team, connection, cypher, name):
    attach(connection, name, **team, name_property="badge", replace=True)
    answer = search(connection, name, **ASKED)
    members = answer.partitions[0].communities[-1]
    for links in (True, False):
        save_result(connection, answer, name, replace=True, links=links)
        statement, (note,) = connection.read(lambda tx: drawing_of(tx, name, members))
        assert ("MAC_HAS" in statement) == links
        assert {str(user["staff no"]) for (user,) in cypher(statement)} == members
        assert note.endswith("choose the caption badge.")


def test_the_favourites_follow_the_mapping(team, connection, cypher, name):
    def run(favourite):
        text = (FAVOURITES / f"{favourite}.cypher").read_text()
        return cypher(text.replace("null AS name", "$name AS name"), name=name)

    answer = search(connection, name, **ASKED)
    save_result(connection, answer, name)
    ((_, members, friendships, _),) = run("best_community")
    assert (len(members), len(friendships)) == (3, 6)
    assert [row[-1] for row in run("my_weights")] == chains_of(answer.partitions)[0]
    assert run("who_is_in")[0] == ["1", "always in", 1, None]
    ((user, asked, cost, *_),) = run("why_near")
    assert cost == int(user) - int(asked) > 0
