"""Users are found by name whatever its case, its accents and the order of its words."""

import networkx as nx
import pandas as pd
import pytest

from mac_neo.database.naming import taking_loose_names
from mac_neo.errors import NotFoundError
from mac_neo.service.page.matches import matching_users

TYPED = {
    "jose": "José Álvarez",
    "ALVAREZ, Jose": "José Álvarez",
    "zoe": "Zoë",
    "Zoe\N{COMBINING DIAERESIS}": "Zoë",
    "nguyen": "Nguyễn",
    "王": "王",
    "芳": "王 芳",
    "𠮷田": "𠮷田 花",
    "olsen hugo": "Hugo Olsen",
    "soren": "Søren Weiß",
    "weiss": "Søren Weiß",
    "lukasz": "Łukasz Yıldız",
    "ilkay": "İlkay Gün",
    "o'neil": "Mary-Ann O’Neil",
    "ann mary": "Mary-Ann O’Neil",
    "οδυσσεας": "ΟΔΥΣΣΈΑΣ",
    "민수": "김 민수",
}
JOSEPHS = [
    f"Joseph {number}" for number in range(250)
]  # shorter than José's name, and more than are compared
NAMES = [*dict.fromkeys(TYPED.values()), "Hugo Ito", *JOSEPHS]
ASKED = {"k": 1, "weights": ["wit"]}


@pytest.fixture(scope="module", params=["as names", "as ids"])
def people(request, db, unique_name):
    """The dataset, and each user's id by name."""
    dataset, has_names = unique_name(), request.param == "as names"
    ids = [f"u{number}" for number in range(len(NAMES))] if has_names else NAMES
    users = pd.DataFrame({"id": ids, "wit": range(len(ids))} | ({"name": NAMES} if has_names else {}))
    db.load(dataset, friends=nx.path_graph(ids), users=users)
    yield dataset, dict(zip(NAMES, ids))
    db.drop(dataset)


def test_a_loose_name_means_the_one_user_with_those_words(db, people):
    dataset, ids = people
    for typed, name in TYPED.items():
        told = []
        with taking_loose_names(told.append):
            assert db.search(dataset, typed, **ASKED).question.query == (ids[name],), typed
        assert [line.startswith(f"Took {typed!r} to mean {name!r}") for line in told] == [True] * (
            typed != name
        )


def test_the_page_offers_them(db, people):
    dataset, ids = people
    for typed, name in (TYPED | {"alva jo": "José Álvarez", "nguy": "Nguyễn"}).items():
        assert matching_users(db.connection, dataset, typed)[0]["id"] == ids[name], typed


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("hugo", r"Did you mean 'Hugo Ito'.* or 'Hugo Olsen'"),
        ("nguye", "Did you mean 'Nguyễn'"),
        ("249", "has no user '249'"),
    ],
)
def test_nobody_is_guessed(db, people, typed, said):
    with pytest.raises(NotFoundError, match=said), taking_loose_names(print):
        db.search(people[0], typed, **ASKED)


def test_a_program_is_only_offered_the_name(db, people):
    with pytest.raises(NotFoundError, match="Did you mean 'José Álvarez'"):
        db.search(people[0], "jose", **ASKED)


def test_a_refresh_does_not_take_another_for_a_user_who_has_gone(db, cypher, name):
    ids = ["Ann", "u1", "u2"]
    db.load(
        name,
        friends=nx.complete_graph(ids),
        users=pd.DataFrame({"id": ids, "name": ["Ann Roe", "Ann", "Bo"], "wit": [1, 2, 3]}),
    )
    db.save(db.search(name, "Ann", **ASKED), name)
    cypher("MATCH (u:User {dataset: $name, id: 'Ann'}) DETACH DELETE u", name=name)
    (report,) = db.refresh(name)["results"]
    assert report["status"] == "failed" and "has no user 'Ann'" in report["error"]
    assert db.result(name, check=False).question.query == ("Ann",)
