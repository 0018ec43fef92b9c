"""An answer finds users by name, though a search reads only some names of a large core."""

import pickle

import pytest

import mac_neo
from mac_neo.engine.why.names import Names
from mac_neo.store.results import save

SHARED = {7: "Sam Lee", 1100: "Sam Lee", 8: "Jo Day", 9: "Jo Day", 1099: "Al Roe", 1101: "Al Roe"}
ASKED = {"k": 1, "size": 3, "weights": ["s"]}


@pytest.fixture(scope="module")
def star(db, unique_name, tmp_path_factory):
    """Users up to 1100 are friends of user 0, and 1099 and 1100 score best. The rest are outside the core."""
    name, folder = unique_name(), tmp_path_factory.mktemp("star")
    users = "".join(f"{user},{SHARED.get(user, f'Person {user}')},{user}\n" for user in range(1103))
    (folder / "users.csv").write_text(f"id,name,s\n{users}")
    friends = "".join(f"0,{user}\n" for user in range(1, 1101))
    (folder / "friends.csv").write_text(f"source,target\n{friends}1101,1102\n")
    db.load(name, users=folder / "users.csv", friends=folder / "friends.csv")
    yield name
    db.drop(name)


@pytest.fixture
def saved_with_few_names(db, star, unique_name, monkeypatch):
    """As earlier releases saved it: with the names that the search had read."""
    with monkeypatch.context() as patch:
        patch.setattr(save, "with_namesakes", lambda connection, dataset, core, known, *_: dict(known))
        db.save(db.search(star, "0", **ASKED), name := unique_name())
    return name


def assert_knows_everybody(answer):
    found = [mac_neo.why(answer, user) for user in ("Person 500", "500", "Person 1102", "1101")]
    assert [each["verdict"] for each in found] == ["outscored", "outscored", "outside_core", "outside_core"]
    assert found[0] == found[1]
    for name in set(SHARED.values()):
        with pytest.raises(mac_neo.InputError, match=f"Several users are called '{name}'"):
            mac_neo.why(answer, name)


def test_a_search_reads_few_names_and_asks_for_the_rest(db, star):
    answer = db.search(star, "0", **ASKED)
    assert set(answer.names) == {"0", "1099", "1100"}
    assert_knows_everybody(answer)
    assert_knows_everybody(db.stream(star, "0", **ASKED).answer())


def test_a_saved_result_needs_no_database_for_it(db, neo4j_server, star, unique_name):
    db.save(db.search(star, "0", **ASKED), name := unique_name())
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as other:
        answer = other.result(name)
    assert_knows_everybody(answer)


def test_a_result_of_an_earlier_release_asks_its_dataset(db, saved_with_few_names):
    answer = db.result(saved_with_few_names)
    assert len(answer.names) == 3
    assert_knows_everybody(answer)


def test_without_its_database_an_answer_does_not_guess(neo4j_server, star, saved_with_few_names):
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as other:
        large = [other.search(star, "0", **ASKED), other.result(saved_with_few_names)]
        small = other.search(star, "1102", k=1, weights=["s"])
    for answer in large:
        assert mac_neo.why(answer, "500")["verdict"] == "outscored"
        for name in ("Person 500", "Sam Lee"):
            with pytest.raises(mac_neo.InputError, match="holds only some names"):
                mac_neo.why(answer, name)
    assert "This is about '1101'" in mac_neo.why(small, "Al Roe")["message"]


def test_names_are_pickled_without_their_connection():
    names = pickle.loads(pickle.dumps(Names({"1": "Ann"}, "some", lambda _: [])))
    assert (names, names.extent, names.look_up) == ({"1": "Ann"}, "some", None)
